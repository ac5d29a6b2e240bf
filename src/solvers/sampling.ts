// Goyal, Jaiswal and Kumar, "FPT Approximation for Constrained Metric k-Median/Means" (IPEC 2020): D^z-sample points,
// list the candidates nearest to each, and take the best k of the list. The sample size is derived in `heavyShare`.
import type { Clock } from "../common/clock";
import { raised } from "../model/cost";
import type { Problem } from "../model/problem";
import { lossAtPoints, siteAt, siteCount } from "../model/sites";
import { Random } from "../common/random";
import type { Steps } from "../common/steps";
import { findAnchors } from "../reduction/anchors";
import { farBySample, SAMPLE_FAILURE } from "../reduction/far";
import { Budget } from "../bounds/budget";
import { INSTANCE_WORK } from "./work";
import { admitList, afterFixed, listRoom, openList, prepareList } from "./list";
import type { Method, Preparation } from "../reduction/method";
import { hasSubstitutes, substitutesNear } from "./substitutes";

const STREAM = 0x5a;

/**
 * Take a cluster of the optimum with center f and mean radius r, in the z-norm. If a listed point lies within R of f,
 * one of its substitutes serves the cluster within r + 2R, so R may be (1 + 2γ) r on average.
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

/** Sites by index. `proven` says that they are all those of a sample that was large enough. */
interface List {
  readonly listed: readonly number[];
  readonly proven: boolean;
}

function* sampledList(problem: Problem, epsilon: number, clock: Clock): Steps<List> {
  const { k, seed, effort } = problem;
  const room = listRoom(problem);
  // Among more sites than the list holds, a factor is seldom within reach.
  const work = INSTANCE_WORK[effort] / (siteCount(problem) > room ? 10 : 1);
  const { costs, floor, proven, nearestPoints } = yield* findAnchors(problem, work, clock);
  const threshold = floor * heavyShare(problem, epsilon);
  const sample = yield* farBySample(costs, threshold, k, SAMPLE_FAILURE, new Random(seed, STREAM));

  const budget = new Budget(INSTANCE_WORK[effort], clock);
  const listed = new Set<number>();
  for (const point of new Set([...nearestPoints, ...sample])) {
    if (listed.size > room || listed.size === siteCount(problem) || budget.cut) break;
    for (const site of yield* substitutesNear(problem, point, budget)) listed.add(site);
    yield;
  }
  return { listed: [...listed].slice(0, room + k), proven: proven && listed.size <= room && !budget.cut };
}

/** What the best centers of a list earn. */
function earned(problem: Problem, list: List, epsilon: number): Pick<Preparation, "factor" | "failureProbability"> {
  const free = problem.geometry.candidateCount === 0;
  const substitutes = hasSubstitutes(problem);
  if (list.listed.length === siteCount(problem) && (substitutes || !free)) {
    return { factor: lossAtPoints(problem), failureProbability: 0 };
  }
  const factor = list.proven && substitutes && !free ? (problem.z === 2 ? 9 : 3) + epsilon : null;
  return { factor, failureProbability: SAMPLE_FAILURE };
}

export const sampling: Method = {
  name: "sampling",

  admit: (problem) => admitList(problem, "sampling"),

  *prepare(problem, warm, epsilon, clock) {
    const { n, geometry, fixed } = problem;
    // A free center stands on a point of its own cluster, so only a list of all points earns a factor.
    const list =
      geometry.candidateCount === 0 && n <= listRoom(problem)
        ? { listed: [...Array(n).keys()], proven: true }
        : yield* sampledList(problem, epsilon, clock);
    const sites = new Set([
      ...(warm?.centers.slice(fixed.length) ?? []),
      ...list.listed.map((site) => siteAt(problem, site)),
    ]);
    return {
      ...(yield* prepareList(problem, afterFixed(problem, [...sites]), warm, clock)),
      ...earned(problem, list, epsilon),
    };
  },

  open: (problem, preparation, _, clock) => openList(problem, preparation, INSTANCE_WORK[problem.effort] / 10, clock),
};
