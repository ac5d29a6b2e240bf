// `outliers: "fewest"`: first the least weight that has to be left out, and then the least cost.
import { sum, upTo } from "../common/arrays";
import type { Clock } from "../common/clock";
import { ClusterError } from "../common/errors";
import type { Steps } from "../common/steps";
import { FEWEST_OUTLIERS } from "../common/tuning";
import type { Stopped } from "../common/types";
import { loadRow, restrict } from "../model/compile";
import { costOf, leftOut, weightOf } from "../model/cost";
import { leavingTest } from "../model/links";
import type { Problem, Solution } from "../model/problem";
import { inWhole, onPoints } from "../model/sites";
import { limitsReach, violations } from "../rules";
import { WEIGHT_ERROR } from "../rules/outliers";
import { attempt } from "./attempt";
import { inSteps, leastCount, mildlyPriced, strictlyPriced, withOutliers } from "./outlier-prices";

interface Found {
  readonly solution: Solution;
  readonly stopped: Stopped;
}

type Solve = (problem: Problem, clock: Clock) => Steps<Found>;

const pointsWhere = (n: number, test: (point: number) => boolean): Int32Array => upTo(n).filter(test);

/** Solves ordinary problems that stand in for this one, and keeps the lightest solution, or of those the cheapest. */
class FewestOutliers {
  best: Found | null = null;
  /** Of the outliers of `best`. */
  weight = Infinity;
  /** Why the last search found nothing. */
  error: ClusterError | null = null;

  constructor(
    private readonly solve: Solve,
    private readonly problem: Problem,
    /** Of all searches together. */
    private readonly whole: Clock,
  ) {}

  /** Starts from the best centers so far. `restated` brings a solution back to the whole. Returns whether it found one. */
  *search(standIn: Problem, clock: Clock, restated = (solution: Solution) => solution): Steps<boolean> {
    const { problem, best } = this;
    if (best && clock.expired) return false;
    const initial = best?.solution.centers.slice(problem.fixed.length) ?? standIn.initial;
    const steps = attempt(this.solve({ ...standIn, initial }, clock.quiet()));
    // A search ignores the time until it has a solution of its own.
    const found = yield* best ? this.whole.within(steps) : steps;
    if (!found) return false;
    if (found instanceof ClusterError) {
      this.error = found;
      return false;
    }
    const { solution, stopped } = found;
    const { centers, labels } = restated(solution);
    if (violations(problem, centers, labels).length > 0) return false;
    const [weight, cost] = [weightOf(problem, leftOut({ labels })), costOf(problem, centers, labels)];
    const cheaper = weight <= this.weight * (1 + WEIGHT_ERROR) && cost < (best?.solution.cost ?? Infinity);
    if (cheaper || weight < this.weight * (1 - WEIGHT_ERROR))
      [this.best, this.weight] = [{ solution: { centers, labels, cost }, stopped }, weight];
    clock.report(1, this.best?.solution.cost);
    return true;
  }

  /** The same on some of the points, as `prepare` restates their problem. */
  private searchAmong(points: Int32Array, prepare: (part: Problem) => Problem, clock: Clock): Steps<boolean> {
    const { problem } = this;
    const { n, geometry } = problem;
    const sites = geometry.candidateCount > 0 ? upTo(geometry.candidateCount) : null;
    const part = { ...restrict(problem, { geometry: geometry.part(points, sites), points }), initial: problem.initial };
    return this.search(prepare(part), clock, (solution) => {
      const labels = new Int32Array(n).fill(-1);
      points.forEach((point, at) => (labels[point] = solution.labels[at]));
      return { ...solution, labels };
    });
  }

  /** Leaves out no more than the `count` lightest points weigh. Returns whether it could. */
  *searchLightest(count: number, clock: Clock): Steps<boolean> {
    const { problem } = this;
    const { n, weights } = problem;
    if (!weights || count === 0 || count === n) return yield* this.search(withOutliers(problem, count), clock);
    const sorted = weights.slice().sort();
    const last = sorted[count - 1];
    const lighter = pointsWhere(n, (i) => weights[i] < last);
    // Under demands, the lightest seldom make enough room.
    if (loadRow(problem) || !leavingTest(problem)(lighter)) return false;
    const others = pointsWhere(n, (i) => weights[i] >= last);
    const steps = Float64Array.from(others, (i) => Number(weights[i] > last));
    yield* this.searchAmong(others, (part) => inSteps({ ...part, outliers: count - lighter.length }, steps), clock);
    return this.weight <= sum(sorted.subarray(0, count)) * (1 + WEIGHT_ERROR);
  }

  /** Prices the outliers, first mildly, and then so that no saving in cost makes up for any more weight. */
  *searchByPrices(clock: Clock): Steps<void> {
    const { problem } = this;
    const { n, k, fixed, geometry, weights } = problem;
    const reach = limitsReach(problem);
    // A free center follows the points that it has, and never reaches for more. Swaps among the points do.
    if (weights && reach && geometry.candidateCount === 0 && fixed.length < k && k < n) {
      const sited = onPoints(strictlyPriced(problem), problem.initial);
      yield* this.search(sited.problem, clock.part(0, 0.3, 0.3), (solution) => inWhole(solution, sited));
    } else if (!reach) {
      yield* this.search(mildlyPriced(problem), clock.part(0, 0.3, 0.5));
    }
    const quickly = this.best && !reach && fixed.length < k;
    yield* this.search({ ...strictlyPriced(problem), effort: quickly ? "fast" : problem.effort }, clock.part(0.3, 1));
  }

  /** A search for a given count has more ways to fit, such as covers. Under weights, only 0 is sure to weigh less. */
  *searchCounts(least: number, clock: Clock): Steps<void> {
    const { problem } = this;
    const probes = FEWEST_OUTLIERS.probes[problem.effort];
    let step = Math.ceil(this.weight * FEWEST_OUTLIERS.firstStep);
    for (let probe = 0; probe < probes && this.weight > 0; probe++) {
      const count = problem.weights ? 0 : Math.max(this.weight - step, (least + this.weight - 1) >> 1);
      if (count < least) break;
      const quick = { ...withOutliers(problem, count), effort: "fast" } as const;
      if (yield* this.search(quick, clock.part(probe / probes, (probe + 1) / probes, 0.5))) step *= 2;
      else least = count + 1;
    }
  }

  /** Lowers the cost for the points that the best solution serves. */
  *searchServed(clock: Clock): Steps<void> {
    const served = pointsWhere(this.problem.n, (i) => (this.best?.solution.labels[i] ?? -1) >= 0);
    if (served.length > 0) yield* this.searchAmong(served, (part) => withOutliers(part, 0), clock);
  }
}

export function* withFewestOutliers(solve: Solve, problem: Problem, clock: Clock): Steps<Found> {
  const { weights } = problem;
  const fewest = new FewestOutliers(solve, problem, clock);
  const least = leastCount(problem);
  // Counting is mostly right, and then one search will do.
  const counting = !limitsReach(problem);
  const counted = counting && (yield* fewest.searchLightest(least, clock.part(0, 0.3, 0.5)));
  if (!counted) {
    yield* fewest.searchByPrices(clock.part(0.3, 0.5, 0.5));
    if (!fewest.best)
      throw fewest.error ?? new ClusterError("not-found", "No clustering was found that keeps every rule.");
    yield* fewest.searchCounts(least + Number(counting), clock.part(0.5, 0.7, 0.5));
    if (!weights) yield* fewest.search(withOutliers(problem, fewest.weight), clock.part(0.7, 0.9, 0.5));
  }
  // Where only the heaviest points can make room, a search that may choose others spends itself on fitting at all.
  if ((weights && !counted) || (loadRow(problem) && fewest.weight > 0)) yield* fewest.searchServed(clock.part(0.9, 1));
  return fewest.best as Found;
}
