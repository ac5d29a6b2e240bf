// Prices for the linear relaxation, by the method of multipliers. Each rule of each cluster charges
//
//   stiffness / 2 * (how far `value + multiplier / stiffness` lies outside its limits)^2
//
// A sweep lets each point of the band take its best option under these charges, one point after another, so that tied
// points split instead of moving as a herd. Then each multiplier becomes the slope of its charge.
import { create } from "../arena";
import { Band } from "../flow/band";
import { Doubles, Vec } from "../vec";
import { Ledger, loadTable, SLACK } from "./ledger";

/** The stiffness of a rule tunes itself, so that the rule is missed by about this many points. */
const TYPICAL_MISS: f64 = 1;
const STIFFEN: f64 = 1.6;
const CREEP: f64 = 1.05;
const SOFTEN: f64 = 0.75;
const SOFTEST: f64 = 0.02;
const STIFFEST: f64 = 1e30;

@unmanaged
export class SharePricing {
  band: Band;
  ledger: Ledger;
  /** Per cluster: about what its price has to change by to move one point. */
  units: Doubles;
  /** Per slot. */
  multipliers: Doubles;
  stiffness: Doubles;
  misses: Doubles;
  /** Per cell: what one point more, or less, would add to the charges; and the price that the band was built for. */
  joining: Doubles;
  leaving: Doubles;
  anchors: Doubles;
  extras: Doubles;
  /** The cost of the labels. */
  cost: f64;

  /** Brings a cluster's `joining` (+1) or `leaving` (-1) up to date. */
  @inline private quote(j: i32, sign: f64, quotes: Doubles): void {
    const ledger = this.ledger;
    let base: f64 = 0;
    for (let rule = 0, slot = j * ledger.rules; rule < ledger.rules; rule++, slot++) {
      const stiffness = this.stiffness[slot];
      const value = ledger.value(j, rule) + this.multipliers[slot] / stiffness;
      const stranger = value - sign * ledger.shares[rule];
      const now = ledger.excess(slot, value);
      const without = ledger.excess(slot, stranger);
      const within = ledger.excess(slot, stranger + sign);
      base += 0.5 * stiffness * (without - now) * (without + now);
      this.extras[rule] = 0.5 * stiffness * (within - without) * (within + without);
    }
    ledger.spread(base, this.extras, quotes.from(j * ledger.classes));
  }

  refresh(j: i32): void {
    this.quote(j, 1, this.joining);
    this.quote(j, -1, this.leaving);
    this.band.space.work += <f64>(12 * this.ledger.rules + 4 * this.ledger.classes);
  }

  /** How far a cluster's prices have moved since the band was built, in reaches. */
  drift(j: i32): f64 {
    const classes = this.ledger.classes;
    let largest: f64 = 0;
    for (let cell = j * classes; cell < (j + 1) * classes; cell++) {
      // A closed cell gives NaN.
      const moved = abs(this.band.pricing.prices[cell] - this.anchors[cell]);
      if (moved > largest) largest = moved;
    }
    return largest > 0 ? largest / this.band.reach[j] : 0;
  }

  /** The sum over a cluster's slots of the multiplier times the limit that it presses on. */
  credit(j: i32): f64 {
    const ledger = this.ledger;
    let sum: f64 = 0;
    for (let slot = j * ledger.rules; slot < (j + 1) * ledger.rules; slot++) {
      const multiplier = this.multipliers[slot];
      if (multiplier != 0) sum += multiplier * (multiplier > 0 ? ledger.highs[slot] : ledger.lows[slot]);
    }
    return sum;
  }
}

export function createSharePricing(
  band: Band,
  ledger: Ledger,
  units: Doubles,
  multipliers: Doubles,
  stiffness: Doubles,
): SharePricing {
  const pricing = create<SharePricing>();
  pricing.band = band;
  pricing.ledger = ledger;
  pricing.units = units;
  pricing.multipliers = multipliers;
  pricing.stiffness = stiffness;
  pricing.misses = Vec.create<f64>(ledger.clusters, ledger.rules);
  pricing.joining = Vec.create<f64>(ledger.clusters, ledger.classes);
  pricing.leaving = Vec.create<f64>(ledger.clusters, ledger.classes);
  pricing.anchors = Vec.create<f64>(ledger.clusters, ledger.classes);
  pricing.extras = Vec.create<f64>(ledger.rules);
  return pricing;
}

/** Writes the prices that the multipliers stand for. Outliers of a class that may have none are closed. */
export function publishPrices(pricing: SharePricing): void {
  const ledger = pricing.ledger;
  const prices = pricing.band.pricing.prices;
  const classes = ledger.classes;
  for (let j = 0; j < ledger.clusters; j++) {
    const multipliers = pricing.multipliers.from(j * ledger.rules);
    let base: f64 = 0;
    for (let rule = 0; rule < ledger.rules; rule++) base -= multipliers[rule] * ledger.shares[rule];
    ledger.spread(base, multipliers, prices.from(j * classes));
    if (classes > 1) prices[ledger.clusters * classes + j] = base;
  }
  const highs = ledger.highs.from((ledger.clusters - 1) * ledger.rules);
  for (let c = 0; c < classes; c++) {
    let closed = highs[0] == 0;
    for (let at = ledger.starts[c]; at < ledger.starts[c + 1]; at++) closed = closed || highs[ledger.rulesOf[at]] == 0;
    if (closed) prices[(ledger.clusters - 1) * classes + c] = Infinity;
  }
}

/** Starts from the band's labels, which have this cost. `scanned` says that the band is new. */
export function anchorPricing(pricing: SharePricing, cost: f64, scanned: bool): void {
  const ledger = pricing.ledger;
  pricing.cost = cost;
  loadTable(ledger, pricing.band.counts);
  if (scanned) pricing.anchors.copy(pricing.band.pricing.prices, ledger.clusters * ledger.classes);
  for (let j = 0; j < ledger.clusters; j++) pricing.refresh(j);
}

export function sweepRows(pricing: SharePricing, from: i32, to: i32): void {
  const band = pricing.band;
  const ledger = pricing.ledger;
  const classes = ledger.classes;
  const classOf = band.pricing.classOf;
  const clusters = band.clusters;
  const costs = band.costs;
  for (let item = from; item < to; item++) {
    const c = classOf.exists ? classOf[band.points[item]] : 0;
    const joining = pricing.joining.from(c);
    const held = band.held[item];
    const own = clusters[held];
    let best = held;
    let least = costs[held] - pricing.leaving[own * classes + c];
    for (let entry = band.starts[item], end = band.starts[item + 1]; entry < end; entry++) {
      const value = costs[entry] + joining[clusters[entry] * classes];
      if (value >= least) continue;
      best = entry;
      least = value;
    }
    if (best == held) continue;
    band.move(item, best);
    pricing.cost += costs[best] - costs[held];
    ledger.shift(own, c, -1);
    ledger.shift(clusters[best], c, 1);
    pricing.refresh(own);
    pricing.refresh(clusters[best]);
  }
  band.space.work += <f64>(4 * (to - from) + band.starts[to] - band.starts[from]);
}

/** Returns the most by which a rule is missed, or is slack though priced, in units of `precision * size + 1` points. */
export function updateMultipliers(pricing: SharePricing, precision: f64): f64 {
  const ledger = pricing.ledger;
  let worst: f64 = 0;
  for (let j = 0, slot = 0; j < ledger.clusters; j++) {
    const reach = pricing.band.reach[j];
    const unit = pricing.units[j];
    for (let rule = 0; rule < ledger.rules; rule++, slot++) {
      const stiffness = pricing.stiffness[slot];
      const before = pricing.multipliers[slot];
      const slope = stiffness * ledger.excess(slot, ledger.value(j, rule) + before / stiffness);
      const miss = (slope - before) / stiffness;
      const last = pricing.misses[slot];
      pricing.misses[slot] = miss;
      if (slope == 0 && before == 0) continue;
      // The band cannot show what a longer step would do.
      pricing.multipliers[slot] = abs(slope - before) > reach ? before + copysign(reach, miss) : slope;
      worst = max(worst, abs(miss) / (precision * <f64>ledger.sizes[j] + 1));
      if (miss * last < 0 || abs(miss) < SLACK) {
        pricing.stiffness[slot] = max(SOFTEN * stiffness, SOFTEST * unit);
      } else if (abs(miss) < TYPICAL_MISS) {
        // Many small misses on one side add up to a large one, which soft rules would take for ever to mend.
        pricing.stiffness[slot] = stiffness > unit ? SOFTEN * stiffness : CREEP * stiffness;
      } else if (abs(miss) > 0.5 * abs(last) && last != 0 && abs(slope - before) < reach) {
        pricing.stiffness[slot] = min(STIFFEN * stiffness, STIFFEST * unit);
      }
    }
    pricing.refresh(j);
  }
  publishPrices(pricing);
  return worst;
}

/** The farthest that a price has moved since the band was built, in reaches. */
export function largestDrift(pricing: SharePricing): f64 {
  let largest: f64 = 0;
  for (let j = 0; j < pricing.ledger.clusters; j++) largest = max(largest, pricing.drift(j));
  return largest;
}

/** Widens the reach of the clusters whose prices have used it up, and narrows that of the others. */
export function adjustStretch(pricing: SharePricing, stretch: Doubles): void {
  for (let j = 0; j < pricing.ledger.clusters; j++) {
    stretch[j] = max(1, stretch[j] * min(2, max(0.7, 1.5 * pricing.drift(j))));
  }
}

/** The cost of the labels, with what they miss the rules by charged at the multipliers. */
export function estimatedValue(pricing: SharePricing): f64 {
  const band = pricing.band;
  let value = pricing.cost;
  for (let j = 0; j < pricing.ledger.clusters; j++) value -= pricing.credit(j);
  for (let cell = 0, cells = pricing.ledger.clusters * pricing.ledger.classes; cell < cells; cell++) {
    if (band.counts[cell]) value += <f64>band.counts[cell] * band.pricing.prices[cell];
  }
  return value;
}

/** The Lagrangian value: a lower bound on the cost while the prices are within the band's reach. */
export function dualValue(pricing: SharePricing): f64 {
  const band = pricing.band;
  let value = estimatedValue(pricing);
  for (let item = 0; item < band.items; item++) {
    const prices = band.pricing.prices.from(band.pricing.cell(band.points[item], 0));
    const held = band.held[item];
    const own = band.costs[held] + prices[band.clusters[held] * band.pricing.classes];
    let least = own;
    for (let entry = band.starts[item], end = band.starts[item + 1]; entry < end; entry++) {
      const option = band.costs[entry] + prices[band.clusters[entry] * band.pricing.classes];
      least = select(option, least, option < least);
    }
    value -= own - least;
  }
  band.space.work += <f64>(4 * band.items + band.entries);
  return value;
}
