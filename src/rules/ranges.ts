// Reads `size`, `load` and `capacity`, and turns limits on loads into limits on sizes where all demands are equal.
import { type Fields, invalid, readChoice, readFields, readList, readNumber, readNumbers } from "../common/read";
import { type Limit, limitAt, sizeRow } from "../model/rows";
import { TOLERANCE } from "../model/tolerance";
import { type Family, perPoint, type Reading, type Scope } from "./family";
import { loadRule } from "./loads";
import { sizeRule } from "./sizes";

interface Sides {
  readonly min: Limit;
  readonly max: Limit;
}

function readSide(value: unknown, name: string, infinite: boolean): Limit {
  if (typeof value !== "object") return readNumber(value, name, { infinite });
  return readNumbers(readList(value, name), name, { infinite });
}

function readSides(value: unknown = {}, name: string): Sides {
  const { min = 0, max = Infinity } = readFields(value, name, ["min", "max"]);
  return { min: readSide(min, `${name}.min`, false), max: readSide(max, `${name}.max`, true) };
}

function countClusters(k: number | null, ranges: Record<string, Sides>): number | null {
  for (const [name, sides] of Object.entries(ranges)) {
    for (const [end, side] of Object.entries(sides) as [string, Limit][]) {
      if (typeof side === "number") continue;
      k ??= Math.max(1, side.length);
      if (side.length !== k) {
        throw invalid(`${name}.${end} has length ${side.length}, but needs one entry per cluster: ${k}.`);
      }
    }
    for (let j = 0; j < (k ?? 1); j++) {
      const [min, max] = [limitAt(sides.min, j), limitAt(sides.max, j)];
      if (min > max) throw invalid(`${name}.min is ${min} for cluster ${j}, above its ${name}.max of ${max}.`);
      const share = name === "size" && [min, max].find((bound) => bound > 0 && bound < 1);
      if (share)
        throw invalid(`size counts points, so ${share} is no bound. Multiply a share by the number of points.`);
    }
  }
  return k;
}

function read(options: Fields, { n, k, demands, capacities, statedOutliers, roomiest }: Scope): Reading {
  const equal = typeof options.size === "string" && readChoice(options.size, "size", ["equal"]);
  const size = readSides(equal ? {} : options.size, "size");
  const load = readSides(options.load, "load");
  const capacity = capacities?.some((most) => most !== capacities[0]) ? capacities : null;
  const common = capacities?.[0] ?? readNumber(options.capacity ?? Infinity, "capacity", { infinite: true });
  const loadMax = (j: number): number => Math.min(limitAt(load.max, j), capacity ? Infinity : common);

  const unit = demands?.[0] ?? 1;
  const countable = unit > 0 && !demands?.some((demand) => demand !== unit);
  // In points. The slack forgives rounding, and never amounts to a point however small the demands are.
  const slack = (points: number): number => Math.min(TOLERANCE / unit, 1e-6) + points * 2 * Number.EPSILON;
  const mostPoints = (most: number): number => Math.min(n, Math.floor(most / unit + slack(most / unit)));
  const fewestPoints = (least: number): number => Math.ceil(Math.min(2 ** 31, least / unit) - slack(n));
  const sizeCapacity = countable && capacity ? capacity.map(mostPoints) : null;

  const given = { options, roomiest, countable };
  const loadName = ["load", "capacity"].filter((name) => name in options).join(" and ");
  const sorted = !countable && loadName ? demands?.slice().sort() : null;

  return {
    k: countClusters(k, { size, load }),
    limited: size.max !== Infinity || load.max !== Infinity || "capacity" in options,
    rules(k, bracketing) {
      const each = (limit: (j: number) => number): Float64Array => new Float64Array(k).map((_, j) => limit(j));
      const even = (n - statedOutliers) / k;
      const { min, max } = equal && !bracketing ? { min: Math.floor(even), max: Math.ceil(even) } : size;
      const row = sizeRow({
        lower: each((j) => Math.max(Math.ceil(limitAt(min, j)), countable ? fewestPoints(limitAt(load.min, j)) : 0)),
        upper: each((j) => Math.min(Math.floor(limitAt(max, j)), countable ? mostPoints(loadMax(j)) : n)),
        capacity: sizeCapacity,
      });
      const sizes = sizeRule("size" in options ? "size" : loadName, row, given);
      if (!demands || !sorted) return [sizes];
      const loads = { demands, sorted, min: each((j) => limitAt(load.min, j)), max: each(loadMax), capacity };
      return [sizes, loadRule(loadName, { ...given, ...loads })];
    },
  };
}

export const ranges: Family = {
  options: ["size", "demands", "load", "capacity"],
  read,
  instanceOptions(options, kept, { sizeMin, sizeMax }) {
    const alike = (limits: Int32Array): number | number[] =>
      limits.every((limit) => limit === limits[0]) ? limits[0] : [...limits];
    // "equal" would be worked out anew, for the instance's number of points.
    const size = options.size === "equal" ? { size: { min: alike(sizeMin), max: alike(sizeMax) } } : {};
    return { ...perPoint("demands")(options, kept), ...size };
  },
};
