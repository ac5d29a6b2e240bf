// Forks (see ../space/forks.ts) for the passes of a band. They are made once the first piece of a pass has run.
import { copyOf, scratch } from "../scratch";
import { forkPanel } from "../space/forks";
import { LANES } from "../space/mirror";
import { Space } from "../space/space";
import { Band } from "./band";
import { MOST_BRIDGES } from "./bridges";
import { Locales } from "./locales";
import { Ranks } from "./ranks";

function forkLocales(locales: Locales, space: Space): Locales {
  const options = space.k + 1;
  const fork = copyOf(locales);
  const pricing = (fork.pricing = copyOf(locales.pricing));
  pricing.space = space;
  pricing.panel = forkPanel(pricing.panel, space, locales.shortlists);
  if (!locales.shortlists) return fork;
  fork.middle = scratch<f64>(space.dimensions);
  fork.lowest = scratch<f64>(options);
  fork.regional = scratch<i32>(options);
  pricing.narrowPrices = scratch<f32>(options, pricing.classes);
  pricing.narrowLoadPrices = scratch<f32>(options, max(1, pricing.loads));
  pricing.flatPrices = scratch<f32>(options);
  pricing.priceErrors = scratch<f32>(options);
  return fork;
}

export function forkRanks(ranks: Ranks, space: Space): Ranks {
  const fork = copyOf(ranks);
  fork.space = space;
  fork.locales = forkLocales(ranks.locales, space);
  fork.pricing = fork.locales.pricing;
  return fork;
}

/** For a pass over the items. Its counts are the changes that it makes. */
export function forkBand(band: Band, space: Space): Band {
  const cells = (space.k + 1) * band.pricing.classes;
  const fork = copyOf(band);
  fork.space = space;
  fork.locales = forkLocales(band.locales, space);
  fork.pricing = fork.locales.pricing;
  fork.counts = scratch<i32>(cells);
  fork.counts.clear(cells);
  return fork;
}

export function joinBand(band: Band, fork: Band): void {
  const cells = (band.space.k + 1) * band.pricing.classes;
  for (let cell = 0; cell < cells; cell++) band.counts[cell] += fork.counts[cell];
}

/** An empty band with all the room that a scan of so many points can take, since only one thread may allocate. */
export function forkScan(band: Band, space: Space, points: i32): Band {
  const options = space.k + 1;
  const fork = forkBand(band, space);
  const each = min(options, min(options, band.optionLimit) + (band.bridges ? MOST_BRIDGES + 1 : 0));
  fork.items = fork.entries = 0;
  fork.entryRoom = points * each + options + MOST_BRIDGES + 1;
  fork.points = scratch<i32>(points);
  fork.starts = scratch<i32>(points + 1);
  fork.held = scratch<i32>(points);
  fork.clusters = scratch<i32>(fork.entryRoom);
  fork.costs = scratch<f64>(fork.entryRoom);
  fork.owners = scratch<i32>(fork.entryRoom);
  fork.highPrices = scratch<f32>(options);
  fork.lowPrices = scratch<f32>(options);
  fork.masks = scratch<i32>(space.k / 32 + 1, LANES);
  fork.values = scratch<f64>(options);
  fork.picks = scratch<i32>(options);
  return fork;
}

/** Appends the fork's items. */
export function joinScan(band: Band, fork: Band): void {
  joinBand(band, fork);
  band.reserve(fork.entries);
  const first = band.entries;
  band.clusters.from(first).copy(fork.clusters, fork.entries);
  band.costs.from(first).copy(fork.costs, fork.entries);
  band.owners.from(first).copy(fork.owners, fork.entries);
  band.entries += fork.entries;
  for (let item = 0; item < fork.items; item++) {
    band.points[band.items] = fork.points[item];
    band.held[band.items] = first + fork.held[item];
    band.starts[++band.items] = first + fork.starts[item + 1];
  }
  band.truncated = band.truncated || fork.truncated;
}
