import type { Steps } from "../common/steps";
import type { Band } from "./band";
import type { Block } from "./core";
import { inPieces, WORK_PER_PAUSE } from "./pieces";

/** In the order of the kernels' `Outcome`. */
const OUTCOMES = [null, "feasible", "too dear", "stuck"] as const;
const MOST_FAILURES = 50;
/** The work that one call of `settle` or `rescue` may take. */
const STAGE_WORK = 5e7;
const STAGE_WORK_PER_POINT = 1e4;

/** Linear limits on the clusters of a band, and their prices (see assembly/loads/ledger.ts). */
export class Ledger {
  readonly pointer: number;
  /** Per limit. */
  readonly lows: Block<Float64Array>;
  readonly highs: Block<Float64Array>;
  readonly prices: Block<Float64Array>;
  /** Per feature: what a typical point adds. */
  readonly units: Block<Float64Array>;
  /** Per cluster: the change of toll that moves about one point. */
  readonly grains: Block<Float64Array>;
  /** Per cluster: whether a price needs more reach. */
  readonly marks: Block<Int32Array>;
  private readonly splitter: number;
  private pins: { clusters: Block<Int32Array>; loads: Block<Float64Array>; unit: number } | null = null;

  /** `amounts` holds, for each class, what one of its points adds to each feature. */
  constructor(
    readonly band: Band,
    readonly width: number,
    readonly amounts: readonly (readonly number[])[],
  ) {
    const { core, k } = band.space;
    const features = amounts[0].length;
    const limits = (k - 1) * width + features;
    this.lows = core.doubles(limits);
    this.highs = core.doubles(limits);
    this.prices = core.doubles(limits);
    this.units = core.doubles(new Float64Array(features).fill(1));
    this.grains = core.doubles(k + 1);
    this.marks = core.ints(k + 1);
    this.pointer = core.kernels.createLoadLedger(
      band.pointer,
      width,
      features,
      core.doubles(amounts.flat()).pointer,
      this.units.pointer,
      this.lows.pointer,
      this.highs.pointer,
      this.prices.pointer,
    );
    this.splitter = core.kernels.createSplit(this.pointer);
  }

  /** Brings the band's counts up to date with its labels, and returns whether those keep every limit. */
  recount(): boolean {
    return this.band.space.core.kernels.recountLedger(this.pointer) !== 0;
  }

  /** Writes the prices into the band's. */
  publish(): void {
    this.band.space.core.kernels.publishLoadPrices(this.pointer);
  }

  setPrices(prices: Float64Array): void {
    this.prices.view.set(prices);
    this.publish();
  }

  /** Follows a scan. */
  begin(): void {
    if (this.pins) this.band.space.core.kernels.applyPins(this.pointer, this.pins.clusters.pointer);
    this.band.space.core.kernels.beginPricing(this.pointer, this.grains.pointer);
  }

  /** From the next scan on, keeps a point in its cluster, or in the best that has room beside other pinned points. */
  pin(point: number): void {
    const { core, count, k } = this.band.space;
    const pins = (this.pins ??= { clusters: core.ints(count), loads: core.doubles(k + 1), unit: this.units.view[0] });
    const cluster = core.kernels.choosePin(this.pointer, point, pins.loads.pointer);
    pins.clusters.view[point] = cluster + 1;
  }

  /** Frees all points, and puts back the unit of load as it was before the first pin. */
  unpin(): void {
    if (!this.pins) return;
    this.pins.clusters.release();
    this.pins.loads.release();
    this.units.view[0] = this.pins.unit;
    this.pins = null;
  }

  /** Follows a move of the centers. */
  *refresh(): Steps<void> {
    const { items, space } = this.band;
    yield* inPieces(items, 30 * space.pairWork, (from, to) => space.core.kernels.refreshRows(this.pointer, from, to));
  }

  /** Finds the prices of load at which split points would keep the limits, rounds the labels, and sets the marks. */
  *split(): Steps<void> {
    const { kernels } = this.band.space.core;
    this.marks.view.fill(0);
    if (!kernels.beginSplit(this.splitter)) return;
    let work = WORK_PER_PAUSE / 16;
    for (; !kernels.runSplit(this.splitter, this.marks.pointer, work); work = Math.min(2 * work, WORK_PER_PAUSE)) yield;
    this.publish();
  }

  /** The largest miss, in points, of the limits that are not on load. */
  get otherMiss(): number {
    return this.band.space.core.kernels.otherMiss(this.pointer);
  }

  /** By how many points all limits together are broken. */
  get totalMiss(): number {
    return this.band.space.core.kernels.totalMiss(this.pointer);
  }

  /** One step of the method of multipliers. */
  *step(): Steps<void> {
    const { kernels } = this.band.space.core;
    yield* inPieces(this.band.items, 30 * this.width, (from, to) => kernels.sweepLoadRows(this.pointer, from, to));
    kernels.updatePrices(this.pointer);
  }

  /** Lengthens the step that prices have made since the last call, if it goes on from the one before. */
  hurry(afresh: boolean): void {
    this.band.space.core.kernels.hurryPrices(this.pointer, Number(afresh));
  }

  /** The largest sum of one limit's misses since the last call. */
  takeMisses(): number {
    return this.band.space.core.kernels.takeMisses(this.pointer);
  }

  /** Adds to the marks, after some steps. */
  markLeashed(): void {
    this.band.space.core.kernels.markLeashed(this.pointer, this.marks.pointer);
  }

  /** The Lagrangian value of the published prices: no feasible labels cost less, as far as the band can tell. */
  bound(): number {
    const { space, labels } = this.band;
    return space.cost(labels) + space.core.kernels.dualCorrection(this.pointer);
  }
}

/** The search for labels that keep a ledger's limits exactly. */
export class Packing {
  /** The labels to start from, as far as `loyalty` goes. */
  readonly former: Block<Int32Array>;
  private readonly targets: Block<Int32Array>;
  private readonly pointer: number;
  private targetCount = 0;
  private refitter = 0;

  constructor(
    private readonly ledger: Ledger,
    private readonly seed: number,
  ) {
    const { core, order, k } = ledger.band.space;
    this.former = core.ints(order.length);
    this.targets = core.ints(k + 1);
    this.pointer = core.kernels.createPacking(ledger.pointer, seed);
  }

  /** Takes `depth` moves between any two clusters from the band. */
  begin(depth: number, loyalty: number): void {
    const former = loyalty > 0 ? this.former.pointer : 0;
    this.ledger.band.space.core.kernels.beginPacking(this.pointer, depth, former, loyalty);
  }

  /** Sets what it costs to break a limit by a point, in the ledger's grains. */
  setFines(firmness: number): void {
    const { band, grains } = this.ledger;
    band.space.core.kernels.setFines(this.pointer, grains.pointer, firmness);
  }

  /** Gives up where the cost plus penalties has risen by more than `allowed` over the cost at the beginning. */
  *settle(allowed: number, raises: number): Steps<NonNullable<(typeof OUTCOMES)[number]>> {
    const { space } = this.ledger.band;
    const stop = this.stop;
    space.core.kernels.allowRaises(this.pointer, raises);
    for (let work = WORK_PER_PAUSE / 16; ; work = Math.min(2 * work, WORK_PER_PAUSE)) {
      if (space.work > stop) return "stuck";
      const outcome = OUTCOMES[space.core.kernels.settlePacking(this.pointer, allowed, work)];
      if (outcome) return outcome;
      yield;
    }
  }

  /** Mends what limits it can by long chains, whatever they cost. Returns the clusters that still break one. */
  *rescue(): Steps<number[]> {
    const { space } = this.ledger.band;
    const { kernels } = space.core;
    const broken: number[] = [];
    const stop = this.stop;
    for (let j = 0; j <= space.k; j++) {
      while (kernels.isBroken(this.pointer, j)) {
        // A search that fails has been everywhere, which is too dear to repeat for each of very many clusters.
        if (broken.length >= MOST_FAILURES || space.work > stop || !kernels.rescueCluster(this.pointer, j)) {
          broken.push(j);
          break;
        }
        yield;
      }
    }
    return broken;
  }

  /** Looks for any labels that keep the limits, for so much work. Returns whether it found some. Follow with a scan. */
  *refit(work: number): Steps<boolean> {
    const { space } = this.ledger.band;
    const { kernels } = space.core;
    this.refitter ||= kernels.createRefit(this.ledger.pointer, this.seed);
    kernels.beginRefit(this.refitter);
    for (const stop = space.work + work; space.work < stop; yield) {
      if (kernels.runRefit(this.refitter, WORK_PER_PAUSE / 4)) return true;
    }
    return false;
  }

  private get stop(): number {
    const { work, count } = this.ledger.band.space;
    return work + STAGE_WORK + STAGE_WORK_PER_POINT * count;
  }

  /** Sets the clusters to kick. */
  aim(clusters: readonly number[]): void {
    this.targets.view.set(clusters);
    this.targetCount = clusters.length;
  }

  /** From feasible labels to others that cost no more. Returns the change in cost. */
  kick(times: number): number {
    const { kernels } = this.ledger.band.space.core;
    return kernels.kickPacking(this.pointer, this.targets.pointer, this.targetCount, times);
  }
}
