// A call in stages: independent starts, rounds of regions after the best, a last descent, and the bound.
import { lowerBound } from "../bounds";
import type { Clock } from "../common/clock";
import { ClusterError } from "../common/errors";
import type { Steps } from "../common/steps";
import { COVER, EFFORTS, TIME_SHARE } from "../common/tuning";
import type { Stopped } from "../common/types";
import type { Problem, Solution } from "../model/problem";
import { RegionSearch } from "../regions";
import { limitsReach, violations } from "../rules";
import { failure, runStart, type StartResult } from "../search";
import { withK } from "../search/fewest";
import { fillEmptyClusters } from "../search/fill";
import { byRegions, descentSuffices } from "../search/start";
import { dropSpare } from "../wasm/spare";
import { attempt } from "./attempt";
import { withFewestOutliers } from "./fewest-outliers";
import { atInitial, beats } from "./initial";
import { lastDescent } from "./last-descent";
import { forBounds } from "./outlier-prices";

export interface Solved {
  /** With the k that was found, where it was left out. */
  readonly problem: Problem;
  readonly solution: Solution;
  readonly stopped: Stopped;
  readonly lowerBound: number | null;
}

export function startCount(problem: Problem): number {
  const { k, fixed, openK, fewestOutliers, effort } = problem;
  return openK || fewestOutliers || fixed.length === k || byRegions(problem) ? 1 : EFFORTS[effort].starts;
}

/** One start. For the fewest outliers it is the whole search, which takes several ordinary ones. */
export function* start(problem: Problem, index: number, clock: Clock): Steps<StartResult> {
  if (!problem.fewestOutliers) return yield* runStart(problem, index, clock);
  const { solution, stopped } = yield* withFewestOutliers(solve, problem, clock);
  return { solution, stopped: clock.cut ? "timeLimit" : stopped, proven: false, faults: [] };
}

/** Whether rounds of regions follow the starts. */
const hasRegions = (problem: Problem): boolean => byRegions(problem) && !problem.fewestOutliers;

const bestOf = (results: readonly StartResult[]): StartResult =>
  results.reduce((least, each) =>
    (each.solution?.cost ?? Infinity) < (least.solution?.cost ?? Infinity) ? each : least,
  );

/** The part of the reported progress that the starts take. */
export const startsSpan = (problem: Problem): number => (problem.openK ? 0.5 : hasRegions(problem) ? 0.1 : 0.98);

/** The search by regions that follows the starts, or `null`. Take it through its rounds before `finish`. */
export function* regionsAfter(
  asked: Problem,
  results: readonly StartResult[],
  clock: Clock,
): Steps<RegionSearch | null> {
  const { solution, optimal } = bestOf(results);
  const problem = solution && (withK(asked, solution.centers.length) as Problem);
  if (!problem || !hasRegions(problem) || optimal || clock.expired || descentSuffices(problem, solution)) return null;
  const share = TIME_SHARE.regions * (problem.bound ? TIME_SHARE.searchBeforeBound : 1);
  const workShare = asked.openK && limitsReach(asked) ? COVER.regionsShare : 1;
  return yield* RegionSearch.open(problem, solution, clock.part(startsSpan(asked), 0.98, share), workShare);
}

/** The best of the regions' solution and its last descent that keeps every rule, or else the one they began with. */
function* improved(regions: RegionSearch, first: Solution, clock: Clock): Steps<Solution> {
  const { problem } = regions;
  const found = regions.close();
  const last = clock.expired ? null : yield* clock.within(lastDescent(problem, found, clock.quiet()));
  // Equal costs may differ by rounding.
  const ranked = last && last.cost <= found.cost * (1 + 1e-12) ? [last, found] : [found];
  const best = ranked.find(({ centers, labels }) => violations(problem, centers, labels).length === 0);
  return best ? yield* fillEmptyClusters(problem, best) : first;
}

/** Takes the results in the order of their indices. */
export function* finish(
  asked: Problem,
  results: readonly StartResult[],
  regions: RegionSearch | null,
  clock: Clock,
): Steps<Solved> {
  const best = bestOf(results);
  if (!best.solution) throw failure(asked, best);
  const problem = withK(asked, best.solution.centers.length) as Problem;
  const stopped = !regions ? best.stopped : regions.converged ? "converged" : "budget";
  const solution = regions ? yield* improved(regions, best.solution, clock) : best.solution;
  dropSpare(problem);
  const bound = problem.bound ? yield* lowerBound(forBounds(problem, solution), solution.cost, clock) : null;
  const cut = clock.cut || results.some(({ stopped }) => stopped === "timeLimit");
  clock.report(1, solution.cost);
  return { problem, solution, stopped: cut ? "timeLimit" : stopped, lowerBound: bound };
}

/** The starts, on this thread. */
function* starts(problem: Problem, clock: Clock): Steps<StartResult[]> {
  const count = startCount(problem);
  const span = startsSpan(problem) / count;
  const results: StartResult[] = [];
  for (let index = 0; index < count; index++) {
    const optional = results.some(({ solution }) => solution);
    if (optional && clock.expired) break;
    const part = clock.part(span * index, span * (index + 1), 1 / Math.min(2, count - index));
    const steps = start(problem, index, part);
    const found = optional ? yield* clock.within(steps) : yield* steps;
    if (found) results.push(found);
  }
  return results;
}

function* solveAfter(problem: Problem, results: readonly StartResult[], clock: Clock): Steps<Solved> {
  const regions = yield* regionsAfter(problem, results, clock);
  if (regions) yield* regions.run();
  return yield* finish(problem, results, regions, clock);
}

/** All of the search, on this thread. */
export function* solve(problem: Problem, clock: Clock): Steps<Solved> {
  return yield* solveAfter(problem, yield* starts(problem, clock), clock);
}

/** What `assign` gives for a full `initial`. It comes before the search, which then has the time that is left. */
export function* assignedToInitial(problem: Problem, clock: Clock): Steps<Solution | null> {
  return yield* atInitial(solve, problem, clock);
}

/** The outcomes of the starts, or in their place the `known` assignment to `initial` if none beats it. */
export function* orInitial(
  asked: Problem,
  results: readonly StartResult[],
  known: Solution | null,
  clock: Clock,
): Steps<readonly StartResult[]> {
  const best = results.length > 0 ? bestOf(results) : null;
  if (!known || (best?.solution && beats(asked, best.solution, known))) return results;
  const problem = withK(asked, known.centers.length) as Problem;
  const moved =
    clock.expired || problem.fewestOutliers ? null : yield* clock.within(lastDescent(problem, known, clock.quiet()));
  const gains = moved && moved.cost < known.cost && violations(problem, moved.centers, moved.labels).length === 0;
  const solution = yield* fillEmptyClusters(problem, gains ? moved : known);
  return [{ stopped: "budget", proven: false, faults: [], ...best, solution }];
}

/** Like `solve`, for the user's own problem: no worse than the assignment to `initial`. */
export function* solveCall(problem: Problem, clock: Clock): Steps<Solved> {
  const known = yield* assignedToInitial(problem, clock);
  const found = known && clock.expired ? [] : yield* attempt(starts(problem, clock));
  if (found instanceof ClusterError && !known) throw found;
  const results = yield* orInitial(problem, found instanceof ClusterError ? [] : found, known, clock);
  return yield* solveAfter(problem, results, clock);
}
