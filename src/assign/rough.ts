// Labels for moving many means in many dimensions (see assembly/flow/rough.ts). There nearly all clusters border on each
// other, so an augmenting path is dear, while a price that follows its cluster's excess settles in a few sweeps.
import type { Steps } from "../common/steps";
import { FLOW, ROUGH } from "../common/tuning";
import type { Band } from "../wasm/band";
import type { Transport } from "../wasm/transport";

export class RoughRounds {
  /** Whether the counts have stayed far off, because the prices have gaps in the data to cross. */
  failed = false;
  /** Per cluster: the price that the band was built for, its step for each point of excess, and its last change. */
  private readonly anchors: Float64Array;
  private readonly steps: Float64Array;
  private readonly changes: Float64Array;

  /** There must be one class. */
  constructor(
    private readonly band: Band,
    private readonly limits: Pick<Transport, "lows" | "highs">,
  ) {
    band.marginSample = ROUGH.marginSample;
    [this.anchors, this.steps, this.changes] = [0, 0, 0].map(() => new Float64Array(band.reach.length));
  }

  /** Builds new bands until one nearly balances. Returns whether one did. */
  *relax(): Steps<boolean> {
    const { band, anchors } = this;
    if (band.rough) yield* band.measureMargins();
    for (let round = 0; round < ROUGH.scans && !this.failed; round++) {
      const margins = band.margins.view;
      band.reach.view.set(margins.map((margin) => ROUGH.width * margin));
      this.steps.set(margins.map((margin) => (margin * band.space.k) / band.space.count));
      anchors.set(band.prices.view.subarray(0, anchors.length));
      yield* band.scan(ROUGH.options, null, true);
      if (yield* this.balance()) return true;
    }
    this.failed = true;
    return false;
  }

  *follow(): Steps<boolean> {
    yield* this.band.reprice(true);
    return yield* this.balance();
  }

  private *balance(): Steps<boolean> {
    const { band, limits, anchors, steps, changes } = this;
    const { count } = band.space;
    for (let sweep = 0; ; sweep++) {
      const [prices, counts, reach] = [band.prices.view, band.counts.view, band.reach.view];
      const [lows, highs] = [limits.lows.view, limits.highs.view];
      let excess = 0;
      for (let j = 0; j < steps.length; j++) {
        const [price, over, under] = [prices[j], counts[j] - highs[j], counts[j] - lows[j]];
        if (price === Infinity) continue;
        const miss = price > 0 ? over : price < 0 ? under : Math.max(0, over) + Math.min(0, under);
        excess += Math.abs(miss);
        if (miss !== 0) steps[j] *= miss * changes[j] < 0 ? ROUGH.step.fall : sweep > 0 ? ROUGH.step.rise : 1;
        changes[j] = miss;
      }
      if (excess <= ROUGH.balanced * count || sweep === ROUGH.sweeps) return excess <= FLOW.nearly * count;
      for (let j = 0; j < steps.length; j++) {
        if (prices[j] === Infinity) continue;
        const [over, under] = [highs[j], lows[j]].map((limit) => prices[j] + steps[j] * (counts[j] - limit));
        const drift = ROUGH.trustRadius * reach[j];
        prices[j] = Math.max(anchors[j] - drift, Math.min(anchors[j] + drift, Math.max(0, over) + Math.min(0, under)));
      }
      band.relabel();
      yield;
    }
  }
}
