import { loadRow } from "../model/compile";
import { highest, isCountRow, limitAt, type LinearRow, lowest } from "../model/rows";
import type { Center, Problem } from "../model/problem";

/** Past this many pairs of a point and a candidate there is no bound: each pair has to be measured once. */
export const MOST_PAIRS = 100_000_000;
/** How many pairs are kept, at 12 bytes each, or 24 where clusters have limits. */
const LISTED_PAIRS = 2 ** 23;
/** Each kind of cluster costs a pass over the candidates, so more kinds than this are merged. */
const MOST_KINDS = 12;
/** The tolerance with which loads and the radius are checked. */
export const SLACK = 1e-9;

export interface Limits {
  readonly sizeMin: number;
  readonly sizeMax: number;
  readonly loadMin: number;
  readonly loadMax: number;
}

/** Clusters whose centers are yet to be chosen, and limits that each of them keeps. */
export interface Kind {
  readonly clusters: readonly number[];
  readonly limits: Limits;
}

export interface ClassLimits {
  readonly classOf: Int32Array;
  readonly min: readonly number[];
  readonly max: readonly number[];
}

/** The rules that the bound knows. Every solution of the problem keeps them; shares and `check` are left out. */
export interface Model {
  /** The fixed centers if there are no others, else all candidates. Everything below counts in these. */
  readonly places: readonly Center[];
  /** How many of its nearest places are listed for each point. */
  readonly width: number;
  readonly fixed: readonly { readonly place: number; readonly limits: Limits }[];
  readonly kinds: readonly Kind[];
  /** `null` where a cluster may hold any points. */
  readonly clusters: {
    readonly sizeCapacity: readonly number[];
    readonly loadCapacity: readonly number[];
    readonly classes: ClassLimits | null;
    /** Whether a minimum can force a cluster to take a point at a loss. */
    readonly fills: boolean;
  } | null;
  /** As many as the clusters' minimums leave over. */
  readonly outliers: number;
  readonly outlierClasses: ClassLimits | null;
  /** Each place's category, and the room that the fixed centers leave in each. One category if there are none. */
  readonly categoryOf: Int32Array;
  readonly room: Int32Array;
}

/** `null` where centers are free or the pairs are too many. */
export function modelOf(problem: Problem, listedPairs = LISTED_PAIRS): Model | null {
  const { n, k, sizeCapacity } = problem;
  const loads = loadRow(problem);
  const allFixed = problem.fixed.length === k;
  const count = allFixed ? k : problem.geometry.candidateCount;
  if (count === 0 || n * count > MOST_PAIRS) return null;
  const places = allFixed ? problem.fixed : Array.from({ length: count }, (_, place) => place);
  const width = Math.min(count, Math.max(2, Math.floor(listedPairs / n)));
  // A cluster may reach its minimum with pairs that are not listed, so minimums count only if all are.
  const complete = width === count;
  const limits = Array.from({ length: k }, (_, j) => ({
    sizeMin: complete ? problem.sizeMin[j] : 0,
    sizeMax: problem.sizeMax[j],
    loadMin: complete && loads ? Math.max(0, limitAt(loads.lower, j) * (1 - SLACK) - SLACK) : 0,
    loadMax: withSlack(loads ? limitAt(loads.upper, j) : Infinity),
  }));
  const classes = classLimits(problem, (row) => [complete ? lowest(row.lower) : 0, highest(row.upper)]);
  const fills = limits.some(({ sizeMin, loadMin }) => sizeMin + loadMin > 0) || !!classes?.min.some((min) => min > 0);
  const limited = fills || classes || loads || sizeCapacity || limits.some(({ sizeMax }) => sizeMax < n);
  const fixed = problem.fixed.map((center, j) => ({ place: allFixed ? j : (center as number), limits: limits[j] }));
  const partition = allFixed ? null : problem.matroid?.partition;
  const room = Int32Array.from(partition?.limits ?? [k], (limit) => Math.min(limit, k));
  const categoryOf = partition?.categoryOf ?? new Int32Array(count);
  for (const { place } of fixed) room[categoryOf[place]]--;
  return {
    places,
    width,
    fixed,
    kinds: kindsOf(limits, fixed.length),
    clusters: limited
      ? {
          sizeCapacity: places.map((place) => sizeCapacity?.[place as number] ?? n),
          loadCapacity: places.map((place) => withSlack(loads?.capacity?.[place as number] ?? Infinity)),
          classes,
          fills,
        }
      : null,
    outliers: Math.min(problem.outliers, n - problem.sizeMin.reduce((sum, least) => sum + least, 0)),
    outlierClasses: classLimits(problem, (row) => [0, row.outlierUpper]),
    categoryOf,
    room,
  };
}

function withSlack(load: number): number {
  return load * (1 + SLACK) + SLACK;
}

/** A class is held to the tightest maximum of the rows that count it, and to a minimum only if it is alone in the row. */
function classLimits({ n, rows, classes }: Problem, rangeOf: (row: LinearRow) => number[]): ClassLimits | null {
  const [min, max] = [0, n].map((limit) => Array.from(classes.sizes, () => limit));
  for (const row of rows.filter(isCountRow)) {
    const [lower, upper] = rangeOf(row);
    for (const c of row.members) max[c] = Math.min(max[c], upper);
    if (row.members.length === 1) min[row.members[0]] = Math.max(min[row.members[0]], lower);
  }
  const binds = min.some((least) => least > 0) || max.some((most) => most < n);
  return binds ? { classOf: classes.classOf ?? new Int32Array(n), min, max } : null;
}

function kindsOf(limits: readonly Limits[], firstFree: number): Kind[] {
  const compare = (a: Limits, b: Limits): number =>
    a.sizeMax - b.sizeMax || a.loadMax - b.loadMax || a.sizeMin - b.sizeMin || a.loadMin - b.loadMin || 0;
  const free = [...limits.keys()].slice(firstFree).sort((a, b) => compare(limits[a], limits[b]));
  const alike: number[][] = [];
  free.forEach((j, rank) => {
    if (rank === 0 || compare(limits[free[rank - 1]], limits[j]) !== 0) alike.push([]);
    alike[alike.length - 1].push(j);
  });
  const merged = Math.ceil(alike.length / MOST_KINDS);
  const kinds: Kind[] = [];
  for (let from = 0; from < alike.length; from += merged) {
    const clusters = alike.slice(from, from + merged).flat();
    kinds.push({ clusters, limits: clusters.map((j) => limits[j]).reduce(loosest) });
  }
  return kinds;
}

function loosest(a: Limits, b: Limits): Limits {
  return {
    sizeMin: Math.min(a.sizeMin, b.sizeMin),
    sizeMax: Math.max(a.sizeMax, b.sizeMax),
    loadMin: Math.min(a.loadMin, b.loadMin),
    loadMax: Math.max(a.loadMax, b.loadMax),
  };
}
