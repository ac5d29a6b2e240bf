import { allocate, create } from "../arena";
import { Band } from "../flow/band";
import { Ints, Vec } from "../vec";

/** The offers kept for each cell and direction. */
const KEPT = 16;

/** One point's change from one entry of the band to another. It stands while the point holds `source`. */
@unmanaged
export class Offer {
  /** What it adds to the cost plus price. */
  reduced: f64;
  item: i32;
  source: i32;
  target: i32;
  /** The cluster at the far end, seen from the cell that lists it. */
  other: i32;
}

/** For each cell, the cheapest ways to gain a point (sign +1) and to lose one (-1), cheapest first. */
@unmanaged
export class Offers {
  band: Band;
  cells: i32;
  lengths: Ints;
  items: usize;

  @inline list(cell: i32, sign: i32): i32 {
    return 2 * cell + <i32>(sign > 0);
  }

  @inline at(list: i32, rank: i32): Offer {
    return changetype<Offer>(this.items + <usize>(list * KEPT + rank) * offsetof<Offer>());
  }

  @inline stands(offer: Offer): bool {
    return this.band.held[offer.item] == offer.source;
  }

  @inline admit(list: i32, reduced: f64, item: i32, target: i32, other: i32): void {
    if (this.lengths[list] < KEPT || reduced < this.at(list, KEPT - 1).reduced) {
      this.insert(list, reduced, item, target, other);
    }
  }

  private insert(list: i32, reduced: f64, item: i32, target: i32, other: i32): void {
    let rank = min(this.lengths[list], KEPT - 1);
    this.lengths[list] = rank + 1;
    for (; rank > 0 && this.at(list, rank - 1).reduced > reduced; rank--) {
      const place = changetype<usize>(this.at(list, rank));
      const above = place - offsetof<Offer>();
      v128.store(place, v128.load(above));
      store<u64>(place, load<u64>(above, 16), 16);
    }
    const offer = this.at(list, rank);
    offer.reduced = reduced;
    offer.item = item;
    offer.source = this.band.held[item];
    offer.target = target;
    offer.other = other;
    this.band.space.work += 20;
  }
}

export function createOffers(band: Band): Offers {
  const offers = create<Offers>();
  offers.band = band;
  offers.cells = (band.space.k + 1) * band.pricing.classes;
  offers.lengths = Vec.create<i32>(offers.cells, 2);
  offers.items = allocate(2 * <f64>offers.cells * KEPT * <f64>offsetof<Offer>());
  return offers;
}

/** Lists the offers of items `from` to `to` at the current prices. Row 0 starts afresh. */
export function listOffers(offers: Offers, from: i32, to: i32): void {
  const band = offers.band;
  const pricing = band.pricing;
  if (from == 0) offers.lengths.clear(2 * offers.cells);
  for (let item = from; item < to; item++) {
    const i = band.points[item];
    const held = band.held[item];
    const own = band.clusters[held];
    const cell = pricing.cell(i, own);
    for (let entry = band.starts[item], end = band.starts[item + 1]; entry < end; entry++) {
      if (entry == held) continue;
      const other = band.clusters[entry];
      const target = pricing.cell(i, other);
      const reduced = band.costs[entry] - band.costs[held] + (pricing.prices[target] - pricing.prices[cell]);
      offers.admit(offers.list(cell, -1), reduced, item, entry, other);
      offers.admit(offers.list(target, 1), reduced, item, entry, own);
    }
  }
  band.space.work += 5 * <f64>(band.starts[to] - band.starts[from]);
}
