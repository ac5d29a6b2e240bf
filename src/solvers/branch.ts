import { clusterKinds } from "../model/compile";
import { Ascent, branchAndBound } from "../bounds";
import type { Problem, Solution } from "../model/problem";
import type { Steps } from "../common/steps";
import { Core } from "../wasm/core";
import type { Budget } from "../bounds/budget";
import { exactAssignment } from "./assignment";

/** Each instance starts from multipliers that were found for the whole problem. */
const ROOT_STEPS = 150;

/**
 * The best solution of an outlier-free problem on candidates, if it costs less than `cutoff`: branch and bound over
 * center sets, pruned by the Lagrangian bound. Exact unless the budget is cut.
 */
export function bestCenters(
  problem: Problem,
  cutoff: number,
  multipliers: Float64Array | undefined,
  budget: Budget,
): Steps<Solution | null> {
  return Core.use(function* (core) {
    const ascent = yield* Ascent.start(core, problem, budget.clock);
    budget.cut ||= !ascent;
    if (!ascent) return null;
    budget.spent += 20 * problem.n * problem.geometry.candidateCount;
    const bestAssignment = exactAssignment(core, problem, budget);
    const kinds = clusterKinds(problem);
    let best: Solution | null = null;

    function* solveAt(open: readonly number[], upper: number): Steps<number> {
      for (const centers of orders(problem, kinds, problem.fixed as number[], open)) {
        best = (yield* bestAssignment(centers, best?.cost ?? upper)) ?? best;
        if (!budget.spend(3000 + 30 * problem.geometry.candidateCount)) continue;
        yield;
        if (budget.exhausted) break;
      }
      return best?.cost ?? upper;
    }

    const search = { multipliers, rootSteps: ROOT_STEPS, branches: Infinity, branchingWork: Infinity, solveAt };
    yield* branchAndBound(problem, ascent, cutoff, search, budget);
    return best;
  });
}

/** The ways to give the remaining clusters their centers. Clusters that no rule tells apart get them ascending. */
function* orders(
  problem: Problem,
  kinds: readonly number[],
  placed: number[],
  rest: readonly number[],
): Generator<number[]> {
  const { traits, fixed, k } = problem;
  if (rest.length === 0) return yield placed;
  const j = placed.length;
  const alike = (i: number): boolean => traits.clustersInterchangeable && i >= fixed.length && kinds[i] === kinds[j];
  const floor = Math.max(-1, ...placed.filter((_, i) => alike(i)));
  const later = [...Array(k).keys()].filter((i) => i > j && alike(i)).length;
  const ascending = [...rest].sort((a, b) => a - b);
  for (const center of ascending.slice(0, rest.length - later)) {
    const others = rest.filter((other) => other !== center);
    if (center > floor) yield* orders(problem, kinds, [...placed, center], others);
  }
}
