// A split point that outweighs many others leaves, once rounded, a miss too large for a local search. So such points
// are pinned to a cluster, and the flow is found again around them.
import { Doubles, Ints } from "../vec";
import { Ledger } from "./ledger";

/**
 * The cluster for point i: its own if that has room beside the `pinned` loads, else the best that has; -1 if none has.
 * Adds to `pinned`.
 */
export function choosePin(ledger: Ledger, i: i32, pinned: Doubles): i32 {
  const band = ledger.band;
  const demand = ledger.demands[i];
  let best = band.labels[i] == ledger.k ? ledger.k : -1;
  let least = Infinity;
  for (let j = 0; j < ledger.k && best != band.labels[i]; j++) {
    const value = j == band.labels[i] ? -Infinity : band.space.cost(i, j) + band.pricing.price(i, j);
    if (value >= least || pinned[j] + demand > ledger.highs[ledger.first(j)]) continue;
    best = j;
    least = value;
  }
  if (best >= 0) pinned[best] += demand;
  band.space.work += <f64>ledger.k * (band.space.costWork + 3);
  return best;
}

/** Follows a scan: gives the points with a pin, which is their cluster plus one, that label and no item. */
export function applyPins(ledger: Ledger, pins: Ints): void {
  const band = ledger.band;
  let items = 0;
  let entries = 0;
  for (let item = 0, start = 0, end = 0; item < band.items; item++, start = end) {
    end = band.starts[item + 1];
    if (pins[band.points[item]]) continue;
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
  for (let i = 0; i < band.space.count; i++) if (pins[i]) band.labels[i] = pins[i] - 1;
  band.space.work += <f64>band.space.count + 3 * <f64>entries;
}
