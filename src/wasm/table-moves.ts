import type { Steps } from "../common/steps";
import type { Activities } from "./activities";
import type { Core } from "./core";
import { inPieces, WORK_PER_PAUSE } from "./pieces";

/** Moves of single points under rows on classes (see repair.ts and mending.ts in assembly/rows). */
export class TableMoves {
  private readonly kernels: Core["kernels"];
  private readonly offers: number;
  private readonly repairer: number;
  private readonly mender: number;

  /** `gaps` is above 0 for each size that no cluster can have. */
  constructor(
    private readonly activities: Activities,
    gaps: readonly number[],
    seed: number,
  ) {
    const { band, pointer } = activities;
    const { core } = band.space;
    this.kernels = core.kernels;
    this.offers = this.kernels.createOffers(band.pointer);
    this.repairer = this.kernels.createRepair(pointer, this.offers, core.doubles(gaps).pointer, gaps.length, seed);
    this.mender = this.kernels.createMending(pointer, this.offers);
  }

  /** Lists the band's cheapest moves at its prices, or none. */
  *list(items = this.activities.band.items): Steps<void> {
    if (items === 0) this.kernels.listOffers(this.offers, 0, 0);
    yield* inPieces(items, 100, (from, to) => this.kernels.listOffers(this.offers, from, to));
  }

  /** Changes `activities.table` until it keeps every row, and says if it got there. A move not listed costs `flatCost`. */
  *repair(flatCost: number, steps: number): Steps<boolean> {
    const { table, spacings } = this.activities;
    const piece = Math.ceil(WORK_PER_PAUSE / (1000 + 8 * table.length));
    this.kernels.beginRepair(this.repairer, spacings.pointer, flatCost);
    for (; steps > 0; steps -= piece) {
      if (this.kernels.runRepair(this.repairer, Math.min(steps, piece))) return true;
      yield;
    }
    return false;
  }

  /** Follows `tableHolds` for the band's counts: one pass from every cell, or until `stop`. Returns the gain. */
  *improve({ longest, trials }: { longest: number; trials: number }, noise: number, stop: number): Steps<number> {
    const { space, counts } = this.activities.band;
    let gain = 0;
    this.kernels.beginMending(this.mender, longest, trials, noise);
    for (let cell = 0, pause = space.work; cell < counts.length && space.work < stop; cell++) {
      gain += this.kernels.runMending(this.mender, cell);
      if (space.work < pause + WORK_PER_PAUSE) continue;
      pause = space.work;
      yield;
    }
    return gain;
  }
}
