import { invalid, readFields, readNumber, readPerLabel } from "../common/read";
import { type Family, SLACK, sum } from "./family";
import type { Labelling } from "./labelling";
import { plural } from "../common/words";

export interface Budget {
  /** As stated, at most n: what `size: "equal"` subtracts. */
  readonly stated: number;
  /** Less where a group is allowed more outliers than it has members. */
  readonly total: number;
  readonly perGroup: Int32Array | null;
}

export function readOutliers(value: unknown = 0, n: number, labelling: Labelling | null): Budget {
  const inAll = (count: number): Budget => ({ stated: count, total: count, perGroup: null });
  if (typeof value !== "object") {
    if (typeof value === "number" && value > 0 && value < 1) {
      throw invalid(`outliers is a count, not ${value}. For a share of the points, write { fraction: ${value} }.`);
    }
    return inAll(Math.min(n, readNumber(value, "outliers", { whole: true })));
  }
  const { fraction, perGroup } = readFields(value, "outliers", ["fraction", "perGroup"]);
  if ((fraction === undefined) === (perGroup === undefined)) {
    throw invalid("outliers must be a count, { fraction } or { perGroup }: give exactly one.");
  }
  if (perGroup === undefined)
    return inAll(Math.floor(readNumber(fraction, "outliers.fraction", { max: 1 }) * n + SLACK));
  if (!labelling) throw invalid("outliers.perGroup needs groups: a label for each point.");

  const counts = readPerLabel(perGroup, "outliers.perGroup", labelling.indexOf, { whole: true });
  const most = new Int32Array(labelling.indexOf.size);
  for (const [group, count] of counts) most[group] = Math.min(count, labelling.groupSizes[group]);
  const stated = Math.min(n, sum(counts.map(([, count]) => count)));
  const allLabelled = labelling.classes.every((groups) => groups.length > 0);
  return { stated, total: allLabelled ? Math.min(n, sum(most)) : stated, perGroup: most };
}

export const outliers: Family = {
  *violations({ n, outliers }, { sizes }) {
    const left = n - sum(sizes);
    if (left > outliers)
      yield `There ${left === 1 ? "is" : "are"} ${plural(left, "outlier")}; the limit is ${outliers}.`;
  },
};
