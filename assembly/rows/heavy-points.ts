// A split point that outweighs many others leaves, once rounded, a miss too large for a local search. So such points
// are held to a cluster, and the flow is found again around them.
import { Doubles, Ints } from "../vec";
import { Activities } from "./activities";

/**
 * The cluster for point i: its own if that has room beside the `taken` loads, else the best that has; -1 if none has.
 * Adds to `taken`.
 */
export function chooseHome(activities: Activities, i: i32, taken: Doubles): i32 {
  const band = activities.band;
  const demand = band.pricing.demand(i, 0);
  let best = band.labels[i] == activities.k ? activities.k : -1;
  let least = Infinity;
  for (let j = 0; j < activities.k && best != band.labels[i]; j++) {
    const value = j == band.labels[i] ? -Infinity : band.space.cost(i, j) + band.pricing.price(i, j);
    if (value >= least || taken[j] + demand > activities.highs[j * activities.width]) continue;
    best = j;
    least = value;
  }
  if (best >= 0) taken[best] += demand;
  band.space.work += <f64>activities.k * (band.space.costWork + 3);
  return best;
}

/** Follows a scan: gives the points with a home, which is their cluster plus one, that label and no item. */
export function holdPoints(activities: Activities, homes: Ints): void {
  const band = activities.band;
  let items = 0;
  let entries = 0;
  for (let item = 0, start = 0, end = 0; item < band.items; item++, start = end) {
    end = band.starts[item + 1];
    if (homes[band.points[item]]) continue;
    band.points[items] = band.points[item];
    band.held[items] = band.held[item] - start + entries;
    for (let entry = start; entry < end; entry++, entries++) {
      band.clusters[entries] = band.clusters[entry];
      band.costs[entries] = band.costs[entry];
    }
    band.starts[++items] = entries;
  }
  band.items = items;
  band.entries = entries;
  for (let i = 0; i < band.space.count; i++) if (homes[i]) band.relabel(i, homes[i] - 1);
  band.space.work += <f64>band.space.count + 3 * <f64>entries;
}
