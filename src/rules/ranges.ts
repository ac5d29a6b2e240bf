// Reads `size`, `load` and `capacity`, and turns limits on loads into limits on counts where all demands are equal.
import type { Problem } from "../model/problem";
import { type Fields, invalid, readChoice, readFields, readList, readNumber, readNumbers } from "../common/read";
import { type Facts, SLACK } from "./family";

/** One number for all clusters, or one each. */
type Side = number | Float64Array;

interface Sides {
  readonly min: Side;
  readonly max: Side;
}

type Bounds = Pick<Problem, "sizeMin" | "sizeMax" | "sizeCapacity" | "loads">;

export interface Ranges {
  /** The number of clusters, where it is given or an array has one entry for each. */
  readonly k: number | null;
  /** Whether a cluster has an upper limit of its own, from which k can follow. */
  readonly limited: boolean;
  /** `even` is the number of points that `size: "equal"` shares out; `null` ignores that option. */
  at(k: number, even: number | null): Bounds;
}

const entry = (side: Side, j: number): number => (typeof side === "number" ? side : side[j]);

function readSide(value: unknown, name: string, infinite: boolean): Side {
  if (typeof value !== "object") return readNumber(value, name, { infinite });
  return readNumbers(readList(value, name), name, { infinite });
}

function readSides(value: unknown = {}, name: string): Sides {
  const { min = 0, max = Infinity } = readFields(value, name, ["min", "max"]);
  return { min: readSide(min, `${name}.min`, false), max: readSide(max, `${name}.max`, true) };
}

function countClusters(k: number | null, ranges: Record<string, Sides>): number | null {
  for (const [name, sides] of Object.entries(ranges)) {
    for (const [end, side] of Object.entries(sides) as [string, Side][]) {
      if (typeof side === "number") continue;
      k ??= Math.max(1, side.length);
      if (side.length !== k) {
        throw invalid(`${name}.${end} has length ${side.length}, but needs one entry per cluster: ${k}.`);
      }
    }
    for (let j = 0; j < (k ?? 1); j++) {
      const [min, max] = [entry(sides.min, j), entry(sides.max, j)];
      if (min > max) throw invalid(`${name}.min is ${min} for cluster ${j}, above its ${name}.max of ${max}.`);
      const share = name === "size" && [min, max].find((bound) => bound > 0 && bound < 1);
      if (share)
        throw invalid(`size counts points, so ${share} is no bound. Multiply a share by the number of points.`);
    }
  }
  return k;
}

/** `capacities` has one entry per candidate, and is `null` unless the option is an array. */
export function readRanges(
  options: Fields,
  n: number,
  k: number | null,
  demands: Float64Array | null,
  capacities: Float64Array | null,
): Ranges {
  const equal = typeof options.size === "string" && readChoice(options.size, "size", ["equal"]);
  const size = readSides(equal ? {} : options.size, "size");
  const load = readSides(options.load, "load");
  const capacity = capacities?.some((most) => most !== capacities[0]) ? capacities : null;
  const common = capacities?.[0] ?? readNumber(options.capacity ?? Infinity, "capacity", { infinite: true });
  const loadMax = (j: number): number => Math.min(entry(load.max, j), capacity ? Infinity : common);

  const unit = demands?.[0] ?? 1;
  const countable = unit > 0 && !demands?.some((demand) => demand !== unit);
  // In points. The slack forgives rounding, and never amounts to a point however small the demands are.
  const slack = (points: number): number => Math.min(SLACK / unit, 1e-6) + points * 2 * Number.EPSILON;
  const mostPoints = (most: number): number => Math.min(n, Math.floor(most / unit + slack(most / unit)));
  const fewestPoints = (least: number): number => Math.ceil(Math.min(2 ** 31, least / unit) - slack(n));
  const sizeCapacity = countable && capacity ? Int32Array.from(capacity.map(mostPoints)) : null;

  return {
    k: countClusters(k, { size, load }),
    limited: size.max !== Infinity || load.max !== Infinity || "capacity" in options,
    at(k, even) {
      const { min, max } = equal && even !== null ? { min: Math.floor(even / k), max: Math.ceil(even / k) } : size;
      const bounds = { sizeMin: new Int32Array(k), sizeMax: new Int32Array(k), sizeCapacity, loads: null };
      for (let j = 0; j < k; j++) {
        const least = Math.max(Math.ceil(entry(min, j)), countable ? fewestPoints(entry(load.min, j)) : 0);
        // A minimum above n is kept for the proof that refuses it.
        bounds.sizeMin[j] = Math.min(least, 2 ** 31 - 1);
        bounds.sizeMax[j] = Math.min(Math.floor(entry(max, j)), countable ? mostPoints(loadMax(j)) : n);
      }
      if (countable) return bounds;
      const loads = {
        min: new Float64Array(k).map((_, j) => entry(load.min, j)),
        max: new Float64Array(k).map((_, j) => loadMax(j)),
        capacity,
      };
      const binding = capacity || loads.min.some((least) => least > 0) || loads.max.some((most) => most < Infinity);
      return binding ? { ...bounds, loads } : bounds;
    },
  };
}

/**
 * Pairs each cluster's bound with a capacity, as well as any choice of centers can: a fixed center with its own cluster,
 * and the rest largest with largest.
 */
export function* withCapacities(
  bounds: Int32Array | Float64Array,
  capacity: ArrayLike<number> | null,
  { fixed }: Problem,
  { roomiest }: Facts,
): Generator<[bound: number, capacity: number]> {
  const sorted = bounds.slice();
  if (capacity) sorted.subarray(fixed.length).sort().reverse();
  for (let j = 0; j < sorted.length; j++) yield [sorted[j], capacity?.[roomiest?.[j] ?? -1] ?? Infinity];
}

/** The option that sets the upper limit on loads, as advice names it. */
export const loadLimitName = (options: Fields): string =>
  ["load" in options && "max" in (options.load as Fields) && "load.max", "capacity" in options && "capacity"]
    .filter(Boolean)
    .join(" and ");
