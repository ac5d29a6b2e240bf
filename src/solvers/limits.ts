import { allRows } from "../model/compile";
import { binding, coefficientOf, limitAt, upperAt } from "../model/rows";
import type { Problem } from "../model/problem";

/** A linear rule: in every cluster, the points' amounts sum to at most `most`. */
export interface Limit {
  readonly amounts: Float64Array;
  most(cluster: number, center: number): number;
}

/** Every rule on sizes, loads and groups that can bind. A lower bound has its signs turned. */
export function limitsOf(problem: Problem): Limit[] {
  const { n, classes } = problem;
  return allRows(problem).flatMap((given) => {
    const row = binding(given, classes, n, 0);
    if (!row) return [];
    const amounts = new Float64Array(n).map((_, point) => coefficientOf(row, classes, point));
    const above: Limit = { amounts, most: (j, center) => Math.min(upperAt(row, j, center), 1e290) };
    const below: Limit = { amounts: amounts.map((amount) => -amount), most: (j) => -limitAt(row.lower, j) };
    return [...(row.upper !== Infinity || row.capacity ? [above] : []), ...(row.lower !== -Infinity ? [below] : [])];
  });
}
