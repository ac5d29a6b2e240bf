import { create } from "../arena";
import { planarSquare, squaredDistance } from "../space/norm";
import { Space } from "../space/space";
import { Doubles, Floats, Ints, Vec } from "../vec";
import { Bridges } from "./bridges";
import { Locales } from "./locales";
import { Pricing } from "./pricing";
import { estimateItems } from "./rough";

/**
 * The points that could change cluster while no price moves farther than its cluster's `reach`, with the clusters
 * that they could join. All other points are settled. An item is a point; its entries are its options, its own included.
 *
 *   points   | 17       | 40            | ...
 *   starts   | 0        | 2             | 5 ...
 *   clusters | 3  | 1   | 0  | 1  | k   | ...        costs likewise; `held` marks each item's current entry
 */
@unmanaged
export class Band {
  space: Space;
  pricing: Pricing;
  locales: Locales;
  /** For every point, from 0 to k. */
  labels: Ints;
  /** Points per cell. */
  counts: Ints;
  /** Per cluster. */
  reach: Doubles;

  items: i32;
  points: Ints;
  starts: Ints;
  held: Ints;
  entries: i32;
  entryRoom: i32;
  clusters: Ints;
  costs: Doubles;
  /** The point of each entry. */
  owners: Ints;

  /** The most options kept for a point. It bounds the memory that ties and wide reaches can take. */
  optionLimit: i32;
  truncated: bool;

  bridges: Bridges | null;

  /** Whether the costs are estimates (see rough.ts), which takes the clusters' weights. */
  rough: bool;
  masses: Doubles;

  /** The scan's working memory, starting with the highest and the lowest that each option's flat price may become. */
  highPrices: Floats;
  lowPrices: Floats;
  masks: Ints;
  values: Doubles;
  picks: Ints;

  /** Whether a point gets bridges, and so an item, wherever it stands. */
  @inline bridged(i: i32): bool {
    return this.bridges != null && i < changetype<Bridges>(this.bridges).crossers;
  }

  /** Makes room for the options of one more point. */
  @inline reserve(options: i32): void {
    if (this.entries + options > this.entryRoom) this.grow(options);
  }

  private grow(options: i32): void {
    this.entryRoom = 2 * (this.entries + options);
    this.clusters = this.clusters.grown(this.entries, this.entryRoom);
    this.owners = this.owners.grown(this.entries, this.entryRoom);
    this.costs = this.costs.grown(this.entries, this.entryRoom);
  }

  @inline relabel(i: i32, cluster: i32): void {
    this.counts[this.pricing.cell(i, this.labels[i])] -= 1;
    this.counts[this.pricing.cell(i, cluster)] += 1;
    this.labels[i] = cluster;
  }

  /** Moves an item's point to another of its entries. */
  move(item: i32, entry: i32): void {
    this.relabel(this.points[item], this.clusters[entry]);
    this.held[item] = entry;
  }
}

export function createBand(locales: Locales, labels: Ints, counts: Ints, reach: Doubles): Band {
  const pricing = locales.pricing;
  const space = pricing.space;
  const band = create<Band>();
  band.space = space;
  band.pricing = pricing;
  band.locales = locales;
  band.labels = labels;
  band.counts = counts;
  band.reach = reach;
  band.points = Vec.create<i32>(space.total);
  band.starts = Vec.create<i32>(space.total + 1);
  band.held = Vec.create<i32>(space.total);
  band.highPrices = Vec.create<f32>(space.k + 1);
  band.lowPrices = Vec.create<f32>(space.k + 1);
  band.masks = Vec.create<i32>(space.k / 32 + 1, 8);
  band.values = Vec.create<f64>(space.k + 1);
  band.picks = Vec.create<i32>(space.k + 1);
  return band;
}

/** After the centers have moved: updates the costs of items `from` to `to`, and may give each its best option. */
export function repriceItems(band: Band, from: i32, to: i32, relabel: bool): void {
  const space = band.space;
  const first = band.starts[from];
  const end = band.starts[to];
  // Two passes: the first waits for memory and the second for branches, and each is faster without the other.
  if (band.rough) estimateItems(band, from, to, relabel);
  else if (space.quadratic && !space.table.exists && !space.singles.exists) measureSquares(band, first, end);
  else
    for (let entry = first; entry < end; entry++)
      band.costs[entry] = space.cost(band.owners[entry], band.clusters[entry]);
  for (let item = from; relabel && item < to; item++) chooseEntry(band, item);
  space.work += <f64>(end - first) * (band.rough ? 5 : space.costWork + 5);
}

function measureSquares(band: Band, from: i32, to: i32): void {
  const space = band.space;
  const dimensions = space.dimensions;
  const k = space.k;
  const points = space.points;
  const centers = space.centers;
  const owners = band.owners;
  const clusters = band.clusters;
  const costs = band.costs;
  const charged = space.weights.exists || space.limit < f64.MAX_VALUE;
  for (let entry = from; entry < to; entry++) {
    const served = clusters[entry] < k;
    const point = points.from(owners[entry] * dimensions);
    const center = centers.from(select(clusters[entry], 0, served) * dimensions);
    const square = dimensions == 2 ? planarSquare(point, center) : squaredDistance(point, center, dimensions);
    costs[entry] = <f64>served * (charged ? space.charge(owners[entry], square) : square);
  }
  if (!space.outlierCosts.exists) return;
  for (let entry = from; entry < to; entry++)
    if (clusters[entry] == k) costs[entry] = space.outlierCosts[owners[entry]];
}

export function chooseEntry(band: Band, item: i32): void {
  const pricing = band.pricing;
  const costs = band.costs;
  const clusters = band.clusters;
  const i = band.points[item];
  const held = band.held[item];
  const current = costs[held] + pricing.price(i, clusters[held]);
  let best = held;
  let least = current;
  for (let entry = band.starts[item], end = band.starts[item + 1]; entry < end; entry++) {
    const value = costs[entry] + pricing.price(i, clusters[entry]);
    if (value >= least) continue;
    least = value;
    best = entry;
  }
  if (best != held && !isTie(current, least, costs[held])) band.move(item, best);
}

/** Whether a value is as good as the least but for rounding. Leaving tied points alone keeps the counts balanced. */
export function isTie(value: f64, least: f64, cost: f64): bool {
  return value - least <= 2e-13 * (cost + abs(least));
}

/** Follows a scan: gives the points with a home, which is their cluster plus one, that label and no item. */
export function holdPoints(band: Band, homes: Ints): void {
  let items = 0;
  let entries = 0;
  for (let item = 0, start = 0, end = 0; item < band.items; item++, start = end) {
    end = band.starts[item + 1];
    if (homes[band.points[item]]) continue;
    band.points[items] = band.points[item];
    band.held[items] = band.held[item] - start + entries;
    for (let entry = start; entry < end; entry++, entries++) {
      band.clusters[entries] = band.clusters[entry];
      band.costs[entries] = band.costs[entry];
      band.owners[entries] = band.owners[entry];
    }
    band.starts[++items] = entries;
  }
  band.items = items;
  band.entries = entries;
  for (let i = 0; i < band.space.count; i++) if (homes[i]) band.relabel(i, homes[i] - 1);
  band.space.work += <f64>band.space.count + 3 * <f64>entries;
}

export function bandItems(band: Band): i32 {
  return band.items;
}

export function bandTruncated(band: Band): bool {
  return band.truncated;
}
