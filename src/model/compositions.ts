// Points come in whole numbers, so the rows on classes rule out some sizes. Both tests are necessary, not sufficient.
import { sum } from "../common/arrays";
import type { Problem } from "./problem";
import { highest, type LinearRow, lowest, membersOf, totalOf } from "./rows";
import { TOLERANCE } from "./tolerance";

type Scope = Pick<Problem, "n" | "k" | "rows" | "classes">;

/** What summing so many clusters may forgive: each has its own tolerance, and the products are rounded. */
export const toleranceOver = (clusters: number, points: number): number => clusters * TOLERANCE + points * 1e-14;

function composer(
  { rows, classes }: Scope,
  limitsOf: (row: LinearRow, members: number) => [lower: number, upper: number],
  tolerance: number,
): (size: number) => boolean {
  const sets = new Map<readonly number[], { size: number; limits: number[][] }>();
  for (const row of rows) {
    if (row.members.length === 0) continue;
    const set = sets.get(row.members) ?? { size: membersOf(row, classes.sizes), limits: [] };
    set.limits.push([...limitsOf(row, set.size), row.offset]);
    sets.set(row.members, set);
  }
  const listed = [...sets.keys()].flat();
  const covered = new Set(listed);
  const others = sum(classes.sizes.filter((_, c) => !covered.has(c)));
  const ranges = [...sets.values()];
  return (size) => {
    let [lows, highs] = [0, others];
    for (const range of ranges) {
      let [low, high] = [0, range.size];
      for (const [lower, upper, offset] of range.limits) {
        low = Math.max(low, Math.ceil(lower - offset * size - tolerance));
        high = Math.min(high, Math.floor(upper - offset * size + tolerance));
      }
      if (low > high) return false;
      lows += low;
      highs += high;
    }
    return highs >= size && (lows <= size || covered.size < listed.length);
  };
}

/** Whether a cluster may have this size. */
export const possibleSize = (scope: Scope): ((size: number) => boolean) =>
  composer(scope, ({ lower, upper }) => [lowest(lower), highest(upper)], toleranceOver(1, scope.n));

/** Whether all clusters together may have this size. A no holds for every smaller k too. */
export function possibleTotal(scope: Scope): (size: number) => boolean {
  const { n, k } = scope;
  const limitsOf = ({ lower, upper, outlierUpper }: LinearRow, members: number): [number, number] => [
    Math.max(Math.min(0, totalOf(lower, k)), members - outlierUpper),
    totalOf(upper, k),
  ];
  return composer(scope, limitsOf, toleranceOver(k, n));
}
