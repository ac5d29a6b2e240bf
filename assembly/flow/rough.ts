// A rough band only serves to move means in many dimensions. Its costs are estimates from quantized rows, and once the
// means have moved they are Hartigan's: what a cluster saves if the point leaves, and what another pays if it joins.
// There a point draws its own mean by about as much as its best option leads, so plain costs would keep it where it is.
import { LANES } from "../space/mirror";
import { Quantizer } from "../space/quantizer";
import { Space } from "../space/space";
import { Band, chooseEntry } from "./band";

/** An estimate errs by a share of the point's squared length, and is not used where that is so many times the cost. */
const MOST_LENGTH: f64 = 16;

function quantizerOf(band: Band): Quantizer {
  return changetype<Quantizer>(band.pricing.panel.mirror.quantizer);
}

function checked(band: Band, i: i32, cluster: i32, estimate: f64): f64 {
  const space = band.space;
  const length = quantizerOf(band).lengths[i];
  if (cluster < space.k && space.weight(i) * length * length < MOST_LENGTH * estimate && estimate < Infinity)
    return estimate;
  space.work += space.costWork;
  return space.cost(i, cluster);
}

/** The cost of a point of the tile that the panel has just measured at all centers. */
export function scannedCost(band: Band, i: i32, cluster: i32): f64 {
  const panel = band.pricing.panel;
  return checked(band, i, cluster, <f64>panel.costs[cluster * LANES + (i & 7)] / panel.mirror.costScale);
}

/** After the means have moved: updates the costs of items `from` to `to`, in a pass that starts at 0. */
export function estimateItems(band: Band, from: i32, to: i32, hartigan: bool): void {
  const space = band.space;
  const quantizer = quantizerOf(band);
  const words = quantizer.words;
  if (from == 0) quantizer.quantizeCenters();
  for (let item = from; item < to; item++) {
    for (let next = item; item % 8 == 0 && next < min(item + 8, to); next++) quantizer.prefetch(band.points[next]);
    const i = band.points[item];
    const weight = space.weight(i);
    const row = quantizer.row(i);
    for (let entry = band.starts[item], end = band.starts[item + 1]; entry < end; entry++) {
      const j = band.clusters[entry];
      const cost = checked(band, i, j, weight * quantizer.square(row, quantizer.lengths[i], j));
      const share = weight / band.masses[j];
      // Two points that are nearly all of their clusters would trade places forever.
      band.costs[entry] = hartigan && share < 0.3 ? cost / (entry == band.held[item] ? 1 - share : 1 + share) : cost;
    }
  }
  const entries = band.starts[to] - band.starts[from];
  space.work += <f64>entries * (10 + 0.1 * <f64>words) + <f64>(to - from) * 0.5 * <f64>words;
}

/** The other center that seems nearest to center j. */
export function nearestCenter(band: Band, j: i32, anew: bool): i32 {
  const quantizer = quantizerOf(band);
  if (anew) quantizer.quantizeCenters();
  let nearest = <i32>(j == 0);
  let least = Infinity;
  for (let other = 0; other < band.space.k; other++) {
    const square = quantizer.square(quantizer.centers.from(j * quantizer.words), quantizer.centerLengths[j], other);
    if (other == j || square >= least) continue;
    least = square;
    nearest = other;
  }
  band.space.work += <f64>band.space.k * (10 + 0.1 * <f64>quantizer.words);
  return nearest;
}

export function betweenCenters(space: Space, a: i32, b: i32): f64 {
  return space.between(space.center(a), space.center(b));
}

/** Gives each of items `from` to `to` its best option under the current prices. */
export function relabelItems(band: Band, from: i32, to: i32): void {
  for (let item = from; item < to; item++) chooseEntry(band, item);
  band.space.work += 4 * <f64>(band.starts[to] - band.starts[from]);
}
