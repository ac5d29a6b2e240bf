// The border: the points that are cheapest to move. One width for all clusters would not do, as a border may run through a
// heap of equal points or through a gap in the data. So points fall into strata, and each stratum has a quota.
import { pick, sum } from "../common/arrays";
import { countsOf, doubles, ints, joined, joinedRows, type Rows, rowsAt } from "./rows";
import type { Scan } from "./scan";
import type { Sums } from "./sums";
import { STRATA } from "./tuning";

/**
 * Stratum j, up to k, holds the points of cluster j that no other takes. Stratum k + 1 holds the served points that pay
 * most, whose gap is that to the outliers. Each further one holds the points of one cluster that have the same rival.
 */
export interface Strata {
  /** The clusters and rivals of the further strata, as `cluster * (k + 1) + rival`. */
  readonly pairs: Float64Array;
  /** Stratum k + 1 begins above this value. */
  readonly costly: number;
  /** A stratum keeps at most its quota of points, with gaps below its cutoff. */
  readonly quotas: Float64Array;
  readonly cutoffs: Float64Array;
}

/** Rows with the label, stratum and gap of each. */
export interface Listed extends Rows {
  readonly labels: Int32Array;
  readonly strata: Int32Array;
  readonly gaps: Float64Array;
}

/** Finds the strata of scanned points. */
export function stratify(
  { labels, rivals, values, gaps }: Scan,
  { pairs, costly }: Pick<Strata, "pairs" | "costly">,
  prices: Float64Array,
): Pick<Listed, "labels" | "strata" | "gaps"> {
  const k = prices.length - 1;
  const stratumOf = new Map(Array.from(pairs, (pair, at) => [pair, k + 2 + at]));
  const listed = { labels, strata: ints(labels.length), gaps: gaps.slice() };
  for (let i = 0; i < labels.length; i++) {
    const leaves = values[i] > costly && labels[i] < k;
    listed.strata[i] = leaves ? k + 1 : (stratumOf.get(labels[i] * (k + 1) + rivals[i]) ?? labels[i]);
    if (leaves) listed.gaps[i] = prices[k] - values[i];
  }
  return listed;
}

/** For each stratum, the least gap that so many of its points come before; `Infinity` if it has no more. */
function gapsAtRanks({ strata, gaps }: Pick<Listed, "strata" | "gaps">, ranks: Float64Array): Float64Array {
  const ends = ints(ranks.length + 1);
  for (const stratum of strata) ends[stratum + 1]++;
  for (let at = 0; at < ranks.length; at++) ends[at + 1] += ends[at];
  const sorted = doubles(gaps.length);
  for (let i = 0; i < gaps.length; i++) sorted[ends[strata[i]]++] = gaps[i];
  return ranks.map((rank, at) => {
    const own = sorted.subarray(ends[at - 1] ?? 0, ends[at]);
    return rank < own.length ? own.sort()[rank] : Infinity;
  });
}

/**
 * Plans a border of about `size` points from a scan of the sample, which holds `ratio` points for each one that the
 * border may take. Half of the size goes to all strata alike, and half by how many points they have.
 */
export function planStrata(sample: Scan, prices: Float64Array, size: number, ratio: number): Strata {
  const { labels, rivals, values } = sample;
  const k = prices.length - 1;
  const rankOf = (quota: number): number => Math.ceil(STRATA.excess * quota * ratio) + STRATA.spare;
  const forOutliers = prices[k] < Infinity ? Math.ceil(size * STRATA.outlierShare) : 0;
  const served = forOutliers > 0 ? values.filter((_, i) => labels[i] < k).sort() : doubles(0);
  const costly = served.at(-1 - Math.min(rankOf(forOutliers), served.length >> 3)) ?? Infinity;

  const seen = new Map<number, number>();
  for (let i = 0; i < labels.length; i++) {
    const pair = labels[i] * (k + 1) + rivals[i];
    seen.set(pair, (seen.get(pair) ?? 0) + 1);
  }
  const least = seen.size <= STRATA.fewPairs * (k + 1) ? 1 : STRATA.pairFrom;
  const pairs = Float64Array.from([...seen].flatMap(([pair, count]) => (count >= least ? [pair] : [])));
  const listed = stratify(sample, { pairs, costly }, prices);
  const counts = countsOf(listed.strata, k + 1 + pairs.length);
  const quotas = counts.map((count) => Math.ceil((size / 2) * (1 / counts.length + count / labels.length)));
  for (const stratum of [k, k + 1]) quotas[stratum] += forOutliers;
  return { pairs, costly, quotas, cutoffs: gapsAtRanks(listed, quotas.map(rankOf)) };
}

const listedAt = (listed: Listed, places: readonly number[], dimensions: number): Listed => ({
  ...rowsAt(listed, places, dimensions),
  labels: pick(listed.labels, places),
  strata: pick(listed.strata, places),
  gaps: pick(listed.gaps, places),
});

/** Collects the points of least gap in each stratum. What it drops goes to `settled`. */
export class Border {
  /** They fall as points come in. */
  readonly cutoffs: Float64Array;
  private readonly quotas: Float64Array;
  private readonly room: number;
  private lists: Listed[] = [];
  private count = 0;

  constructor(
    { quotas, cutoffs }: Pick<Strata, "quotas" | "cutoffs">,
    private readonly dimensions: number,
    private readonly settled: Sums | null = null,
  ) {
    [this.quotas, this.cutoffs, this.room] = [quotas, cutoffs.slice(), 1.5 * sum(quotas)];
  }

  /** Offers points `from` to `to`. Only those that `eligible` accepts may stay. */
  add(listed: Listed, from = 0, to = listed.indices.length, eligible?: (index: number) => boolean): void {
    const { values, indices, labels, strata, gaps } = listed;
    const kept: number[] = [];
    for (let i = from; i < to; i++) {
      if (gaps[i] < this.cutoffs[strata[i]] && (!eligible || eligible(indices[i]))) kept.push(i);
      else this.settled?.add(values, i, labels[i]);
    }
    this.lists.push(listedAt(listed, kept, this.dimensions));
    if ((this.count += kept.length) > this.room) this.trim();
  }

  close(): Listed {
    this.trim();
    return this.lists[0];
  }

  private trim(): void {
    const { lists } = this;
    const column = <Name extends keyof Listed>(name: Name): Listed[Name][] => lists.map((list) => list[name]);
    const all = {
      ...joinedRows(lists),
      labels: joined(column("labels"), ints),
      strata: joined(column("strata"), ints),
      gaps: joined(column("gaps"), doubles),
    };
    gapsAtRanks(all, this.quotas).forEach((gap, at) => (this.cutoffs[at] = Math.min(this.cutoffs[at], gap)));
    [this.lists, this.count] = [[], 0];
    this.add(all);
  }
}
