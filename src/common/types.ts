// The public types. The reference in docs/ explains each field.
import type { ClusterError } from "./errors";

export type Row = ArrayLike<number> | readonly string[];

/** Points in row order in one array. */
export interface FlatData {
  values: Float32Array | Float64Array;
  dimensions: number;
}

/** Rows, plain numbers (one dimension) or one flat array. */
export type Data = readonly Row[] | ArrayLike<number> | FlatData;

/** Data in parts, for `clusterAsync`. Each is the path of a .npy file, or gives the same rows whenever it is called. */
export interface Blocks {
  blocks: readonly (string | (() => Data | PromiseLike<Data>))[];
}

export type MetricName = "euclidean" | "manhattan" | "cosine" | "haversine" | "ulam" | "precomputed";
export type MetricFunction<Item> = (a: Item, b: Item) => number;
export type Label = string | number;
export type PerLabel = Readonly<Record<string, number>>;
export type Effort = "fast" | "standard" | "thorough";

/** Each side is one number for all clusters, or one per cluster. */
export interface Range {
  min?: number | ArrayLike<number>;
  max?: number | ArrayLike<number>;
}

/** Even shares, within this fraction either way. */
export interface Tolerance {
  tolerance: number;
}

export type ByName<Value> = Readonly<Record<string, Value>>;

export interface Progress {
  /** From 0 to 1; never falls. */
  fraction: number;
  /** The cost reached so far: an estimate while the search works on a sample, `Infinity` before there is one. */
  cost: number;
}

/** What `check` is shown. */
export interface Tally<Center = number[]> {
  sizes: number[];
  groupCounts: Record<string, number>[];
  centers: Center[] | null;
  centerIndices: number[] | null;
}

/** `Item` is the type of the points under a metric function, and of the centers in any case. */
export interface Options<Item = number[]> {
  k?: number;
  objective?: "means" | "median";
  metric?: MetricName | MetricFunction<Item>;
  candidates?: "points" | Data | readonly Item[];
  outliers?: number | { fraction: number } | { perGroup: PerLabel } | "fewest";
  outlierDistance?: number;
  size?: Range | Tolerance | "equal";
  demands?: ArrayLike<number> | ByName<ArrayLike<number>>;
  load?: Range | Tolerance | ByName<Range | Tolerance>;
  capacity?: number | ArrayLike<number> | ByName<number | ArrayLike<number>>;
  mustLink?: readonly ArrayLike<number>[];
  cannotLink?: readonly ArrayLike<number>[];
  pinned?: readonly ArrayLike<number>[];
  contiguous?: readonly ArrayLike<number>[];
  weights?: ArrayLike<number>;
  maxRadius?: number;
  fixed?: Data;
  initial?: Data;
  matroid?: { categories: ArrayLike<Label>; limits: PerLabel } | { independent(indices: number[]): boolean };
  faultTolerance?: number | ArrayLike<number>;
  groups?: ArrayLike<Label | readonly Label[]>;
  fairness?: { min?: PerLabel; max?: PerLabel } | { tolerance: number };
  diversity?: number;
  minPerGroup?: number | PerLabel;
  maxPerGroup?: number | PerLabel;
  check?: (tally: Tally<Item>) => boolean;
  effort?: Effort;
  seed?: number;
  timeLimit?: number;
  bound?: boolean;
  distances?: boolean;
  onProgress?: (progress: Progress) => void;
}

export type Stopped = "converged" | "budget" | "timeLimit";

export interface Result<Center = number[]> {
  /** A cluster for each point; -1 marks an outlier. */
  labels: Int32Array;
  /** `null` for `"precomputed"`. */
  centers: Center[] | null;
  /** `null` for free centers. */
  centerIndices: number[] | null;
  outliers: number[];
  cost: number;
  sizes: number[];
  /** Of the first demands, where they have names. */
  loads: number[];
  /** Only where the demands have names. */
  loadsByName?: Record<string, number[]>;
  /** Only with `distances: true`: each point's distance to its center, or an outlier's to the nearest. */
  distances?: Float64Array;
  /** For each cluster, the members of each group; empty objects without `groups`. */
  groupCounts: Record<string, number>[];
  lowerBound: number | null;
  stopped: Stopped;
}

export type SweepOptions<Item = number[]> = Omit<Options<Item>, "k"> & { k: { min: number; max: number } };

/** One k of a sweep: its result, or why it has none. */
export type SweepEntry<Found = Result> =
  { k: number; result: Found; error: null } | { k: number; result: null; error: ClusterError };

export interface Verdict {
  feasible: boolean;
  cost: number;
  /** One sentence for each broken rule. */
  violations: string[];
}
