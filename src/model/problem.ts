import type { Coordinates } from "../common/coordinates";
import type { Effort, MetricName, Progress } from "../common/types";
import type { Random } from "../common/random";
import type { Steps } from "../common/steps";
import type { Classes } from "./classes";
import type { LinearRow } from "./rows";
import type { Rule, Terms } from "./rule";
import type { Traits } from "./traits";

/** A candidate's index, or a free center's row in the encoding of `Geometry.points`. */
export type Center = number | Float64Array;

/**
 * How the kernels measure rows themselves. `chord` and `arc` live on the unit sphere: the kernels normalize the rows
 * for `chord`, and read them as longitude and latitude for `arc`.
 */
export type Norm = "euclidean" | "manhattan" | "chord" | "arc";

/** The points and the places for centers, under a metric. */
export interface Geometry {
  readonly metric: MetricName | "function";
  /** `null` where the kernels have to ask `distance`. */
  readonly norm: Norm | null;
  /** As the user gave them, orderings as codes from 0; `null` for a matrix or a metric function. */
  readonly points: Coordinates | null;
  /** The same object as `points` if the candidates are the points; `null` for free centers too. */
  readonly candidates: Coordinates | null;
  /** A row per point, for `"precomputed"`. */
  readonly matrix: readonly ArrayLike<number>[] | null;
  /** 0 where centers are free. */
  readonly candidateCount: number;
  /** Whether candidate i stands on point i, for every point. */
  readonly candidatesArePoints: boolean;
  /** Whether a distance may be `Infinity`. */
  readonly mayForbid: boolean;
  /** No finite distance is longer. Known for a matrix, else `null`. */
  readonly longest: number | null;
  /** In double precision, unweighted and not raised to z. */
  distance(point: number, center: Center): number;
  /** A center as the user sees it in `centers`. */
  present(center: Center): unknown;
  /** The same metric and points with these rows, or else the points, as the candidates. Only where `points` exists. */
  withCandidates(rows?: readonly Float64Array[]): Geometry;
  /** The same metric on some of the points, and on some of the candidates unless centers are free. */
  part(points: Int32Array, sites: Int32Array | null): Geometry;
  /** For free centers without a `norm`: a center for these points that is no worse than `start`. */
  bestCenter?(cluster: ClusterPoints, start: Float64Array, random: Random): Steps<Float64Array>;
}

export interface ClusterPoints {
  readonly points: Int32Array;
  /** For all points, not only these. */
  readonly weights: Float64Array | null;
  readonly z: 1 | 2;
  /** A center that holds every member within this distance is better than any that does not. */
  readonly maxRadius: number;
}

/** Who is in which group. Points with the same set of labels form a class. */
export interface Groups {
  readonly names: readonly string[];
  /** The groups of each class, ascending. A class may have none. */
  readonly ofClass: readonly (readonly number[])[];
}

/** A problem before its rules. */
export interface Basis {
  readonly n: number;
  readonly k: number;
  /**
   * Set where `k` was left out and a search has to settle it, with the range that counting allows. `k` is then where that
   * search begins: near the end of the range that is `sought`.
   */
  readonly openK: {
    readonly fewest: number;
    readonly most: number;
    readonly sought: "fewest" | "most";
    /** Whether counting has ruled out every number between `k` and that end. */
    readonly extreme: boolean;
    withK(k: number): Problem;
  } | null;
  readonly z: 1 | 2;
  readonly geometry: Geometry;
  /** The most points that may be left out, at most n. */
  readonly outliers: number;
  /** At most k starting centers. Those that repeat a fixed one are dropped, and the rest follow the fixed ones. */
  readonly initial: readonly Center[];
  /** What a result reports on, whether or not a rule does. The search reads `classes` and `rows`, never these. */
  readonly groups: Groups | null;
  readonly labelled: Classes;
  readonly demands: Float64Array | null;
  /** All of them where they have names; `demands` is then the first. */
  readonly namedDemands: ReadonlyMap<string, Float64Array> | null;
  readonly distances: boolean;
  readonly effort: Effort;
  readonly seed: number;
  /** `Infinity` if there is none. */
  readonly timeLimit: number;
  readonly bound: boolean;
  readonly onProgress: ((progress: Progress) => void) | null;
}

/** The checked input, with its rules compiled. Change the rules with `compile` or `restrict`, never field by field. */
export interface Problem extends Basis, Terms {
  readonly rules: readonly Rule[];
  /** Those of the rules that some clustering could break, or that change the cost. Only they count below. */
  readonly active: readonly Rule[];
  readonly traits: Traits;
  /** `labelled` if a rule tells its classes apart, else one class. */
  readonly classes: Classes;
  /** The rows on size, as one, in whole numbers: per cluster, and per candidate where those differ. */
  readonly sizeMin: Int32Array;
  readonly sizeMax: Int32Array;
  readonly sizeCapacity: Int32Array | null;
  /** All other rows, those with demands first. */
  readonly rows: readonly LinearRow[];
}

/** Centers and labels, in the user's order of points. */
export interface Solution {
  readonly centers: readonly Center[];
  readonly labels: Int32Array;
  readonly cost: number;
}
