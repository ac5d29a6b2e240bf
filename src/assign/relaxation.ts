// Prices for any rows: the linear relaxation, solved on ever new bands.
import { sum } from "../common/arrays";
import type { Steps } from "../common/steps";
import { FLOW, LOOSE_ROUNDS, PRICING, STAGE } from "../common/tuning";
import type { Activities } from "../wasm/activities";
import { MultiplierMethod } from "../wasm/multipliers";
import type { Space } from "../wasm/space";
import { HeavyPoints } from "./heavy-points";
import { Reach } from "./reach";
import type { Workspace } from "./workspace";

/** The rows are kept by split points, or nearly met, or neither yet; or a price has left the band's trust region. */
type Progress = "exact" | "met" | "open" | "strayed";

type Outcome = "solved" | "cut off" | "unbounded";

/** The work after which a stage of a solve makes do with what it has. */
export const stageWork = ({ count, k, pairWork }: Space): number =>
  STAGE.fixed + count * (STAGE.perPoint + k * pairWork);

/**
 * Split points fill a cluster to its limits in every load at once, and whole ones cannot. Among many clusters, the room to
 * make up for that is far away. So with several loads, the prices keep back some of a typical point in each cluster, but
 * no more than a share of the room that there is. Without it, 15% to 100% in cost where under half a point is to spare.
 */
const RESERVE = { fromClusters: 30, points: 0.5, share: 0.95 };

export class Relaxation {
  readonly reach: Reach;
  readonly heavy: HeavyPoints;
  /** A lower bound on the cost, as of `solve`. */
  bound = 0;
  private readonly method: MultiplierMethod;
  /** The least reach of a cluster with a price on its load, while some cluster lacks reach. */
  private floor = 0;
  private outliersOpen = false;
  /** Of the current solve. */
  private sweeps = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly activities: Activities,
  ) {
    this.method = new MultiplierMethod(activities);
    this.reach = new Reach(workspace.band);
    this.heavy = new HeavyPoints(activities);
  }

  /** Call when the limits have changed. Prices the outliers, and takes the measure of the clusters. */
  *adopt(afresh: boolean): Steps<void> {
    const { activities } = this;
    const { band, space } = this.workspace;
    const slot = activities.sizeSlot(space.k);
    const outliers = activities.highs.view[slot];
    const repricing = afresh || !this.outliersOpen || outliers === 0;
    if (repricing) activities.multipliers.view.fill(0, afresh ? 0 : space.k * activities.width);
    activities.publish();
    if (repricing && outliers > 0) {
      band.prices.view.fill(Infinity, space.k * band.classes, (space.k + 1) * band.classes);
      const price = yield* band.valueExceededBy(outliers);
      activities.multipliers.view[slot] = Math.max(0, price);
      activities.publish();
    }
    this.outliersOpen = outliers > 0;
    this.restart();
    yield* band.measureMargins();
    this.measureSpacings();
    this.method.scaleRhos(1, 1, 1);
  }

  /** How far prices are expected to be off, in margins: a sample's counts err by about their root. */
  get width(): number {
    const { band, space } = this.workspace;
    const { least, perError } = FLOW.width;
    return Math.min(PRICING.mostWidth, least + perError * Math.sqrt((space.k * band.classes) / space.count));
  }

  restart(): void {
    this.reach.reset();
    this.floor = 0;
  }

  /** Builds a band that reaches so many margins. */
  *scan(width: number, options: number = PRICING.options): Steps<void> {
    const { band, space } = this.workspace;
    this.activities.publish();
    const margins = this.measureSpacings();
    space.spend(2000 + (band.loads > 0 && !band.arranged ? 0.5 * space.k * space.count : 0));
    yield* this.reach.scan(
      width,
      Math.min(options, Math.max(FLOW.leastOptions, Math.floor(FLOW.entries / space.count))),
      { margins },
    );
    this.heavy.apply();
    this.method.anchor();
  }

  /** Returns the margins. Room that a packing leaves unused is lost at its price, so dear clusters have to look farther. */
  private measureSpacings(): Float64Array {
    const { band, space, level } = this.workspace;
    const size = Math.max(2, space.count / space.k);
    const unused = Math.min(PRICING.unused.most, PRICING.unused.points / size) * this.activities.units.view[0];
    const [spacings, loadPrices] = [this.activities.spacings.view, band.loadPrices.view];
    return band.margins.view.map((own, j) => {
      const margin = own + unused * Math.abs(loadPrices[j]);
      spacings[j] = margin / Math.max(1, (j < space.k ? size : Math.min(size, 2 * level.outliers)) / band.classes);
      return margin;
    });
  }

  /** For moving centers: builds new bands until the rows are nearly met, and returns whether they are. */
  approach(width: number): Steps<boolean> {
    return this.reserving(this.scanUntilMet(width));
  }

  private *scanUntilMet(width: number): Steps<boolean> {
    this.narrow();
    for (let scans = 0; scans < PRICING.scans.approach; scans++) {
      yield* this.scan(Math.max(width, this.width));
      const progress = yield* this.balance(PRICING.precision.coarse, PRICING.sweeps.approach);
      if (progress === "exact" || progress === "met") return true;
      this.widen();
      if (this.nearlyKept) return true;
    }
    return false;
  }

  /** Goes on with the last band, after the centers have moved. Returns false once it is used up. */
  *follow(): Steps<boolean> {
    yield* this.workspace.band.reprice(false);
    const progress = yield* this.reserving(this.balance(PRICING.precision.coarse, PRICING.sweeps.follow));
    return progress !== "strayed" || this.nearlyKept;
  }

  /** Draws the limits on loads in by `RESERVE`, while some work is done. */
  private *reserving<T>(work: Steps<T>): Steps<T> {
    const { band, space, level, problem } = this.workspace;
    const { k } = space;
    if (band.loads < 2 || k < RESERVE.fromClusters || level.share < 1) return yield* work;
    const { width, units, lows, highs } = this.activities;
    const [least, most] = [lows.view.slice(), highs.view.slice()];
    for (let r = 0; r < band.loads; r++) {
      const slots = Array.from({ length: k }, (_, j) => j * width + r);
      const total = sum(problem.rows[r].demands as Float64Array);
      const reserve = (room: number): number =>
        Math.max(0, Math.min(RESERVE.points * units.view[r], RESERVE.share * room));
      const above = reserve((sum(slots.map((slot) => most[slot])) - total) / k);
      const below = reserve((total - sum(slots.map((slot) => Math.max(0, least[slot])))) / k);
      for (const slot of slots) {
        const own = reserve((most[slot] - Math.max(0, least[slot])) / 2);
        highs.view[slot] -= Math.min(above, own);
        lows.view[slot] += Math.min(below, own);
      }
    }
    try {
      return yield* work;
    } finally {
      lows.view.set(least);
      highs.view.set(most);
    }
  }

  private get nearlyKept(): boolean {
    return this.activities.violation <= PRICING.nearly * this.workspace.space.count;
  }

  /** Moves the multipliers within the band: those of the first load exactly, and then, if need be, all by sweeps. */
  private *balance(precision: number, sweeps: number): Steps<Progress> {
    const { method } = this;
    if (this.workspace.band.loads > 0) {
      if (!(yield* method.split(LOOSE_ROUNDS.trustRadius))) return "strayed";
      if (method.worstMiss(1, 0) < 0.5) return "exact";
    }
    let met = false;
    for (let sweep = 0; sweep < sweeps && !(met && precision === PRICING.precision.coarse); sweep++) {
      this.sweeps++;
      met = (yield* method.step(precision)) <= PRICING.metWithin;
      if (method.farthestDrift() > PRICING.mostDrift) return "strayed";
    }
    return met ? "met" : "open";
  }

  /**
   * Finds the multipliers, until the rows are nearly met and the bound rises by less than a share `tolerance`. It may
   * show first that no labels cost less than `cutoff`, or find no end, as where not even split points keep the rows.
   */
  solve(cutoff: number, tolerance: number): Steps<Outcome> {
    return this.reserving(this.scanUntilSolved(cutoff, tolerance, false));
  }

  private *scanUntilSolved(cutoff: number, tolerance: number, cold: boolean): Steps<Outcome> {
    const { space, band } = this.workspace;
    const stop = space.work + PRICING.stages * stageWork(space);
    this.bound = -Infinity;
    this.sweeps = 0;
    this.narrow();
    for (let scans = 0, restarts = 0; scans < PRICING.scans.most + this.sweeps; scans++) {
      yield* this.scan(this.width);
      // Prices that still outrun their bands by now are swinging, as herds of tied points make them.
      if (this.sweeps > PRICING.sweeps.swinging) this.method.scaleRhos(PRICING.rho.damping, 0, Infinity);
      const solved = yield* this.solveBand(cutoff, tolerance, stop);
      if (this.bound >= cutoff) return "cut off";
      if (this.sweeps >= PRICING.sweeps.most || space.work > stop) {
        // Rough prices serve a rounding better than none.
        if (this.bound <= PRICING.overpriced * space.cost(band.labels)) return "solved";
        break;
      }
      if (!solved) {
        this.widen();
      } else if (
        band.loads > 0 &&
        this.reach.longestStretch > PRICING.stretch.most &&
        restarts++ < PRICING.stretch.restarts
      ) {
        // A band that was stretched far has lost options, and is too wide to pack on.
        this.restart();
      } else if (cold || !this.overpriced) {
        return "solved";
      } else {
        yield* this.adopt(true);
        return yield* this.scanUntilSolved(cutoff, tolerance, true);
      }
    }
    yield* this.adopt(true);
    yield* this.scan(this.width);
    this.bound = this.lagrangian(space.cost(band.labels));
    return "unbounded";
  }

  /** Follows a scan, and raises `bound`. Returns whether the multipliers were found within the band's reach. */
  private *solveBand(cutoff: number, tolerance: number, stop: number): Steps<boolean> {
    const { method } = this;
    const { space, band } = this.workspace;
    const cost = space.cost(band.labels);
    // On a new band the labels are the best at their prices.
    this.bound = Math.max(this.bound, this.lagrangian(cost));
    while (this.bound < cutoff && this.sweeps < PRICING.sweeps.most && space.work < stop) {
      const before = this.bound;
      const progress = yield* this.balance(PRICING.precision.fine, PRICING.sweeps.perBound);
      if (progress === "strayed" || method.farthestDrift() > 1) break;
      const value = this.lagrangian(cost + method.costChange) - method.reducedCostHeld;
      if (!band.truncated || value < cutoff) this.bound = Math.max(before, value);
      const rise = (this.bound - before) / Math.abs(space.withoutPenalty(this.bound)) || 0;
      const stalled = rise <= tolerance / PRICING.stalledRise && this.sweeps > PRICING.sweeps.stalled;
      if (progress === "exact" || (progress === "met" ? rise <= tolerance : stalled)) return true;
    }
    return false;
  }

  /** The Lagrangian of the band's labels, given their cost. */
  lagrangian(cost: number): number {
    return cost + this.method.terms;
  }

  /** Lets the reach and the penalty parameters come back towards where they began. */
  private narrow(): void {
    this.reach.scale((_, stretch) => Math.min(LOOSE_ROUNDS.narrowing, PRICING.stretch.kept / stretch));
    this.floor = 0;
    this.method.scaleRhos(1, 1, PRICING.rho.kept);
  }

  /** Tight limits leave the level of the prices free, so it can stay where far worse centers once pushed it. */
  private get overpriced(): boolean {
    const dearest = (PRICING.overpriced * this.bound) / this.activities.units.view[0];
    return dearest > 0 && this.workspace.band.loadPrices.view.some((price) => Math.abs(price) > dearest);
  }

  /**
   * Fits the next band to how far the prices have moved on this one. `Flow` only widens the clusters that report a
   * shortfall, which would not do here for two reasons. Sweeps report none, so their drift has to tell. And prices of load
   * rise and fall together across full clusters, where the shortest reach holds all back, so they also get a least reach,
   * which keeps growing. Without that least reach, 15% in cost on uneven data.
   */
  private widen(): void {
    const { method } = this;
    const { band } = this.workspace;
    method.farthestDrift();
    const [shortfalls, reach, prices] = [method.shortfalls.view, band.reach.view, band.loadPrices.view];
    const shortest = reach.reduce((least, own, j) => (shortfalls[j] > 0 ? Math.min(least, own) : least), Infinity);
    if (shortest === Infinity) {
      this.floor = 0;
      const { perDrift, most } = PRICING.refit;
      return this.reach.scale((j) =>
        Math.min(most, Math.max(LOOSE_ROUNDS.narrowing, perDrift * method.drifts.view[j])),
      );
    }
    this.floor = PRICING.widening * Math.max(this.floor, shortest);
    this.reach.scale((j) => {
      if (shortfalls[j] > 0) return Math.max(PRICING.widening, this.floor / reach[j]);
      return prices[j] === 0 ? 1 : Math.max(1, this.floor / reach[j]);
    });
  }
}
