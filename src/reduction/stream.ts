// Lines 2 and 3 of Algorithm 1: the anchors and the far set, which fix the outlier sets to try.
import type { Clock } from "../common/clock";
import { largest, smallest } from "../common/arrays";
import type { Problem, Solution } from "../model/problem";
import { Random } from "../common/random";
import { leftOut, weightOf } from "../model/cost";
import { leavingTest } from "../model/links";
import { outliersVary, WEIGHT_ERROR } from "../rules/outliers";
import type { Steps } from "../common/steps";
import type { Core } from "../wasm/core";
import { findAnchors } from "./anchors";
import { farBySample, farByThreshold, nearShare, SAMPLE_FAILURE } from "./far";
import { admitOutliers, outlierCounts, type OutlierSets, outlierSets } from "./sets";
import type { Settings } from "./settings";
import type { Sieve } from "./sieve";

const STREAM = 0xfa;
/** The work of the anchors' local search where no factor depends on it, and the least where one does. */
const HEURISTIC_WORK = 2e8;
const PROVING_WORK = 3e9;

/** What is known before the anchors are. */
export interface Guide {
  readonly warm: Solution | null;
  /** At most the optimum. */
  readonly bound: number;
  /** Whether a factor is within reach. */
  readonly prove: boolean;
  readonly sieve: Sieve;
}

/** `proven` says that the threshold rests on a true lower bound, given the triangle inequality. */
export function* findSets(
  { problem: asked, epsilon, far, maxInstances }: Pick<Settings, "problem" | "epsilon" | "far" | "maxInstances">,
  { warm, bound, prove, sieve }: Guide,
  core: Core,
  clock: Clock,
): Steps<{ sets: OutlierSets; proven: boolean }> {
  // Where the number of outliers is open, the search has settled it.
  const known = warm ? leftOut(warm) : [];
  const problem = outliersVary(asked) ? { ...asked, outliers: known.length } : asked;
  const { n, z, outliers, faultTolerance, seed } = problem;
  admitOutliers(outliers);
  if (outlierCounts(problem).most <= 0) return { sets: only(new Int32Array()), proven: true };
  const work = prove && bound === 0 ? Math.max(PROVING_WORK, 100 * n * (maxInstances ?? 0)) : HEURISTIC_WORK;
  const anchors = yield* findAnchors(problem, work, clock);

  // A point that pays for h centers pays at least h times for the nearest, and h times for a move.
  const copies = faultTolerance ?? [1];
  const floor = Math.max(bound, anchors.proven || bound === 0 ? anchors.floor * smallest(copies) : 0);
  const threshold = (floor * nearShare(epsilon, outliers, z)) / largest(copies);
  const listed =
    far === "threshold"
      ? farByThreshold(anchors.costs, threshold)
      : yield* farBySample(anchors.costs, threshold, outliers, SAMPLE_FAILURE, new Random(seed, STREAM));

  // More far points do the proof no harm, and with these the warm solution's outliers are the first guess.
  const points = new Set([...listed, ...anchors.aside, ...known]);
  const sets = yield* outlierSets(problem, anchors, [...points], warm, sieve, core);
  return { sets: admissible(problem, sets, weightOf(problem, known)), proven: anchors.proven || bound > 0 };
}

/** The sets that split no bundle, hold no pinned point, and for the fewest outliers weigh no more than the known ones. */
function* admissible(problem: Problem, sets: OutlierSets, weight: number): OutlierSets {
  const mayLeave = leavingTest(problem);
  for (const set of sets) {
    const heavy = set && problem.fewestOutliers && weightOf(problem, set) > weight * (1 + WEIGHT_ERROR);
    yield set && !heavy && mayLeave(set) ? set : null;
  }
}

function* only(set: Int32Array): OutlierSets {
  yield set;
}
