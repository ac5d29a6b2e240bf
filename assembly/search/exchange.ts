// Moves that alternation cannot see, in the manner of Hartigan's method: a point changes cluster, or two trade places,
// when that pays once the two means have followed.
import { Band } from "../flow/band";
import { Ints } from "../vec";
import { Centers } from "./centers";

/** The change in cluster j's cost when one point joins and one leaves, either of them -1 for none. */
function change(centers: Centers, j: i32, joining: i32, leaving: i32): f64 {
  const space = centers.space;
  if (j == space.k) return space.outlierCost(joining) - space.outlierCost(leaving);
  const center = space.center(j);
  const gained = joining < 0 ? 0 : space.weight(joining);
  const lost = leaving < 0 ? 0 : space.weight(leaving);
  const arrival = joining < 0 ? center : space.point(joining);
  const departure = leaving < 0 ? center : space.otherPoint(leaving);
  let direct: f64 = 0;
  let shift: f64 = 0;
  for (let t = 0; t < space.dimensions; t++) {
    const a = arrival[t] - center[t];
    const b = departure[t] - center[t];
    direct += gained * a * a - lost * b * b;
    shift += (gained * a - lost * b) * (gained * a - lost * b);
  }
  space.work += <f64>(5 + space.dimensions);
  const mass = centers.masses[j] + gained - lost;
  return j < centers.locked || mass <= 1e-9 * lost ? direct : direct - shift / mass;
}

function transfer(centers: Centers, band: Band, item: i32, entry: i32): void {
  const space = centers.space;
  const i = band.points[item];
  for (let side = -1; side <= 1; side += 2) {
    const j = side < 0 ? band.labels[i] : band.clusters[entry];
    if (j == space.k) continue;
    centers.add(i, j, <f64>side * space.weight(i));
    if (j < centers.locked || centers.masses[j] <= 1e-9 * space.weight(i)) continue;
    centers.aimAtMean(j);
    space.center(j).copy(centers.target, space.dimensions);
  }
  band.move(item, entry);
}

function entryFor(band: Band, item: i32, cluster: i32): i32 {
  let entry = band.starts[item];
  while (band.clusters[entry] != cluster) entry++;
  return entry;
}

/** For each ordered pair of clusters, the item that would go from the first to the second most cheaply, or -1. */
function findPartners(band: Band, partners: Ints): void {
  const width = band.space.k + 1;
  partners.fill(-1, width * width);
  for (let item = 0; item < band.items; item++) {
    const held = band.held[item];
    for (let entry = band.starts[item]; entry < band.starts[item + 1]; entry++) {
      const pair = band.clusters[held] * width + band.clusters[entry];
      const rival = partners[pair];
      if (rival >= 0) {
        const rivalKey = band.costs[entryFor(band, rival, band.clusters[entry])] - band.costs[band.held[rival]];
        if (rivalKey <= band.costs[entry] - band.costs[held]) continue;
      }
      partners[pair] = item;
    }
  }
  band.space.work += <f64>(width * width) + 10 * <f64>band.entries;
}

/**
 * One pass over the band, for Euclidean means with one class. The centers must be the means and the sums current; both
 * stay so. `partners` is working memory for (k + 1)^2 numbers. Returns the fall in cost.
 */
export function exchangePoints(centers: Centers, band: Band, lows: Ints, highs: Ints, partners: Ints, least: f64): f64 {
  const width = band.space.k + 1;
  let gain: f64 = 0;
  findPartners(band, partners);
  for (let item = 0; item < band.items; item++) {
    const i = band.points[item];
    for (let entry = band.starts[item]; entry < band.starts[item + 1]; entry++) {
      const from = band.labels[i];
      const to = band.clusters[entry];
      if (from == to) continue;
      if (band.counts[from] > lows[from] && band.counts[to] < highs[to]) {
        const alone = change(centers, from, -1, i) + change(centers, to, i, -1);
        if (alone < -least) {
          transfer(centers, band, item, entry);
          gain -= alone;
        }
        continue;
      }
      const partner = partners[to * width + from];
      if (partner < 0 || band.labels[band.points[partner]] != to) continue;
      const traded = change(centers, from, band.points[partner], i) + change(centers, to, i, band.points[partner]);
      if (!(traded < -least)) continue;
      transfer(centers, band, item, entry);
      transfer(centers, band, partner, entryFor(band, partner, from));
      gain -= traded;
    }
  }
  return gain;
}
