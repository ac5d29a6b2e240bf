// The thresholds of the search, of assignment and of the lower bound, each with its reason. None decides what is feasible.
//
// "Without it" is what switching a path off did to CPU time and cost: geometric means over a few seeds, on the shapes of
// bench/shapes.mjs and others like them that reach the path, at effort "fast" unless another is named. Work is counted in
// the units of `Space.work`, and a band's width in margins (see `Band.margins`).
import type { Effort } from "./types";

// Efforts

/** So much work, and that of so many passes over all points and centers. */
export interface Allowance {
  readonly fixed: number;
  readonly passes: number;
}

export interface EffortSettings {
  /** Independent searches, of which the best wins. */
  readonly starts: number;
  /** The sample that the search explores: at least `least` points, and `perCluster` for each cluster. */
  readonly sample: { readonly least: number; readonly perCluster: number };
  /** What exploring may take. */
  readonly work: Allowance;
  /** It also stops after this many trials in a row without a gain, and so many more for each cluster. */
  readonly patience: { readonly fixed: number; readonly perCluster: number };
  /** The last descent on a large problem ends when a step saves less than this share of the cost. */
  readonly tolerance: number;
  /** What a descent may take. */
  readonly polish: Allowance;
  /** Under rows on classes: how often the relaxation is rounded, within so much work, unless this gap is reached. */
  readonly roundings: { readonly times: number; readonly work: number; readonly gap: number };
  /**
   * The most work for regions. They stop sooner once the later half of their work has gained less than `tolerance` of the
   * cost, although it has covered all clusters `sweeps` times.
   */
  readonly regions: {
    readonly fixed: number;
    readonly perCluster: number;
    readonly perPoint: number;
    readonly tolerance: number;
    readonly sweeps: number;
  };
  readonly annealing: {
    /** The work that measuring all pairs may take. A matrix has been read in full already, so it has no limit. */
    readonly listing: number;
    /** The work of annealing: so much, and so much more for each pair. */
    readonly fixed: number;
    readonly perPair: number;
    /** The sweeps of one cooling for each cluster, and how many coolings in a row may bring no gain. */
    readonly sweeps: number;
    readonly patience: number;
  };
}

export const EFFORTS: Record<Effort, EffortSettings> = {
  fast: {
    starts: 1,
    sample: { least: 1500, perCluster: 50 },
    work: { fixed: 1.5e6, passes: 4 },
    patience: { fixed: 10, perCluster: 1 },
    tolerance: 1e-6,
    polish: { fixed: 2.5e8, passes: 10 },
    roundings: { times: 1, work: 0, gap: 0 },
    regions: { fixed: 0, perCluster: 5e4, perPoint: 200, tolerance: 2e-2, sweeps: 1 },
    annealing: { listing: 4e8, fixed: 5e6, perPair: 1.5, sweeps: 1.5, patience: 8 },
  },
  standard: {
    starts: 1,
    sample: { least: 5000, perCluster: 100 },
    work: { fixed: 2.3e8, passes: 50 },
    patience: { fixed: 120, perCluster: 15 },
    tolerance: 1e-9,
    polish: { fixed: 5e8, passes: 50 },
    roundings: { times: 10, work: 5e7, gap: 1e-3 },
    regions: { fixed: 1e9, perCluster: 4e5, perPoint: 4e3, tolerance: 3e-3, sweeps: 10 },
    annealing: { listing: 2e9, fixed: 2e8, perPair: 12, sweeps: 4, patience: 12 },
  },
  thorough: {
    starts: 4,
    sample: { least: 12_000, perCluster: 200 },
    work: { fixed: 1.2e9, passes: 200 },
    patience: { fixed: 400, perCluster: 60 },
    tolerance: 1e-10,
    polish: { fixed: 1e9, passes: 100 },
    roundings: { times: 100, work: 1e9, gap: 1e-5 },
    regions: { fixed: 1e10, perCluster: 5e6, perPoint: 4e4, tolerance: 5e-5, sweeps: 100 },
    annealing: { listing: 8e9, fixed: 8e8, perPair: 40, sweeps: 10, patience: 20 },
  },
};

// Time limits and progress

/** Shares of the time that is left. Each stage leaves enough for the ones after it to give a solution. */
export const TIME_SHARE = {
  searchBeforeBound: 0.75,
  regions: 0.85,
  exploringAllPoints: 0.9,
  exploringSample: 0.4,
  polishingSample: 0.25,
  listing: 0.5,
  cooling: 0.7,
} as const;

/** Milliseconds per point for checking a solution and handing it over. */
export const WRAP_UP_PER_POINT = 5e-5;

/** A solve cannot see the clock. So its optional work is at most this for each millisecond of a time limit: a small part. */
export const WORK_PER_MILLISECOND = 1e5;

/** Threads share the passes of a search from so many products of points, clusters and dimensions. A smaller one is over before they start. */
export const TEAMS = { products: 5e7 } as const;

// Samples

export const SAMPLE = {
  /** A sample has to hold a few points of each class for each cluster. */
  perCell: 12,
  /**
   * And so many for each cluster and dimension, for a mean to stand out from the noise. Without it, 0.09% in cost from
   * 512 dimensions on.
   */
  perDimension: 0.5,
  /** With all centers given, a sample only serves to find the prices, and may be this small. */
  leastForPrices: 400,
  /** Each sample is up to this many times the last, so that together they cost a fraction of the work on all points. */
  growth: 5,
  /** A sample is not worth a stage of its own unless the next has this many times its points. */
  leastGrowth: 1.5,
  /** Its outliers may exceed their share by so many standard deviations, lest it be forced to serve noise. */
  outlierDeviations: 2,
  /** Demands are capped at this share of a cluster's load, or so many mean demands: more would block its small clusters. */
  heaviest: { ofCluster: 0.25, means: 4 },
  /** Its limits on loads are looser by this share. With no room at all, its prices would be free to run away. */
  loadRoom: 0.001,
  /** A descent on a sample ends at this tolerance: smaller gains fit its noise. */
  tolerance: 1e-5,
} as const;

/** Many points on few places. Samples that hold each place in proportion: without them, 1.3× the time and 1.2% in cost. */
export const COPIES = {
  /** The places are looked for from this many points on, and used if they have so many points each. */
  leastPoints: 20_000,
  perPlace: 500,
  /**
   * Once a sample has this many times `sample.perCluster` copies of each place, the centers stay: more copies would only
   * flip between the clusters that share them. Without it, 1.4× the time.
   */
  enough: 3,
} as const;

/** A sample can miss a small group of far points. Without a last look for such groups, 5% in cost on uneven data. */
export const MISSED_GROUPS = {
  /** No look is taken if the limits keep every cluster above this share of the points, which a sample would show. */
  share: 1 / 2000,
  /** A point is far if it costs this many times the mean. */
  farCost: 5,
  /** The points drawn in one look, and the share of the cost that it must save for another to follow. */
  draws: 4,
  leastGain: 1e-3,
} as const;

// Seeding

/** Where limits differ, the higher ones go to the seeds that attract more points. Without that, 7% in cost. */
export const SEEDING = {
  /** Each center is the best of so many draws, or of fewer where these would measure more than `pairs`. */
  draws: 5,
  pairs: 4e7,
  /**
   * Where the seeds' capacities cannot hold the points: the shares of them that stay, in turn, while the largest sites
   * replace the rest. Without it tight problems find no solution, and with the last step alone they lose 1.2% in cost.
   */
  keptShares: [0.75, 0.5, 0],
} as const;

/** Seeds by cutting the points into boxes. */
export const DIVISION = {
  /**
   * Boxes can cut through well-separated clusters, and quick regions may not recover: up to 2.5× in cost.
   * So a descent from them that takes less work than this is followed by one from drawn seeds.
   */
  redrawWithin: 3e7,
  /** With fewer clusters, drawing seeds is cheap. */
  from: 30,
  /** A cut is worth its gain and this share of its box's cost, since one that gains little may open the way to others. */
  foresight: 0.1,
  /** The share of the boxes that are cut between two sorts. */
  cutShare: 0.1,
  /** So many are cut between two pauses: enough for a team of threads to share. */
  atOnce: 16,
} as const;

// Iterated local search

/** Where limits differ, half of the trials trade those of two clusters. Without that, 0.2% in cost at "standard". */
export const EXPLORING = {
  /** Trials are compared roughly, since the best is polished afterwards. */
  tolerance: 2e-5,
  /** A tiny problem has few local optima: the patience is at most this many trials for each point. */
  patiencePerPoint: 6,
  /** The search seeds again after so many trials without a gain, and sooner while it has found no labels. */
  restartAfter: { fixed: 12, perCluster: 4, infeasible: 2 },
  /** A trial may make one more kick for each so many failures in a row, up to `mostKicks`, to leave a deep basin. */
  failuresPerKick: 4,
  mostKicks: 3,
  /** Where the sample hid a forbidden pair, exploring starts over on all points with this many times its work. */
  retryWork: 4,
  /** Under `LOCALES` a point meets about this many. Counting all k takes 1.1× the time. */
  centersMet: 60,
} as const;

/** On candidates, the Lagrangian relaxation suggests centers. */
export const RELAXATION = {
  /** It reads every pair in each step, so it is used up to this many, and gets this share of the work. */
  pairs: 4e6,
  share: 0.6,
  /** Successive steps open nearly the same sites. */
  stepsPerSuggestion: 6,
  /**
   * Descents under demands are slow, and the good suggestions come late: after each descent, the ascent gets this share
   * of its work. Without it, 1.2× the time at "standard".
   */
  ascentPerDescent: 0.7,
} as const;

// Descents

/**
 * Shares of the cost below which a gain may be rounding, and following it could go in circles: between two sums of
 * costs, and by the estimate of a swap or a table, in which prices cancel as well.
 */
export const LEAST_GAIN = { summed: 1e-12, swap: 1e-10, table: 1e-9 } as const;

/** Lloyd's alternation. */
export const LLOYD = {
  /**
   * The most momentum. A center gains it step by step while it keeps its direction. Without it, 1.15× the time and 0.3%
   * in cost.
   */
  momentum: 0.88,
  /** Momentum halves when the cost rises by this many tolerances. Without that, 1.4× the time. */
  overshoot: 10,
  /** The band's width while the centers may still move far, and from then on. */
  firstWidth: 0.4,
  width: 0.1,
  /** A band is rebuilt after so many steps, or when a step gains only this share of its first. */
  stepsPerBand: 25,
  spentBelow: 0.05,
  /** A descent gives up when so many more rounds like the last would not bring it below its cutoff. */
  roundsToCutoff: 3,
  /** Only the first rounds refill empty clusters, since one that the rules keep empty would be refilled forever. */
  refillingRounds: 3,
  /** These only bound a long run of tiny gains: rounds within bands, then steps on labels that keep every rule. */
  mostRounds: 200,
  mostExactSteps: 100,
} as const;

/**
 * Many means in many dimensions move on rough bands, which hold estimates at a point's few best centers. The figures are
 * for 50,000 embeddings in 256 and 1,024 clusters.
 */
export const ROUGH = {
  /** With fewer clusters, a step in the band is no cheaper than a scan. The quantizer needs so many dimensions. */
  clusters: 30,
  dimensions: 32,
  /** Of points, clusters and dimensions. Below this a scan takes a millisecond or two, and exact bands are affordable. */
  products: 1e8,
  /** From so many dimensions on, no trials or regions follow the descent. At "standard" they double the time for 0.01% in cost. */
  onlyDescendsFrom: { fast: 0, standard: 128, thorough: Infinity },
  /** But regions do, under limits, if the points of a cluster cost so many times the mean. Without that, 14% in cost on uneven data. */
  unevenCost: 3,
  /** It then starts on so many points for each cluster. At "fast" the centers stay there. Descending on all takes twice the time, for 0.5% in cost. */
  samplePerCluster: 256,
  /** Seeds come from so many points for each. Four times as many take as long as two rounds, and end no better. */
  seedsPerCluster: 16,
  /** Most of the points are in such a band. With 4 options it takes a round more, and with 12 a round takes half as long again. */
  width: 1.2,
  options: 6,
  /** Margins change as the centers move, so they are measured in each round, on so many points for each cluster. */
  marginSample: 4,
  stepsPerBand: 6,
  spentBelow: 0.05,
  /** A round is the last if the one before gained less than this share of the cost. Each gains about a fifth of the last. */
  leastGain: { fast: 0.025, standard: 5e-4, thorough: 1e-4 },
  /** "fast" cuts no corner on less work than this: it descends as far as "standard", and on all points. */
  littleWork: 2e8,
  /** Unless splitting and merging gains this share of that, which no later round would find. */
  regroupingShare: 0.2,
  /** Prices follow the excess for so many sweeps, or until only this share of the points is out of place. */
  sweeps: 20,
  balanced: 0.005,
  /** A step starts at a margin for twice the points that a cluster should have, and falls where its excess changes sign. */
  step: { rise: 1.2, fall: 0.5, most: 4 },
  /** Prices move at most so many reaches in one band. */
  trustRadius: 2,
  /** Once more than `FLOW.nearly` stays out of place, bands are wider. Up to this share, the centers move all the same. */
  wider: { width: 3, options: 12 },
  nearly: 0.25,
  /** Hartigan's costs leave few points at a border, so an exact solve needs a wide band: one or two scans, in place of seven. */
  exactWidth: 0.7,
  /** Clusters are split and merged until so many splits in a row gain too little. Without that, 0.7% in cost. */
  failedSplits: 8,
} as const;

/** The last descent. */
export const POLISH = {
  /** Up to this much work per pass, it goes to `finest` whatever the effort: that costs next to nothing. */
  smallPass: 1e5,
  finest: 1e-12,
  /** Below this tolerance, centers settle on exact labels, and a median takes `fineIterations` in place of `iterations`. */
  fine: 1e-8,
  iterations: 3,
  fineIterations: 30,
  /**
   * In up to so many dimensions, small steps mean that the end is near, where in more they go on and add up. The
   * tolerance is `looser` times as large there. Without it, up to 1.7× the time for 0.02% in cost.
   */
  fewDimensions: 4,
  looser: 10,
} as const;

/** Hartigan's exchanges. Without them, 0.12% in cost, and 2 to 3% with 13 points to a cluster. */
export const EXCHANGES = {
  /** They pay where a point is a noticeable part of its cluster, and need a table over pairs of clusters. */
  mostPerCluster: 400,
  mostClusters: 300,
  /** The band that they work in, how many bands are built, and the passes over each. */
  width: 0.2,
  rounds: 5,
  passes: 10,
} as const;

/** Moving a center out of its basin. */
export const KICKS = {
  /** A free center goes to the best of up to so many drawn points. Some kicks draw none, and so are blind. */
  mostDraws: 3,
  /**
   * In many dimensions a center on a point attracts no other. So half of the kicks that promise no gain split a cluster,
   * from this share of the way between its center and the point. Without it, 0.13% in cost at "standard".
   */
  splitAt: 0.2,
  /** Rules may refuse a site. After `near` tries any site will do, after `guided` any center, and `most` end it. */
  tries: { near: 4, guided: 6, most: 30 },
} as const;

/** Centers on candidates. */
export const SITES = {
  /**
   * With this many sites for each center, the centers alternate as if free, to this tolerance, and are then rounded to
   * sites. Without it, 2.2× the time and 2.4% in cost.
   */
  dense: 25,
  roundingTolerance: 1e-5,
  /** Above this many points, a pass of swaps affords too few sites to improve on that. */
  swapsUpTo: 20_000,
  /** The pairs that a pass of swaps may measure, with columns and without; then so many more sites for each center. */
  pool: { tabledPairs: 3.2e7, measuredPairs: 4e5, perCenter: 4, least: 8 },
  /** A pass ends after k and so many swaps have failed: more where the estimates only order them. */
  failures: { bounded: 8, unbounded: 24 },
  /** The sites near a center that are costed: more where columns make that cheap, and where a matroid refuses most. */
  trials: { rounding: 6, measured: 8, tabled: 16, matroid: 48, large: 2 },
  /**
   * A full cluster values a site's capacity at its price (without it, 1.2% in cost), and also tries sites above this
   * quantile of capacity (without it, up to 3% where a few sites are much the largest).
   */
  largeQuantile: 0.95,
} as const;

/** Swaps under rules, where each takes a solve. */
export const SWAPS = {
  /** With more clusters than this, only a site's best few swaps are listed, lest one site use up a pass's failures. */
  fewClusters: 8,
  perSite: 2,
  /** The sets of centers whose costs are kept, so that none is solved twice. This only bounds the memory. */
  remembered: 200_000,
} as const;

/** Swaps on short lists, for candidates under no rule that ties points. Without it, 2× the time and 0.2% in cost. */
export const ANNEALING = {
  /** Below this, listing costs more than it saves. */
  fewestPairs: 1e5,
  /** Up to this many pairs, it only gives the local search a start at "fast". Other efforts go by `RELAXATION.pairs`. */
  startOnlyPairs: 2e5,
  /** The lists hold about twice a cluster's share of the pairs. Ties can make them longer, up to the second limit. */
  pairsPerCluster: 1.3e7,
  mostEntries: 4e7,
  /** Nothing comes of a listing that is cut short, so it starts only if it needs less work per millisecond allowed. */
  listingPerMillisecond: 2.5e5,
  /** The first centers come from so many points for each, so that the others can be listed near good centers only. */
  samplePerCluster: 50,
  /** A point is first listed at so many times a cluster's share of the sites, and a few more. */
  listed: { shares: 2.5, extra: 4 },
  /** Past the sample, at no more sites than this, but also this far on the way from its nearest center to its second. */
  listedLater: { most: 200, towardsSecond: 0.6 },
  /** Sweeps after each listing. The centers only have to be roughly right, as the coolings follow. */
  fittingSweeps: 2,
  /** The first temperature, as a share of what a typical site's best swap loses. Coolings after a failure start hotter. */
  temperature: 0.2,
  reheating: [1, 1, 3, 10],
  /** A cooling needs a few sweeps however small k is, and is no use with less than this share of the work left. */
  leastSweeps: 10,
  leastWorkShare: 1 / 8,
  /** With outliers, whose prices change as the centers move, a descent need not end by itself. */
  mostSweeps: 50,
} as const;

// Regions

export const REGIONS = {
  /** The free clusters from which on regions replace trials on the whole. With fewer, a region is most of the problem. */
  from: 30,
  /** Only this share of the clusters, the most promising, may be the seed of a region in one round. */
  seedShare: 0.25,
  /** Regions vary in size by this share, so that their borders fall in new places. */
  sizeSpread: 0.3,
  /** A region waits for another round unless this share of its clusters is free: a ragged one gains little. */
  leastFree: 0.75,
  /** A visit does for at most so many clusters what a visit to their own neighborhood would: those near its seed. */
  covered: 12,
  /** A cluster that has changed keeps this share of its count of visits, so it is visited again sooner. */
  visitsKept: 0.5,
  /** Where candidates are not the points, a region has so many for each point: more hardly offer a better one. */
  sitesPerPoint: 2,
  /**
   * With outliers, a cluster up to this share of the mean size may be stranded on noise. No trade can close it, as its own
   * region has no outliers to spare, so it joins other regions. Without that, three times as many runs on noisy groups miss one.
   */
  spareSize: 0.1,
  /** Setting a visit up takes about as long as so many more points would. */
  pointsBesides: 130,
  /** A trade closes one of so many clusters nearest to the seed, if that loses at most this many times the best gain. */
  closable: 3,
  lossOverGain: 1.2,
  /** Shares of a region's cost: a smaller gain may be rounding, and a smaller change is no reason for another visit. */
  leastGain: 1e-6,
  leastChange: 1e-4,
  /** The search has converged once it has covered all clusters so many times in a row without a gain. */
  convergedAfter: 100,
  /** It ends after so many rounds in a row without a region. Chance alone empties a few. */
  mostIdleRounds: 50,
  /** The host's work, which the kernels cannot count: for a visit, each of its points, and each cluster in a round. */
  overhead: { fixed: 1e5, perPoint: 100, perCluster: 300 },
} as const;

export type RegionSolver = "annealing" | "cycles" | "search" | "splitting";

export interface Tactic {
  readonly solver: RegionSolver;
  /** Neighbors; two far sets of neighbors; or neighbors with one center more or less. */
  readonly shape: "near" | "apart" | "trade";
  /** A region has about so many clusters, or more if those have fewer points than this. */
  readonly clusters: number;
  readonly points: number;
  /** For each point. */
  readonly work: number;
}

/**
 * Annealing gains most on clusters of a few points and under demands, cycles where sizes are tight, and the search on
 * larger clusters and under shares. Small regions are quick, and large ones move several centers at once. Among pairs,
 * a gain can take a cycle through a hundred clusters: without the last tactic, 0.3% in cost at "thorough".
 */
export const TACTICS: readonly Tactic[] = [
  { solver: "annealing", shape: "near", clusters: 8, points: 60, work: 1500 },
  { solver: "annealing", shape: "near", clusters: 16, points: 120, work: 1500 },
  { solver: "cycles", shape: "near", clusters: 24, points: 400, work: 1e4 },
  { solver: "search", shape: "near", clusters: 8, points: 60, work: 1500 },
  { solver: "search", shape: "near", clusters: 24, points: 0, work: 1500 },
  { solver: "annealing", shape: "trade", clusters: 8, points: 60, work: 400 },
  { solver: "search", shape: "trade", clusters: 8, points: 60, work: 1500 },
  { solver: "annealing", shape: "apart", clusters: 5, points: 30, work: 1500 },
  { solver: "search", shape: "apart", clusters: 5, points: 30, work: 1500 },
  { solver: "cycles", shape: "near", clusters: 500, points: 0, work: 1e4 },
];

/** For sharing a cluster's points with an empty one. Given its neighbors too, a visit often empties one of those. */
export const SPLITTING: Tactic = { solver: "splitting", shape: "near", clusters: 1, points: 0, work: 1500 };

/** How the tactics share the work. */
export const BANDIT = {
  /** Each is credited with this part of a usual gain, so that one with little work yet is tried again. */
  optimism: 0.2,
  /** And each gets at least this share of the best one's work, since what pays changes as the search goes on. */
  leastShare: 0.02,
  /** Gains count for about this share of the work so far. */
  memory: 0.25,
} as const;

/** Annealing on the labels of a region. Heats, weights and margins are in units of a point's typical cost. */
export const REGION_ANNEALING = {
  /** Moving points one by one is too slow to move the centers of more. So many dimensions count as one more point each. */
  mostPoints: 600,
  /** Cyclic exchange moves many points at once, and reads only those near a chain. */
  mostPointsForCycles: 2400,
  dimensionsPerPoint: 8,
  /** The bins that a point is tried in, its own included. Farther ones hardly ever take it. */
  options: 6,
  /**
   * They must cost less than `factor` times its own, plus `perHeat` times the heat. The centers of small clusters follow
   * a point, so `perSize` is added to the factor, and `perCluster` to the sum, both over the mean size.
   */
  margin: { factor: 1.6, perSize: 10, perHeat: 4, perCluster: 10 },
  /** Heat alone does not move a center across others, so this share of the coolings begins by relocating one. */
  relocatingShare: 0.5,
  /** A cooling starts up to `spread` powers of e below these, and falls by `cooling` more. A relocation needs little heat. */
  heat: { plain: 0.5, afterRelocating: 0.15, spread: 1, cooling: 2 },
  /**
   * The sweeps of a cooling, and between two listings. The descent that ends it takes at most `mostCold`, and gives up
   * when `toCutoff` more like the last would not beat the best.
   */
  sweeps: { perCluster: 3, afterRelocating: 5, perListing: 5, mostCold: 60, toCutoff: 10 },
  /** A row's weight rises in each sweep that leaves it broken, faster in the descent, and falls while it holds. */
  weights: { first: 2, rise: 1.2, fall: 0.95, coldRise: 1.5 },
  /** Up to this size, a cluster's best site is looked for at every change that is tried. A larger one rarely moves. */
  exactUpTo: 8,
} as const;

// The flow

export const FLOW = {
  /** Up to this many pairs, the band simply holds them all. Without it, up to 1.7× the time on 36 points. */
  smallPairs: 400,
  /** The entries that a band may have before points lose options, and the options that a point keeps anyway. */
  entries: 6e6,
  leastOptions: 8,
  /** The share of the points that may be out of place while the centers still move. */
  nearly: 0.02,
  /**
   * The band's width in an exact solve. A sample's counts err by about their root, and so do the prices that it hands
   * on, so the width follows that relative error. With `initial` throughout, 2.8× the time on large clusters.
   */
  width: { initial: 0.2, least: 0.02, perError: 2.5, most: 0.5 },
} as const;

/** Rounds in which prices may leave the band, within a trust region. Without them, 1.5× the time. */
export const LOOSE_ROUNDS = {
  /** Then the rounds that are sure to progress take over. */
  most: 10,
  /** In reaches. It shrinks after a round that made matters worse, and grows back with each solve. */
  trustRadius: 12,
  shrinking: 3,
  regrowth: 1.2,
  /** A round that raises the excess by more than this is taken back. Without taking back, 1.3× the time. */
  worse: { factor: 1.5, points: 10 },
  /** A reach that proved too short grows by the first factor, and falls back by the second at each step of the centers. */
  widening: 3,
  narrowing: 0.7,
} as const;

/** Arcs that carry points across gaps in the data. Without them, 2.9× the time, and 50× with a thousand clusters. */
export const BRIDGES = {
  /** With fewer clusters, widening soon reaches them all. */
  from: 30,
  /**
   * From so many clusters on they come first, after a few loose rounds. Without that, 1.8× the time, and 15× on uneven
   * data. From 30 on, 4× the time in many dimensions.
   */
  first: 200,
  looseRoundsBefore: 3,
  /** Otherwise they come once a late loose round leaves this share of the excess, which then has a gap to cross. */
  stalled: { round: 4, share: 0.7 },
  /** The rounds that are tried, how often stale bridges are rebuilt, and the near options that a point keeps too. */
  rounds: 30,
  rebuildEvery: 4,
  nearOptions: 6,
  /** Only so many points get bridges, which bounds the memory. With more, the rounds end once the excess has grown by this factor. */
  crossers: 400_000,
  diverged: 4,
  /** From so many clusters on, neighbors are found by way of hubs, each for this many clusters times the root of k. */
  hubsFrom: 1500,
  perHub: 0.5,
} as const;

/**
 * Runs of near points meet only the centers near them. That takes many centers and few dimensions to rule much out.
 * Without it, 1.8× the time from 700 centers on.
 */
export const LOCALES = { from: 250, mostDimensions: 4 } as const;

/** The costs of all points at a site. */
export const COLUMNS = {
  /** How many may be kept: more where the host measures. Under a metric of the kernels they are kept only if all fit. */
  hostEntries: 32e6,
  entries: 8e6,
  /** The host is asked about all sites if that fits this share of a descent's work, else each pass gets a small share. */
  workShare: { all: 0.75, perPass: 1 / 16 },
} as const;

// Rows that no flow keeps

/** The work after which a stage of a solve makes do with what it has. It takes dozens of clusters to get there. */
export const STAGE = { fixed: 1e8, perPoint: 5000 } as const;

/** Prices from the linear relaxation. */
export const PRICING = {
  /** Each sweep reads all options of the band, so a point keeps fewer than in a flow, and the band is no wider than this. */
  options: 24,
  mostWidth: 0.8,
  /** A packing leaves room for about so many points unused in a full cluster. Without allowing for it, 3% in cost. */
  unused: { points: 3, most: 0.3 },
  /** How exactly a sweep places each multiplier: roughly while the centers move, finely before a rounding. */
  precision: { coarse: 0.01, fine: 0.001 },
  /** Whole points cannot meet a row more closely than about so many of them. While centers move, a share of all may miss. */
  metWithin: 2,
  nearly: 0.01,
  /** In reaches. Farther than this, the band no longer holds the options that matter. A reach that falls short grows. */
  mostDrift: 2,
  widening: 4,
  /** Where none falls short, the next reach is somewhat more than the drift on this band, but at most doubles. */
  refit: { perDrift: 1.5, most: 2 },
  /**
   * New centers inherit a reach stretched up to `kept` times, since the need for more may have passed. A band stretched
   * beyond `most` is too wide to pack on, so it is built anew, but only so often: the prices may need that reach.
   */
  stretch: { kept: 8, most: 16, restarts: 2 },
  /** Large penalty parameters make prices swing. New centers inherit up to `kept` times the natural ones. */
  rho: { kept: 16, damping: 0.6 },
  /**
   * Few sweeps follow a small move of the centers, more a large one. A solve looks at its bound every `perBound`, gives
   * up on meeting the rows once it has `stalled`, and damps prices that are still `swinging`.
   */
  sweeps: { follow: 3, approach: 12, perBound: 5, stalled: 60, swinging: 80, most: 400 },
  /** With rows still unmet, the bound has stalled only if it rises by so many times less than the tolerance. */
  stalledRise: 10,
  /** The work of a solve, in units of `STAGE`. Every later stage depends on its prices, so it gets more than one. */
  stages: 3,
  /** The bands that are built for moving centers, and for a solve, before the prices are taken to have no end. */
  scans: { approach: 8, most: 40 },
  /** The bound may still be rising by this share when it is rounded, or by a part of what roundings differ by anyway. */
  tolerance: { least: 1e-5, ofNoise: 0.02 },
  /** On a sample the bound stands for the cost. Rough prices can leave it far too low, so it counts as at least this share. */
  leastEstimate: 0.5,
  /** A price of so many times the whole cost is left over from far worse centers. */
  overpriced: 100,
} as const;

/** Rounding the heaviest points first. Without it, up to twice the cost where a few points outweigh the rest. */
export const HEAVY_POINTS = {
  /** A point is heavy at so many times the mean demand, unless more than so many for each cluster are as heavy. */
  times: 8,
  perCluster: 4,
  /** Where they are too many, only those with so many times the demand of the first one too many still stand out. */
  standOut: 2,
  /** Points within this factor of each other are rounded together, between two solves of the prices. */
  tier: 4,
} as const;

/** Ejection chains under demands. Without `rescue`, which mends what they leave, 2.4% in cost and up to 80%. */
export const PACKING = {
  /** Up to so many points in a cluster, a packing strays far from the prices, and needs a band of this width. */
  smallCluster: 40,
  width: 3,
  /** Chains branch by the options of a point, so the first round has few. */
  options: { first: 5, later: 16 },
  /** The longest chain of a first round, and its passes without progress. Each further round gets more of both. */
  depth: 12,
  passes: { small: 40, large: 6 },
  /** Rounds beyond the least may take this share of the work for the last resort. */
  rounds: { least: 2, most: 4, share: 0.25 },
  /** After a round that fails all clusters look farther, and most of all those that still break a row. */
  widening: { broken: 4, others: 2 },
  /** Large clusters are packed within a point or so of the relaxation, so a kick of each gets no more work than this. */
  largeKicks: { fixed: 1e6, perPoint: 10 },
  /** The first penalty weights, in spacings. Low ones let a packing pass through broken rows, high ones keep it in place. */
  weights: { cold: 1, kick: 8, retry: 16, firm: 100, strict: 1e60 },
  /** A rescue that fails has been everywhere, which is too dear to repeat for more clusters than this. */
  mostFailures: 50,
} as const;

/** How much packing a set of centers deserves. */
export const REPACKING = {
  /** Small clusters are packed once a step leaves this share of the relaxation's cost. A band serves so many steps. */
  arrived: 0.995,
  follows: 5,
  /** Kicks close about this share of the gap to the relaxation, so a packing farther from the cutoff gets none. */
  kicksClose: 0.3,
  /** Further kicks close less, so they are for a packing within this share of that gap from the best so far. */
  promisingWithin: 0.1,
  /** Kicks for each cluster: near the cutoff, near the best so far, and for given centers, where nothing else is to do. */
  kicks: { close: 2, promising: 6, givenLarge: 20, givenSmall: 300 },
  /** The share of all work that may go to packings near the best so far, rather than to other centers. */
  polishingShare: 0.15,
  /** The work for finding any packing at all, whatever the effort. */
  persistence: { fixed: 1e8, perPoint: 1e4 },
  /** Centers that can move get this share of it, over one more than the failures so far: others may be easier to pack. */
  movingShare: 0.25,
  /**
   * Shares of the effort's work, since a search makes many packings: for the last resort once labels are known, and for
   * each kind of `kicks`.
   */
  work: { lastResort: 0.01, close: 0.1, promising: 0.02, given: 0.25 },
} as const;

/** Rows on classes alone. */
export const TABLES = {
  /** Short chains first: they find most of the gain, and long ones are tried only on a table that may win. */
  mending: [
    { longest: 3, trials: 30 },
    { longest: 8, trials: 60 },
  ],
  /** Their work, the share of the cost that a pass must gain, and the share of the gap to the bound that long ones close. */
  chains: { fixed: 1e7, perPoint: 100, leastGain: 1e-6, closes: 0.5 },
  /** A repair's step that the band does not list costs so many margins. After so many steps, another table is tried. */
  repair: { margins: 2, perCluster: 400, perCell: 20, perPoint: 2 },
  /**
   * Centers are dropped if their bound and this share of the usual gap to it reach the cutoff. The usual gap falls at
   * once, but rises slowly and only so far, lest one bad rounding rule out good centers.
   */
  gap: { expected: 0.5, growth: 1.2, step: 2e-4, most: 0.5 },
  /** However small the clusters are, a step of the centers that gains this share is more than the noise of the prices. */
  mostNoise: 1e-2,
  /** Tables to fall back on use one cluster fewer each time, or above `oneByOne` a share fewer, as each takes a repair. */
  fewer: { oneByOne: 12, share: 1 / 3 },
  /** A repaired table differs from the relaxation's by a few points in each cell, so its flow's band holds that many. */
  width: { least: 0.01, perCell: 4 },
} as const;

/** Sizes at which shares come out whole. Without them, 1% in cost at "standard" and 4% at "fast" where groups live apart. */
export const WHOLE_SIZES = {
  /** A size is chosen where a point of unused room costs so many times what a change of size by one point does. */
  leastPrice: 10,
  /** It changes by at most this share and so many points, beyond which its cost is no longer near a square. */
  change: { share: 0.3, points: 4 },
  /** The share of a repair's usual steps that may go into keeping those sizes. A repair with free sizes follows a failure. */
  persistence: 0.1,
} as const;

/** The search under `check`. */
export const CHECK = {
  /** Each proposal is measured against all planes, so only the latest are kept. */
  planes: 24,
  starts: {
    /** How many accepted tables are solved before the descent. Once there is one, the `tries` end the look for more. */
    wanted: 4,
    tries: { fixed: 40, perCluster: 4 },
    /** It is `persistent` for given centers, and while no table is known: a failure may then be the call's. */
    work: { fixed: 3e6, persistent: 1e8, perPoint: 300 },
    /** The cheapest tables lie near the refused one, so every so many tries go back to it. */
    freeEvery: 8,
    /** Most shapes will be refused, so each gets only this share of a repair's usual steps. */
    repair: 0.05,
    /** Random changes of the refused table, and of other shapes once the `tries` are over. About `inARow` add up. */
    shakes: { free: 40, other: 8, inARow: 3 },
    /** Small changes are cheapest, so they come first, and may move one point more after each so many tries. */
    triesPerPoint: 32,
  },
  /** Holding only the clusters that the rule cares about. */
  watched: {
    /** It ends once they are over this share, or after so many refusals that none can be blamed for: each wastes a solve. */
    mostShare: 0.5,
    mostUnexplained: 4,
    /**
     * A change of one cluster is made up for by another, which may have no room, or be the one that the rule objects to.
     * So up to so many are tried, until so many have been refused.
     */
    partners: 12,
    refusals: 3,
  },
  /** A descent's work, and the steps that it may fail in a row. For given centers there is nothing else to spend on. */
  descent: {
    moving: { fixed: 3e6, perPoint: 300, patience: 12 },
    given: { fixed: 3e8, perPoint: 3000, patience: 60 },
  },
  /** A step fails if it gains less than this share. One with no table to solve has used up all its trials, and counts more. */
  tolerance: 1e-7,
  emptyHanded: 4,
  /**
   * The points that a change may move: at first a share of a mean cell. It shrinks after a table that gains nothing, and
   * grows otherwise, since the next table that the rule accepts may be far.
   */
  stride: { first: 0.25, least: 2, growth: 1.5, shrinking: 0.6 },
  /**
   * A descent gives up when so many `steps` at its pace would not reach the cutoff. The pace is a fading sum of its gains,
   * and carries over at `most` a share of the cost, lest one large gain keep it going.
   */
  pace: { steps: 5, memory: 0.7, most: 0.02 },
  /**
   * Planes are cheap beside a solve, so a proposal tries many changes and may take several. Before that it goes ever less
   * of the way to the refused table, down to `leastShare`.
   */
  proposal: { trials: { fixed: 100, perCell: 15 }, takenPerCell: 0.25, leastShare: 0.03 },
  /**
   * The credit for solving by sizes alone, which gives cheaper labels but wastes a solve where the rule reads groups. A
   * success earns 1. Without credit it is still tried now and then.
   */
  bySizes: { initial: 2, most: 4, refusal: 2, retryEvery: 16 },
  /** Sizes that are rounded to multiples can break shares. The table then goes so far towards even mixtures, in turn. */
  mixing: [0.125, 0.25, 0.5, 1],
} as const;

/** Trying all labels, in the units of `exhaustiveWork`. */
export const EXHAUSTIVE = {
  /** Up to here it takes no longer than pricing and rounding, so every solve does it. */
  always: 3e5,
  /** The work for one proof: for given centers, or where nothing else has found labels. */
  once: 1e8,
  /** While the centers can move, that proves nothing about the problem, and so gets less. */
  moving: 1e7,
  /** Pruning often brings so few points within that work, whatever the estimate. */
  fewPoints: 40,
  /** The estimate counts this for trying one label, for each bin and row. */
  cellWork: 10,
  /** It stops counting at a quarter of an hour, which no effort allows. */
  never: 1e12,
} as const;

// Links

/** The search on bundles (see assembly/links). */
export const LINKS = {
  /** A bundle is listed at so many clusters, and one more for each conflict, up to `most`. A failed attempt widens both. */
  options: { least: 6, most: 48, widening: 4 },
  /** Under rows, so many bundles besides the linked ones may move: the nearest to a border. */
  border: { least: 600, perCluster: 40, share: 1 / 24 },
  /** A broken link or row first costs this share of a point's mean cost, in a solve from nothing and in one from labels. */
  weight: { cold: 0.1, warm: 10, rows: 0.03 },
  /** Each round raises that by a factor: at first slowly, so that the bundle with less to lose gives way. */
  rise: { slow: 1.3, after: 20, fast: 1.7 },
  /** After that, weights go this share of the way to their mean. Without it, dense links are more often not kept. */
  smoothing: 0.005,
  /** Rounds for moving centers, and for one attempt at a solution. */
  rounds: { relax: 12, attempt: 600 },
  /** How often a flow may follow the links in one attempt. */
  flows: 5,
  /** While the centers can move, and where they are given. */
  attempts: { moving: 3, given: 8 },
  /** A later attempt gets up to so many times the work of a stage. */
  mostWork: 8,
  /** Up to so many bundles, a chain may also start with a move that gains only without the prices. */
  fewBundles: 1000,
  passes: 6,
  /** Each round settles the links a little differently, so centers that gain less than this share of the cost have arrived. */
  noise: 2e-5,
} as const;

/** The search for bundles that conflict in pairs, which proves k too small. It runs on feasible inputs too, so it is short. */
export const CLIQUES = { work: 2e6, tried: 8 } as const;

/** For judging which center suits a cluster's pins, so many of them stand for all. */
export const PINS_PER_CLUSTER = 8;

// Connected clusters

/** Annealing on the borders (see assembly/territories). Heat and weights are in what a move at a border changes in cost. */
export const TERRITORIES = {
  /** Up to so many points, a cooling is long, points trade places, and every state is looked at. */
  fewPoints: 2000,
  /** Few labels are both connected and balanced, so a search of all points gets this many times the effort's work. */
  moreWork: 3,
  /** A small problem's heat is drawn from a range. It falls by `cooling` in all. */
  heat: { small: 12, spread: 8, large: 0.1, cooling: 8 },
  sweeps: { small: 60, large: 20, perRecentering: 10, repricing: 600, mending: 400, perCluster: 20 },
  /** Per sweep. Once it is cold, they rise faster until nothing is broken. */
  weights: { first: 2, large: 0.2, rise: 1.1, fall: 0.95, coldRise: 1.15, mendingRise: 1.3, strict: 1e9 },
  /** A large problem's prices rise by `gain` for a miss of so many `layers` of a border, until the worst is `near`. */
  repricing: { gain: 4, layers: 4, near: 0.2 },
  /** On both, after a cooling that fails and after one that does not. They balance where nine in ten fail. */
  boost: { rise: 1.08, fall: 0.5, most: 1000 },
  /** The share of the trials that move a center far, and the rounds of Lloyd's alternation that follow. */
  jumpShare: 0.25,
  looseRounds: 3,
  /** Coolings in a row, while there is no solution. */
  tries: 3,
} as const;

// Lower bounds

export interface BoundSettings {
  /** Steps of the ascent in a row without a better bound, after which they get half as long. */
  readonly patience: number;
  /** The most steps on the whole problem, and the work of the whole bound: in pairs read, at a nanosecond or two each. */
  readonly rootSteps: number;
  readonly work: number;
  /** Then this much for shares and further demands, where a step is many times the work but each unit of it is quick. */
  readonly workOnAllRows: number;
  /** Branching ends after so many branches or this much work. The root gets the most, as it gains the most. */
  readonly branches: number;
  readonly branchingWork: number;
}

export const BOUND_EFFORTS: Record<Effort, BoundSettings> = {
  fast: { patience: 8, rootSteps: 200, work: 3e8, workOnAllRows: 6e8, branches: 1, branchingWork: 0 },
  standard: { patience: 15, rootSteps: 1000, work: 1e9, workOnAllRows: 4e9, branches: 128, branchingWork: 1.2e8 },
  thorough: { patience: 60, rootSteps: 5000, work: 2e10, workOnAllRows: 4e10, branches: 4096, branchingWork: 2.4e9 },
};

/** What the bound's relaxation keeps. Less of either gives a lower bound, sooner. */
export const BOUND_MODEL = {
  /** How many pairs are kept, at 12 bytes each, or 24 where clusters have limits. */
  listedPairs: 2 ** 23,
  /** Each kind of cluster costs a pass over the candidates, so more kinds than this are merged. */
  mostKinds: 12,
  /** Each priced row costs a number per point, and a search for its price wherever it binds. */
  mostRows: 32,
} as const;

export interface FreeBoundSettings {
  /** For each kind of bound that is tried, in the units of `BoundSettings`. */
  readonly work: number;
  /** Rounds end when less than this share of the cost seems left to gain. Halving it doubles the boxes in space. */
  readonly precision: number;
  /** More points than this are merged into cells, and their limits dropped. */
  readonly points: number;
}

export const FREE_BOUND_EFFORTS: Record<Effort, FreeBoundSettings> = {
  fast: { work: 8e8, precision: 0.015, points: 2500 },
  standard: { work: 5e9, precision: 0.004, points: 5000 },
  thorough: { work: 4e10, precision: 0.0005, points: 20_000 },
};

/**
 * The rounds of the bound for free centers. "The gap" is what seems left to gain. Halving or doubling `steps`,
 * `softness` or `slack` moves the bound by less than 0.3% of the cost.
 */
export const FREE_BOUND = {
  /** Points drawn as the first sites. The proofs add what they lack. */
  sitesPerCluster: 12,
  /** A site that so many rounds have not opened is dropped, since every round measures all sites anew. */
  idleRounds: 4,
  /** As a share of the cost. */
  firstGap: 0.3,
  /** What a round multiplies the gap by. It must fall, or smoothing can keep the bound from closing in. */
  fall: { least: 0.8, most: 0.5 },
  /** But it is kept at so many times the last rise of the bound. Without it, slow ascents end long before their top. */
  roundsAhead: 2,
  /** The ascent of one round is short, because its sites are incomplete. */
  steps: 100,
  stepsOnAllRows: 40,
  patience: 8,
  /** What smoothing may cost, and what a proof may give away, as shares of the gap. */
  softness: 0.5,
  slack: 0.15,
  /** Rounds also end when the gap is this share of what the bound lacks to meet the cost. */
  tailingOff: 0.15,
  /** Sites serve up to this multiple of `maxRadius`. Without it, boxes shrink without end where two discs just touch. */
  lenience: 1.001,
} as const;

/** The bound for free centers on many points. */
export const BOUND_CELLS = {
  /** The ascent's cells: about as many as it takes in a second, and enough to give each cluster a shape. */
  coarse: 2048,
  coarsePerCluster: 24,
  /** One proof can take this many times the `points` that all rounds of an ascent can. */
  finePerPoint: 12,
  /** A proof that is cut short proves nothing, so rough ones come first. As shares of the bound. */
  slacks: [0.3, 0.08, 0.02, 0.005],
} as const;

/** The bound on points, where the pairs are too many for one ascent. */
export const BOUND_PARTS = {
  /** The work for a pair besides its coordinates: listing it, and its share of the steps. */
  pairWork: 60,
  /** Smaller parts would lose much of their cost to having centers of their own. */
  pointsPerCluster: 20,
  /** The last percent is not worth having in a bound that is halved. */
  steps: 100,
} as const;

/** Branch and bound on the centers. */
export const BRANCHING = {
  /** A branch starts from its parent's multipliers, which are nearly right, so its ascent is short. */
  steps: 40,
  /**
   * Under shares or `check` the bound can be far too low, and enumerating is then cheaper. So a branch that can be solved
   * stops its ascent when `horizon` times the gain of its last `steps` would not prune it. Without this and `Branch.due`,
   * exact search under tight shares takes three times the work.
   */
  tailingOff: { steps: 6, horizon: 10 },
} as const;

// Around the search

export const FEWEST_OUTLIERS = {
  /** Weights are told apart down to this share of their total, which leaves a double some digits for the distances. */
  precision: 1e-9,
  /** The first price of an outlier, as a multiple of the most that serving it could cost. */
  mildPrice: 4,
  /** How many lower counts are tried by a search of their own. */
  probes: { fast: 1, standard: 6, thorough: 20 },
  /** The first is lower by this share. The steps double until one fails, and then halve. */
  firstStep: 1 / 16,
} as const;

/** With k left out. */
export const OPEN_K = {
  /** How many values of k are put to the counting proofs one by one, where `size: "equal"` rules some out. */
  counted: 200,
  /** `check` may want clusters that stay empty, and cannot say how many. So many are tried beyond one for each point. */
  spare: 16,
  /** Lower limits can make a k fail although a smaller one works, so this many are tried in turn before any is skipped. */
  inTurn: 6,
  /** Then k grows by this factor, which overshoots less than doubling where a search costs more the larger k is. */
  growth: 1.4,
  /** From a cover of many clusters, k is settled to within this share: each probe is a whole search. */
  resolution: 0.01,
} as const;

/** Giving empty clusters a point is a courtesy, and must stay cheap. */
export const FILLING = {
  /** The points that checking its moves may read in all. */
  work: 2e7,
  /** Above this many points, a center that stands on points is only tried on the point that it would serve. */
  allSitesUpTo: 1000,
} as const;

/** The penalty for a forbidden pair, where the longest distance is not known. */
export const PENALTY = {
  /** The longest is taken to be `margin` times the longest of so many pairs. */
  sampledPairs: 256,
  margin: 1000,
  /** If that proves too low, all pairs are measured, up to this many. */
  measuredPairs: 1e6,
} as const;

/** Trying the ways out of an error, before it suggests their values. */
export const ADVICE = {
  /** What a search that finds nothing counts for besides: however small the problem is, it does not give up soon. */
  failure: 2.5e6,
  /** A proof's bound is often too tight, so each try that fails moves the value by the next of these factors. */
  steps: [1.1, 1.25, 1.5, 2, 2],
  /** Pairs of a point and a center for the tries of one way. An error should take seconds at most, or go without a value. */
  work: 5e6,
  /** A cover counts as a search with this many centers. */
  coverWork: 50,
} as const;

// The reduction

export const REDUCTION = {
  /** The bound may take this share of the time that `cluster` left. It is the only proof that a stopped run can have. */
  timeForBound: 0.5,
  /** Where the bound has to wait for a first solution, the instances get this share of the time that is left. */
  timeBeforeLastBound: 0.6,
} as const;

// A radius as set cover

export interface CoverStage {
  /** Multiplies the amounts of work in `COVER`. */
  readonly scale: number;
  /** Each point is listed at its share of so many sites, and at up to twice that. An entry takes 8 bytes. */
  readonly entries: number;
  /** The work of listing, which binds where trees rule little out. It grows slowly: a sample of the sites does nearly as well. */
  readonly listing: number;
}

/**
 * Every effort runs a prefix of these, so that more effort never gives a larger cover. The first ignores the clock, and so
 * is small. Each draws its sites anew. Sampling the points in place of the sites gave up to 1.5× the clusters.
 */
export const COVER_STAGES: readonly CoverStage[] = [
  { scale: 1, entries: 4e6, listing: 1e9 },
  { scale: 4, entries: 2e6, listing: 5e8 },
  { scale: 16, entries: 2e6, listing: 5e8 },
  { scale: 48, entries: 4e6, listing: 1e9 },
  { scale: 128, entries: 4e6, listing: 2e9 },
  { scale: 128, entries: 8e6, listing: 2e9 },
  { scale: 256, entries: 8e6, listing: 4e9 },
  { scale: 512, entries: 1.2e7, listing: 8e9 },
];

export const COVER = {
  stages: { fast: 2, standard: 4, thorough: 8 },
  /**
   * Where a cover decides k, the cost comes second, and regions get this share of their work. With all of it they take
   * 7× as long as the cover, and lower the cost by at most a further 1.2%.
   */
  regionsShare: 0.1,
  /** The work of the local search, and its steps without a gain for each chosen column of a component. */
  search: { fixed: 4e6, perRow: 500, patience: 25 },
  /** However many points there are. With fewer sites to choose from, a cover is little better than a random one. */
  leastSitesPerRow: 8,
  /** A chain loses one link in each pass. Past so many entries read, a pass has to leave less than this share. */
  reduction: { entries: 1e6, share: 0.7 },
  /**
   * Free centers: the sites that a point gives, in the plane and beyond, and the coordinates that all of them may have.
   * The last of the means is of 32 points, and so lies within a fifth of their spread from their cluster's middle.
   */
  sites: { pairs: 16, means: 5, coordinates: 2e6 },
  /** Up to this many clusters, a search over all centers at once can still improve on a cover, and is cheap. */
  fewClusters: 30,
  /** Of the time that is left. The rest is for the other rules and for the cost. */
  timeShare: 0.6,
  /** Of that, a stage's local search leaves some for labelling the points, without which its gains would be lost. */
  stageShare: 0.8,
} as const;
