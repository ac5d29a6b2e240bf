import { readItems } from "../common/coordinates";
import type { MetricFunction } from "../common/types";
import { isDistance, refuseDistance, WITHOUT_COORDINATES } from "./given";
import type { Metric } from "./metric";

type Pairs = (point: number, candidate: number) => number;

const CACHE_BYTES = 256 << 20;

/**
 * Remembers every pair if they all fit; otherwise pairs share a slot, and a tag says whose value it holds. The pairs of
 * a candidate lie side by side, and pages that are never touched cost nothing. Symmetry is not assumed.
 */
export function memoize(measure: Pairs, points: number, candidates: number): Pairs {
  const pairs = points * candidates;
  const Tags = pairs <= 255 * Math.floor(CACHE_BYTES / 9) ? Uint8Array : Int32Array;
  const slots = Math.min(pairs, Math.floor(CACHE_BYTES / (8 + Tags.BYTES_PER_ELEMENT)));
  const tags = new Tags(slots);
  const values = new Float64Array(slots);
  return (point, candidate) => {
    const pair = candidate * points + point;
    const lap = Math.floor(pair / slots);
    const slot = pair - lap * slots;
    if (tags[slot] !== lap + 1) {
      values[slot] = measure(point, candidate);
      tags[slot] = lap + 1;
    }
    return values[slot];
  };
}

export const custom =
  (metric: MetricFunction<unknown>): Metric =>
  (data) => {
    const items = readItems(data, "data");
    return {
      n: items.length,
      z: 1,
      geometry(candidates, name) {
        const candidatesArePoints = candidates === undefined || candidates === "points";
        const places = candidatesArePoints ? items : readItems(candidates, name);
        const measure: Pairs = (point, candidate) => {
          const value = metric(items[point], places[candidate]);
          if (isDistance(value)) return value;
          const other = `row ${candidate} of ${candidatesArePoints ? "data" : name}`;
          return refuseDistance(value, `What the metric function returns for row ${point} of data and ${other}`);
        };
        let cached: Pairs | undefined;
        return {
          ...WITHOUT_COORDINATES,
          metric: "function",
          matrix: null,
          candidateCount: places.length,
          candidatesArePoints,
          mayForbid: true,
          longest: null,
          distance: (point, center) =>
            (cached ??= memoize(measure, items.length, places.length))(point, center as number),
          present: (center) => places[center as number],
        };
      },
    };
  };
