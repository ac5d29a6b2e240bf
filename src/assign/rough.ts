// Labels for moving many means in many dimensions (see assembly/flow/rough.ts). There nearly all clusters border on each
// other, so an augmenting path is dear, while a price that follows its cluster's excess settles in a few sweeps.
import { clamp } from "../common/arrays";
import type { Steps } from "../common/steps";
import { FLOW, ROUGH } from "../common/tuning";
import type { Band } from "../wasm/band";
import type { Transport } from "../wasm/transport";

export class RoughRounds {
  /** Whether the counts have stayed far off, because the prices have gaps in the data to cross. */
  failed = false;
  /** Whether a band has lacked the options to balance well, and whether its prices have been of no use for the next. */
  private narrow = false;
  private wild = false;
  /** Per cluster: the price that the band was built for, its step for each point of excess, and its last excess. */
  private readonly anchors: Float64Array;
  private readonly steps: Float64Array;
  private readonly misses: Float64Array;

  /** There must be one class. */
  constructor(
    private readonly band: Band,
    private readonly limits: Pick<Transport, "lows" | "highs">,
  ) {
    band.marginSample = ROUGH.marginSample;
    [this.anchors, this.steps, this.misses] = [0, 0, 0].map(() => new Float64Array(band.reach.length));
  }

  /** Builds a band, and if that does not nearly balance, one from prices of 0. Returns whether one did. */
  *relax(): Steps<boolean> {
    const { band } = this;
    while (!this.failed) {
      if (this.wild) band.prices.view.fill(0, 0, band.space.k);
      if (band.rough) yield* band.measureMargins();
      const { width, options } = this.narrow ? ROUGH.wider : ROUGH;
      yield* this.scan(this.wild ? ROUGH.width : width, options);
      if (yield* this.balance(ROUGH.balanced)) return true;
      this.failed = this.wild;
      this.wild = this.narrow = true;
      band.prices.view.fill(0, 0, band.space.k);
    }
    return false;
  }

  *follow(): Steps<boolean> {
    yield* this.band.reprice(true);
    return yield* this.balance(ROUGH.balanced);
  }

  /** From a rough band to an exact solve, which needs a scan for each time that its prices fall short: fits them to the plain costs. */
  *approach(): Steps<void> {
    const { band } = this;
    if (!this.wild) yield* band.reprice(false);
    else if (!(yield* this.relax())) return;
    yield* band.relabel();
    yield* this.balance(0);
  }

  private *scan(width: number, options: number): Steps<void> {
    const { band, anchors } = this;
    const margins = band.margins.view;
    band.reach.view.set(margins.map((margin) => width * margin));
    this.steps.fill(1);
    anchors.set(band.prices.view.subarray(0, anchors.length));
    yield* band.scan(options, null, true);
  }

  /** Until only `tolerance` of the points are out of place. Returns whether nearly all are in. */
  private *balance(tolerance: number): Steps<boolean> {
    const { band, limits, anchors, steps, misses } = this;
    const { count } = band.space;
    for (let sweep = 0; ; sweep++) {
      const [prices, counts, reach] = [band.prices.view, band.counts.view, band.reach.view];
      const [lows, highs, margins] = [limits.lows.view, limits.highs.view, band.margins.view];
      /** A count grows about exponentially as its price falls, so a step goes by their ratio, and is bounded. */
      const pushed = (j: number, limit: number): number =>
        prices[j] + (steps[j] * margins[j] * 2 * (counts[j] - limit)) / (counts[j] + limit + 1);
      let excess = 0;
      for (let j = 0; j < steps.length; j++) {
        if (prices[j] === Infinity) continue;
        // A positive price is for a cluster at its maximum, and a negative one for one at its minimum.
        const [least, greatest] = [prices[j] > 0 ? highs[j] : lows[j], prices[j] < 0 ? lows[j] : highs[j]];
        const miss = counts[j] - clamp(counts[j], least, greatest);
        excess += Math.abs(miss);
        const { fall, rise, most } = ROUGH.step;
        if (Math.abs(miss) >= 1 && sweep > 0)
          steps[j] = Math.min(most, steps[j] * (miss * misses[j] < 0 ? fall : rise));
        misses[j] = miss;
      }
      // Where half of the points are out of place, a few clusters have crowded the others out of the band.
      if (sweep === 0 && excess > count && !this.wild) return false;
      if (excess <= tolerance * count || sweep === ROUGH.sweeps) {
        this.narrow ||= excess > FLOW.nearly * count;
        return excess <= ROUGH.nearly * count;
      }
      for (let j = 0; j < steps.length; j++) {
        if (prices[j] === Infinity) continue;
        const drift = ROUGH.trustRadius * reach[j];
        const price = Math.max(0, pushed(j, highs[j])) + Math.min(0, pushed(j, lows[j]));
        prices[j] = clamp(price, anchors[j] - drift, anchors[j] + drift);
      }
      yield* band.relabel();
    }
  }
}
