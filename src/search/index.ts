// The search as independent starts and a last step that picks among them, so that starts can run anywhere.
import { penaltyOf } from "../wasm/penalty";
import { lowerBound } from "../bounds";
import type { Clock } from "../common/clock";
import { costOf } from "../model/cost";
import { unreachable, violations } from "../rules";
import { plural } from "../common/words";
import { ClusterError } from "../common/errors";
import type { Problem, Solution } from "../model/problem";
import type { Steps } from "../common/steps";
import type { Stopped } from "../common/types";
import { EFFORTS, PENALTY, TIME_SHARE, WRAP_UP_PER_POINT } from "../common/tuning";
import { withFewestClusters, withK } from "./fewest";
import { fillEmptyClusters } from "./fill";
import { searchWithHostCenters } from "./host-centers";
import { searchOnce } from "./start";
import { type Search, withinReach } from "./within-reach";

/** What one start found. Plain data, which depends on the problem and the start's index alone. */
export interface StartResult {
  /** Checked against every rule. */
  readonly solution: Solution | null;
  readonly stopped: Stopped;
  /** Without a solution: whether there is none, and what the nearest miss broke. */
  readonly proven: boolean;
  readonly faults: readonly string[];
}

export interface Solved {
  /** With the k that was found, where it was left out. */
  readonly problem: Problem;
  readonly solution: Solution;
  readonly stopped: Stopped;
  readonly lowerBound: number | null;
}

export function startCount({ k, fixed, openK, effort }: Problem): number {
  return openK || fixed.length === k ? 1 : EFFORTS[effort].starts;
}

export function* runStart(problem: Problem, index: number, clock: Clock): Steps<StartResult> {
  const searches: StartResult[] = [];
  const search: Search = function* (fixedK, part) {
    const each = yield* checkedSearch(fixedK, index, part);
    searches.push(each);
    return each.solution;
  };
  const { openK } = problem;
  const solution = yield* openK
    ? withFewestClusters(problem, openK.most, clock, search)
    : withinReach(problem, clock, search);
  const own = searches.find((each) => solution && each.solution === solution) ?? (solution ? null : searches.at(-1));
  const stopped = clock.cut ? "timeLimit" : (own?.stopped ?? "budget");
  return { solution, stopped, proven: !openK && (own?.proven ?? false), faults: own?.faults ?? [] };
}

function* checkedSearch(problem: Problem, index: number, clock: Clock): Steps<StartResult> {
  const { geometry, fixed, k, bound } = problem;
  const run = geometry.norm || geometry.candidateCount > 0 ? searchOnce : searchWithHostCenters;
  const { solution, exact, converged } = yield* run(
    problem,
    index,
    clock.part(0, 1, bound ? TIME_SHARE.searchBeforeBound : 1).sooner(WRAP_UP_PER_POINT * problem.n),
  );
  const stopped = clock.cut ? "timeLimit" : converged ? "converged" : "budget";
  const faults = solution ? violations(problem, solution.centers, solution.labels) : [];
  if (solution && faults.length > 0 && guessesPenalty(problem)) {
    const longest = yield* longestDistance(problem, solution, clock);
    return yield* checkedSearch({ ...problem, geometry: { ...geometry, longest } }, index, clock);
  }
  if (!solution || faults.length > 0) {
    // Exact labels take a forbidden pair only where they must. Any other broken rule would prove nothing.
    const proven = exact && fixed.length === k && (!solution || paysPenalty(problem, solution));
    return { solution: null, stopped, proven, faults };
  }
  // The kernels hold the radius more tightly than the rule does, and charge a penalty for a point in between.
  const cost = paysPenalty(problem, solution) ? costOf(problem, solution.centers, solution.labels) : solution.cost;
  return { solution: yield* fillEmptyClusters(problem, { ...solution, cost }), stopped, proven: false, faults };
}

const paysPenalty = (problem: Problem, { cost }: Solution): boolean => cost >= penaltyOf(problem);

/** Without a known longest distance, the price of a forbidden pair comes from a sample, and may be too low. */
function guessesPenalty({ geometry, maxRadius, faultTolerance }: Problem): boolean {
  return geometry.longest === null && (maxRadius < Infinity ? faultTolerance !== null : geometry.mayForbid);
}

/** The longest finite distance that a solution could use. Where the pairs are many, it is a guess from one solution. */
function* longestDistance({ n, k, geometry, fixed }: Problem, { centers }: Solution, clock: Clock): Steps<number> {
  const count = geometry.candidateCount;
  const all = fixed.length < k && count > 0 && n * count <= PENALTY.measuredPairs && !clock.expired;
  let longest = 0;
  for (const center of all ? Array(count).keys() : centers) {
    for (let i = 0; i < n; i++) {
      const distance = geometry.distance(i, center);
      if (distance > longest && distance < Infinity) longest = distance;
      if (i % 8192 === 0) yield;
    }
  }
  return all || fixed.length === k ? longest : PENALTY.margin * longest;
}

/** Takes the results in the order of their indices. */
export function* finish(asked: Problem, results: readonly StartResult[], clock: Clock): Steps<Solved> {
  const reached = ({ solution }: StartResult): number => solution?.cost ?? Infinity;
  const best = results.reduce((least, each) => (reached(each) < reached(least) ? each : least));
  const { solution } = best;
  if (!solution) throw failure(asked, best);
  const problem = withK(asked, solution.centers.length) as Problem;
  const bound = problem.bound ? yield* lowerBound(problem, solution.cost, clock) : null;
  const cut = clock.cut || results.some(({ stopped }) => stopped === "timeLimit");
  clock.report(1, solution.cost);
  return { problem, solution, stopped: cut ? "timeLimit" : best.stopped, lowerBound: bound };
}

function failure(problem: Problem, { proven, faults, stopped }: StartResult): ClusterError {
  const widest = problem.openK ? withK(problem, problem.openK.most) : problem;
  const proof = widest && unreachable(widest);
  if (proof) return proof;
  const miss = faults.length > 0 ? ` The nearest miss: ${faults[0]}` : "";
  const loosen = `outliers above ${problem.outliers}, or loosen a limit.`;
  if (proven) {
    return new ClusterError(
      "infeasible",
      `No assignment to the ${plural(problem.k, "given center")} keeps every rule.${miss} Raise ${loosen}`,
    );
  }
  const more =
    stopped === "timeLimit" ? "Raise timeLimit" : problem.effort === "thorough" ? "Try another seed" : "Raise effort";
  return new ClusterError(
    "not-found",
    `No clustering was found that keeps every rule, though none is ruled out.${miss} ${more}, raise ${loosen}`,
  );
}

/** All starts in turn, on this thread. */
export function* solve(problem: Problem, clock: Clock): Steps<Solved> {
  const count = startCount(problem);
  const results: StartResult[] = [];
  for (let index = 0; index < count; index++) {
    const optional = results.some(({ solution }) => solution);
    if (optional && clock.expired) break;
    const part = clock.part((0.98 * index) / count, (0.98 * (index + 1)) / count, 1 / Math.min(2, count - index));
    const start = runStart(problem, index, part);
    const found = optional ? yield* clock.within(start) : yield* start;
    if (found) results.push(found);
  }
  return yield* finish(problem, results, clock);
}
