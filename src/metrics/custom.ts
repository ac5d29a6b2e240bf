import { readItems } from "../common/coordinates";
import type { MetricFunction } from "../common/types";
import { isDistance, refuseDistance, WITHOUT_COORDINATES } from "./given";
import type { Metric } from "./metric";

type Pairs = (point: number, candidate: number) => number;

const CACHE_BYTES = 256 << 20;
/** The slots that a pair may lie in. With one, two candidates evict each other while the cache is all but empty. */
const PROBES = 4;

/**
 * Remembers every pair if they all fit. Otherwise pairs share slots: a pair takes the first of its own that is free, or
 * else evicts, and a tag says whose value a slot holds. The pairs of a candidate lie side by side, and pages that are
 * never touched cost nothing. Symmetry is not assumed.
 */
export function memoize(measure: Pairs, points: number, candidates: number, bytes = CACHE_BYTES): Pairs {
  const pairs = points * candidates;
  const Tags = pairs <= Math.floor(255 / PROBES) * Math.floor(bytes / 9) ? Uint8Array : Int32Array;
  const slots = Math.min(pairs, Math.floor(bytes / (8 + Tags.BYTES_PER_ELEMENT)));
  const stride = Math.floor(slots / PROBES);
  const tags = new Tags(slots);
  const values = new Float64Array(slots);
  return (point, candidate) => {
    const pair = candidate * points + point;
    const lap = Math.floor(pair / slots);
    let slot = pair - lap * slots;
    let tag = lap * PROBES + 1;
    // No slot is ever emptied, so a pair cannot lie beyond a free one.
    for (let probe = 1; probe < PROBES && tags[slot] !== tag && tags[slot] !== 0; probe++) {
      slot = (slot + stride) % slots;
      tag++;
    }
    if (tags[slot] !== tag) {
      values[slot] = measure(point, candidate);
      tags[slot] = tag;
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
