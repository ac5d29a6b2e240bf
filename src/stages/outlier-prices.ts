// The ordinary problems that stand in for one with `outliers: "fewest"`.
import { sum } from "../common/arrays";
import { FEWEST_OUTLIERS } from "../common/tuning";
import { compile } from "../model/compile";
import { leftOut, raised, weightOf, weightsOf } from "../model/cost";
import type { Problem, Solution } from "../model/problem";
import { siteAt, siteCount } from "../model/sites";
import { refute } from "../rules";
import { outlierCostRule, WEIGHT_ERROR } from "../rules/outliers";

const otherRules = ({ rules }: Problem): Problem["rules"] => rules.filter(({ terms }) => !terms.fewestOutliers);

/** The ordinary problem with at most so many outliers. */
export const withOutliers = (problem: Problem, outliers: number): Problem =>
  compile({ ...problem, outliers, bound: false }, otherRules(problem));

/** A problem whose bound holds for every solution that leaves out no more weight than this one does. */
export function forBounds(problem: Problem, solution: Solution): Problem {
  if (!problem.fewestOutliers) return problem;
  let room = weightOf(problem, leftOut(solution)) * (1 + WEIGHT_ERROR);
  const lightest = weightsOf(problem).slice().sort();
  return withOutliers(problem, lightest.filter((weight) => (room -= weight) >= 0).length);
}

/** No point is served from farther, given the triangle inequality. */
function longestDistance(problem: Problem): number {
  const { n, geometry, fixed, maxRadius } = problem;
  if (maxRadius < Infinity || geometry.longest !== null) return Math.min(maxRadius, geometry.longest ?? Infinity);
  const finite = (distance: number): number => (distance < Infinity ? distance : 0);
  const first = siteAt(problem, 0);
  let [toPoint, toSite] = [0, 0];
  for (let i = 0; i < n; i++) toPoint = Math.max(toPoint, finite(geometry.distance(i, first)));
  const sites = [...fixed, ...(geometry.candidateCount > 0 ? Array(siteCount(problem)).keys() : [])];
  for (const site of sites) toSite = Math.max(toSite, finite(geometry.distance(0, site)));
  return 2 * toPoint + toSite;
}

/** The largest number that all weights are multiples of, by Euclid's algorithm; or else the finest that is told apart. */
function commonUnit(weights: Float64Array): number {
  const finest = sum(weights) * FEWEST_OUTLIERS.precision;
  let unit = 0;
  for (let rest of weights)
    while (rest > finest) [unit, rest] = [rest, Math.abs(unit - rest * Math.round(unit / rest))];
  return Math.max(unit, finest) || 1;
}

/** The most that a unit of weight can cost to serve. */
const dearest = (problem: Problem): number =>
  (problem.faultTolerance ? problem.k : 1) * raised(longestDistance(problem), problem.z);

/** The problem in which each point costs so many steps to leave out, and a step is more than all cost to serve. */
export function inSteps(problem: Problem, steps: Float64Array): Problem {
  // A power of two has exact multiples.
  const step = 2 ** Math.ceil(Math.log2(2 * sum(weightsOf(problem)) * dearest(problem) || 1));
  const costs = steps.map((count) => count * step);
  return compile({ ...problem, bound: false }, [...otherRules(problem), outlierCostRule(costs, step)]);
}

/** The problem with the same best solutions: a step for each unit of weight. */
export function strictlyPriced(problem: Problem): Problem {
  const weights = weightsOf(problem);
  const unit = commonUnit(weights);
  const steps = weights.map((weight) => Math.max(Math.sign(weight), Math.round(weight / unit)));
  return inSteps(problem, steps);
}

/** The problem in which any one point is better served than left out. Its search still sees the distances. */
export function mildlyPriced(problem: Problem): Problem {
  const price = FEWEST_OUTLIERS.mildPrice * dearest(problem) || 1;
  const costs = weightsOf(problem).map((weight) => weight * price);
  return compile({ ...problem, bound: false }, [...otherRules(problem), outlierCostRule(costs)]);
}

/** The fewest outliers that no counting proof rules out. */
export function leastCount(problem: Problem): number {
  let [low, high] = [0, problem.n];
  while (low < high) {
    const middle = (low + high) >> 1;
    const limited = withOutliers(problem, middle);
    if (refute("tooFew", limited) ?? refute("tooMany", limited)) low = middle + 1;
    else high = middle;
  }
  return low;
}
