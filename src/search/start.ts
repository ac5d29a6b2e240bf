// One search from seeds to a solution on all points.
import type { Clock } from "../common/clock";
import type { Problem, Solution } from "../model/problem";
import { Random } from "../common/random";
import type { Steps } from "../common/steps";
import { Core } from "../wasm/core";
import { anneal } from "./anneal";
import { EFFORTS } from "../common/tuning";
import { Explorer, GUIDED_PAIRS } from "./explore";
import { levelCounts } from "../assign/levels";
import { Workspace } from "../assign/workspace";

/** Up to this much work per pass, the last descent goes all the way whatever the effort. */
const SMALL_PASS = 1e5;
const CHEAP_PAIRS = 2e5;
const EXPLORING_SHARE = 0.7;

export interface SearchResult {
  /** It may use forbidden pairs: only `violations` can say that it is feasible. `null` if no labels were found. */
  readonly solution: Solution | null;
  /** Whether no labels are better for these centers. */
  readonly exact: boolean;
  readonly converged: boolean;
}

function currentResult(workspace: Workspace, cost: number, converged: boolean): SearchResult {
  return { solution: cost < Infinity ? workspace.solution(cost) : null, exact: workspace.assigner.exact, converged };
}

/** A sample has to hold a few points of each class for each cluster. */
function cellsOf({ k, classes }: Problem): number {
  return k * classes.sizes.length;
}

export function* searchOnce(problem: Problem, index: number, clock: Clock): Steps<SearchResult> {
  // Where the search is cheap, or the relaxation can guide it, annealing only gives it a start.
  const pairs = problem.n * problem.geometry.candidateCount;
  const small = pairs <= (problem.effort === "fast" ? CHEAP_PAIRS : GUIDED_PAIRS);
  const annealed =
    small && index > 0 ? null : yield* anneal(small ? { ...problem, effort: "fast" } : problem, index, clock);
  if (annealed && (!small || clock.expired)) return annealed;
  const first = annealed?.solution;
  const started = first ? { ...problem, initial: first.centers.slice(problem.fixed.length) } : problem;
  const random = new Random(problem.seed, index);
  const run = problem.fixed.length === problem.k ? assignAll : searchCenters;
  const found = yield* Core.use((core) => run(core, started, random, clock, index));
  return first && first.cost < (found.solution?.cost ?? Infinity) ? { ...found, solution: first } : found;
}

/** With all centers given, the samples only serve to find the prices. */
function* assignAll(core: Core, problem: Problem, random: Random): Steps<SearchResult> {
  const counts = levelCounts(problem, Math.max(400, 12 * cellsOf(problem)), 6);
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
function passWork({ problem, space, band }: Workspace): number {
  const each = 0.6 * space.pairWork + (problem.geometry.matrix ? 0 : space.hostWork / 8);
  return problem.n * (10 + 5 * space.pairWork + each * (band.arranged ? 60 : problem.k));
}

function* searchCenters(
  core: Core,
  problem: Problem,
  random: Random,
  clock: Clock,
  index: number,
): Steps<SearchResult> {
  const { n, k, fixed, initial, geometry } = problem;
  const budget = EFFORTS[problem.effort];
  // Short of time, more trials on a small sample beat a few on a large one.
  const { sample } = problem.timeLimit * 1e6 < 2 * budget.work.fixed ? EFFORTS.fast : budget;
  // The mean of a cluster takes about a point for each dimension to stand out from the noise.
  const dimensions = geometry.norm ? (geometry.points?.dimensions ?? 0) : 0;
  const counts = levelCounts(
    problem,
    Math.max(sample.least, Math.max(sample.perCluster, dimensions >> 1) * k, 12 * cellsOf(problem)),
    5,
  );
  const workspace = yield* Workspace.open(core, problem, random, counts);
  const { space } = workspace;
  const explorer = new Explorer(workspace);
  const pass = passWork(workspace);
  // Limits on many clusters in many dimensions make for many local optima.
  const ruggedness = Math.sqrt(dimensions || 9) + (workspace.plain ? 0 : Math.min(12, (k * k * dimensions) / 2000));
  const allowance = budget.work.fixed + (budget.work.passes + ruggedness) * pass;
  const polishWork = budget.polish.fixed + budget.polish.passes * pass;

  const exploring = clock.part(0, EXPLORING_SHARE, counts.length > 1 ? 0.4 : 0.9);
  const first = yield* explorer.begin(index === 0 ? [...fixed, ...initial] : fixed, polishWork, exploring);
  let { cost, converged } = yield* explorer.explore(first, budget, space.work + allowance, exploring);

  // In many dimensions, small steps can go on for long and add up. In few, they mean that the end is near.
  const tolerance = pass < SMALL_PASS ? 1e-12 : budget.tolerance * Math.max(1, 80 / (dimensions || Infinity) ** 2);
  const stop = space.work + polishWork;
  for (const count of counts.slice(1)) {
    // More copies of the same places would only flip back and forth between the clusters that share them.
    const repeating = !workspace.plain && space.copiesPerPlace >= 3 * sample.perCluster;
    yield* workspace.enter(count);
    if (repeating) {
      cost = yield* workspace.assigner.solve();
      if (count === n) return currentResult(workspace, cost, converged);
    } else if (count < n) {
      cost = yield* explorer.polish(null, Math.max(tolerance, 1e-5), stop, clock.part(0, 1, 0.25));
    } else {
      // Under a time limit, a solution comes first, so that the descent can be dropped.
      const known = problem.timeLimit < Infinity ? yield* workspace.assigner.solve() : null;
      cost = yield* explorer.polish(known, tolerance, stop, clock);
    }
    clock.report(EXPLORING_SHARE + (0.2 * count) / n, explorer.estimate(cost));
  }
  if (counts.length > 1) {
    const polished = cost;
    if (cost >= space.penalty && !clock.expired) {
      // The sample did not show all that stands in the way.
      ({ cost, converged } = yield* explorer.explore(cost, budget, space.work + 4 * allowance, clock.part(0.9, 0.9)));
    }
    cost = yield* explorer.lookForStragglers(cost, stop, clock);
    if (cost === polished) return currentResult(workspace, cost, converged);
  }
  if (cost < Infinity) cost = yield* explorer.polish(cost, tolerance, stop, clock);
  return currentResult(workspace, cost, converged);
}
