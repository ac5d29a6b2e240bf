// The pass over all points that labels them and builds the band. Estimates rule options out; what is left is decided
// in double precision.
import { selectRank } from "../select";
import { LANES, LARGEST } from "../space/mirror";

import { Band, isTie } from "./band";
import { Bridges, MOST_BRIDGES } from "./bridges";
import { focusPanel } from "./locales";
import { scannedCost } from "./rough";

export function beginScan(band: Band, optionLimit: i32, bridges: Bridges | null, rough: bool): void {
  band.rough = rough;
  band.items = band.entries = 0;
  band.bridges = bridges;
  band.optionLimit = optionLimit;
  band.truncated = false;
  band.counts.clear((band.space.k + 1) * band.pricing.classes);
}

/** Scans points `from`, a multiple of 8, to `to`. */
export function scanPoints(band: Band, from: i32, to: i32): void {
  const space = band.space;
  const pricing = band.pricing;
  const panel = pricing.panel;
  for (let first = from; first < to;) {
    const end = focusPanel(band.locales, band.reach, first, to);
    for (let at = 0; at < pricing.options; at++) {
      const reach = <f32>(1.001 * band.reach[panel.clusters[at]] * panel.mirror.costScale) + pricing.priceErrors[at];
      band.highPrices[at] = pricing.flatPrices[at] + reach;
      band.lowPrices[at] = pricing.flatPrices[at] - reach;
    }
    space.work += <f64>(end - first) * panel.work;
    for (; first < end; first += LANES) {
      pricing.estimate(first / LANES);
      markOptions(band);
      labelTile(band, first, min(LANES, end - first));
    }
  }
}

/** Sets a bit, 32 options to a word and a word to a lane, for each option that the estimates cannot rule out. */
function markOptions(band: Band): void {
  const panel = band.pricing.panel;
  const options = band.pricing.options;
  const highPrices = band.highPrices;
  const lowPrices = band.lowPrices;
  let low = f32x4.splat(Infinity);
  let high = low;
  let values = panel.costs;
  for (let at = 0; at < options; at++) {
    const price = highPrices.splat(at);
    low = f32x4.pmin(low, f32x4.add(values.quad(0), price));
    high = f32x4.pmin(high, f32x4.add(values.quad(1), price));
    values = values.from(LANES);
  }
  low = withError(low, panel.errors.quad(0), <f32>panel.relativeError);
  high = withError(high, panel.errors.quad(1), <f32>panel.relativeError);

  // From the last option down, so that doubling shifts each bit into place. A NaN compares false, and so stays in.
  for (let first = 0; first < options; first += 32) {
    let lowOut = i32x4.splat(-1);
    let highOut = lowOut;
    let at = min(first + 32, options);
    values = panel.costs.from(at * LANES);
    while (--at >= first) {
      const price = lowPrices.splat(at);
      values = values.from(-LANES);
      lowOut = i32x4.sub(i32x4.add(lowOut, lowOut), f32x4.gt(f32x4.add(values.quad(0), price), low));
      highOut = i32x4.sub(i32x4.add(highOut, highOut), f32x4.gt(f32x4.add(values.quad(1), price), high));
    }
    const masks = band.masks.from((first / 32) * LANES);
    masks.setQuad(0, v128.not(lowOut));
    masks.setQuad(1, v128.not(highOut));
  }
}

function withError(threshold: v128, error: v128, relativeError: f32): v128 {
  const bound = f32x4.add(error, f32x4.mul(f32x4.abs(threshold), f32x4.splat(relativeError)));
  const widened = f32x4.add(threshold, f32x4.mul(bound, f32x4.splat(2.1)));
  return v128.bitselect(widened, f32x4.splat(Infinity), f32x4.lt(f32x4.abs(widened), f32x4.splat(LARGEST)));
}

function labelTile(band: Band, first: i32, lanes: i32): void {
  const pricing = band.pricing;
  const clusters = pricing.panel.clusters;
  const words = (pricing.options + 31) / 32;
  const labels = band.labels;
  const counts = band.counts;
  const masks = band.masks;
  const classOf = pricing.classOf;
  const classes = pricing.classes;
  const settling = <i32>!band.bridged(first);
  for (let lane = 0; lane < lanes; lane++) {
    const i = first + lane;
    let marked = popcnt(masks[lane]);
    let only = ctz(masks[lane]);
    for (let word = 1; word < words; word++) {
      const mask = masks[word * LANES + lane];
      only = select(32 * word + ctz(mask), only, marked == 0);
      marked += popcnt(mask);
    }
    const label = marked == settling ? clusters[only] : decide(band, i, lane, words);

    labels[i] = label;
    counts[classOf.exists ? label * classes + classOf[i] : label] += 1;
  }
}

/** Returns the best of a point's marked options, and gives the point an item if others are within reach. */
function decide(band: Band, i: i32, lane: i32, words: i32): i32 {
  const space = band.space;
  const pricing = band.pricing;
  band.reserve(pricing.options + MOST_BRIDGES + 1);
  const start = band.entries;
  const clusters = band.clusters.from(start);
  const costs = band.costs.from(start);
  const values = band.values;
  const previous = band.labels[i];
  let count = 0;
  let best = 0;
  let incumbent = -1;
  let least = Infinity;
  let threshold = Infinity;
  for (let word = 0; word < words; word++) {
    for (let mask = band.masks[word * LANES + lane]; mask; mask &= mask - 1) {
      const cluster = pricing.panel.clusters[32 * word + ctz(mask)];
      const cost = band.rough ? scannedCost(band, i, cluster) : space.cost(i, cluster);
      const value = cost + pricing.price(i, cluster);
      if (value == Infinity) continue;
      clusters[count] = cluster;
      costs[count] = cost;
      values[count] = value;
      threshold = min(threshold, value + band.reach[cluster]);
      best = select(count, best, value < least);
      least = min(least, value);
      incumbent = select(count, incumbent, cluster == previous);
      count++;
    }
  }
  if (incumbent >= 0 && isTie(values[incumbent], least, costs[incumbent])) best = incumbent;
  space.work += <f64>count * (band.rough ? 14 : space.costWork + 14);

  // The best comes first, then the others that could overtake it.
  clusters.swap(0, best);
  costs.swap(0, best);
  values[best] = values[0];
  let kept = 1;
  for (let at = 1; at < count; at++) {
    clusters[kept] = clusters[at];
    costs[kept] = costs[at];
    values[kept] = values[at] - band.reach[clusters[at]];
    kept += <i32>(values[kept] <= threshold);
  }
  if (kept > band.optionLimit) kept = truncate(band, i, kept);
  if (band.bridged(i)) kept = addBridges(band, changetype<Bridges>(band.bridges), i, kept);
  if (kept > 1) {
    const item = band.items++;
    band.points[item] = i;
    band.held[item] = start;
    band.owners.from(start).fill(i, kept);
    band.starts[item + 1] = band.entries = start + kept;
  }
  return clusters[0];
}

function addBridges(band: Band, bridges: Bridges, i: i32, count: i32): i32 {
  const origin = bridges.origins[i];
  count = addOption(band, i, origin, count);
  for (let at = 0; at < bridges.degrees[origin]; at++) {
    count = addOption(band, i, bridges.neighbors[origin * MOST_BRIDGES + at], count);
  }
  return count;
}

function addOption(band: Band, i: i32, cluster: i32, count: i32): i32 {
  const end = band.entries + count;
  for (let entry = band.entries; entry < end; entry++) if (band.clusters[entry] == cluster) return count;
  if (band.pricing.price(i, cluster) == Infinity) return count;
  band.clusters[end] = cluster;
  band.costs[end] = band.space.cost(i, cluster);
  return count + 1;
}

/** Keeps the best options of the point being decided. Points differ in which of tied options they keep. */
function truncate(band: Band, i: i32, count: i32): i32 {
  const clusters = band.clusters.from(band.entries + 1);
  const costs = band.costs.from(band.entries + 1);
  const others = count - 1;
  const kept = band.optionLimit - 1;
  for (let at = 0; at < others; at++) {
    const source = (at + i) % others;
    band.picks[at] = clusters[source];
    band.values[at] = costs[source] + band.pricing.price(i, clusters[source]);
  }
  selectRank(band.values, band.picks, others, kept - 1);
  for (let at = 0; at < kept; at++) {
    clusters[at] = band.picks[at];
    costs[at] = band.rough ? scannedCost(band, i, clusters[at]) : band.space.cost(i, clusters[at]);
  }
  band.truncated = true;
  return kept + 1;
}
