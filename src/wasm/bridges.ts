import type { Steps } from "../common/steps";
import { BRIDGES } from "../common/tuning";
import type { Band } from "./band";
import type { Block } from "./core";
import { WORK_PER_PAUSE } from "./pieces";

/** Options that keep a band connected (see assembly/flow/bridges.ts). */
export class Bridges {
  readonly pointer: number;
  private readonly stride: number;
  private readonly origins: Block<Int32Array>;

  constructor(private readonly band: Band) {
    const { core, pointer, k } = band.space;
    this.stride = k < BRIDGES.hubsFrom ? 0 : Math.round(BRIDGES.perHub * Math.sqrt(k));
    this.origins = core.ints(band.labels.length);
    this.pointer = core.kernels.createBridges(pointer, this.origins.pointer, BRIDGES.crossers, this.stride);
  }

  /** Lets each point keep the cluster that it is in now, and if `anew`, finds the clusters' neighbors again. */
  *update(anew: boolean): Steps<void> {
    const { core, k, count, pairWork } = this.band.space;
    this.origins.view.set(this.band.labels.view.subarray(0, count));
    const batch = Math.ceil(WORK_PER_PAUSE / (20 * (10 * this.stride || k) * pairWork));
    for (let from = 0; anew && from < k; from += batch) {
      core.kernels.buildBridges(this.pointer, from, Math.min(k, from + batch));
      yield;
    }
  }
}
