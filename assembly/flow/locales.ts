// With many centers in few dimensions, a point need not meet them all. Points are arranged so that each run of them
// lies in a small ball, and the triangle inequality rules out the centers that are too far from the ball.
import { create } from "../arena";
import { greater, lesser } from "../search/lanes";
import { selectRank } from "../select";
import { swapPoints } from "../space/load";
import { distance, isSpherical, Norm, normalize, planarSquare } from "../space/norm";
import { Space } from "../space/space";
import { Doubles, Ints, Vec } from "../vec";
import { Pricing } from "./pricing";

/** The points in a run, and in the larger run whose shortlist it starts from. */
const SMALL = 32;
const LARGE = 512;

@unmanaged
export class Locales {
  pricing: Pricing;
  arranged: bool;
  middle: Doubles;
  lowest: Doubles;
  everyone: Ints;
  /** The centers that may matter to the current large run. */
  regional: Ints;
  regionalSize: i32;
  /** Per center, for the current pass: the least and the greatest that its price may become for any point. */
  cheapest: Doubles;
  dearest: Doubles;

  /** Whether each run gets a panel and prices of its own. Otherwise those of a pass's first point serve all. */
  @inline get shortlists(): bool {
    return this.arranged && !this.pricing.space.table.exists;
  }

  spanPrices(reach: Doubles): void {
    const pricing = this.pricing;
    for (let j = 0; j < pricing.space.k; j++) {
      let cheapest = Infinity;
      let dearest = -Infinity;
      for (let c = 0; c < pricing.classes; c++) {
        cheapest = min(cheapest, pricing.prices[j * pricing.classes + c]);
        dearest = max(dearest, pricing.prices[j * pricing.classes + c]);
      }
      for (let load = 0; load < pricing.loads; load++) {
        const price = pricing.loadPrice(j, load) * pricing.largestDemands[load];
        cheapest += min(0, price);
        dearest += max(0, price);
      }
      this.cheapest[j] = cheapest - reach[j];
      this.dearest[j] = dearest + reach[j];
    }
  }

  /** Writes to `kept` those of the listed centers that a point from `from` to `to` could want, and counts them. */
  shortlist(listed: Ints, size: i32, kept: Ints, from: i32, to: i32): i32 {
    const space = this.pricing.space;
    const dimensions = space.dimensions;
    const middle = this.middle;
    middle.clear(dimensions);
    for (let i = from; i < to; i++) for (let t = 0; t < dimensions; t++) middle[t] += space.point(i)[t];
    for (let t = 0; t < dimensions; t++) middle[t] /= <f64>(to - from);
    if (isSpherical(space.norm) && !normalize(middle, dimensions)) middle.copy(space.point(from), dimensions);
    let radius: f64 = 0;
    let lightest = from;
    let heaviest = from;
    for (let i = from; i < to; i++) {
      radius = max(radius, distance(space.norm, space.point(i), middle, dimensions));
      if (space.weight(i) < space.weight(lightest)) lightest = i;
      if (space.weight(i) > space.weight(heaviest)) heaviest = i;
    }

    const planar = space.norm == Norm.Euclidean && dimensions == 2;
    let threshold = Infinity;
    for (let at = 0; at < size; at++) {
      const j = listed[at];
      const center = space.center(j);
      const apart = planar ? sqrt(planarSquare(middle, center)) : distance(space.norm, middle, center, dimensions);
      const spread = radius + 1e-7 * (apart + radius);
      this.lowest[at] = space.charge(lightest, space.raised(greater(0, apart - spread))) + this.cheapest[j];
      threshold = lesser(threshold, space.charge(heaviest, space.raised(apart + spread)) + this.dearest[j]);
    }
    let count = 0;
    for (let at = 0; at < size; at++) {
      kept[count] = listed[at];
      count += <i32>!(this.lowest[at] > threshold);
    }
    space.work += <f64>(size + to - from) * (space.pairWork + 5);
    return count;
  }
}

export function createLocales(pricing: Pricing, arranged: bool): Locales {
  const k = pricing.space.k;
  const locales = create<Locales>();
  locales.pricing = pricing;
  locales.arranged = arranged;
  if (!arranged) return locales;
  locales.middle = Vec.create<f64>(pricing.space.dimensions);
  locales.lowest = Vec.create<f64>(k);
  locales.cheapest = Vec.create<f64>(k);
  locales.dearest = Vec.create<f64>(k);
  locales.regional = Vec.create<i32>(k);
  locales.everyone = Vec.create<i32>(k);
  for (let j = 0; j < k; j++) locales.everyone[j] = j;
  return locales;
}

/**
 * Readies the pricing's panel for points from `first` on, and returns where its validity ends, at `to` at the latest.
 * A pass starts at 0 and goes up without moving centers or prices.
 */
export function focusPanel(locales: Locales, reach: Doubles, first: i32, to: i32): i32 {
  const pricing = locales.pricing;
  const space = pricing.space;
  const panel = pricing.panel;
  if (!locales.shortlists) {
    if (first == 0) {
      panel.packAll();
      pricing.refresh();
    }
    return to;
  }
  if (first == 0) locales.spanPrices(reach);
  if (first % LARGE == 0) {
    const end = min(first + LARGE, space.count);
    locales.regionalSize = locales.shortlist(locales.everyone, space.k, locales.regional, first, end);
  }
  const end = min((first / SMALL + 1) * SMALL, to);
  panel.size = locales.shortlist(locales.regional, locales.regionalSize, panel.clusters, first, end);
  panel.pack();
  pricing.refresh();
  return end;
}

/** Arranges points `from` to `to` by halving them, at the boundaries of runs, along their widest coordinate. */
export function arrangePoints(space: Space, from: i32, to: i32): void {
  const count = to - from;
  const keys = Vec.create<f64>(count);
  const wanted = Vec.create<i32>(count);
  for (let at = 0; at < count; at++) wanted[at] = from + at;
  halve(space, keys, wanted, from, count);
  for (let at = 0; at < count; at++) wanted[at] = space.order[wanted[at]];
  for (let at = 0; at < count; at++) swapPoints(space, from + at, space.position[wanted[at]]);
  keys.release();
  wanted.release();
}

function halve(space: Space, keys: Doubles, points: Ints, from: i32, count: i32): void {
  const run = count > LARGE + LARGE / 2 || from / LARGE != (from + count - 1) / LARGE ? LARGE : SMALL;
  if (from / run == (from + count - 1) / run) return;
  const middle = ((from + count / 2 + run / 2) / run) * run;
  const cut = min(max(middle, (from / run + 1) * run), ((from + count - 1) / run) * run) - from;
  const axis = widestAxis(space, points, count);
  for (let at = 0; at < count; at++) keys[at] = space.point(points[at])[axis];
  selectRank(keys, points, count, cut);
  halve(space, keys, points, from, cut);
  halve(space, keys, points.from(cut), from + cut, count - cut);
}

/** The coordinate in which some points vary the most, judged by at most about a hundred of them. */
export function widestAxis(space: Space, points: Ints, count: i32): i32 {
  const step = 1 + count / 100;
  let axis = 0;
  let widest: f64 = 0;
  for (let t = 0; t < space.dimensions; t++) {
    const first = space.point(points[0])[t];
    let sum: f64 = 0;
    let squares: f64 = 0;
    for (let at = 0; at < count; at += step) {
      const value = space.point(points[at])[t] - first;
      sum += value;
      squares += value * value;
    }
    const spread = squares - (sum * sum) / <f64>((count + step - 1) / step);
    if (spread <= widest) continue;
    widest = spread;
    axis = t;
  }
  return axis;
}
