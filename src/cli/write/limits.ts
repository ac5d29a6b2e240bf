import { readLabelling } from "../../rules/labelling";
import { readOutliers } from "../../input/outliers";
import type { Range, Result } from "../../common/types";
import type { Job } from "../job";

/** One quantity for each cluster, and the limits that it had to keep. */
export interface Measure {
  name: "size" | "load";
  values: number[];
  min: number[];
  max: number[];
}

const at = (bound: Range["min"], index: number): number | undefined =>
  typeof bound === "object" ? bound[index] : bound;

/** Sizes, and loads where rows have demands. Without demands, a limit on load is one on size. */
export function measuresOf({ options, given }: Job, result: Result<unknown>): Measure[] {
  const { sizes, loads, labels } = result;
  const { size, load, capacity } = options;
  const even = (): Range => {
    const labelling = readLabelling(options.groups ?? undefined, labels.length);
    const share = (labels.length - readOutliers(options.outliers, labels.length, labelling).stated) / sizes.length;
    return { min: Math.floor(share), max: Math.ceil(share) };
  };
  const range = size === "equal" ? even() : size;
  const siteOf = (j: number): number => (given ? j : (result.centerIndices?.[j] ?? j));
  const ofSize: Measure = {
    name: "size",
    values: sizes,
    min: sizes.map((_, j) => at(range?.min, j) ?? 0),
    max: sizes.map((_, j) => at(range?.max, j) ?? Infinity),
  };
  const ofLoad: Measure = {
    name: "load",
    values: loads,
    min: sizes.map((_, j) => at(load?.min, j) ?? 0),
    max: sizes.map((_, j) => Math.min(at(load?.max, j) ?? Infinity, at(capacity, siteOf(j)) ?? Infinity)),
  };
  if (options.demands) return [ofSize, ofLoad];
  const min = ofSize.min.map((least, j) => Math.max(least, ofLoad.min[j]));
  return [{ ...ofSize, min, max: ofSize.max.map((most, j) => Math.min(most, ofLoad.max[j])) }];
}
