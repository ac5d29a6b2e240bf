// One search from seeds to a solution on all points.
import { sum } from "../common/arrays";
import { clusterCosts } from "../model/cost";
import type { Clock } from "../common/clock";
import type { Problem, Solution } from "../model/problem";
import { Random } from "../common/random";
import type { Steps } from "../common/steps";
import type { Core } from "../wasm/core";
import { useSpare } from "../wasm/spare";
import { anneal, suitsAnnealing } from "./anneal";
import {
  ANNEALING,
  COPIES,
  DIVISION,
  EFFORTS,
  EXPLORING,
  POLISH,
  REGIONS,
  RELAXATION,
  ROUGH,
  SAMPLE,
  TERRITORIES,
  TIME_SHARE,
} from "../common/tuning";
import { dealtSolution } from "./dealing";
import { Explorer } from "./explore";
import { movesRoughly } from "../assign";
import { levelCounts } from "../assign/levels";
import { Workspace } from "../assign/workspace";

/** The part of the reported progress that exploring takes. */
const EXPLORING_SHARE = 0.7;

export interface SearchResult {
  /** It may use forbidden pairs: only `violations` can say that it is feasible. `null` if no labels were found. */
  readonly solution: Solution | null;
  /** Whether no labels are better for these centers. */
  readonly exact: boolean;
  readonly converged: boolean;
  /** Whether a lower bound has met its cost. */
  readonly optimal?: boolean;
}

function currentResult(workspace: Workspace, cost: number, converged: boolean): SearchResult {
  return { solution: cost < Infinity ? workspace.solution(cost) : null, exact: workspace.assigner.exact, converged };
}

/** How many points the search explores, if there are more. */
function sampleSize(problem: Problem): number {
  if (onlyDescends(problem)) return ROUGH.samplePerCluster * problem.k;
  const { least, perCluster } = EFFORTS[problem.effort].sample;
  return Math.max(least, problem.k * Math.max(perCluster, Math.floor(SAMPLE.perDimension * dimensionsOf(problem))));
}

/** Where the search is cheap, or the relaxation can guide it, annealing only gives it a start. */
const isSmall = ({ n, geometry, effort }: Problem): boolean =>
  n * geometry.candidateCount <= (effort === "fast" ? ANNEALING.startOnlyPairs : RELAXATION.pairs);

/** Whether one descent on rough bands is the whole search, unless `descentSuffices` finds otherwise. */
const onlyDescends = (problem: Problem): boolean =>
  dimensionsOf(problem) >= ROUGH.onlyDescendsFrom[problem.effort] && movesRoughly(problem);

/** Limits on size bar most splits and merges. Where that leaves a cluster across a gap in the data, regions have to follow. */
export function descentSuffices(problem: Problem, { centers, labels }: Solution): boolean {
  if (!onlyDescends(problem)) return false;
  const costs = clusterCosts(problem, centers, labels);
  const sizes = new Int32Array(problem.k);
  for (const j of labels) if (j >= 0) sizes[j]++;
  const most = (ROUGH.unevenCost * sum(costs)) / sum(sizes);
  return costs.every((cost, j) => cost <= most * sizes[j]);
}

/** Whether regions take the place of trials on the whole: they have all their points, and must be far smaller than its sample. */
export function byRegions(problem: Problem): boolean {
  const { n, k, fixed, traits } = problem;
  const explored = traits.samplesRepresent ? Math.min(n, sampleSize(problem)) : n;
  if (onlyDescends(problem) && traits.nearestIsBest) return false;
  // After annealing, quick regions would double the time for a ten-thousandth of the cost.
  if (problem.effort === "fast" && !isSmall(problem) && suitsAnnealing(problem)) return false;
  return traits.separable && (k - fixed.length) * explored >= REGIONS.from * n;
}

export function* searchOnce(problem: Problem, index: number, clock: Clock): Steps<SearchResult> {
  const small = isSmall(problem);
  const annealed =
    small && index > 0 ? null : yield* anneal(small ? { ...problem, effort: "fast" } : problem, index, clock);
  if (annealed && (!small || clock.expired)) return annealed;
  const first = annealed?.solution;
  const started = first ? { ...problem, initial: first.centers.slice(problem.fixed.length) } : problem;
  const random = new Random(problem.seed, index);
  const run = problem.fixed.length === problem.k ? assignAll : searchCenters;
  // Dealing is quick, and the descent may take all the time there is.
  const known = first ?? (byRegions(problem) ? yield* dealtSolution(problem) : null);
  if (known && clock.expired) return { solution: known, exact: false, converged: false };
  const found = yield* useSpare(problem, (core) => run(core, started, random, clock, index));
  return known && known.cost < (found.solution?.cost ?? Infinity) ? { ...found, solution: known } : found;
}

/** With all centers given, the samples only serve to find the prices. */
function* assignAll(core: Core, problem: Problem, random: Random): Steps<SearchResult> {
  const counts = levelCounts(problem, SAMPLE.leastForPrices);
  const workspace = yield* Workspace.open(core, problem, random, counts);
  for (const [j, center] of problem.fixed.entries()) {
    yield* workspace.space.fetch(center);
    workspace.space.place(j, center);
  }
  yield* workspace.assigner.reset();
  for (const count of counts.slice(1)) {
    if (!workspace.plain) yield* workspace.assigner.solve();
    yield* workspace.enter(count);
  }
  return currentResult(workspace, yield* workspace.assigner.solve(), true);
}

/** The work of a pass over all points and centers. */
export function passWork({ problem, space, band }: Workspace): number {
  const each = 0.6 * space.pairWork + (problem.geometry.matrix ? 0 : space.hostWork / 8);
  return problem.n * (10 + 5 * space.pairWork + each * (band.arranged ? EXPLORING.centersMet : problem.k));
}

/** 0 where the kernels do not see coordinates. */
const dimensionsOf = ({ geometry }: Problem): number => (geometry.norm ? (geometry.points?.dimensions ?? 0) : 0);

export function lastTolerance(problem: Problem, pass: number): number {
  if (pass < POLISH.smallPass) return POLISH.finest;
  const few = problem.geometry.norm !== null && dimensionsOf(problem) <= POLISH.fewDimensions;
  return EFFORTS[problem.effort].tolerance * (few ? POLISH.looser : 1);
}

function* searchCenters(
  core: Core,
  problem: Problem,
  random: Random,
  clock: Clock,
  index: number,
): Steps<SearchResult> {
  const { n, fixed, initial } = problem;
  const { sample, work, polish } = EFFORTS[problem.effort];
  const counts = levelCounts(problem, sampleSize(problem));
  const sampled = counts.length > 1;
  const workspace = yield* Workspace.open(core, problem, random, counts);
  const { space } = workspace;
  const explorer = new Explorer(workspace);
  const pass = passWork(workspace);
  const exploringWork = work.fixed * (problem.contiguous && !sampled ? TERRITORIES.moreWork : 1) + work.passes * pass;
  const regional = byRegions(problem);
  const polishWork = polish.fixed + polish.passes * pass;

  const exploring = clock.part(
    0,
    EXPLORING_SHARE,
    sampled ? TIME_SHARE.exploringSample : TIME_SHARE.exploringAllPoints,
  );
  let first = yield* explorer.begin(index === 0 ? [...fixed, ...initial] : fixed, polishWork, exploring);
  const cheap = regional && initial.length === 0 && space.work < DIVISION.redrawWithin;
  if (cheap) first = yield* explorer.beginAgain(first, polishWork, exploring);
  const until = space.work + exploringWork;
  // Regions go on from any solution, and take the place of trials on the whole.
  const trials = !(regional || onlyDescends(problem)) || first >= space.penalty;
  const explored = yield* trials
    ? explorer.explore(first, until, exploring)
    : explorer.followRelaxation(first, until, exploring);
  let { cost, converged } = explored;
  if (!trials && !sampled) return { ...currentResult(workspace, cost, converged), optimal: converged };

  const tolerance = lastTolerance(problem, pass);
  const stop = space.work + polishWork;
  for (const count of counts.slice(1)) {
    const centersStay = !workspace.plain && space.copiesPerPlace >= COPIES.enough * sample.perCluster;
    yield* workspace.enter(count);
    if (centersStay || (problem.effort === "fast" && pass > ROUGH.littleWork && onlyDescends(problem))) {
      if (count === n || !workspace.plain) cost = yield* workspace.assigner.solve();
      if (count === n && centersStay) return currentResult(workspace, cost, converged);
    } else if (count < n) {
      const part = clock.part(0, 1, TIME_SHARE.polishingSample);
      cost = yield* explorer.polish(null, Math.max(tolerance, SAMPLE.tolerance), stop, part);
    } else {
      // Under a time limit, a solution comes first, so that the descent can be dropped.
      const known = problem.timeLimit < Infinity ? yield* workspace.assigner.solve() : null;
      cost = yield* explorer.polish(known, tolerance, stop, clock);
    }
    clock.report(EXPLORING_SHARE + (0.2 * count) / n, explorer.estimate(cost));
  }
  if (sampled) {
    const polished = cost;
    if (cost >= space.penalty && !clock.expired) {
      // The sample did not show all that stands in the way.
      const later = space.work + EXPLORING.retryWork * exploringWork;
      ({ cost, converged } = yield* explorer.explore(cost, later, clock.part(0.9, 0.9)));
    }
    cost = yield* explorer.serveMissedGroups(cost, stop, clock);
    if (cost === polished) return currentResult(workspace, cost, converged);
  }
  if (cost < Infinity) cost = yield* explorer.polish(cost, tolerance, stop, clock);
  return currentResult(workspace, cost, converged);
}
