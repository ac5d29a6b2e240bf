// What replacing a center by a site would change, for all centers at once, from each point's two best options. This is
// the bookkeeping of Schubert and Rousseeuw's FasterPAM, on costs plus prices.
//
// Without prices the figures are exact. With them they are Lagrangian bounds: the prices that points pay are credited
// back to each cluster, as far as its limits allow, so the true change is no better than the estimate.
import { create } from "../arena";
import { Ranks } from "../flow/ranks";
import { selectRank } from "../select";
import { Columns, openSite } from "../space/columns";
import { Space } from "../space/space";
import { Doubles, Ints, Vec } from "../vec";
import { keepLanes } from "./lanes";

@unmanaged
export class Swaps {
  space: Space;
  ranks: Ranks;
  columns: Columns;
  /** The first centers, which are never replaced. */
  locked: i32;
  /** Optional, where sizes are the only limits: per cluster, and the most points per site. */
  lows: Ints;
  highs: Ints;
  capacities: Doubles;

  priced: bool;
  /** Per cluster: the prices that its points pay, and the change if it closed with nothing in its place. */
  credits: Doubles;
  losses: Doubles;
  /** The last estimate: the change per center replaced, and the cluster whose prices the site took. */
  changes: Doubles;
  host: i32;
  values: Doubles;

  @inline fallback(i: i32): f64 {
    const second = this.ranks.seconds[i];
    return second < Infinity ? second : this.ranks.firsts[i];
  }

  /** Sums the losses afresh, and returns the total of all points' best values. */
  sumLosses(): f64 {
    const ranks = this.ranks;
    let total: f64 = 0;
    this.losses.copy(this.credits, this.space.k + 1);
    for (let i = 0, count = this.space.count; i < count; i++) {
      this.losses[ranks.winners[i]] += this.fallback(i) - ranks.firsts[i];
      total += ranks.firsts[i];
    }
    this.space.work += 2 * <f64>this.space.count;
    return total;
  }

  /** Counts a point that the site would serve if its best center closed. Returns its gain if that stays open. */
  @inline attract(i: i32, value: f64): f64 {
    const first = this.ranks.firsts[i];
    const gain = value - first;
    const saved = f64x2.extract_lane(f64x2.pmin(f64x2.splat(gain), f64x2.splat(0)), 0);
    this.changes[this.ranks.winners[i]] += value - saved - this.fallback(i);
    return saved;
  }

  /** For a price that is the same for all points. Most points are too far to matter, so they are tested in fours. */
  attractAll(column: Doubles, price: f64): f64 {
    const seconds = this.ranks.seconds;
    const count = this.space.count;
    const prices = f64x2.splat(price);
    const near = changetype<Ints>(this.values);
    let found = 0;
    let i = 0;
    for (; i + 4 <= count; i += 4) {
      const low = f64x2.lt(f64x2.add(column.from(i).quad(0), prices), seconds.from(i).quad(0));
      const high = f64x2.lt(f64x2.add(column.from(i).quad(1), prices), seconds.from(i).quad(1));
      found += inline.always(keepLanes(near.from(found), i, low, high));
    }
    for (; i < count; i++) if (column[i] + price < seconds[i]) near[found++] = i;
    let gain: f64 = 0;
    for (let at = 0; at < found; at++) gain += this.attract(near[at], column[near[at]] + price);
    this.space.work += 0.35 * <f64>count + 2.5 * <f64>found;
    return gain;
  }

  /** The cluster in whose territory a site lies. */
  hostOf(column: Doubles): i32 {
    let nearest = 0;
    let least = Infinity;
    for (let i = 0, count = this.space.count; i < count; i++) {
      if (column[i] >= least) continue;
      least = column[i];
      nearest = i;
    }
    this.space.work += 0.6 * <f64>this.space.count;
    const winner = this.ranks.winners[nearest];
    return winner < this.space.k ? winner : this.ranks.runnersUp[nearest] % this.space.k;
  }

  most(j: i32, site: i32): i32 {
    return this.capacities.exists ? <i32>min(<f64>this.highs[j], this.capacities[site]) : this.highs[j];
  }
}

export function createSwaps(
  ranks: Ranks,
  columns: Columns,
  locked: i32,
  lows: Ints,
  highs: Ints,
  capacities: Doubles,
  changes: Doubles,
): Swaps {
  const space = ranks.space;
  const swaps = create<Swaps>();
  swaps.space = space;
  swaps.ranks = ranks;
  swaps.columns = columns;
  swaps.locked = locked;
  swaps.lows = lows;
  swaps.highs = highs;
  swaps.capacities = capacities;
  swaps.credits = Vec.create<f64>(space.k + 1);
  swaps.losses = Vec.create<f64>(space.k + 1);
  swaps.changes = changes;
  swaps.values = Vec.create<f64>(space.total + 4);
  return swaps;
}

/** Call with current ranks, and the labels that go with the prices. Returns the Lagrangian value of the centers. */
export function prepareSwaps(swaps: Swaps, labels: Ints, priced: bool): f64 {
  const space = swaps.space;
  let credit: f64 = 0;
  swaps.priced = priced;
  swaps.credits.clear(space.k + 1);
  if (priced) for (let i = 0; i < space.count; i++) swaps.credits[labels[i]] += swaps.ranks.pricing.price(i, labels[i]);
  for (let j = 0; j <= space.k; j++) credit += swaps.credits[j];
  return swaps.sumLosses() - credit;
}

/** Fills `changes` for a site, and returns the center that it would replace best. Some center must be unlocked. */
export function estimateSwaps(swaps: Swaps, site: i32): i32 {
  const space = swaps.space;
  const k = space.k;
  const pricing = swaps.ranks.pricing;
  const column = swaps.columns.of(site);
  const changes = swaps.changes;
  changes.copy(swaps.losses, k + 1);
  const host = swaps.priced ? swaps.hostOf(column) : 0;
  const price = pricing.prices[host];
  let gain: f64 = 0;
  if (pricing.varies) {
    for (let i = 0; i < space.count; i++) {
      const value = column[i] + pricing.price(i, host);
      if (value < swaps.ranks.seconds[i]) gain += swaps.attract(i, value);
    }
    space.work += 4 * <f64>space.count;
  } else {
    gain = swaps.attractAll(column, price);
  }
  swaps.host = host;
  space.work += 20 + <f64>k;

  const bySize = swaps.priced && swaps.highs.exists;
  let best = swaps.locked;
  let least = Infinity;
  for (let j = swaps.locked; j < k; j++) {
    const credit = bySize ? price * <f64>(price > 0 ? swaps.most(j, site) : swaps.lows[j]) : swaps.credits[host];
    const change = changes[j] + gain - credit;
    changes[j] = change;
    if (change >= least) continue;
    least = change;
    best = j;
  }
  return best;
}

/** The estimate for one swap under the site's own best price. Only where sizes are the only limits. */
export function tightenSwap(swaps: Swaps, site: i32, j: i32): f64 {
  const ranks = swaps.ranks;
  const count = swaps.space.count;
  const column = swaps.columns.of(site);
  const values = swaps.values;
  if (swaps.most(j, site) < swaps.lows[j]) return Infinity;
  let keen = 0;
  for (let i = 0; i < count; i++) {
    values[i] = column[i] - (ranks.winners[i] == j ? swaps.fallback(i) : ranks.firsts[i]);
    keen += (<i32>(values[i] < 0)) | (<i32>(ranks.seconds[i] == Infinity));
  }
  const taken = min(max(keen, swaps.lows[j]), min(swaps.most(j, site), count));
  if (taken > 0 && taken < count) selectRank(values, Vec.none<i32>(), count, taken - 1);
  let change = swaps.losses[j];
  for (let at = 0; at < taken; at++) change += values[at];
  swaps.space.work += 10 * <f64>count;
  return change;
}

/** The first of the listed sites, `from` to `to`, that is not taken and may change the cost by less than `below`. */
export function nextSwap(swaps: Swaps, sites: Ints, taken: Ints, from: i32, to: i32, below: f64): i32 {
  for (let at = from; at < to; at++) {
    if (!taken[sites[at]] && swaps.changes[estimateSwaps(swaps, sites[at])] < below) return at;
  }
  return to;
}

/** Without prices: puts center j on a site and updates the ranks. Returns the new cost. */
export function applySwap(swaps: Swaps, j: i32, site: i32): f64 {
  const ranks = swaps.ranks;
  const column = swaps.columns.of(site);
  openSite(swaps.columns, j, site);
  for (let i = 0, count = swaps.space.count; i < count; i++) {
    if (ranks.winners[i] != j && ranks.runnersUp[i] != j) ranks.admit(i, j, column[i]);
    else ranks.rankExactly(i);
  }
  swaps.space.work += 2 * <f64>swaps.space.count;
  return swaps.sumLosses();
}

export function swapHost(swaps: Swaps, site: i32): i32 {
  return swaps.hostOf(swaps.columns.of(site));
}
