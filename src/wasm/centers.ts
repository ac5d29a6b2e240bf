import type { Problem } from "../model/problem";
import type { Steps } from "../common/steps";
import type { Band } from "./band";
import type { Block } from "./core";
import type { Members } from "./members";
import { inPieces, WORK_PER_PAUSE } from "./pieces";
import type { Transport } from "./transport";

/** Moves centers freely to where their clusters cost least. */
export class Centers {
  /** Whether the best center is the mean. */
  readonly quadratic: boolean;
  private readonly pointer: number;
  private readonly listed: boolean;
  private partners: Block<Int32Array> | null = null;

  constructor(
    private readonly band: Band,
    private readonly members: Members,
    { z, geometry, fixed, maxRadius }: Problem,
  ) {
    this.quadratic = z === 2 && (geometry.norm === "euclidean" || geometry.norm === "chord");
    this.listed = !this.quadratic || maxRadius < Infinity;
    this.pointer = band.space.core.kernels.createCenters(members.pointer, fixed.length);
  }

  /** Takes in all the labels. Returns the cost where it comes for free, else `null`. */
  *gather(): Steps<number | null> {
    const { core, count, pairWork } = this.band.space;
    if (this.listed) this.members.list();
    if (!this.quadratic) return null;
    let cost = 0;
    yield* inPieces(count, 10 * pairWork, (from, to) => (cost += core.kernels.sumPoints(this.pointer, from, to)));
    core.kernels.watchBand(this.pointer, this.band.pointer);
    return this.listed ? null : cost;
  }

  /** Takes in the labels that have changed within the band since `gather`. */
  follow(): void {
    if (this.listed) this.members.list();
    if (this.quadratic) this.band.space.core.kernels.followBand(this.pointer, this.band.pointer);
  }

  /** Returns the fall in cost that the move would give without momentum. Costs other than squares take iterations. */
  *move(momentum: number, iterations = 1): Steps<number> {
    const { core, k, count, pairWork } = this.band.space;
    const batch = this.listed ? Math.ceil((WORK_PER_PAUSE * k) / (30 * count * pairWork * iterations)) : k;
    let gain = 0;
    for (let from = 0; from < k; from += batch) {
      gain += core.kernels.moveCenters(this.pointer, from, Math.min(k, from + batch), momentum, iterations);
      if (batch < k) yield;
    }
    return gain;
  }

  /** With the centers at the means: moves and trades points of the band, where that saves more than `least`. */
  exchange({ lows, highs }: Transport, least: number): number {
    const { core, k } = this.band.space;
    const partners = (this.partners ??= core.ints((k + 1) * (k + 1))).pointer;
    return core.kernels.exchangePoints(this.pointer, this.band.pointer, lows.pointer, highs.pointer, partners, least);
  }
}
