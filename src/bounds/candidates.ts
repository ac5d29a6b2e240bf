// The bound for centers that are chosen among candidates, or given.
import type { Clock } from "../common/clock";
import type { Steps } from "../common/steps";
import { BOUND_EFFORTS } from "../common/tuning";
import { cutoffFor } from "../model/cost";
import type { Problem } from "../model/problem";
import { Core } from "../wasm/core";
import { Ascent } from "./ascent";
import { branchAndBound } from "./branching";
import type { OnCertificate } from "./certificate";
import { Budget } from "./budget";
import { modelOf } from "./model";
import { hasFurtherRows } from "./priced-rows";

/** Costs are capped at this multiple of a known solution's, which no better solution can pay for one point. */
const COST_CAP = 16;

/** `null` past `MOST_PAIRS`, and if the time runs out before every pair is measured. */
export function* amongCandidates(
  problem: Problem,
  upper: number,
  clock: Clock,
  onCertificate?: OnCertificate,
): Steps<number | null> {
  const settings = BOUND_EFFORTS[problem.effort];
  let bound: number | null = null;
  let multipliers: Float64Array | undefined;
  // Steps that price every row are slow, so they start from where the others end.
  for (const allRows of hasFurtherRows(problem) ? [false, true] : [false]) {
    if (allRows && (bound === null || bound >= cutoffFor(upper) || clock.expired)) break;
    yield* Core.use(function* (core) {
      const model = modelOf(problem, { allRows });
      const ascent = yield* Ascent.start(core, problem, clock, model, COST_CAP * upper || Infinity);
      if (!ascent) return;
      const search = {
        ...settings,
        onCertificate,
        multipliers: multipliers ?? capped(ascent.multipliers, problem, upper),
      };
      const budget = new Budget(allRows ? settings.workOnAllRows : settings.work, clock);
      bound = Math.max(bound ?? 0, yield* branchAndBound(problem, ascent, upper, search, budget));
      multipliers = ascent.multipliers.slice(0, problem.n);
    });
  }
  return bound;
}

/**
 * A remote point's first multiplier is its huge cost, from which the ascent needs many steps to come down. But serving
 * it is worth no more than a whole solution, nor, if it can be left out, than that plus serving the dearest point that cannot.
 */
export function capped(multipliers: Float64Array, { n, outliers, outlierCosts }: Problem, upper: number): Float64Array {
  const most = multipliers.slice(0, n).sort()[n - 1 - outliers] ?? 0;
  return multipliers.map((multiplier, i) => Math.min(multiplier, upper, most + (outlierCosts?.[i] ?? 0)));
}
