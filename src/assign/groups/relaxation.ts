import type { Steps } from "../../common/steps";
import type { Band } from "../../wasm/band";
import type { Ledger, SharePricing } from "../../wasm/groups";

/** The entries that a band may have before points lose options. */
const ENTRIES = 4e6;
const MOST_OPTIONS = 32;

/** The share of a cluster, and the points on top, by which a rule may be missed: while centers move, and at the end. */
const COARSE = 0.01;
const FINE = 0.001;
const MET = 2;
/** A band is built again once a price has moved by this many reaches. */
const LEASH = 2;
const SWINGING = 80;
const MOST_SWEEPS = 400;
/** A bound this many times the cost of the labels is taken to be on its way to infinity. */
const RUNAWAY = 100;
/** The sweeps between two looks at the bound. */
const STRIDE = 5;

/** The work after which a stage of a solve makes do with what it has. It takes dozens of clusters to get there. */
export function allowanceOf({ space }: Band): number {
  return 1e8 + space.count * (5000 + space.k * space.pairWork);
}

/** Drives the multipliers: how far the band reaches, and when to build it again. */
export class Relaxation {
  constructor(
    private readonly band: Band,
    private readonly ledger: Ledger,
    private readonly pricing: SharePricing,
  ) {}

  /** Call when the points have changed, with the limits set. Finds the outliers' price and the scales anew. */
  *adopt(): Steps<void> {
    const { band, pricing, ledger } = this;
    const { k, count } = band.space;
    const outliers = ledger.highs.view[k * ledger.rules];
    pricing.multipliers.view.fill(0, k * ledger.rules);
    pricing.publish();
    if (outliers > 0) {
      band.prices.view.fill(Infinity, k * band.classes, (k + 1) * band.classes);
      const price = Math.max(0, yield* band.valueExceededBy(outliers));
      pricing.multipliers.view[k * ledger.rules] = price;
      pricing.publish();
    }
    yield* band.measureMargins();
    const [units, margins] = [pricing.units.view, band.margins.view];
    for (let j = 0; j <= k; j++) {
      units[j] = margins[j] / Math.max(1, (j < k ? count / k : outliers) / band.classes);
      pricing.stiffness.view.fill(units[j], j * ledger.rules, (j + 1) * ledger.rules);
    }
    pricing.stretch.view.fill(1);
  }

  reset(): Steps<void> {
    this.pricing.multipliers.view.fill(0);
    return this.adopt();
  }

  /** A few sweeps on a new band, for moving centers. Returns whether the rules are nearly met. */
  *approach(width: number): Steps<boolean> {
    const { pricing } = this;
    this.stiffen();
    for (let scans = 0; scans < 3; scans++) {
      yield* this.scan(width);
      pricing.anchor(0, true);
      for (let sweep = 0; sweep < 12; sweep++) {
        const met = (yield* pricing.iterate(COARSE)) <= MET;
        if (pricing.strayed(LEASH)) break;
        if (met && sweep > 0) return true;
      }
      pricing.adjustReach();
    }
    return false;
  }

  /** A few sweeps on the last band, after the centers have moved. Returns false once the band is used up. */
  *follow(): Steps<boolean> {
    const { band, pricing } = this;
    yield* band.reprice();
    pricing.anchor(0, false);
    for (let sweep = 0; sweep < 3; sweep++) if ((yield* pricing.iterate(COARSE)) <= MET) break;
    return !pricing.strayed(LEASH);
  }

  /**
   * Sweeps until the rules are nearly met and the lower bound on the cost rises by less than a share `tolerance`, or
   * until the bound reaches `cutoff`. Returns the bound.
   */
  *solve(width: number, tolerance: number, cutoff: number): Steps<number> {
    const { band, pricing } = this;
    const { space } = band;
    const stop = space.work + 3 * allowanceOf(band);
    let [best, earlier] = [-Infinity, -Infinity];
    this.stiffen();
    for (let sweeps = 0; ; pricing.adjustReach()) {
      yield* this.scan(width);
      // Prices that still outrun their bands by now are swinging, as herds of tied points make them.
      if (sweeps > SWINGING) pricing.stiffness.view.forEach((own, slot, all) => (all[slot] = 0.6 * own));
      pricing.anchor(space.cost(band.labels), true);
      // On a new band the labels are the best at their prices.
      best = Math.max(best, pricing.estimate);
      while (best < cutoff) {
        const met = (yield* pricing.iterate(FINE)) <= MET;
        if (++sweeps >= MOST_SWEEPS || space.work > stop)
          return best > RUNAWAY * space.cost(band.labels) ? yield* this.abandon(width) : best;
        if (pricing.strayed(LEASH)) break;
        const reviewing = sweeps % STRIDE === 0;
        if ((reviewing || pricing.estimate >= cutoff) && !pricing.strayed(1)) best = Math.max(best, pricing.bound);
        if (!reviewing) continue;
        if (pricing.strayed(1)) break;
        if (best - earlier <= (met ? 1 : 0.1) * tolerance * Math.abs(best % space.penalty) && (met || sweeps > 60))
          return best;
        earlier = best;
      }
      if (best >= cutoff) return best;
    }
  }

  /** Rules that even fractions of points cannot meet drive the multipliers up without end. Returns the plain cost. */
  private *abandon(width: number): Steps<number> {
    yield* this.reset();
    yield* this.scan(width);
    return this.band.space.cost(this.band.labels);
  }

  /** A rule that went soft while it settled has to be able to move again. */
  private stiffen(): void {
    const { pricing, ledger } = this;
    const [stiffness, units, stretch] = [pricing.stiffness.view, pricing.units.view, pricing.stretch.view];
    for (let j = 0, slot = 0; j < units.length; j++) {
      stretch[j] = Math.max(1, Math.min(8, 0.8 * stretch[j]));
      for (const end = slot + ledger.rules; slot < end; slot++) {
        stiffness[slot] = Math.min(Math.max(stiffness[slot], units[j]), 16 * units[j]);
      }
    }
  }

  private *scan(width: number): Steps<void> {
    const { band, pricing } = this;
    const [reach, margins, stretch] = [band.reach.view, band.margins.view, pricing.stretch.view];
    for (let j = 0; j < reach.length; j++) reach[j] = width * margins[j] * stretch[j];
    pricing.publish();
    band.space.spend(6000 + 20 * band.counts.length);
    yield* band.scan(Math.max(8, Math.min(MOST_OPTIONS, Math.floor(ENTRIES / band.space.count))));
  }
}
