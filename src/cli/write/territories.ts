// `--territories`: the areas of each cluster, dissolved into one outline.
import type { Result } from "../../common/types";
import { dissolve } from "../../geo/dissolve";
import type { Parts, Polygon } from "../../geo/geometry";
import type { Job } from "../job";
import { areasOf } from "../job/neighbors";
import type { Sheet } from "../../io/write/cells";
import { costingOf, costsOf } from "./costs";
import { totalsOf } from "./results";

/** The polygons of each cluster. */
export function outlinesOf(areas: readonly Parts[], globe: boolean, { labels, sizes }: Result<unknown>): Polygon[][] {
  const members = Array.from(sizes, (): Parts[] => []);
  labels.forEach((label, row) => members[label]?.push(areas[row]));
  return members.map((list) => dissolve(list, globe));
}

export function territories(job: Job, result: Result<unknown>): Sheet {
  const { areas = [], globe = false } = areasOf(job.rows) ?? {};
  const outlines = outlinesOf(areas, globe, result);
  const { groupCounts, labels } = result;
  const groups = [...new Set(groupCounts.flatMap(Object.keys))].sort();
  const countsOf = (group: string): number[] =>
    groupCounts.map((counts) => (Object.hasOwn(counts, group) ? counts[group] : 0));
  const totals = [
    ...totalsOf(job, result),
    ...groups.map((group) => [`size_${group}`, countsOf(group)] as const),
    ["cost", costsOf(costingOf(job, result), labels)] as const,
  ];
  return {
    names: ["cluster", ...totals.map(([name]) => name)],
    rows: outlines.map((_, cluster) => [cluster, ...totals.map(([, values]) => values[cluster])]),
    crs: job.table.places?.crs,
    geometry(cluster) {
      const polygons = outlines[cluster];
      if (polygons.length === 0) return null;
      return polygons.length > 1
        ? { type: "MultiPolygon", coordinates: polygons }
        : { type: "Polygon", coordinates: polygons[0] };
    },
  };
}
