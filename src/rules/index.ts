import type { Center, Problem } from "../model/problem";
import { centers } from "./centers";
import { check, sizesOf, tableOf } from "./check";
import type { Facts, Family } from "./family";
import { faultTolerance, findNearest } from "./fault-tolerance";
import { groups } from "./groups";
import { loads } from "./loads";
import { matroid } from "./matroid";
import { outliers } from "./outliers";
import { reach } from "./reach";
import { sizes } from "./sizes";

export { unreachable } from "./reach";

const FAMILIES: readonly Family[] = [centers, matroid, outliers, sizes, loads, groups, reach, faultTolerance, check];

/** The first counting proof of this kind that the problem has no solution. */
export function refute(kind: "tooFew" | "tooMany", problem: Problem, facts: Facts): string | null {
  for (const proof of FAMILIES.flatMap((family) => family[kind] ?? [])) {
    const message = proof(problem, facts);
    if (message !== null) return message;
  }
  return null;
}

/** What keeps centers and labels from being a clustering at all. */
export function misshapen({ n, k }: Problem, centers: readonly Center[], labels: ArrayLike<unknown>): string | null {
  if (centers.length !== k) return `The number of centers is ${centers.length}, not ${k}.`;
  if (labels.length !== n) return `The number of labels is ${labels.length}, not ${n}.`;
  for (let i = 0; i < n; i++) {
    const label = labels[i] as number;
    if (!(Number.isInteger(label) && label >= -1 && label < k))
      return `The label of point ${i} is not from -1 to ${k - 1}.`;
  }
  return null;
}

/** One sentence for each broken rule. */
export function violations(problem: Problem, centers: readonly Center[], labels: Int32Array): string[] {
  const fault = misshapen(problem, centers, labels);
  if (fault !== null) return [fault];
  const table = tableOf(problem, labels);
  const outcome = { centers, labels, table, sizes: sizesOf(problem.groups, table, problem.k) };
  return FAMILIES.flatMap((family) => [...family.violations(problem, outcome)]);
}

export function costOf(problem: Problem, centers: readonly Center[], labels: Int32Array): number {
  const { n, z, geometry, weights, faultTolerance } = problem;
  const paid = new Float64Array(centers.length);
  let cost = 0;
  for (let i = 0; i < n; i++) {
    if (labels[i] < 0 || weights?.[i] === 0) continue;
    const count = Math.min(faultTolerance?.[i] ?? 1, paid.length);
    if (count === 1) paid[0] = geometry.distance(i, centers[labels[i]]);
    else findNearest(problem, i, centers, paid.subarray(0, count));
    for (let h = 0; h < count; h++) cost += (weights?.[i] ?? 1) * (z === 2 ? paid[h] * paid[h] : paid[h]);
  }
  return cost;
}
