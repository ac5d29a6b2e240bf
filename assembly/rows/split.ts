// The multipliers of the first load, exactly: if points could be split, its limits would be a transportation problem
// in units of demand. All other prices stand still meanwhile, so the outliers take any load at theirs.
import { create } from "../arena";
import { Band } from "../flow/band";
import { Pricing } from "../flow/pricing";
import { Outcome, Transport } from "../flow/transport";
import { Doubles, Vec } from "../vec";
import { Activities, publishPrices } from "./activities";

@unmanaged
export class Split {
  activities: Activities;
  /** The activities' band without classes, at costs and reaches for a unit of demand. */
  band: Band;
  transport: Transport<f64>;
  loads: Doubles;

  /** Gives an item its best option, and all its demand to that entry. */
  prepare(item: i32): void {
    const source = this.activities.band;
    const pricing = source.pricing;
    const amounts = this.transport.network.moves.amounts;
    const i = source.points[item];
    const demand = pricing.demand(i, 0);
    const held = source.held[item];
    const current = source.costs[held] + pricing.price(i, source.labels[i]);
    let best = held;
    let least = current - 4e-15 * (source.costs[held] + abs(current));
    for (let entry = source.starts[item], end = source.starts[item + 1]; entry < end; entry++) {
      const j = source.clusters[entry];
      const rest = source.costs[entry] + pricing.priceBesideFirstLoad(i, j);
      const value = rest + demand * pricing.loadPrices[j];
      best = select(entry, best, value < least);
      least = min(least, value);
      this.band.costs[entry] = rest / demand;
      amounts[entry] = 0;
    }
    if (best != held) this.activities.move(source, item, best);
    this.band.held[item] = best;
    if (demand > this.transport.network.dust) amounts[best] = demand;
  }

  /** Gives each point to the cluster that has the most of it. */
  round(): void {
    const source = this.activities.band;
    const amounts = this.transport.network.moves.amounts;
    for (let item = 0; item < source.items; item++) {
      const held = source.held[item];
      if (this.band.held[item] == held && amounts[held] == source.pricing.demand(source.points[item], 0)) continue;
      let most = held;
      for (let entry = source.starts[item], end = source.starts[item + 1]; entry < end; entry++) {
        if (amounts[entry] > amounts[most]) most = entry;
      }
      if (most != held) this.activities.move(source, item, most);
    }
  }
}

/** `shortfalls` gets, per cluster, the demand that could not be moved for lack of reach. */
export function createSplit(activities: Activities, shortfalls: Doubles): Split {
  const split = create<Split>();
  const source = activities.band;
  const clusters = activities.k + 1;
  const band = create<Band>();
  band.space = source.space;
  band.pricing = create<Pricing>();
  band.pricing.classes = 1;
  band.pricing.prices = Vec.create<f64>(clusters + 1);
  band.reach = Vec.create<f64>(clusters);
  band.points = source.points;
  band.starts = source.starts;
  band.held = Vec.create<i32>(source.space.total);
  split.activities = activities;
  split.band = band;
  split.loads = Vec.create<f64>(clusters);
  split.transport = Transport.create<f64>(band, Vec.create<f64>(clusters), Vec.create<f64>(clusters), shortfalls);
  return split;
}

/** Starts from the published prices, which may move so many reaches. Returns by how much demand the loads are off. */
export function beginSplit(split: Split, trustRadius: f64): f64 {
  const activities = split.activities;
  const source = activities.band;
  const band = split.band;
  const network = split.transport.network;
  const unit = activities.units[0];
  if (source.entries > band.entryRoom) {
    band.entryRoom = source.entryRoom;
    band.costs = band.costs.grown(0, band.entryRoom);
    network.moves.amounts = network.moves.amounts.grown(0, band.entryRoom);
  }
  band.clusters = source.clusters;
  band.items = source.items;
  network.dust = 1e-7 * unit;
  for (let item = 0; item < source.items; item++) split.prepare(item);
  for (let j = 0, slot = 0; j <= activities.k; j++, slot += activities.width) {
    band.reach[j] = source.reach[j] / unit;
    network.prices[j] = activities.multipliers[slot];
    network.lows[j] = activities.lows[slot];
    network.highs[j] = activities.highs[slot];
    split.loads[j] = activities.sums[slot];
  }
  band.space.work += 100 + 10 * <f64>activities.k + 7 * <f64>source.entries;
  return split.transport.begin(split.loads, trustRadius);
}

/** Goes on for about a given amount of work. When it is done, the labels are rounded and the prices published. */
export function runSplit(split: Split, work: f64): Outcome {
  const outcome = split.transport.run(work);
  if (outcome == Outcome.Unfinished) return outcome;
  const activities = split.activities;
  split.round();
  for (let j = 0; j <= activities.k; j++) activities.multipliers[j * activities.width] = split.band.pricing.prices[j];
  publishPrices(activities);
  return outcome;
}
