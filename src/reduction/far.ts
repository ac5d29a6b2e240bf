import { sum } from "../common/arrays";
import type { Random } from "../common/random";
import type { Steps } from "../common/steps";

/** The chance that `far: "sample"` misses a far outlier. */
export const SAMPLE_FAILURE = 0.01;

/** A point that is due this many draws is taken without drawing, which bounds the draws by that many per point. */
const CERTAIN_DRAWS = 16;

/**
 * The share of the optimum, θ / OPT, below which an outlier's D^z to the anchors makes it near.
 *
 * The optimum's near outliers, and the points matched in their place, each lie within a total of mθ of the anchors.
 * Exchanging the two sets moves points by at most 2m θ^(1/z) in the z-norm, and by Minkowski's inequality the z-th root
 * of the cost rises by no more. For the median this is the paper's ε / 2m.
 */
export function nearShare(epsilon: number, m: number, z: 1 | 2): number {
  if (z === 1) return epsilon / (2 * m);
  const root = epsilon / (Math.sqrt(1 + epsilon) + 1) / (2 * m);
  return root * root;
}

/** The points that cost at least the threshold. A point on an anchor is never far. */
export function farByThreshold(costs: Float64Array, threshold: number): number[] {
  const far: number[] = [];
  costs.forEach((cost, point) => cost > 0 && cost >= threshold && far.push(point));
  return far;
}

/**
 * A D^z-sample that holds any `count` given sets of points, each of a total cost of at least the threshold, a point of
 * each, except with probability `failure`: (total / threshold) ln(count / failure) draws.
 */
export function* farBySample(
  costs: Float64Array,
  threshold: number,
  count: number,
  failure: number,
  random: Random,
): Steps<number[]> {
  // The logarithm is rounded up by division, which is the same on every runtime.
  let rounds = 0;
  for (let risk = count; risk > failure; risk /= Math.E) rounds++;
  const certain = farByThreshold(costs, (threshold * CERTAIN_DRAWS) / rounds);
  const rest = costs.slice();
  for (const point of certain) rest[point] = 0;
  const total = sum(rest);
  if (total === 0) return certain;

  const sample = new Set(certain);
  const draw = sampler(rest, random);
  for (let left = Math.ceil((total / threshold) * rounds); left > 0; left--) {
    sample.add(draw());
    if (left % 16384 === 0) yield;
  }
  return [...sample];
}

/** Draws points with replacement, each in proportion to its cost. */
export function sampler(costs: Float64Array, random: Random): () => number {
  let total = 0;
  const sums = costs.map((cost) => (total += cost));
  return () => {
    const target = random.fraction() * total;
    let low = 0;
    for (let high = sums.length - 1; low < high;) {
      const middle = (low + high) >>> 1;
      if (sums[middle] > target) high = middle;
      else low = middle + 1;
    }
    return low;
  };
}
