// A site is a place where a listing solver may put a center: a candidate, or a point where centers are free.
import type { Clock } from "../common/clock";
import { costOf } from "../model/cost";
import { violations } from "../rules";
import type { Center, Problem, Solution } from "../model/problem";
import { rowOf } from "../common/coordinates";
import { Random } from "../common/random";
import { improveCenters } from "../search/host-centers";
import type { Steps } from "../common/steps";

export const raised = (distance: number, z: 1 | 2): number => (z === 2 ? distance * distance : distance);

export const siteCount = ({ n, geometry }: Problem): number => geometry.candidateCount || n;

export function siteAt({ geometry }: Problem, site: number): Center {
  if (geometry.candidateCount > 0 || !geometry.points) return site;
  const row = rowOf(geometry.points, site);
  return row instanceof Float64Array ? row : Float64Array.from(row);
}

/**
 * How much more a cluster can cost at the best of its points than at a free center: the triangle inequality gives 2^z,
 * and for squared Euclidean distances the mean over its points is twice the cost at the centroid.
 */
export function lossAtPoints({ z, geometry: { candidateCount, norm } }: Problem): number {
  if (candidateCount > 0) return 1;
  return z === 1 || norm === "euclidean" || norm === "chord" ? 2 : 4;
}

/** Lets free centers leave their sites, where the metric knows how, if that keeps every rule. */
export function* improveByMoves(problem: Problem, solution: Solution, clock: Clock): Steps<Solution> {
  const { labels } = solution;
  const centers = yield* improveCenters(problem, solution, new Random(problem.seed), clock);
  const cost = costOf(problem, centers, labels);
  return cost < solution.cost && violations(problem, centers, labels).length === 0
    ? { centers, labels, cost }
    : solution;
}
