// Line 2 of Algorithm 1: k + m centers without constraints, whose cost bounds the optimum from below.
import { compile } from "../model/compile";
import type { Clock } from "../common/clock";
import { sum } from "../common/arrays";
import { raised } from "../model/cost";
import type { Problem } from "../model/problem";
import { lossAtPoints, siteAt, siteCount } from "../model/sites";
import { Budget } from "../bounds/budget";
import { SingleSwaps, swapFactor } from "./swaps";
import type { Steps } from "../common/steps";
import { Core } from "../wasm/core";
import { Smallest } from "./smallest";

const SEEDING_WORK = 1e8;

export interface Anchors {
  readonly count: number;
  /** Points that stand as their own anchors, and always count as far. */
  readonly aside: readonly number[];
  /** Each point's nearest anchor, and its D^z to it, which may be `Infinity`; -1 and 0 for a point set aside. */
  readonly nearest: Int32Array;
  readonly costs: Float64Array;
  /** The points set aside, and the point nearest to each anchor among its own. */
  readonly nearestPoints: readonly number[];
  /** cost(C) / β. If `proven`, and in a metric, no solution costs less. */
  readonly floor: number;
  readonly proven: boolean;
  costAt(point: number, anchor: number): number;
}

export function* findAnchors(problem: Problem, work: number, clock: Clock): Steps<Anchors> {
  const { n, k, z, outliers, geometry } = problem;
  const budget = new Budget(work, clock);
  const aside = yield* remotePoints(problem, budget);
  const count = Math.min(k + outliers, siteCount(problem));
  const optimum = yield* Core.use(function* (core) {
    const swaps = yield* SingleSwaps.open(core, compile(problem, []), count, clock);
    yield* swaps.begin([], SEEDING_WORK);
    return yield* swaps.descend(aside, work);
  });
  const centers = optimum.centers.map((site) => siteAt(problem, site as number));
  const costAt = (point: number, anchor: number): number => raised(geometry.distance(point, centers[anchor]), z);

  const nearest = optimum.labels;
  const costs = new Float64Array(n);
  const closest = centers.map(() => new Smallest(1));
  for (let point = 0; point < n; point++) {
    if (nearest[point] >= 0) closest[nearest[point]].offer(point, (costs[point] = costAt(point, nearest[point])));
    if (point % 16384 === 16383) yield;
  }
  const beta = count === siteCount(problem) ? lossAtPoints(problem) : swapFactor(problem);
  const floor = sum(costs.filter((cost) => cost < Infinity)) / beta;
  const nearestPoints = [...aside, ...closest.flatMap(({ points }) => points)];
  return { count, aside, nearest, costs, nearestPoints, floor, proven: optimum.reached && !budget.cut, costAt };
}

/**
 * Claim 1 opens a center on each outlier, which need not be a candidate, and a matrix has no distances between points.
 * So the m points farthest from every candidate are set aside. Any other outlier can then have its nearest candidate
 * for no more than the optimum pays for one of those, so k + m candidates serve the rest for no more than the optimum.
 */
function* remotePoints({ n, outliers, geometry }: Problem, budget: Budget): Steps<number[]> {
  const { candidateCount, candidatesArePoints, points } = geometry;
  if (outliers === 0 || candidateCount === 0 || (candidatesArePoints && points)) return [];
  const remote = new Smallest(Math.min(outliers, n - 1));
  for (let point = 0; point < n; point++) {
    let least = candidatesArePoints ? geometry.distance(point, point) : Infinity;
    let site = 0;
    while (site < candidateCount && least > 0) least = Math.min(least, geometry.distance(point, site++));
    if (least > 0) remote.offer(point, -least);
    if (budget.spend(10 * site + 10)) {
      yield;
      if (budget.exhausted) break;
    }
  }
  return remote.points;
}
