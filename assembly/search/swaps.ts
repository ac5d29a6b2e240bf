// What replacing a center by a site would change, for all centers at once: losses.ts on costs plus prices.
//
// Without prices the figures are the true changes. Over n points and exact ranks, each is off by no more than the larger
// of a thousandth of itself and 2 (n + 3) ε times the cost, whatever the scales of the costs.
//
// With prices they are Lagrangian bounds: the prices that points pay are credited back to each cluster, as far as its
// limits allow, so the true change is no better than the estimate.
import { create } from "../arena";
import { Ranks } from "../flow/ranks";
import { selectRank } from "../select";
import { Columns, openSite } from "../space/columns";
import { Space } from "../space/space";
import { Doubles, Ints, Vec } from "../vec";
import { greater, keepLanes, lesser } from "./lanes";
import { Losses } from "./losses";

/** An estimated rank that is off by more than this share of its value is worked out exactly. */
const RANK_PRECISION: f64 = 1e-3;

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
  /** Per cluster: the prices that its points pay. */
  credits: Doubles;
  losses: Losses;
  /** The sum of all points' best values, whether each has a second option, and whether any loss `cancels`. */
  total: f64;
  allBacked: bool;
  cancels: bool;
  /** The last estimate: the change per center replaced. */
  changes: Doubles;
  values: Doubles;

  /** A point with one option only counts as losing nothing with it, until a site is offered in its place. */
  @inline fallback(i: i32): f64 {
    const second = this.ranks.seconds[i];
    return second < Infinity ? second : this.ranks.firsts[i];
  }

  /** Sums the losses afresh, and returns the total of all points' best values. */
  sumLosses(): f64 {
    const ranks = this.ranks;
    const losses = this.losses;
    let total: f64 = 0;
    let allBacked = true;
    losses.clear();
    for (let i = 0, count = this.space.count; i < count; i++) {
      losses.add(ranks.winners[i], ranks.firsts[i], this.fallback(i));
      total += ranks.firsts[i];
      if (ranks.seconds[i] == Infinity) allBacked = false;
    }
    this.allBacked = allBacked;
    this.cancels = false;
    for (let j = 0; j < this.space.k; j++) if (losses.cancels(j, total)) this.cancels = true;
    this.space.work += 2 * <f64>this.space.count;
    return (this.total = total);
  }

  /** Offers a site at a price that is the same for all points. Most are too far to matter, so they are tested in fours. */
  offerAtPrice(column: Doubles, price: f64): f64 {
    const firsts = this.ranks.firsts;
    const seconds = this.ranks.seconds;
    const winners = this.ranks.winners;
    const losses = this.losses;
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
    for (let at = 0; at < found; at++) {
      const point = near[at];
      gain += losses.offer(winners[point], f64x2(firsts[point], seconds[point]), column[point] + price);
    }
    this.space.work += 0.35 * <f64>count + 2.5 * <f64>found;
    return gain;
  }

  /** The same at the prices of `host`, where they differ between points. */
  offerAtPrices(column: Doubles, host: i32): f64 {
    const ranks = this.ranks;
    const pricing = ranks.pricing;
    const count = this.space.count;
    let gain: f64 = 0;
    for (let i = 0; i < count; i++) {
      const value = column[i] + pricing.price(i, host);
      const second = ranks.seconds[i];
      if (value < second) gain += this.losses.offer(ranks.winners[i], f64x2(ranks.firsts[i], second), value);
    }
    this.space.work += 4 * <f64>count;
    return gain;
  }

  /**
   * Does without the losses, by meeting every point. Returns the gain, and leaves in `changes` what each cluster's points
   * would pay more with the site in its place. No term of these sums is negative, so nothing cancels.
   */
  sumDirectly(column: Doubles, host: i32): f64 {
    const ranks = this.ranks;
    const pricing = ranks.pricing;
    const changes = this.changes;
    const count = this.space.count;
    let gain: f64 = 0;
    changes.clear(this.space.k + 1);
    for (let i = 0; i < count; i++) {
      const first = ranks.firsts[i];
      const value = lesser(column[i] + pricing.price(i, host), ranks.seconds[i]);
      gain += greater(first - value, 0);
      if (value < Infinity) changes[ranks.winners[i]] += greater(value - first, 0);
    }
    this.space.work += 4 * <f64>count;
    return gain;
  }

  /** Completes `changes`, after an offer or a `direct` sum, and returns the center with the least. */
  @inline choose(site: i32, host: i32, gain: f64, direct: bool): i32 {
    const losses = this.losses;
    const credits = this.credits;
    const changes = this.changes;
    const price = this.ranks.pricing.prices[host];
    const bySize = this.priced && this.highs.exists;
    let best = this.locked;
    let least = Infinity;
    for (let j = best, k = this.space.k; j < k; j++) {
      const credit = bySize ? price * <f64>(price > 0 ? this.most(j, site) : this.lows[j]) : credits[host];
      const change = (direct ? changes[j] - gain : losses.change(j, gain)) + (credits[j] - credit);
      changes[j] = change;
      if (change >= least) continue;
      least = change;
      best = j;
    }
    return best;
  }

  /** Of the `changes` that came from an offer. */
  get isUncertain(): bool {
    const count = this.space.count;
    for (let j = this.locked, k = this.space.k; j < k; j++) {
      if (this.losses.isUncertain(j, this.changes[j], count, this.total)) return true;
    }
    return false;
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
  swaps.losses = Losses.create(space.k);
  swaps.changes = changes;
  swaps.values = Vec.create<f64>(space.total + 4);
  return swaps;
}

/**
 * Ranks that are not read from a table are in single precision, which cannot tell near centers apart far from the
 * middle of the data. Makes those of points `from` to `to` exact: `all` of them, or those that are visibly off.
 */
export function refineRanks(swaps: Swaps, from: i32, to: i32, all: bool): void {
  const ranks = swaps.ranks;
  const space = swaps.space;
  for (let i = from; i < to; i++) {
    const exact = space.cost(i, ranks.winners[i]) + ranks.pricing.price(i, ranks.winners[i]);
    if (all || abs(ranks.firsts[i] - exact) > RANK_PRECISION * abs(exact)) ranks.rankExactly(i);
  }
  space.work += <f64>(to - from) * space.costWork;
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
  const pricing = swaps.ranks.pricing;
  const column = swaps.columns.of(site);
  const host = swaps.priced ? swaps.hostOf(column) : 0;
  swaps.space.work += 20 + <f64>swaps.space.k;
  if (swaps.allBacked) {
    swaps.losses.beginSite();
    const gain = pricing.varies ? swaps.offerAtPrices(column, host) : swaps.offerAtPrice(column, pricing.prices[host]);
    const best = swaps.choose(site, host, gain, false);
    if (!swaps.cancels || !swaps.isUncertain) return best;
  }
  return swaps.choose(site, host, swaps.sumDirectly(column, host), true);
}

/** A bound for one swap under the site's own best price. Only where sizes are the only limits. */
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
  // Less its rounding, the estimate remains a bound.
  let change = swaps.credits[j] + swaps.losses.removal[j] - swaps.losses.error(j, count, swaps.total);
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
