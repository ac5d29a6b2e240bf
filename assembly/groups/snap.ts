// Rounds the relaxation's table where groups do not overlap. A share that binds wastes up to a point's price in each
// cluster, but next to nothing at the sizes where it comes out nearly whole. So each cluster takes the item with least
//
//   waste + sum over its cells of curvature / 2 * (count - relaxed count)^2
//
// and a rising charge on the classes' totals makes the clusters' changes cancel out.
import { create } from "../arena";
import { Doubles, Ints, Vec } from "../vec";
import { Ledger } from "./ledger";
import { Offers } from "./offers";
import { SharePricing } from "./pricing";

/** The possible sizes tried on either side of the wanted one. */
const TRIED = 16;

@unmanaged
export class Snap {
  ledger: Ledger;
  pricing: SharePricing;
  offers: Offers;
  /** Per cell. */
  curvatures: Doubles;
  /** Per class: the points that the items so far use beyond those there are, and the typical curvature. */
  surplus: Ints;
  typical: Doubles;
  /** For the cluster at hand, per class: its cost is `weights / 2 * (count - targets)^2 - prices * count`. */
  weights: Doubles;
  targets: Doubles;
  prices: Doubles;
  lows: Ints;
  highs: Ints;
  item: Ints;

  /** What one point more (+1) or less (-1) adds to the item's cost. */
  @inline private slope(c: i32, sign: i32): f64 {
    if (sign > 0 ? this.item[c] >= this.highs[c] : this.item[c] <= this.lows[c]) return Infinity;
    return this.weights[c] * (<f64>sign * (<f64>this.item[c] - this.targets[c]) + 0.5) - <f64>sign * this.prices[c];
  }

  private cheapest(sign: i32): i32 {
    let best = 0;
    let least = Infinity;
    for (let c = 0; c < this.ledger.classes; c++) {
      const slope = this.slope(c, sign);
      best = select(c, best, slope < least);
      least = min(least, slope);
    }
    this.offers.band.space.work += 6 * <f64>this.ledger.classes;
    return best;
  }

  /** Leaves in `item` the best one of a size, starting from `wanted` points scaled. Returns its cost. */
  private compose(j: i32, size: i32, wanted: f64): f64 {
    const ledger = this.ledger;
    const item = this.item;
    let missing = size;
    let down = size;
    let up = -size;
    for (let c = 0; c < ledger.classes; c++) {
      let low: f64 = 0;
      let high = <f64>size;
      for (let at = ledger.starts[c]; at < ledger.starts[c + 1]; at++) {
        low = max(low, ledger.fewest(j, ledger.rulesOf[at], size));
        high = min(high, ledger.most(j, ledger.rulesOf[at], size));
      }
      this.offers.band.space.work += 15;
      if (low > high) return Infinity;
      down -= this.lows[c] = <i32>low;
      up += this.highs[c] = <i32>high;
      missing -= item[c] = <i32>min(high, max(low, nearest((this.targets[c] * <f64>size) / wanted)));
    }
    if (down < 0 || up < 0) return Infinity;
    for (const sign = missing > 0 ? 1 : -1; missing != 0; missing -= sign) item[this.cheapest(sign)] += sign;
    for (let exchanges = 0; exchanges < 4 * ledger.classes; exchanges++) {
      const gaining = this.cheapest(1);
      const losing = this.cheapest(-1);
      if (!(this.slope(gaining, 1) + this.slope(losing, -1) < 0)) break;
      item[gaining]++;
      item[losing]--;
    }
    let cost: f64 = 0;
    for (let c = 0; c < ledger.classes; c++) {
      const off = <f64>item[c] - this.targets[c];
      cost += 0.5 * this.weights[c] * off * off - this.prices[c] * <f64>item[c];
    }
    return cost;
  }

  /** Gives a cluster its best item, with the totals charged at `pressure` times the typical curvature. */
  choose(j: i32, pressure: f64): void {
    const ledger = this.ledger;
    const band = this.offers.band;
    const classes = ledger.classes;
    const table = ledger.table.from(j * classes);
    let wanted: f64 = 0;
    let give: f64 = 0;
    for (let c = 0, cell = j * classes; c < classes; c++, cell++) {
      const charge = pressure * this.typical[c];
      this.surplus[c] -= table[c] - band.counts[cell];
      this.weights[c] = this.curvatures[cell] + charge;
      this.targets[c] = <f64>band.counts[cell] - (charge * <f64>this.surplus[c]) / this.weights[c];
      this.prices[c] = band.pricing.prices[cell] < Infinity ? band.pricing.prices[cell] : 0;
      wanted += this.targets[c];
      give += 1 / this.weights[c];
    }
    const credit = this.pricing.credit(j);
    const smallest = <i32>ledger.lows[j * ledger.rules];
    const largest = <i32>ledger.highs[j * ledger.rules];
    const first = <i32>min(<f64>largest, max(<f64>smallest, wanted));
    let least = Infinity;
    for (let sign = -1; sign <= 1; sign += 2) {
      for (let size = first + <i32>(sign > 0), tried = 0; size >= smallest && size <= largest; size += sign) {
        const off = <f64>size - wanted;
        if (tried == TRIED || (0.5 * off * off) / give >= least) break;
        const cost = credit + this.compose(j, size, max(1, wanted));
        tried += <i32>(cost < Infinity);
        if (!(cost < least)) continue;
        least = cost;
        table.copy(this.item, classes);
      }
    }
    for (let c = 0; c < classes; c++) this.surplus[c] += table[c] - band.counts[j * classes + c];
  }
}

export function createSnap(pricing: SharePricing, offers: Offers): Snap {
  const snap = create<Snap>();
  const classes = pricing.ledger.classes;
  snap.ledger = pricing.ledger;
  snap.pricing = pricing;
  snap.offers = offers;
  snap.curvatures = Vec.create<f64>(pricing.ledger.clusters, classes);
  snap.surplus = Vec.create<i32>(classes);
  snap.typical = Vec.create<f64>(classes);
  snap.weights = Vec.create<f64>(classes);
  snap.targets = Vec.create<f64>(classes);
  snap.prices = Vec.create<f64>(classes);
  snap.lows = Vec.create<i32>(classes);
  snap.highs = Vec.create<i32>(classes);
  snap.item = Vec.create<i32>(classes);
  return snap;
}

/** Starts from the band's table, whose offers are listed. The curvatures are `caution` times what those suggest. */
export function beginSnap(snap: Snap, caution: f64): void {
  const ledger = snap.ledger;
  const offers = snap.offers;
  ledger.table.copy(offers.band.counts, offers.cells);
  snap.surplus.clear(ledger.classes);
  snap.typical.clear(ledger.classes);
  for (let cell = 0; cell < offers.cells; cell++) {
    const j = cell / ledger.classes;
    const curvature = caution * max(offers.spacing(cell), 0.1 * snap.pricing.units[j]);
    snap.curvatures[cell] = curvature;
    snap.typical[cell % ledger.classes] += 1 / curvature;
  }
  for (let c = 0; c < ledger.classes; c++) snap.typical[c] = <f64>ledger.clusters / snap.typical[c];
}

/** Lets every cluster choose, from cluster `first` on. Returns by how many points the totals are still off. */
export function runSnap(snap: Snap, first: i32, pressure: f64): i32 {
  const clusters = snap.ledger.clusters;
  let off = 0;
  for (let turn = 0; turn < clusters; turn++) snap.choose((first + turn) % clusters, pressure);
  for (let c = 0; c < snap.ledger.classes; c++) off += abs(snap.surplus[c]);
  return off;
}

/** Makes the totals right, whatever rules that breaks, by undoing changes in the cells that have changed most. */
export function endSnap(snap: Snap): void {
  const table = snap.ledger.table;
  const counts = snap.offers.band.counts;
  const classes = snap.ledger.classes;
  for (let c = 0; c < classes; c++) {
    for (let left = abs(snap.surplus[c]), sign = snap.surplus[c] > 0 ? 1 : -1; left > 0;) {
      let most = c;
      for (let cell = c; cell < snap.offers.cells; cell += classes) {
        if (sign * (table[cell] - counts[cell]) > sign * (table[most] - counts[most])) most = cell;
      }
      const undone = min(left, sign * (table[most] - counts[most]));
      table[most] -= sign * undone;
      left -= undone;
    }
  }
}
