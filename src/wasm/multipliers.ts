import type { Steps } from "../common/steps";
import type { Activities } from "./activities";
import type { Block, Core } from "./core";
import { inPieces, untilDone } from "./pieces";

/** Moves the multipliers within a band (see multipliers.ts and split.ts in assembly/rows). */
export class MultiplierMethod {
  /** Per cluster, as of `farthestDrift`: how far its prices have moved since the scan, in reaches. */
  readonly drifts: Block<Float64Array>;
  /** Per cluster, as of `split`: the demand that could not be moved for lack of reach. */
  readonly shortfalls: Block<Float64Array>;
  private readonly kernels: Core["kernels"];
  private readonly pointer: number;
  private splitter = 0;

  constructor(private readonly activities: Activities) {
    const { core, k } = activities.band.space;
    this.kernels = core.kernels;
    this.drifts = core.doubles(k + 1);
    this.shortfalls = core.doubles(k + 1);
    this.pointer = this.kernels.createMultiplierMethod(activities.pointer, activities.spacings.pointer);
  }

  /** Follows a scan. */
  anchor(): void {
    this.shortfalls.view.fill(0);
    this.kernels.anchorMultipliers(this.pointer);
  }

  /** Multiplies each penalty parameter by a factor, and brings it into a range of multiples of its natural value. */
  scaleRhos(factor: number, least: number, most: number): void {
    this.kernels.scaleRhos(this.pointer, factor, least, most);
  }

  /** One step of the method of multipliers. Returns `worstMiss` as it was before the multipliers moved. */
  *step(precision: number): Steps<number> {
    const { band } = this.activities;
    yield* inPieces(band.items, 40, (from, to) => this.kernels.sweepItems(this.pointer, from, to));
    const miss = this.worstMiss(0, precision);
    this.kernels.updateMultipliers(this.pointer);
    return miss;
  }

  /** Of the rows from `first` on, in units of `precision * size + 1` points. */
  worstMiss(first: number, precision: number): number {
    return this.kernels.worstMiss(this.pointer, first, precision);
  }

  /**
   * Finds the multipliers at which split points would keep the limits on the first load, and rounds the labels.
   * Returns false if they would have to move by more than so many reaches.
   */
  *split(trustRadius: number): Steps<boolean> {
    this.splitter ||= this.kernels.createSplit(this.activities.pointer, this.shortfalls.pointer);
    if (this.kernels.beginSplit(this.splitter, trustRadius) === 0) return true;
    yield* untilDone((work) => this.kernels.runSplit(this.splitter, work));
    return this.shortfalls.view.every((demand) => demand === 0);
  }

  farthestDrift(): number {
    return this.kernels.measureDrifts(this.pointer, this.drifts.pointer);
  }

  /** What the moves since the scan have added to the cost. */
  get costChange(): number {
    return this.kernels.costChange(this.activities.pointer);
  }

  /** What to add to the cost of the labels for their Lagrangian. */
  get terms(): number {
    return this.kernels.lagrangianTerms(this.activities.pointer);
  }

  /** What to take off that Lagrangian for a lower bound, which holds while no price has drifted out of reach. */
  get reducedCostHeld(): number {
    return this.kernels.reducedCostHeld(this.activities.band.pointer);
  }
}
