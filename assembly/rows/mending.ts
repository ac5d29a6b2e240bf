// Without demands, a flow has made every gainful exchange within the classes already. What is left are changes of the
// table: any move may start one, and each further move has to help a row that the earlier ones have broken, until none
// is. At the relaxation's prices,
//
//   the change in cost = the moves' reduced costs + the change in what the room left by the rows is worth
//
// and neither part can fall far below 0, so a chain is dropped as soon as their sum is no longer promising.
//
// Such moves often run side by side, as a red and a blue point to one cluster, which the paths of chains.ts cannot do.
// With those in place of this search and the flow, shares took 2 to 8 times as long and cost up to 8% more.
import { create } from "../arena";
import { Doubles, Ints, Vec } from "../vec";
import { Activities } from "./activities";
import { Offer, Offers } from "./offers";

const LONGEST = 8;

@unmanaged
export class Mending {
  activities: Activities;
  offers: Offers;
  /** Per cluster: the worth of its room, and the row that it misses most, or -1. */
  wastes: Doubles;
  faults: Ints;
  brokenCount: i32;
  /** The clusters that the chain has touched, two for each move. */
  touched: Ints;
  /** Per length and cluster: the last call of `extend` that has tried an offer to it. */
  tried: Doubles;
  visits: f64;
  length: i32;
  longest: i32;
  /** What the current start may still try, and what each gets. */
  trials: i32;
  trialsEach: i32;
  /** The least gain that is not rounding. */
  noise: f64;
  gain: f64;

  assess(j: i32): void {
    const activities = this.activities;
    let waste: f64 = 0;
    let worst: f64 = 0;
    let fault = -1;
    for (let row = 0, slot = j * activities.width; row < activities.width; row++, slot++) {
      const value = activities.value(j, row);
      const miss = abs(activities.excess(slot, value));
      waste += max(0, -activities.term(slot, value));
      fault = select(row, fault, miss > worst);
      worst = select(miss, worst, miss > worst);
    }
    this.record(j, waste, fault);
    this.offers.band.space.work += <f64>(15 + 5 * activities.width);
  }

  @inline private record(j: i32, waste: f64, fault: i32): void {
    this.brokenCount += <i32>(fault >= 0) - <i32>(this.faults[j] >= 0);
    this.wastes[j] = waste;
    this.faults[j] = fault;
  }

  /** Tries each way for cluster j to gain (+1) or lose (-1) a point of class c. Keeps the first chain that gains. */
  extend(j: i32, c: i32, sign: i32, prospect: f64, change: f64): bool {
    const activities = this.activities;
    const offers = this.offers;
    const list = offers.list(j * activities.classes + c, sign);
    if (offers.lengths[list] == 0) return false;
    const waste = this.wastes[j];
    const fault = this.faults[j];
    activities.shift(j, c, sign);
    this.assess(j);
    prospect += this.wastes[j] - waste;
    // Only the cheapest offer to each cluster is worth a try.
    const tried = this.tried.from(this.length * (activities.k + 1));
    const visit = ++this.visits;
    for (let rank = 0; rank < offers.lengths[list]; rank++) {
      const offer = offers.at(list, rank);
      if (tried[offer.other] == visit || !offers.stands(offer)) continue;
      tried[offer.other] = visit;
      if (prospect + offer.reduced - this.wastes[offer.other] >= 0) continue;
      if (this.length == 0) this.trials = this.trialsEach;
      if (this.trials-- <= 0) break;
      if (this.take(offer, j, c, sign, prospect + offer.reduced, change)) return true;
    }
    offers.band.space.work += 3 * <f64>offers.lengths[list];
    activities.shift(j, c, -sign);
    this.record(j, waste, fault);
    return false;
  }

  private take(offer: Offer, j: i32, c: i32, sign: i32, prospect: f64, change: f64): bool {
    const band = this.offers.band;
    const other = offer.other;
    const waste = this.wastes[other];
    const fault = this.faults[other];
    this.activities.shift(other, c, -sign);
    this.assess(other);
    prospect += this.wastes[other] - waste;
    change += band.costs[offer.target] - band.costs[offer.source];
    if (this.brokenCount == 0 && change < -this.noise) {
      band.move(offer.item, offer.target);
      this.gain -= change;
      return true;
    }
    const left = this.longest - this.length - 1;
    if (this.brokenCount > 0 && this.brokenCount <= 2 * left && prospect < 0) {
      band.move(offer.item, offer.target);
      this.touched[2 * this.length] = other;
      this.touched[2 * this.length++ + 1] = j;
      const found = this.mend(prospect, change);
      this.length--;
      if (found) return true;
      band.move(offer.item, offer.source);
    }
    this.activities.shift(other, c, sign);
    this.record(other, waste, fault);
    return false;
  }

  /** Branches on the moves that help the worst row of the cluster broken last. */
  private mend(prospect: f64, change: f64): bool {
    const activities = this.activities;
    let last = 2 * this.length - 1;
    while (this.faults[this.touched[last]] < 0) last--;
    const j = this.touched[last];
    const row = this.faults[j];
    const excess = activities.excess(j * activities.width + row, activities.value(j, row));
    for (let c = 0; c < activities.classes && this.trials > 0; c++) {
      let effect = activities.offsets[row];
      for (let at = activities.starts[c]; at < activities.starts[c + 1]; at++)
        effect += <f64>(activities.rowsOf[at] == row);
      if (effect != 0 && this.extend(j, c, effect * excess < 0 ? 1 : -1, prospect, change)) return true;
    }
    return false;
  }
}

export function createMending(activities: Activities, offers: Offers): Mending {
  const mending = create<Mending>();
  const clusters = activities.k + 1;
  mending.activities = activities;
  mending.offers = offers;
  mending.wastes = Vec.create<f64>(clusters);
  mending.faults = Vec.create<i32>(clusters).fill(-1, clusters);
  mending.touched = Vec.create<i32>(2 * LONGEST);
  mending.tried = Vec.create<f64>(LONGEST, clusters);
  return mending;
}

/** The activities hold the band's table, and the offers are listed at the multipliers' prices. */
export function beginMending(mending: Mending, longest: i32, trials: i32, noise: f64): void {
  mending.longest = min(longest, LONGEST);
  mending.trialsEach = trials;
  mending.noise = noise;
  for (let j = 0; j <= mending.activities.k; j++) mending.assess(j);
}

/** Tries the chains that start by taking a point from a cell. Returns what they gained. */
export function runMending(mending: Mending, cell: i32): f64 {
  const classes = mending.activities.classes;
  mending.gain = 0;
  while (mending.extend(cell / classes, cell % classes, -1, 0, 0));
  return mending.gain;
}
