import { counted, whole } from "../common/format";
import { isOutside, type Measure } from "./measures";
import type { Run } from "./run";

const RULES = ["size", "load", "maxRadius", "fairness", "contiguous", "pinned", "outlierDistance"] as const;

/** A run in one line. It gets a tick only if it has rules and keeps them with rows in every cluster. */
export function verdictOn(
  { result: { sizes }, rules, points }: Run,
  measures: Measure[],
): { text: string; bad: boolean } {
  const k = sizes.length;
  const broken = sizes.filter((_, at) => measures.some((measure) => isOutside(measure.values[at], measure))).length;
  if (broken) return { text: `✕ ${whole(broken)} of ${whole(k)} break your limits`, bad: true };
  const ruled = RULES.some((name) => rules.options[name] !== undefined);
  const empty = sizes.filter((size) => size === 0).length;
  if (empty) {
    const advice = ruled ? "Loosen a rule, or lower “Clusters”" : "Lower “Clusters”";
    return { text: `✕ ${whole(empty)} of ${counted(k, "cluster")} got no rows. ${advice}.`, bad: true };
  }
  const unplaced = points.table.count - points.rows.length;
  const kept = ruled ? `✓ ${counted(k, "cluster")}, all within your rules` : counted(k, "cluster");
  return { text: unplaced ? `${kept}; ${counted(unplaced, "row")} not placed` : kept, bad: false };
}
