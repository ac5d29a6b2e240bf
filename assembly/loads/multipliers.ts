// Prices by the method of multipliers. A sweep lets each point of the band take its best option under prices that
// answer every move at once, so tied points spread out; an update then makes those answers the new prices.
import { Doubles, Ints } from "../vec";
import { Ledger } from "./ledger";

/** The stiffness, in units of the price change that would by itself mend a miss. */
const STIFFNESS: f64 = 2;
/** The share of its cluster's reach that a price may use. */
const LEASH: f64 = 0.8;

/** Follows a scan. `grains` holds, per cluster, the change of toll that moves about one point. */
export function beginPricing(ledger: Ledger, grains: Doubles): void {
  ledger.recount();
  for (let j = 0; j <= ledger.k; j++) {
    for (let at = ledger.first(j), end = ledger.end(j); at < end; at++) {
      const limit = ledger.limit(at);
      const unit = (limit.unit = ledger.units[ledger.feature(j, at)]);
      limit.anchor = limit.price = ledger.prices[at];
      limit.floor = limit.price - (LEASH * ledger.band.reach[j]) / unit;
      limit.ceiling = limit.price + (LEASH * ledger.band.reach[j]) / unit;
      limit.stiffness = (STIFFNESS * grains[j]) / unit / unit;
      limit.softest = limit.stiffness / 16;
      limit.streak = limit.missed = 0;
    }
  }
}

/** The toll of point i in cluster j, with the sums taken halfway through its arrival (0.5) or its leaving (-0.5). */
function marginalToll(ledger: Ledger, i: i32, j: i32, half: f64): f64 {
  let toll: f64 = 0;
  for (let at = ledger.first(j), end = ledger.end(j); at < end; at++) {
    const limit = ledger.limit(at);
    const amount = ledger.amount(i, j, at);
    toll += amount * limit.slope(limit.sum + half * amount);
  }
  return toll;
}

export function sweepLoadRows(ledger: Ledger, from: i32, to: i32): void {
  const band = ledger.band;
  const simple = ledger.simple;
  for (let item = from; item < to; item++) {
    const i = band.points[item];
    const demand = ledger.demands[i];
    const held = band.held[item];
    let best = held;
    let least = Infinity;
    let current: f64 = 0;
    for (let entry = band.starts[item], end = band.starts[item + 1]; entry < end; entry++) {
      const j = band.clusters[entry];
      const half = select(-0.5, 0.5, entry == held);
      const limit = ledger.limit(j);
      const toll = j < simple ? demand * limit.slope(limit.sum + half * demand) : marginalToll(ledger, i, j, half);
      const value = band.costs[entry] + toll;
      current = select(value, current, entry == held);
      best = select(entry, best, value < least);
      least = select(value, least, value < least);
    }
    if (least < current) ledger.move(band, item, best);
  }
  band.space.work += 6 * ledger.effort * <f64>(band.starts[to] - band.starts[from]);
}

/** The largest miss, in points, of the limits that are not on load, as their prices see it. */
export function otherMiss(ledger: Ledger): f64 {
  let worst: f64 = 0;
  for (let j = ledger.simple; j <= ledger.k; j++) {
    for (let at = ledger.first(j) + <i32>(j < ledger.k), end = ledger.end(j); at < end; at++) {
      const limit = ledger.limit(at);
      worst = max(worst, abs(limit.wanted(limit.sum) - limit.price) / limit.stiffness);
    }
  }
  return worst;
}

/** By how many points all limits together are broken. */
export function totalMiss(ledger: Ledger): f64 {
  let total: f64 = 0;
  for (let at = 0, end = ledger.end(ledger.k); at < end; at++) {
    const limit = ledger.limit(at);
    total += max(0, max(limit.sum - limit.high, limit.low - limit.sum)) / limit.unit;
  }
  return total;
}

export function updatePrices(ledger: Ledger): void {
  const end = ledger.end(ledger.k);
  for (let at = 0; at < end; at++) {
    const limit = ledger.limit(at);
    const price = limit.slope(limit.sum);
    const miss = (price - limit.price) / limit.stiffness / limit.unit;
    ledger.prices[at] = limit.price = price;
    limit.missed += miss;
    if (miss == 0) continue;
    // A price that keeps its direction has far to go, and one that turns is stepping over a point.
    if (miss * limit.streak < 0) {
      limit.stiffness = max(limit.softest, 0.7 * limit.stiffness);
      limit.streak = 0;
    }
    limit.streak += copysign(1, miss);
    const stiffest = max(limit.stiffness, (limit.ceiling - limit.floor) / limit.unit / 16);
    if (abs(limit.streak) > 2 && abs(miss) > 0.7) limit.stiffness = min(1.4 * limit.stiffness, stiffest);
  }
  ledger.band.space.work += 60 + 15 * <f64>end;
}

/**
 * Between turns of flow and multipliers, which can take very small steps where both kinds of price have to rise
 * together: doubles the step of each price but those of load while it keeps its direction, and halves it when it turns.
 */
export function hurryPrices(ledger: Ledger, afresh: bool): void {
  for (let j = ledger.simple; j <= ledger.k; j++) {
    for (let at = ledger.first(j) + <i32>(j < ledger.k), end = ledger.end(j); at < end; at++) {
      const limit = ledger.limit(at);
      const step = limit.price - limit.anchor;
      const pace = afresh ? 0 : limit.pace * (step * limit.pace > 0 ? 2 : -0.4);
      const hurried = abs(pace) > abs(step) && step != 0 ? limit.anchor + pace : limit.price;
      // A price comes to rest at 0 before it changes sides.
      const price = hurried * limit.price > 0 ? min(max(hurried, limit.floor), limit.ceiling) : 0;
      limit.pace = price - limit.anchor;
      ledger.prices[at] = limit.anchor = limit.price = price;
    }
  }
}

/** The largest sum of one limit's misses since the last call. Those of a price that has arrived cancel out. */
export function takeMisses(ledger: Ledger): f64 {
  let worst: f64 = 0;
  for (let at = 0, end = ledger.end(ledger.k); at < end; at++) {
    worst = max(worst, abs(ledger.limit(at).missed));
    ledger.limit(at).missed = 0;
  }
  return worst;
}

/** Also marks the clusters where a price other than that of load has run out of reach. */
export function markLeashed(ledger: Ledger, marks: Ints): void {
  for (let j = ledger.simple; j <= ledger.k; j++) {
    for (let at = ledger.first(j) + <i32>(j < ledger.k), end = ledger.end(j); at < end; at++) {
      const limit = ledger.limit(at);
      const wanted = limit.wanted(limit.sum);
      if (limit.price == limit.ceiling ? wanted > limit.price : limit.price == limit.floor && wanted < limit.price)
        marks[j] = 1;
    }
  }
}

/** What to add to the labels' cost for the Lagrangian value of the published prices. */
export function dualCorrection(ledger: Ledger): f64 {
  const band = ledger.band;
  let correction: f64 = 0;
  for (let at = 0, end = ledger.end(ledger.k); at < end; at++) correction += ledger.limit(at).charge;
  for (let item = 0; item < band.items; item++) {
    const i = band.points[item];
    let least = Infinity;
    for (let entry = band.starts[item], end = band.starts[item + 1]; entry < end; entry++) {
      least = min(least, band.costs[entry] + band.pricing.price(i, band.clusters[entry]));
    }
    correction += least - (band.costs[band.held[item]] + band.pricing.price(i, band.labels[i]));
  }
  band.space.work += 4 * <f64>band.entries;
  return correction;
}

/** After the centers have moved: updates the costs of some items, and leaves their labels to the sweeps. */
export function refreshRows(ledger: Ledger, from: i32, to: i32): void {
  const band = ledger.band;
  for (let item = from; item < to; item++) {
    for (let entry = band.starts[item], end = band.starts[item + 1]; entry < end; entry++) {
      band.costs[entry] = band.space.cost(band.points[item], band.clusters[entry]);
    }
  }
  band.space.work += <f64>(band.starts[to] - band.starts[from]) * (band.space.costWork + 1);
}
