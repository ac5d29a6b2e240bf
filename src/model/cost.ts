import { pick, sum } from "../common/arrays";
import type { Center, Problem, Solution } from "./problem";

/** A search that proves a cost optimal ignores solutions that are better by less than this share of it. */
const OPTIMALITY_GAP = 1e-9;

/** A lower bound that reaches this proves the cost optimal. */
export const cutoffFor = (cost: number): number => cost * (1 - OPTIMALITY_GAP);

export const raised = (distance: number, z: 1 | 2): number => (z === 2 ? distance * distance : distance);

/** Fills `nearest` with the point's smallest distances to the centers, ascending. */
export function findNearest(
  { geometry }: Problem,
  point: number,
  centers: readonly Center[],
  nearest: Float64Array,
): void {
  nearest.fill(Infinity);
  for (const center of centers) {
    const distance = geometry.distance(point, center);
    let at = nearest.length - 1;
    if (distance >= nearest[at]) continue;
    for (; at > 0 && nearest[at - 1] > distance; at--) nearest[at] = nearest[at - 1];
    nearest[at] = distance;
  }
}

export const costOf = (problem: Problem, centers: readonly Center[], labels: Int32Array): number =>
  sum(clusterCosts(problem, centers, labels)) + outlierCostOf(problem, labels);

export const outlierCostOf = ({ outlierCosts }: Problem, labels: Int32Array): number =>
  outlierCosts?.reduce((total, cost, i) => (labels[i] < 0 ? total + cost : total), 0) ?? 0;

export const weightsOf = ({ n, weights }: Problem): Float64Array => weights ?? new Float64Array(n).fill(1);

/** What `outliers: "fewest"` minimizes. */
export const weightOf = ({ weights }: Problem, points: ArrayLike<number>): number =>
  weights ? sum(pick(weights, points)) : points.length;

export function leftOut({ labels }: Pick<Solution, "labels">): number[] {
  const points: number[] = [];
  for (let i = labels.indexOf(-1); i >= 0; i = labels.indexOf(-1, i + 1)) points.push(i);
  return points;
}

/** What the points of each cluster cost. */
export function clusterCosts(problem: Problem, centers: readonly Center[], labels: Int32Array): Float64Array {
  const { n, z, geometry, weights, faultTolerance } = problem;
  const paid = new Float64Array(centers.length);
  const costs = new Float64Array(centers.length);
  for (let i = 0; i < n; i++) {
    if (labels[i] < 0 || weights?.[i] === 0) continue;
    const count = Math.min(faultTolerance?.[i] ?? 1, paid.length);
    if (count === 1) paid[0] = geometry.distance(i, centers[labels[i]]);
    else findNearest(problem, i, centers, paid.subarray(0, count));
    for (let h = 0; h < count; h++) costs[labels[i]] += (weights?.[i] ?? 1) * raised(paid[h], z);
  }
  return costs;
}
