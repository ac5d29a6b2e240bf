import type { Coordinates } from "../common/coordinates";
import type { Effort, MetricName, Progress } from "../common/types";
import type { Random } from "../common/random";
import type { Steps } from "../common/steps";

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
  /** Whether candidate i stands on point i. */
  readonly candidatesArePoints: boolean;
  /** Whether a distance may be `Infinity`. */
  readonly mayForbid: boolean;
  /** No finite distance is longer. Known for a matrix, else `null`. */
  readonly longest: number | null;
  /** In double precision, unweighted and not raised to z. */
  distance(point: number, center: Center): number;
  /** A center as the user sees it in `centers`. */
  present(center: Center): unknown;
  /** The same metric and points with these rows as the candidates. Only where `points` exists. */
  withCandidates(rows: readonly Float64Array[]): Geometry;
  /** For free centers without a `norm`: a center for these points that is no worse than `start`. */
  bestCenter?(cluster: Members, start: Float64Array, random: Random): Steps<Float64Array>;
}

export interface Members {
  readonly points: Int32Array;
  /** For all points, not only these. */
  readonly weights: Float64Array | null;
  readonly z: 1 | 2;
  /** A center that holds every member within this distance is better than any that does not. */
  readonly maxRadius: number;
}

/** Points with the same set of labels form a class. Arrays over groups follow `names`. */
export interface Groups {
  readonly names: readonly string[];
  readonly classOf: Int32Array;
  /** The groups of each class, ascending. A class may have none. */
  readonly classes: readonly (readonly number[])[];
  readonly classSizes: Int32Array;
  /** Whether some class has more than one group. */
  readonly overlap: boolean;
  /** Members in every cluster: 0 and n where no rule applies. */
  readonly countMin: Int32Array;
  readonly countMax: Int32Array;
  /** Share of every cluster, `diversity` and `tolerance` folded in: 0 and 1 where no rule applies. */
  readonly shareMin: Float64Array;
  readonly shareMax: Float64Array;
  /** Outliers allowed per group; `null` where only their total is limited. */
  readonly outlierMax: Int32Array | null;
}

export interface Matroid {
  independent(indices: readonly number[]): boolean;
  /** Present where the rule is a limit per category: each candidate's category, and each category's limit. */
  readonly partition: { readonly categoryOf: Int32Array; readonly limits: Int32Array } | null;
}

/** The checked input. Nothing past this point knows how options are spelled. */
export interface Problem {
  readonly n: number;
  readonly k: number;
  /** Set where `k` was left out: `k` is then the fewest clusters that counting allows, and this the most. */
  readonly openK: { readonly most: number; withK(k: number): Problem } | null;
  readonly z: 1 | 2;
  readonly geometry: Geometry;
  readonly weights: Float64Array | null;
  /** The most points that may be left out, at most n. */
  readonly outliers: number;
  /** Points per cluster, between 0 and n. Where all demands are equal, the bounds on loads are folded in. */
  readonly sizeMin: Int32Array;
  readonly sizeMax: Int32Array;
  /** Points per candidate, where all demands are equal and capacities differ between candidates. */
  readonly sizeCapacity: Int32Array | null;
  /** As given; `null` means 1 each. */
  readonly demands: Float64Array | null;
  /** Bounds on loads that counts cannot express: per cluster (one `capacity` folded in), and per candidate. */
  readonly loads: {
    readonly min: Float64Array;
    readonly max: Float64Array;
    readonly capacity: Float64Array | null;
  } | null;
  /** `Infinity` if there is none. */
  readonly maxRadius: number;
  /** The centers of the first clusters. */
  readonly fixed: readonly Center[];
  /** At most k starting centers. Those that repeat a fixed one are dropped, and the rest follow the fixed ones. */
  readonly initial: readonly Center[];
  readonly matroid: Matroid | null;
  /** How many centers each point pays for; `null` where that is 1 for all. */
  readonly faultTolerance: Int32Array | null;
  readonly groups: Groups | null;
  /** The user's rule. `table` counts the points of class c in cluster j at `j * classes + c`; one class if no groups. */
  readonly check: ((table: Int32Array, centers: readonly Center[]) => boolean) | null;
  readonly effort: Effort;
  readonly seed: number;
  /** `Infinity` if there is none. */
  readonly timeLimit: number;
  readonly bound: boolean;
  readonly onProgress: ((progress: Progress) => void) | null;
}

/** Centers and labels, in the user's order of points. */
export interface Solution {
  readonly centers: readonly Center[];
  readonly labels: Int32Array;
  readonly cost: number;
}
