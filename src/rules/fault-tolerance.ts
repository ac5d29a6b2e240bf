import { ClusterError } from "../common/errors";
import { MAX_CLUSTERS } from "../common/limits";
import type { Center, Problem } from "../model/problem";
import { type Fields, readListOf, readNumber, readNumbers } from "../common/read";
import { type Family, SLACK } from "./family";
import { GROUP_RULES } from "./groups";
import { namePoints } from "../common/words";

export function readFaultTolerance(options: Fields, n: number): Int32Array | null {
  const value = options.faultTolerance;
  if (value === undefined) return null;
  const clash = ["size", "load", "capacity", ...GROUP_RULES].find((name) => name in options);
  if (clash) {
    throw new ClusterError(
      "unsupported",
      `faultTolerance does not combine with ${clash}: a point that pays for its nearest centers cannot be sent to ` +
        "another cluster. Leave one of them out.",
    );
  }
  const domain = { min: 1, max: MAX_CLUSTERS, whole: true };
  const counts =
    typeof value === "object"
      ? new Int32Array(readNumbers(readListOf(value, "faultTolerance", n, "point"), "faultTolerance", domain))
      : new Int32Array(n).fill(readNumber(value, "faultTolerance", domain));
  return counts.some((count) => count > 1) ? counts : null;
}

/** Fills `nearest` with the point's smallest distances to the centers, ascending. */
export function findNearest(
  { geometry }: Problem,
  point: number,
  centers: readonly Center[],
  nearest: Float64Array,
): void {
  nearest.fill(Infinity);
  for (const center of centers) {
    const distance = geometry.distance(point, center);
    let at = nearest.length - 1;
    if (distance >= nearest[at]) continue;
    for (; at > 0 && nearest[at - 1] > distance; at--) nearest[at] = nearest[at - 1];
    nearest[at] = distance;
  }
}

export const faultTolerance: Family = {
  *violations(problem, { centers, labels }) {
    const { n, k, geometry, faultTolerance } = problem;
    if (!faultTolerance) return;
    const nearest = new Float64Array(k);
    const mislabelled: number[] = [];
    const stranded: number[] = [];
    for (let i = 0; i < n; i++) {
      if (labels[i] < 0) continue;
      findNearest(problem, i, centers, nearest.subarray(0, faultTolerance[i]));
      if (geometry.distance(i, centers[labels[i]]) > nearest[0] * (1 + SLACK)) mislabelled.push(i);
      if (!(nearest[faultTolerance[i] - 1] < Infinity)) stranded.push(i);
    }
    if (mislabelled.length > 0) yield `${namePoints(mislabelled)}: the label is not that of the nearest center.`;
    if (stranded.length > 0)
      yield `${namePoints(stranded)}: fewer centers can be reached than faultTolerance asks for.`;
  },
};
