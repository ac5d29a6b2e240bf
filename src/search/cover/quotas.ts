// The limits on outliers, as the quotas of a partial cover.
import type { Problem } from "../../model/problem";
import { outlierQuotas } from "../../model/rows";
import type { Quotas } from "../../wasm/set-cover";

/** Those of the groups, and last the one on all points. */
export function quotasOf({ rows, classes, outliers }: Problem): Quotas {
  const groups = outlierQuotas(rows, classes);
  const limits = Int32Array.from([...(groups?.limits ?? []), outliers]);
  return { limits, ofClass: Array.from(classes.sizes, (_, c) => [...(groups?.ofClass[c] ?? []), limits.length - 1]) };
}

export const classOf = ({ classes }: Problem, point: number): number => classes.classOf?.[point] ?? 0;

/** How many of some points count against each quota. */
export function demandOn({ limits, ofClass }: Quotas, problem: Problem, points: Int32Array): Int32Array {
  const counts = new Int32Array(limits.length);
  for (const point of points) for (const quota of ofClass[classOf(problem, point)]) counts[quota]++;
  return counts;
}

export function mayLeaveOut(problem: Problem, points: Int32Array): boolean {
  const quotas = quotasOf(problem);
  return demandOn(quotas, problem, points).every((count, quota) => count <= quotas.limits[quota]);
}

/** For a sample of the points that some centers miss: each limit shrinks as the sample does. */
export function quotasForSample(problem: Problem, sample: Int32Array, missed: Int32Array): Quotas {
  const quotas = quotasOf(problem);
  const [seen, all] = [demandOn(quotas, problem, sample), demandOn(quotas, problem, missed)];
  const limits = quotas.limits.map((limit, q) => (all[q] > 0 ? Math.floor((limit * seen[q]) / all[q]) : limit));
  return { ...quotas, limits };
}
