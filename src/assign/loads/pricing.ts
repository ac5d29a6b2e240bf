import type { Steps } from "../../common/steps";
import type { Ledger } from "../../wasm/loads";
import type { Workspace } from "../workspace";

/** The entries that a band may have, and the options of a point, before it loses some. */
const ENTRIES = 4e6;
const OPTIONS = 24;
/** The method of multipliers has arrived when no limit's mean miss over a window of steps is above `NEAR` points. */
const WINDOW = 5;
const NEAR = 0.4;
/** Flow and multipliers take so many turns at most, and stop at a miss of a few points if the bound is flat. */
const TURNS = 12;
const WORK_PER_ROUND = 5e6;
const WORK_PER_POINT = 500;
const FEW = 4;
const FLAT = 1e-5;
/** What a round that lacks reach multiplies it by, and how many rounds there may be. */
const WIDENING = 4;
const MOST_ROUNDS = 40;
const RELAXING_ROUNDS = 8;
/** The share of the points that `relax` may leave out of place. */
const NEARLY = 0.01;
/** A point's toll of this many times the whole cost is left over from centers that were far worse. */
const OVERPRICED = 100;

/** Finds the prices of the limits: those of load by a flow, the others by multipliers. Decides the band's reach. */
export class Pricing {
  /** Per cluster: by how much its reach is stretched, because it has been running into it. */
  readonly stretch: Float64Array;
  /** The Lagrangian value at the end of `settle`. */
  bound = 0;
  /** The least reach of a cluster with a price, while some cluster lacks reach. */
  private floor = 0;
  private options = OPTIONS;
  /** The Lagrangian value at the last scan of a series, if that had to leave options out. */
  private opening = -Infinity;
  private outliersOpen = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly ledger: Ledger,
  ) {
    this.stretch = new Float64Array(workspace.problem.k + 1).fill(1);
  }

  /** Prices the outliers, closes the cells that may hold none, and takes the measure of the clusters. */
  *adopt(afresh: boolean): Steps<void> {
    const { ledger, workspace } = this;
    const { band, level, space } = workspace;
    const first = space.k * ledger.width;
    const cells = space.k * band.classes;
    if (afresh) ledger.prices.view.fill(0);
    band.prices.view.fill(0).fill(Infinity, cells, cells + band.classes);
    ledger.publish();
    if (level.outliers > 0) {
      if (afresh || !this.outliersOpen) {
        const price = yield* band.valueExceededBy(level.outliers);
        ledger.prices.view[first] = Math.max(0, price);
      }
      const highs = ledger.highs.view.subarray(first);
      for (const [c, amounts] of ledger.amounts.entries()) {
        if (highs.every((most, at) => amounts[ledger.width + at] <= most)) band.prices.view[cells + c] = 0;
      }
      ledger.publish();
    }
    this.outliersOpen = level.outliers > 0;
    this.forgetStretch();
    yield* band.measureMargins();
  }

  /** How far prices are expected to be off, in margins. */
  get width(): number {
    const { k, count } = this.workspace.space;
    return Math.min(0.8, 0.02 + 2.5 * Math.sqrt((k * this.ledger.band.classes) / count));
  }

  /** Builds a band that reaches `width` margins, times each cluster's stretch. */
  *scan(width: number, options = this.options): Steps<void> {
    const { ledger, stretch } = this;
    const { band, level, space } = this.workspace;
    ledger.publish();
    const [reach, margins, grains, prices] = [
      band.reach.view,
      band.margins.view,
      ledger.grains.view,
      band.loadPrices.view,
    ];
    const size = Math.max(2, level.count / space.k);
    // Room that a packing leaves unused is lost at its price, so dear clusters have to look farther.
    const unused = Math.min(0.3, 3 / size) * ledger.units.view[0];
    for (let j = 0; j <= space.k; j++) {
      const margin = margins[j] + unused * Math.abs(prices[j]);
      reach[j] = width * margin * stretch[j];
      grains[j] = margin / (j < space.k ? size : Math.max(2, Math.min(size, 2 * level.outliers)));
    }
    space.spend(4000 + 20 * space.k + 0.5 * space.k * (band.arranged ? 0 : level.count));
    yield* band.scan(Math.min(options, Math.max(8, Math.floor(ENTRIES / level.count))));
    ledger.begin();
  }

  /** Builds new bands until one nearly balances, for moving centers. Returns whether one did. */
  *relax(width: number): Steps<boolean> {
    const { stretch } = this;
    const { k, count } = this.workspace.space;
    for (let j = 0; j <= k; j++) stretch[j] = Math.max(1, Math.min(stretch[j] / 2, 2 * Math.sqrt(stretch[j])));
    this.floor = 0;
    this.opening = -Infinity;
    this.options = Math.max(OPTIONS, this.options / 2);
    for (let round = 0; round < RELAXING_ROUNDS; round++) {
      yield* this.scan(Math.max(width, Math.min(0.5, (4 * k) / count)));
      this.watchOptions();
      if (this.widenUnless(yield* this.balance(1)) || this.near) return true;
    }
    return false;
  }

  private get near(): boolean {
    return this.ledger.totalMiss <= NEARLY * this.workspace.space.count;
  }

  /** One round on the last band, after the centers have moved. */
  *follow(): Steps<boolean> {
    yield* this.ledger.refresh();
    return (yield* this.balance(1)) || this.near;
  }

  /** Finds the prices, unless they show first that no labels cost less than `cutoff`, or find no end. */
  *settle(cutoff: number, cold = false): Steps<"settled" | "too dear" | "endless"> {
    const { ledger, stretch } = this;
    this.forgetStretch();
    const { space } = this.workspace;
    const stop = space.work + MOST_ROUNDS * (WORK_PER_ROUND + WORK_PER_POINT * space.count) * 2;
    for (let round = 0, confirmed = 0; round < MOST_ROUNDS; round++) {
      yield* this.scan(this.width);
      this.watchOptions();
      if (cutoff < Infinity && ledger.bound() >= cutoff) return "too dear";
      const within = this.widenUnless(
        yield* this.balance(Math.min(TURNS, 2 + Math.floor(this.workspace.space.count / this.workspace.space.k / 20))),
      );
      if (this.bound >= cutoff && !ledger.band.truncated) return "too dear";
      // Rough prices serve a packing better than none.
      if (space.work > stop) return "settled";
      if (!within) continue;
      // A band that was stretched far has lost options, and is too wide to pack on.
      if (stretch.some((factor) => factor > WIDENING ** 2) && confirmed++ < 2) {
        this.forgetStretch();
        continue;
      }
      const dearest = (OVERPRICED * this.bound) / ledger.units.view[0];
      if (cold || !(dearest > 0) || ledger.band.loadPrices.view.every((price) => Math.abs(price) <= dearest))
        return "settled";
      yield* this.adopt(true);
      return yield* this.settle(cutoff, true);
    }
    yield* this.adopt(true);
    yield* this.scan(this.width);
    this.bound = ledger.bound();
    return "endless";
  }

  forgetStretch(): void {
    this.stretch.fill(1);
    this.floor = 0;
    this.opening = -Infinity;
    this.options = OPTIONS;
  }

  /** Prices overshoot where the options that were left out are the only way out of a dense region. Keeps more then. */
  private watchOptions(): void {
    const before = this.opening;
    this.opening = this.ledger.band.truncated ? this.ledger.bound() : -Infinity;
    if (this.opening > -Infinity && this.opening < before)
      this.options = Math.min(4 * this.options, this.stretch.length);
  }

  /** Moves the prices within the band, in some turns at most. Returns whether they had reach enough. */
  private *balance(turns: number): Steps<boolean> {
    const { ledger } = this;
    const { space } = this.workspace;
    // A wide band makes each step dear, and another round follows it anyway.
    const stop = space.work + WORK_PER_ROUND + WORK_PER_POINT * space.count;
    this.bound = -Infinity;
    for (let turn = 1; ; turn++) {
      yield* ledger.split();
      const [before, bound] = [this.bound, turns > 1 ? ledger.bound() : 0];
      this.bound = Math.max(before, bound);
      const miss = Math.round(ledger.otherMiss);
      if (miss === 0) break;
      for (let window = 0, still = false; window < (miss > 1 ? 3 : 1) && !still; window++) {
        for (let step = 0; step < WINDOW; step++) yield* ledger.step();
        still = ledger.takeMisses() <= NEAR * WINDOW || space.work > stop;
      }
      ledger.markLeashed();
      const arrived = miss === 1 || (miss <= FEW && Math.abs(bound - before) <= FLAT * Math.abs(bound));
      const last = arrived || turn === turns || space.work > stop || ledger.marks.view.includes(1);
      if (!last) ledger.hurry(turn === 1);
      ledger.publish();
      if (last) break;
    }
    return !ledger.marks.view.includes(1);
  }

  /**
   * Stretches the marked clusters. Prices rise and fall together across full clusters, and the shortest reach among
   * them holds all back, so each cluster with a price also gets a least reach, which grows from round to round.
   */
  private widenUnless(within: boolean): boolean {
    const { stretch } = this;
    const { marks, band } = this.ledger;
    const [marked, reach, prices] = [marks.view, band.reach.view, band.loadPrices.view];
    if (within) this.floor = 0;
    if (within) return true;
    const shortest = reach.reduce((least, own, j) => (marked[j] ? Math.min(least, own) : least), Infinity);
    this.floor = WIDENING * Math.max(this.floor, shortest);
    for (let j = 0; j < marked.length; j++) {
      const factor = marked[j] || prices[j] !== 0 ? Math.max(marked[j] ? WIDENING : 1, this.floor / reach[j]) : 1;
      stretch[j] = Math.min(stretch[j] * factor, WIDENING ** MOST_ROUNDS);
    }
    return false;
  }
}
