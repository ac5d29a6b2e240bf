import { largest, pick, smallest, sum } from "../common/arrays";
import type { Classes } from "./classes";
import type { Center } from "./problem";

/** One number for all clusters, or one for each. */
export type Limit = number | Float64Array;

/**
 * A linear constraint on every cluster: the sum of its points' coefficients, the row's activity, lies between `lower`
 * and `upper`. A row on classes has the coefficient `offset`, plus 1 in the classes of `members`. That form keeps sizes,
 * counts and shares cheap; any other row lists its coefficients in `demands`.
 */
export interface LinearRow {
  /** One per point, none negative; `null` for a row on classes. */
  readonly demands: Float64Array | null;
  /** Ascending. Rows on the same classes share one array. */
  readonly members: readonly number[];
  readonly offset: number;
  readonly lower: Limit;
  readonly upper: Limit;
  /** A further upper limit for each candidate, on the cluster that it is the center of. */
  readonly capacity: Float64Array | null;
  /** The upper limit among the outliers. Only a row that counts its `members` may have one. */
  readonly outlierUpper: number;
  /** What messages call its `members`. */
  readonly group?: string;
}

type RowLimits = Partial<Pick<LinearRow, "lower" | "upper" | "capacity" | "outlierUpper" | "group">>;

const UNLIMITED: LinearRow = {
  demands: null,
  members: [],
  offset: 0,
  lower: -Infinity,
  upper: Infinity,
  capacity: null,
  outlierUpper: Infinity,
};

/** Counts all points. */
export const sizeRow = (limits: Omit<RowLimits, "outlierUpper">): LinearRow => ({ ...UNLIMITED, offset: 1, ...limits });

/** Counts the points of some classes. */
export const countRow = (members: readonly number[], limits: RowLimits): LinearRow => ({
  ...UNLIMITED,
  members,
  ...limits,
});

/** By how many the points of some classes exceed a share of the cluster. */
export const shareRow = (members: readonly number[], share: number, limits: Pick<RowLimits, "lower" | "upper">) =>
  ({ ...UNLIMITED, members, offset: -share, ...limits }) satisfies LinearRow;

export const demandRow = (demands: Float64Array, limits: Omit<RowLimits, "outlierUpper">): LinearRow => ({
  ...UNLIMITED,
  demands,
  ...limits,
});

export const isSizeRow = ({ demands, members, offset }: LinearRow): boolean =>
  !demands && members.length === 0 && offset === 1;

export const isCountRow = ({ demands, offset }: LinearRow): boolean => !demands && offset === 0;

export const limitAt = (limit: Limit, cluster: number): number => (typeof limit === "number" ? limit : limit[cluster]);
export const highest = (limit: Limit): number => (typeof limit === "number" ? limit : largest(limit));
export const lowest = (limit: Limit): number => (typeof limit === "number" ? limit : smallest(limit));
export const totalOf = (limit: Limit, k: number): number => (typeof limit === "number" ? k * limit : sum(limit));

/** The upper limit of a cluster with this center. */
export const upperAt = ({ upper, capacity }: LinearRow, cluster: number, center: Center): number =>
  Math.min(limitAt(upper, cluster), capacity?.[center as number] ?? Infinity);

export const classCoefficient = ({ members, offset }: LinearRow, c: number): number =>
  offset + Number(members.includes(c));

export const coefficientOf = (row: LinearRow, { classOf }: Classes, point: number): number =>
  row.demands ? row.demands[point] : classCoefficient(row, classOf?.[point] ?? 0);

/** How many points are in a row's `members`, given a count for each class. */
export const membersOf = ({ members }: Pick<LinearRow, "members">, counts: ArrayLike<number>): number =>
  members.reduce((total, c) => total + counts[c], 0);

/** The least and the greatest activity that a set of the points can have. */
function activityRange(row: LinearRow, { sizes }: Classes, n: number): [least: number, most: number] {
  if (row.demands) return [0, sum(row.demands)];
  const inside = membersOf(row, sizes);
  const parts = [inside * (row.offset + 1), (n - inside) * row.offset];
  return [Math.min(0, parts[0]) + Math.min(0, parts[1]), Math.max(0, parts[0]) + Math.max(0, parts[1])];
}

/** The row without the limits that no set of points could break; `null` if that leaves none. */
export function binding(row: LinearRow, classes: Classes, n: number, outliers: number): LinearRow | null {
  const [least, most] = activityRange(row, classes, n);
  const lower = highest(row.lower) > least ? row.lower : -Infinity;
  const upper = lowest(row.upper) < most ? row.upper : Infinity;
  const capacity = row.capacity && smallest(row.capacity) < Math.min(most, highest(upper)) ? row.capacity : null;
  const outlierUpper = row.outlierUpper < Math.min(most, outliers) ? row.outlierUpper : Infinity;
  const binds = lower !== -Infinity || upper !== Infinity || capacity || outlierUpper < Infinity;
  return binds ? { ...row, lower, upper, capacity, outlierUpper } : null;
}

/** Whether the row limits the clusters, and not only the outliers. */
export const limitsClusters = ({ lower, upper, capacity }: LinearRow): boolean =>
  lower !== -Infinity || upper !== Infinity || capacity !== null;

/** For some of the points, clusters and candidates; those not named are all kept. */
export function restrictRow(
  row: LinearRow,
  { points, clusters, sites }: { points?: Int32Array; clusters?: readonly number[]; sites?: readonly Center[] },
): LinearRow {
  const own = (limit: Limit): Limit => (typeof limit === "number" ? limit : pick(limit, clusters));
  return {
    ...row,
    demands: row.demands && pick(row.demands, points),
    lower: own(row.lower),
    upper: own(row.upper),
    capacity: row.capacity && pick(row.capacity, sites as readonly number[] | undefined),
  };
}

/** For each class, the indices of the rows whose `members` hold it. */
export function rowsByClass(rows: readonly LinearRow[], { sizes }: Classes): number[][] {
  const byClass = Array.from(sizes, (): number[] => []);
  for (const [r, { members }] of rows.entries()) for (const c of members) byClass[c].push(r);
  return byClass;
}

/** The limits on the outliers of some classes, and for each class the limits that it counts against. */
export function outlierQuotas(
  rows: readonly LinearRow[],
  classes: Classes,
): { limits: Int32Array; ofClass: number[][] } | null {
  const limiting = rows.filter(({ outlierUpper }) => outlierUpper < Infinity);
  if (limiting.length === 0) return null;
  return { limits: Int32Array.from(limiting, (row) => row.outlierUpper), ofClass: rowsByClass(limiting, classes) };
}
