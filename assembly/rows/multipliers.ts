// The linear relaxation, by the method of multipliers. In the augmented Lagrangian each slot charges
//
//   rho / 2 * (how far `value + multiplier / rho` lies outside its limits)^2
//
// A sweep lets each item of the band take its best option under these charges, one after another, so that tied points
// split instead of moving as a herd. Then each multiplier becomes the slope of its charge.
import { create } from "../arena";
import { Band } from "../flow/band";
import { Doubles, Vec } from "../vec";
import { Activities, publishPrices } from "./activities";

/** Each rho tunes itself by these factors, so that its row is missed by about a point. */
const RAISE: f64 = 1.6;
const CREEP: f64 = 1.05;
const LOWER: f64 = 0.75;
/** Its range, in units of the rho at which a miss of one point moves one point. */
const LEAST_RHO: f64 = 0.02;
const GREATEST_RHO: f64 = 1e30;

@unmanaged
export class MultiplierMethod {
  band: Band;
  activities: Activities;
  /** Per cluster: about what its price has to change by to move one point. */
  spacings: Doubles;
  /** Per slot: the penalty parameter, and the last miss in points. */
  rhos: Doubles;
  misses: Doubles;
  /** Per cell: what one point more, or less, would add to the charges of the rows on classes. */
  joining: Doubles;
  leaving: Doubles;
  extras: Doubles;
  /** The prices that the band was built for. */
  anchors: Doubles;
  loadAnchors: Doubles;

  @inline naturalRho(j: i32, row: i32): f64 {
    const unit = this.activities.units[row];
    return this.spacings[j] / unit / unit;
  }

  @inline slope(slot: i32, value: f64): f64 {
    const activities = this.activities;
    const above = activities.multipliers[slot] + this.rhos[slot] * (value - activities.highs[slot]);
    const below = activities.multipliers[slot] + this.rhos[slot] * (value - activities.lows[slot]);
    return select(above, select(below, 0.0, below < 0), above > 0);
  }

  /** The charge on point i's demands in cluster j, at the loads halfway through its arrival (0.5) or leaving (-0.5). */
  @inline loadCharge(i: i32, j: i32, half: f64): f64 {
    const activities = this.activities;
    let charge: f64 = 0;
    for (let row = 0, slot = j * activities.width; row < activities.loads; row++, slot++) {
      const demand = this.band.pricing.demand(i, row);
      charge += demand * this.slope(slot, activities.sums[slot] + half * demand);
    }
    return charge;
  }

  /** Brings a cluster's `joining` (+1) or `leaving` (-1) up to date. */
  @inline private quote(j: i32, sign: f64, quotes: Doubles): void {
    const activities = this.activities;
    let base: f64 = 0;
    for (let row = activities.loads, slot = j * activities.width + row; row < activities.width; row++, slot++) {
      const rho = this.rhos[slot];
      const value = activities.value(j, row) + activities.multipliers[slot] / rho;
      const stranger = value + sign * activities.offsets[row];
      const now = activities.excess(slot, value);
      const without = activities.excess(slot, stranger);
      const within = activities.excess(slot, stranger + sign);
      base += 0.5 * rho * (without - now) * (without + now);
      this.extras[row] = 0.5 * rho * (within - without) * (within + without);
    }
    activities.spread(base, this.extras, quotes.from(j * activities.classes));
  }

  refresh(j: i32): void {
    if (j < this.activities.simple) return;
    this.quote(j, 1, this.joining);
    this.quote(j, -1, this.leaving);
    this.band.space.work += <f64>(12 * this.activities.width + 4 * this.activities.classes);
  }
}

export function createMultiplierMethod(activities: Activities, spacings: Doubles): MultiplierMethod {
  const method = create<MultiplierMethod>();
  const clusters = activities.k + 1;
  method.band = activities.band;
  method.activities = activities;
  method.spacings = spacings;
  method.rhos = Vec.create<f64>(clusters, activities.width);
  method.misses = Vec.create<f64>(clusters, activities.width);
  method.joining = Vec.create<f64>(clusters, activities.classes);
  method.leaving = Vec.create<f64>(clusters, activities.classes);
  method.extras = Vec.create<f64>(activities.width);
  method.anchors = Vec.create<f64>(clusters, activities.classes);
  method.loadAnchors = Vec.create<f64>(clusters, activities.loads);
  return method;
}

/** Multiplies each rho by a factor, and then brings it into a range of multiples of its natural value. */
export function scaleRhos(method: MultiplierMethod, factor: f64, least: f64, most: f64): void {
  for (let j = 0, slot = 0; j <= method.activities.k; j++) {
    for (let row = 0; row < method.activities.width; row++, slot++) {
      const natural = method.naturalRho(j, row);
      method.rhos[slot] = min(max(factor * method.rhos[slot], least * natural), most * natural);
    }
  }
}

/** Follows a scan. */
export function anchorMultipliers(method: MultiplierMethod): void {
  const activities = method.activities;
  const pricing = method.band.pricing;
  activities.recount();
  method.anchors.copy(pricing.prices, (activities.k + 1) * activities.classes);
  method.loadAnchors.copy(pricing.loadPrices, (activities.k + 1) * activities.loads);
}

/** Sweeps items `from` to `to`, in a pass that starts at 0. */
export function sweepItems(method: MultiplierMethod, from: i32, to: i32): void {
  const band = method.band;
  const activities = method.activities;
  const classes = activities.classes;
  const loaded = activities.loads > 0;
  const clusters = band.clusters;
  const costs = band.costs;
  if (from == 0) for (let j = 0; j <= activities.k; j++) method.refresh(j);
  for (let item = from; item < to; item++) {
    const i = band.points[item];
    const c = activities.classOf(i);
    const joining = method.joining.from(c);
    const held = band.held[item];
    const own = clusters[held];
    let best = held;
    let least = costs[held] - method.leaving[own * classes + c] + (loaded ? method.loadCharge(i, own, -0.5) : 0);
    for (let entry = band.starts[item], end = band.starts[item + 1]; entry < end; entry++) {
      let value = costs[entry] + joining[clusters[entry] * classes];
      if (loaded && entry != held) value += method.loadCharge(i, clusters[entry], 0.5);
      if (value >= least || entry == held) continue;
      best = entry;
      least = value;
    }
    if (best == held) continue;
    activities.move(band, item, best);
    method.refresh(own);
    method.refresh(clusters[best]);
  }
  band.space.work += <f64>(4 * (to - from) + (1 + 5 * activities.loads) * (band.starts[to] - band.starts[from]));
}

/**
 * The most by which a row from `first` on is missed, or is slack though priced, in units of `precision * size + 1`
 * points.
 */
export function worstMiss(method: MultiplierMethod, first: i32, precision: f64): f64 {
  const activities = method.activities;
  let worst: f64 = 0;
  for (let j = 0; j <= activities.k; j++) {
    for (let row = first, slot = j * activities.width + row; row < activities.width; row++, slot++) {
      const step = method.slope(slot, activities.value(j, row)) - activities.multipliers[slot];
      const scale = method.rhos[slot] * activities.units[row] * (precision * <f64>activities.sizes[j] + 1);
      worst = max(worst, abs(step) / scale);
    }
  }
  return worst;
}

export function updateMultipliers(method: MultiplierMethod): void {
  const activities = method.activities;
  for (let j = 0, slot = 0; j <= activities.k; j++) {
    for (let row = 0; row < activities.width; row++, slot++) {
      const unit = activities.units[row];
      const rho = method.rhos[slot];
      const before = activities.multipliers[slot];
      const slope = method.slope(slot, activities.value(j, row));
      const miss = (slope - before) / rho / unit;
      const last = method.misses[slot];
      method.misses[slot] = miss;
      if (slope == 0 && before == 0) continue;
      // The band cannot show what a longer step would do.
      const longest = method.band.reach[j] / unit;
      const clipped = abs(slope - before) > longest;
      activities.multipliers[slot] = clipped ? before + copysign(longest, miss) : slope;
      const natural = method.naturalRho(j, row);
      if (miss * last < 0 || abs(miss) < 1e-8) {
        method.rhos[slot] = max(LOWER * rho, LEAST_RHO * natural);
      } else if (abs(miss) < 1) {
        // Many small misses on one side add up to a large one, which a small rho would take for ever to mend.
        method.rhos[slot] = rho > natural ? LOWER * rho : CREEP * rho;
      } else if (abs(miss) > 0.5 * abs(last) && last != 0 && !clipped) {
        method.rhos[slot] = min(RAISE * rho, GREATEST_RHO * natural);
      }
    }
  }
  publishPrices(activities);
}

/** Writes how far each cluster's prices have moved since the band was built, in reaches. Returns the farthest. */
export function measureDrifts(method: MultiplierMethod, drifts: Doubles): f64 {
  const activities = method.activities;
  const pricing = method.band.pricing;
  const k = activities.k;
  let farthest: f64 = 0;
  for (let j = 0, cell = 0; j <= k; j++) {
    let largest: f64 = 0;
    for (let c = 0; c < activities.classes; c++, cell++) {
      // A closed cell gives NaN.
      const moved = abs(pricing.prices[cell] - method.anchors[cell]);
      if (moved > largest) largest = moved;
    }
    for (let row = 0, at = j; row < activities.loads; row++, at += k + 1) {
      largest = max(largest, abs(pricing.loadPrices[at] - method.loadAnchors[at]) * activities.units[row]);
    }
    drifts[j] = largest > 0 ? largest / method.band.reach[j] : 0;
    farthest = max(farthest, drifts[j]);
  }
  return farthest;
}

export function costChange(activities: Activities): f64 {
  return activities.change;
}

export function lagrangianTerms(activities: Activities): f64 {
  let value: f64 = 0;
  for (let j = 0, slot = 0; j <= activities.k; j++) {
    for (let row = 0; row < activities.width; row++, slot++) value += activities.term(slot, activities.value(j, row));
  }
  return value;
}

/** What the items would save by each taking its best option at the published prices. */
export function reducedCostHeld(band: Band): f64 {
  const pricing = band.pricing;
  let sum: f64 = 0;
  for (let item = 0; item < band.items; item++) {
    const i = band.points[item];
    const own = band.costs[band.held[item]] + pricing.price(i, band.labels[i]);
    let least = own;
    for (let entry = band.starts[item], end = band.starts[item + 1]; entry < end; entry++) {
      const option = band.costs[entry] + pricing.price(i, band.clusters[entry]);
      least = select(option, least, option < least);
    }
    sum += own - least;
  }
  band.space.work += <f64>(4 * band.items + 2 * band.entries);
  return sum;
}
