import type { Clock } from "../common/clock";
import type { Problem } from "../model/problem";
import type { Steps } from "../common/steps";
import type { Effort } from "../common/types";
import { Core } from "../wasm/core";
import { Ascent } from "./ascent";
import { boundByBranching, type Budget } from "./branching";

export { Ascent, type Restriction } from "./ascent";

const BUDGETS: Record<Effort, Budget> = {
  fast: { steps: 200, work: 3e8, branchingWork: 0, branches: 1 },
  standard: { steps: 1000, work: 1e9, branchingWork: 1e8, branches: 64 },
  thorough: { steps: 5000, work: 2e10, branchingWork: 2e9, branches: 2048 },
};

/**
 * A cost that no solution can beat, at most `upper`, which is the cost of a known one. `null` where centers are free,
 * past `MOST_PAIRS`, and if the time runs out before every pair is measured.
 */
export function lowerBound(problem: Problem, upper: number, clock: Clock): Steps<number | null> {
  return Core.use(function* (core) {
    const ascent = yield* Ascent.start(core, problem, clock, undefined, 16 * upper || Infinity);
    if (!ascent) return null;
    ascent.restart({ multipliers: tamed(ascent.multipliers, problem, upper) });
    return Math.min(upper, yield* boundByBranching(ascent, upper, BUDGETS[problem.effort], clock));
  });
}

/**
 * A wild point's first reward is its huge cost, from which the ascent needs many steps to come down. But serving it is
 * worth no more than a whole solution, nor, if it can be left out, than serving the dearest point that cannot.
 */
function tamed(multipliers: Float64Array, { n, outliers }: Problem, upper: number): Float64Array {
  const most = Math.min(upper, multipliers.slice(0, n).sort()[n - 1 - outliers] ?? 0);
  return multipliers.map((reward) => Math.min(reward, most));
}
