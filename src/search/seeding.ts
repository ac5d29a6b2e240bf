import { movesRoughly } from "../assign";
import { expectedOutliers, levelOf } from "../assign/levels";
import { loadRow } from "../model/compile";
import { limitAt } from "../model/rows";
import { extend } from "../rules/matroid";
import type { Center } from "../model/problem";
import type { Clock } from "../common/clock";
import type { Steps } from "../common/steps";
import { DIVISION, ROUGH, SEEDING } from "../common/tuning";
import { WORK_PER_PAUSE } from "../wasm/pieces";
import type { Sampler } from "../wasm/sampler";
import { divide } from "./division";
import type { Workspace } from "../assign/workspace";

/** Places all centers, the given ones first, and resets the prices. Boxes would come out the same `again`, so then it draws. */
export function* seed(
  workspace: Workspace,
  sampler: Sampler,
  given: readonly Center[],
  again: boolean,
  clock: Clock,
): Steps<void> {
  const { problem, space, assigner } = workspace;
  for (let j = 0; j < problem.k; j++) space.note(j, -1);
  // Boxes that are cut to keep limits can hold several heavy points each, and no descent parts those again.
  const boxesSuit = !space.hosted && (!problem.weights || workspace.plain);
  const pins = again ? new Map<number, number>() : pinsOf(workspace);
  const unplaced = !again && given.length + pins.size === 0;
  const divided = unplaced && boxesSuit && problem.k >= DIVISION.from && problem.k <= space.count;
  if (divided) yield* seedByDivision(workspace);
  else yield* seedByDraws(workspace, sampler, given, pins, clock);
  if (given.length === workspace.locked && !workspace.interchangeable) yield* matchLimits(workspace, pins);
  yield* assigner.reset();
}

/** By cluster, a point that is pinned to it. None on a sample, where pins do not count. */
function pinsOf({ problem, level }: Workspace): Map<number, number> {
  const pins = new Map<number, number>();
  if (level.share === 1) {
    problem.pinned?.forEach((j, point) => j >= 0 && pins.set(j, point));
  }
  return pins;
}

function* seedByDivision(workspace: Workspace): Steps<void> {
  const { problem, space, level } = workspace;
  const count = movesRoughly(problem) ? ROUGH.seedsPerCluster * problem.k : Infinity;
  if (count < level.count) workspace.level = levelOf(problem, count, true);
  space.narrow(workspace.level.count);
  const points = yield* divide(workspace);
  space.narrow((workspace.level = level).count);
  if (problem.geometry.candidateCount === 0) return;
  for (const [j, point] of points.entries()) space.place(j, admissible(workspace, j, space.home(point)));
}

/** The nearest site to a pinned point that center j may take. */
function siteAtPin(workspace: Workspace, j: number, point: number): number {
  const {
    problem: { geometry },
    space,
  } = workspace;
  const home = space.home(space.position.view[point]);
  if (geometry.candidateCount === 0 || workspace.admits(j, home)) return home;
  let [best, least] = [home, Infinity];
  for (let site = 0; site < space.siteCount; site++) {
    const distance = geometry.distance(point, site);
    if (distance < least && workspace.admits(j, site)) [best, least] = [site, distance];
  }
  return best;
}

/** A site for center j: this one if the rules allow, else any. */
function admissible(workspace: Workspace, j: number, site: number): number {
  const { problem, space, random } = workspace;
  if (problem.geometry.candidateCount === 0 || workspace.admits(j, site)) return site;
  const first = random.below(space.siteCount);
  for (let step = 0; step < space.siteCount; step++) {
    if (workspace.admits(j, (first + step) % space.siteCount)) return (first + step) % space.siteCount;
  }
  // Only a rule that is no matroid has dead ends. The final check will refuse these centers.
  return site;
}

/** Greedy D^z-seeding: each center is the best of a few draws. Those of clusters with a pin come first, and begin there. */
function* seedByDraws(
  workspace: Workspace,
  sampler: Sampler,
  given: readonly Center[],
  pins: Map<number, number>,
  clock: Clock,
): Steps<void> {
  const { problem, space, random, level } = workspace;
  const { k } = problem;
  const draws = Math.min(SEEDING.draws, Math.ceil(SEEDING.pairs / (k * level.count)));
  sampler.clear();
  const drawn = (j: number): boolean => j >= given.length && !pins.has(j);
  let pause = space.work;
  for (const j of [...Array(k).keys()].sort((a, b) => Number(drawn(a)) - Number(drawn(b)))) {
    const hurried = drawn(j) && clock.expired;
    let best = drawn(j) ? -1 : (given[j] ?? siteAtPin(workspace, j, pins.get(j) as number));
    if (typeof best === "number" && j >= workspace.locked && best >= 0) best = admissible(workspace, j, best);
    for (let draw = 0, least = Infinity; drawn(j) && draw < (hurried ? 1 : draws); draw++) {
      const site = admissible(workspace, j, space.home(sampler.draw(random)));
      yield* space.fetch(site);
      const cost = hurried || draws === 1 ? 0 : sampler.costWith(site);
      if (cost < least || draw === 0) [best, least] = [site, cost];
    }
    yield* space.fetch(best);
    space.place(j, best);
    if (given.length < k) sampler.add(j, expectedOutliers(problem, level));
    if (space.work < pause + WORK_PER_PAUSE) continue;
    pause = space.work;
    yield;
  }
}

/** The free clusters, from that with the lowest limits to that with the highest. */
function byLimits({ problem, locked }: Workspace): number[] {
  const { sizeMin, sizeMax } = problem;
  const loads = loadRow(problem);
  const byLoad = (a: number, b: number): number =>
    (loads &&
      (limitAt(loads.upper, a) - limitAt(loads.upper, b) || limitAt(loads.lower, a) - limitAt(loads.lower, b))) ||
    0;
  const free = [...sizeMin.keys()].slice(locked);
  return free.sort((a, b) => byLoad(a, b) || sizeMax[a] - sizeMax[b] || sizeMin[a] - sizeMin[b]);
}

/** Gives the higher limits to the centers that attract more points. A center at a pin stays with its cluster. */
function* matchLimits(workspace: Workspace, pins: Map<number, number>): Steps<void> {
  const { band, problem } = workspace;
  band.prices.view.fill(0).fill(Infinity, problem.k * band.classes, (problem.k + 1) * band.classes);
  band.loadPrices.view.fill(0);
  band.reach.view.fill(0);
  yield* band.scan(2);
  const sizes = new Int32Array(problem.k + 1);
  for (const [cell, count] of band.counts.view.entries()) sizes[Math.floor(cell / band.classes)] += count;
  const clusters = byLimits(workspace).filter((j) => !pins.has(j));
  const sources = [...problem.sizeMin.keys()];
  for (const [rank, source] of [...clusters].sort((a, b) => sizes[a] - sizes[b]).entries())
    sources[clusters[rank]] = source;
  workspace.permute(sources);
}

/** For sites too small to hold the points: keeps a share of the free centers, the largest, and adds the largest sites. */
export function* moveToLargerSites(workspace: Workspace, keptShare: number): Steps<void> {
  const { problem, space, locked, assigner } = workspace;
  const capacities = (workspace.capacities?.view ?? new Float64Array()).slice();
  const largestFirst = (sites: number[]): number[] => sites.sort((a, b) => capacities[b] - capacities[a] || a - b);
  const open = Array.from(space.sites.view);
  const kept = largestFirst(open.slice(locked)).slice(0, Math.floor(keptShare * (problem.k - locked)));
  const sites = extend(
    problem.matroid,
    [...open.slice(0, locked), ...kept],
    largestFirst([...capacities.keys()]),
    problem.k,
  );
  const clusters = byLimits(workspace).reverse();
  for (const [rank, site] of largestFirst(sites.slice(locked)).entries()) space.place(clusters[rank], site);
  yield* assigner.reset();
}
