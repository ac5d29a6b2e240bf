import type { Center, Geometry, Groups, Problem } from "../model/problem";
import { readAnswer, readFunction } from "../common/read";
import type { Tally } from "../common/types";
import { type Family, sum } from "./family";
import { membersIn } from "./labelling";

/** Counts the points of class c in cluster j at `j * classes + c`; one class if there are no groups. */
export function tableOf({ k, groups }: Problem, labels: Int32Array): Int32Array {
  const width = groups?.classes.length ?? 1;
  const classOf = groups?.classOf;
  const table = new Int32Array(k * width);
  for (let i = 0; i < labels.length; i++) if (labels[i] >= 0) table[labels[i] * width + (classOf ? classOf[i] : 0)]++;
  return table;
}

export function sizesOf(groups: Groups | null, table: Int32Array, k: number): number[] {
  const width = groups?.classes.length ?? 1;
  return Array.from({ length: k }, (_, j) => sum(table.subarray(j * width, (j + 1) * width)));
}

/** The clusters as the user sees them, in `check` and in the result. */
export function tallyOf(
  geometry: Geometry,
  groups: Groups | null,
  table: Int32Array,
  centers: readonly Center[],
): Tally<unknown> {
  return {
    sizes: sizesOf(groups, table, centers.length),
    groupCounts: centers.map((_, j) => {
      if (!groups) return {};
      const members = membersIn(groups, table, j);
      // Unlike assignment, this makes "__proto__" an ordinary key.
      return Object.fromEntries(groups.names.map((name, g) => [name, members[g]]));
    }),
    centers: geometry.matrix ? null : centers.map((center) => geometry.present(center)),
    centerIndices: geometry.candidateCount > 0 ? (centers.slice() as number[]) : null,
  };
}

export function readCheck(value: unknown, geometry: Geometry, groups: Groups | null): Problem["check"] {
  if (value === undefined) return null;
  const rule = readFunction<(tally: Tally<unknown>) => unknown>(value, "check");
  return (table, centers) => readAnswer(rule(tallyOf(geometry, groups, table, centers)), "check");
}

export const check: Family = {
  *violations({ check }, { table, centers }) {
    if (check && !check(table, centers)) yield "The check function returns false.";
  },
};
