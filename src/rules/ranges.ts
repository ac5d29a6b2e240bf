// Reads `size`, `load` and `capacity`, and turns limits on loads into limits on sizes where all demands are equal.
import { pick, sum } from "../common/arrays";
import { ClusterError } from "../common/errors";
import { type Fields, invalid, readChoice, readFields, readList, readNumber, readNumbers } from "../common/read";
import type { Basis } from "../model/problem";
import { highest, type Limit, limitAt, sizeRow, totalOf } from "../model/rows";
import { TOLERANCE } from "../model/tolerance";
import type { Stated } from "./advice";
import { byDemand, type DemandName, pathOf } from "./demands";
import type { Family, Reading, Scope } from "./family";
import { loadRule } from "./loads";
import { countedRule, sizeRule } from "./sizes";

type Sides = Pick<Stated, "min" | "max">;

/** One demand with its limits. */
interface Load extends Stated {
  readonly name: DemandName;
  /** The options that limit it, as messages call them. */
  readonly title: string;
  readonly demands: Float64Array | null;
  /** The demand of every point, where all have the same and it is not 0; else 0. */
  readonly unit: number;
}

function readSide(value: unknown, name: string, infinite: boolean): Limit {
  if (typeof value !== "object") return readNumber(value, name, { infinite });
  return readNumbers(readList(value, name), name, { infinite });
}

function readStated(value: unknown = {}, path: string[], total: number): Stated {
  const name = path.join(".");
  const { min = 0, max = Infinity, tolerance } = readFields(value, name, ["min", "max", "tolerance"]);
  if (tolerance !== undefined && (min !== 0 || max !== Infinity)) {
    throw invalid(`${name} takes either tolerance, or min and max.`);
  }
  return {
    path,
    min: readSide(min, `${name}.min`, false),
    max: readSide(max, `${name}.max`, true),
    tolerance: tolerance === undefined ? null : readNumber(tolerance, `${name}.tolerance`, { max: 1 }),
    total,
    capacity: Infinity,
  };
}

const titleOf = ({ path, tolerance }: Stated): string => path.join(".") + (tolerance === null ? "" : ".tolerance");

/** The limits that a tolerance sets around an even share. */
export const around = (even: number, tolerance: number): { min: number; max: number } => ({
  min: even * (1 - tolerance),
  max: even * (1 + tolerance),
});

/** Such limits on sizes are rounded outward. */
export const outwardMin = (least: number): number => Math.floor(least + TOLERANCE);
export const outwardMax = (most: number): number => Math.ceil(Math.max(0, most - TOLERANCE)) || 0;

function sidesAt(stated: Stated, k: number): Sides {
  const { tolerance, total } = stated;
  return tolerance === null ? stated : around(total / k, tolerance);
}

const demandLists = ({ demands, namedDemands }: Pick<Basis, "demands" | "namedDemands">) =>
  [...(namedDemands ?? [[null, demands]])] as [DemandName, Float64Array | null][];

function readLoads(options: Fields, scope: Scope): Load[] {
  const [limits, capacities] = [byDemand(options, "load"), byDemand(options, "capacity")];
  return demandLists(scope).flatMap(([name, demands]) => {
    if (!limits.has(name) && !capacities.has(name)) return [];
    const stated = readStated(limits.get(name), pathOf("load", name), demands ? sum(demands) : scope.n);
    const [list, option] = [scope.capacities.get(name), pathOf("capacity", name).join(".")];
    const capacity = list?.some((most) => most !== list[0])
      ? list
      : readNumber(list?.[0] ?? capacities.get(name) ?? Infinity, option, { infinite: true });
    const title = [limits.has(name) && titleOf(stated), capacities.has(name) && option].filter(Boolean).join(" and ");
    const unit = demands?.some((demand) => demand !== demands[0]) ? 0 : (demands?.[0] ?? 1);
    return { ...stated, capacity, name, title, demands, unit };
  });
}

function countClusters(k: number | null, ranges: readonly Stated[]): number | null {
  for (const sides of ranges) {
    const name = sides.path.join(".");
    for (const end of ["min", "max"] as const) {
      const side = sides[end];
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

const perCandidate = ({ capacity }: Stated): Float64Array | null => (typeof capacity === "number" ? null : capacity);

/** Loads as numbers of points. The slack forgives rounding, and never amounts to a point however small the demands are. */
const slack = (points: number, unit: number): number => Math.min(TOLERANCE / unit, 1e-6) + points * 2 * Number.EPSILON;
const mostPoints = (most: number, unit: number, n: number): number =>
  Math.min(n, Math.floor(most / unit + slack(most / unit, unit)));
const fewestPoints = (least: number, unit: number, n: number): number =>
  Math.ceil(Math.min(2 ** 31, least / unit) - slack(n, unit));

function read(options: Fields, scope: Scope): Reading {
  const { n, statedOutliers, varyingOutliers, roomiest } = scope;
  const equal = typeof options.size === "string" && !!readChoice(options.size, "size", ["equal"]);
  const size = readStated(equal ? {} : options.size, ["size"], n - statedOutliers);
  const even = equal ? { ...size, tolerance: 0 } : size;
  if (even.tolerance !== null && varyingOutliers) {
    throw new ClusterError(
      "unsupported",
      `${equal ? 'size "equal"' : "size.tolerance"} needs a fixed number of outliers, and does not combine with ` +
        `${varyingOutliers}. Give size.min and size.max instead.`,
    );
  }
  const loads = readLoads(options, scope);
  const counted = loads
    .filter(({ unit }) => unit > 0)
    .map((load) => ({ ...load, places: perCandidate(load)?.map((most) => mostPoints(most, load.unit, n)) ?? null }));
  const summed = loads.flatMap(({ demands, ...load }) =>
    demands && load.unit === 0 ? { ...load, demands, sorted: demands.slice().sort() } : [],
  );
  const capacity = counted.reduce<Float64Array | null>(
    (least, { places }) => places?.map((most, f) => Math.min(most, least?.[f] ?? n)) ?? least,
    null,
  );
  const given = { size, equal, counted, capacity, roomiest };

  return {
    k: countClusters(scope.k, [size, ...loads]),
    limited: [size, ...loads].some(({ max }) => max !== Infinity) || byDemand(options, "capacity").size > 0,
    floored: [size, ...loads].some(({ min }) => highest(min) > 0),
    rules(k, bracketing) {
      const each = (limit: (j: number) => number): Float64Array => new Float64Array(k).map((_, j) => limit(j));
      function limitsOf(stated: Stated): { min: Float64Array; max: Float64Array } {
        const { min, max } = bracketing ? stated : sidesAt(stated, k);
        const common = typeof stated.capacity === "number" ? stated.capacity : Infinity;
        return { min: each((j) => limitAt(min, j)), max: each((j) => Math.min(limitAt(max, j), common)) };
      }
      const { min, max } = limitsOf(even);
      const outward = even.tolerance !== null;
      const own = sizeRow({
        lower: min.map((least) => (outward ? outwardMin(least) : Math.ceil(least))),
        upper: max.map((most) => Math.min(n, outward ? outwardMax(most) : Math.floor(most))),
      });
      const counts = counted.map((load) => {
        const { min, max } = limitsOf(load);
        const lower = min.map((least) => Math.max(0, fewestPoints(least, load.unit, n)));
        const upper = max.map((most) => mostPoints(most, load.unit, n));
        return countedRule(load.title, sizeRow({ lower, upper, capacity: load.places }), load.name);
      });
      // The engine prices the first load exactly, and seeds by it. So the one that leaves the least room goes first.
      const sums = summed
        .map((stated) => {
          const { min, max } = limitsOf(stated);
          const room = Math.min(sum(max), totalOf(stated.capacity, 1) * (k / (perCandidate(stated)?.length ?? 1)));
          const fill = Math.max(stated.total / room, sum(min) / stated.total) || 0;
          return { ...stated, stated, min, max, capacity: perCandidate(stated), roomiest, fill };
        })
        .sort((a, b) => b.fill - a.fill || 0);
      return [sizeRule(titleOf(size), own, given), ...counts, ...sums.map((load) => loadRule(load.title, load))];
    },
  };
}

export const ranges: Family = {
  options: ["size", "demands", "load", "capacity"],
  read,
  // "equal" and a tolerance would be worked out anew, for the instance's points.
  instanceOptions(options, kept, problem) {
    const { n, k, sizeMin, sizeMax } = problem;
    const alike = (limits: Int32Array): number | number[] =>
      limits.every((limit) => limit === limits[0]) ? limits[0] : [...limits];
    const [lists, limits] = [demandLists(problem), byDemand(options, "load")];
    const each = (entry: (name: DemandName, demands: Float64Array | null) => unknown): unknown => {
      const entries = lists.map(([name, demands]) => [name, entry(name, demands)]).filter(([, value]) => value);
      return lists[0][0] === null ? entries[0]?.[1] : Object.fromEntries(entries);
    };
    const changed = {
      demands: each((_, demands) => demands && Array.from(pick(demands, kept))),
      load:
        limits.size > 0 &&
        each((name, demands) => {
          const stated = readStated(limits.get(name), ["load"], demands ? sum(demands) : n);
          return stated.tolerance === null ? limits.get(name) : sidesAt(stated, k);
        }),
      size: (options.size === "equal" || readStated(options.size, ["size"], n).tolerance !== null) && {
        min: alike(sizeMin),
        max: alike(sizeMax),
      },
    };
    return Object.fromEntries(Object.entries(changed).filter(([, value]) => value));
  },
};
