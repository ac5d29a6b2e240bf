import type { Steps } from "../common/steps";
import type { Activities } from "./activities";
import type { Block, Core } from "./core";
import { untilDone, WORK_PER_PAUSE } from "./pieces";

/** In the order of the kernels' `Outcome`, from 1. */
const OUTCOMES = ["feasible", "cut off", "stuck"] as const;

/** The local search for labels that keep every row exactly (see assembly/rows/packing.ts). */
export class Packing {
  /** The labels that `begin` may resume from. */
  readonly former: Block<Int32Array>;
  private readonly kernels: Core["kernels"];
  private readonly targets: Block<Int32Array>;
  private readonly pointer: number;
  private refitter = 0;

  constructor(
    private readonly activities: Activities,
    private readonly seed: number,
  ) {
    const { core, order, k } = activities.band.space;
    this.kernels = core.kernels;
    this.former = core.ints(order.length);
    this.targets = core.ints(k + 1);
    this.pointer = this.kernels.createPacking(activities.pointer, activities.spacings.pointer, seed);
  }

  /** Takes `depth` moves between any two clusters from the band. Follow with `setWeights`. */
  begin(depth: number, resume: boolean): void {
    this.kernels.beginPacking(this.pointer, depth, resume ? this.former.pointer : 0);
  }

  /** Sets what it costs to break a row by a point, in spacings. */
  setWeights(spacings: number): void {
    this.kernels.setPenaltyWeights(this.pointer, spacings);
  }

  /** Gives up where the cost plus penalties stalls more than `allowed` above the first cost, or at `stop`. */
  *settle(allowed: number, raises: number, stop: number): Steps<(typeof OUTCOMES)[number]> {
    const { space } = this.activities.band;
    this.kernels.allowRaises(this.pointer, raises);
    const outcome = yield* untilDone((work) =>
      space.work > stop ? OUTCOMES.length : this.kernels.settlePacking(this.pointer, allowed, work),
    );
    return OUTCOMES[outcome - 1];
  }

  isBroken(cluster: number): boolean {
    return this.kernels.isBroken(this.pointer, cluster) !== 0;
  }

  /** Brings a cluster nearer to its limits by a chain of any length and cost. Returns false if it finds none. */
  rescue(cluster: number): boolean {
    return this.kernels.rescueCluster(this.pointer, cluster) !== 0;
  }

  /** Under demands: looks for any labels that keep the rows, for so much work. Follow with a scan. */
  *refit(work: number): Steps<boolean> {
    const { space } = this.activities.band;
    this.refitter ||= this.kernels.createRefit(this.activities.pointer, this.seed);
    this.kernels.beginRefit(this.refitter);
    for (const stop = space.work + work; space.work < stop; yield) {
      if (this.kernels.runRefit(this.refitter, WORK_PER_PAUSE / 4)) return true;
    }
    return false;
  }

  /** From feasible labels to others that cost no more: kicks some clusters so many times in all, or until `stop`. */
  *kick(clusters: readonly number[], times: number, stop: number): Steps<void> {
    const { space } = this.activities.band;
    const kicksPerPause = 16;
    this.targets.view.set(clusters);
    for (let left = times; left > 0 && space.work < stop; left -= kicksPerPause) {
      this.kernels.kickPacking(this.pointer, this.targets.pointer, clusters.length, Math.min(left, kicksPerPause));
      yield;
    }
  }
}
