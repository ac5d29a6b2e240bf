// The thresholds of the search and of the flow, each with its reason. None decides what is feasible.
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
    annealing: { listing: 4e8, fixed: 5e6, perPair: 1.5, sweeps: 1.5, patience: 8 },
  },
  standard: {
    starts: 1,
    sample: { least: 5000, perCluster: 100 },
    work: { fixed: 2.3e8, passes: 50 },
    patience: { fixed: 120, perCluster: 15 },
    tolerance: 1e-9,
    polish: { fixed: 5e8, passes: 50 },
    annealing: { listing: 2e9, fixed: 2e8, perPair: 12, sweeps: 4, patience: 12 },
  },
  thorough: {
    starts: 4,
    sample: { least: 12_000, perCluster: 200 },
    work: { fixed: 1.2e9, passes: 200 },
    patience: { fixed: 400, perCluster: 60 },
    tolerance: 1e-10,
    polish: { fixed: 1e9, passes: 100 },
    annealing: { listing: 8e9, fixed: 8e8, perPair: 40, sweeps: 10, patience: 20 },
  },
};

// Time limits and progress

/** Shares of the time that is left. Each stage leaves enough for the ones after it to give a solution. */
export const TIME_SHARE = {
  searchBeforeBound: 0.75,
  exploringAllPoints: 0.9,
  exploringSample: 0.4,
  polishingSample: 0.25,
  listing: 0.5,
  cooling: 0.7,
} as const;

/** Milliseconds per point for checking a solution and handing it over. */
export const WRAP_UP_PER_POINT = 5e-5;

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
   * From this many clusters, none of which may exceed `evenWithin` times the mean, the seeds are boxes of equally many
   * points, which balance without prices. Without it, 2× the time.
   */
  bisectFrom: 120,
  evenWithin: 1.5,
  /**
   * Where the seeds' capacities cannot hold the points: the shares of them that stay, in turn, while the largest sites
   * replace the rest. Without it tight problems find no solution, and with the last step alone they lose 1.2% in cost.
   */
  keptShares: [0.75, 0.5, 0],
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
  /** With neighborhoods of centers (see `LOCALES`) a point meets about this many. Counting all k takes 1.1× the time. */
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
  /** The first temperature, as a share of what a typical site's best swap loses. Coolings after a failure start hotter. */
  temperature: 0.2,
  reheating: [1, 1, 3, 10],
  /** A cooling needs a few sweeps however small k is, and is no use with less than this share of the work left. */
  leastSweeps: 10,
  leastWorkShare: 1 / 8,
  /** With outliers, whose prices change as the centers move, a descent need not end by itself. */
  mostSweeps: 50,
} as const;

// Around the search

/** With k left out. */
export const OPEN_K = {
  /** Lower limits can make a k fail although a smaller one works, so this many are tried in turn before any is skipped. */
  inTurn: 6,
  /** Then k grows by this factor, which overshoots less than doubling where a search costs more the larger k is. */
  growth: 1.4,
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
