// Goyal, Jaiswal and Kumar, "FPT Approximation for Constrained Metric k-Median/Means" (IPEC 2020): D^z-sample points,
// list the k candidates nearest to each, and take the best k of the list. The sample size is derived in `heavyShare`.
import { raised } from "../model/cost";
import type { Problem } from "../model/problem";
import { siteAt, siteCount } from "../model/sites";
import { Random } from "../common/random";
import { findAnchors } from "../reduction/anchors";
import { farBySample, SAMPLE_FAILURE } from "../reduction/far";
import { Smallest } from "../reduction/smallest";
import { INSTANCE_WORK } from "../reduction/budget";
import { admitList, afterFixed, listRoom, openList, prepareList } from "./list";
import type { Method } from "../reduction/method";

const STREAM = 0x5a;

/**
 * Take a cluster of the optimum with center f and mean radius r, in the z-norm. If a listed point lies within R of f,
 * one of its k nearest candidates serves the cluster within r + 2R, so R may be (1 + 2γ) r on average.
 *
 * By Markov's inequality a share `close` of the cluster lies within (1 + γ) r of f. If those points cost the returned
 * share of the optimum at the anchors, the sample holds one. If not, one of them is so near its anchor that the point
 * nearest that anchor adds only γ r on average.
 */
function heavyShare({ k, z }: Problem, epsilon: number): number {
  const gamma = ((z === 2 ? Math.sqrt(9 + epsilon) : 3 + epsilon) - 3) / 4;
  const close = 1 - 1 / raised(1 + gamma, z);
  return (close * raised(gamma / 2, z)) / k;
}

function nearestSites(problem: Problem, point: number): number[] {
  const nearest = new Smallest(problem.k);
  for (let site = 0, count = siteCount(problem); site < count; site++) {
    nearest.offer(site, problem.geometry.distance(point, siteAt(problem, site)));
  }
  return nearest.points;
}

export const sampling: Method = {
  name: "sampling",

  admit: (problem) => admitList(problem, "sampling"),

  *prepare(problem, warm, epsilon, clock) {
    const { k, z, geometry, fixed, seed } = problem;
    const room = listRoom(problem);
    // Among more sites than the list holds, a factor is seldom within reach.
    const work = INSTANCE_WORK[problem.effort] / (siteCount(problem) > room ? 10 : 1);
    const { costs, floor, proven, nearestPoints } = yield* findAnchors(problem, work, clock);
    const threshold = floor * heavyShare(problem, epsilon);
    const sample = yield* farBySample(costs, threshold, k, SAMPLE_FAILURE, new Random(seed, STREAM));

    const listed = new Set<number>();
    for (const point of [...nearestPoints, ...sample]) {
      if (listed.size > room || listed.size === siteCount(problem)) break;
      for (const site of nearestSites(problem, point)) listed.add(site);
      yield;
    }
    const sites = new Set([
      ...(warm?.centers.slice(fixed.length) ?? []),
      ...[...listed].map((f) => siteAt(problem, f)),
    ]);
    // Free centers stand on points, and each cluster then needs one of its own.
    const whole = geometry.candidateCount > 0 || sample.length === costs.filter((cost) => cost > 0).length;
    return {
      ...(yield* prepareList(problem, afterFixed(problem, [...sites]), warm, clock)),
      factor:
        proven && whole && listed.size <= room && problem.traits.centersInterchangeable
          ? (z === 2 ? 9 : 3) + epsilon
          : null,
      failureProbability: SAMPLE_FAILURE,
    };
  },

  open: (problem, preparation, _, clock) => openList(problem, preparation, INSTANCE_WORK[problem.effort] / 10, clock),
};
