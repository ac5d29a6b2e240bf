// The thresholds of a run over blocks. None decides what is feasible.
import type { Effort } from "../common/types";

/** How many points the caller holds as its sample, and again as the border. */
export const HELD = {
  /** A share of all points, within these counts. More would save passes, and cost memory and traffic. */
  sampleShare: 1 / 16,
  borderShare: 1 / 32,
  least: 1 << 15,
  most: 1 << 18,
  /** The sample is also this many times the one that a search in memory would explore. */
  timesExplored: 2,
  /** Counts are mended across many clusters, so each needs more of a border than its own excess. */
  borderPerCluster: 1024,
  /** Unless that would be more than so many, or this share of all. */
  borderMost: { points: 1 << 19, share: 1 / 4 },
  /** Wide rows are fewer, down to so many for each cluster: below that, prices would not settle. */
  coordinates: 1 << 24,
  leastPerCluster: 64,
} as const;

/** With few clusters, searches end in different local optima, and the best of several is cheap beside a pass. */
export const RESTARTS = { count: 4, mostClusters: 64, mostCoordinates: 4096 } as const;

/** The most threads unless `workers` says otherwise. Each takes about 80 MB. */
export const DEFAULT_THREADS = 4;

/** A task takes a piece of a block, and the kernels take a chunk of that at a time. */
export const PIECES = {
  /** More leaves each thread more garbage. But enough rows that the centers and sums of a task are small beside them. */
  coordinates: 1 << 19,
  perCluster: 64,
  /** Small enough to stay in the cache and to reuse one instance of the kernels, large enough to pay for its centers. */
  chunk: { rows: 1 << 15, coordinates: 1 << 19, perCluster: 8 },
} as const;

/** Which points are near a border. */
export const STRATA = {
  /** A pair of clusters is a stratum of its own if so many sample points lie between them. */
  pairFrom: 32,
  /** Or any, if a cluster has no more rivals than this. A rare pair may be the only way across a gap in the data. */
  fewPairs: 12,
  /** The share of the border that is kept for the outliers, and again for the points that could become one. */
  outlierShare: 1 / 16,
  /** The sample's cutoffs let through this many times the quota, and a few points more, as they are estimates. */
  excess: 1.15,
  spare: 3,
  /** The border stands for this many times the points that are expected to be out of place. */
  cover: 4,
} as const;

/** Rows of the sample that join a border which has proved too narrow. */
export const STRAYS = {
  /** They join while the others would leave this share of a border's points out of place, in so many rounds at most. */
  allowed: 1 / 64,
  rounds: 4,
  /** The copies of one round, as a share of the border. */
  room: 1 / 4,
} as const;

/** Breaking ties costs a point at most this share of the median cost. Much less would be lost in rounding. */
export const TIE_BREAK = 1e-4;

/** Ties that are left because prices are so much larger than the tie-break that they round it away. */
export const TIES = {
  /** A gap within this share of the cost and price is one. Prices themselves make about one for each cluster. */
  within: 1e-12,
  perCluster: 4,
  share: 1 / 256,
  /** With more than both, breaking ties may cost this share of the price for each cluster. */
  priceShare: 1e-9,
} as const;

/** From so many dimensions on, rows are copied whole, and unit vectors of single-precision rows are rounded to that too. */
export const WIDE_FROM = 32;

/** A sample may leave out so many standard deviations and points more than its share, lest it serve a wild point. */
export const SPARE_OUTLIERS = { deviations: 4, points: 3 } as const;

/** Centers move while a step gains this share of the cost, for at most so many passes. */
export const DESCENT: Record<Effort, { tolerance: number; passes: number }> = {
  fast: { tolerance: 2e-4, passes: 10 },
  standard: { tolerance: 5e-5, passes: 24 },
  thorough: { tolerance: 2e-5, passes: 48 },
};

/** With many means in many dimensions, "fast" stops early in memory too. Its usual tolerance takes one more pass, for 0.25% in cost. */
export const ROUGH_TOLERANCE = 1e-3;

export const PASSES = {
  /** Steps of Lloyd's alternation within a border. They run on the caller, so they take at most this share of a pass. */
  steps: 12,
  stepsShare: 0.5,
  /** The first pass moves the centers for any gain above rounding, which takes them from the sample's means to the true ones. */
  firstTolerance: 1e-12,
  /** Labels are final once the points outside the border could save no more than this share of the cost. */
  regret: 1e-5,
  /** After so many passes without final labels and without a move, each doubles the border, so that the passes end. */
  patience: 2,
  /** But once there are labels, the border stays within so many times its first size, and such passes end at this count. */
  mostGrowth: 8,
  mostStill: 12,
  /** The share of the time that the search on the sample may take. */
  searchTime: 0.4,
} as const;

/** Far points that the sample has missed. */
export const FAR = {
  /** A point is far if it costs this many times the sample's mean. The costliest so many are kept. */
  cost: 50,
  points: 1024,
  /** A cluster is rare below so many rows of the sample, and this share of an even size. */
  rareRows: 16,
  rareShare: 1 / 8,
  /** The search is repeated with them if they hold this share of the cost. */
  share: 2e-3,
  /** But not if the limits keep every cluster above this share of the points, which a sample would show. */
  smallCluster: 1 / 2000,
} as const;
