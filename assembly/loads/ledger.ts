import { allocate, create } from "../arena";
import { Band } from "../flow/band";
import { Doubles } from "../vec";
import { Limit } from "./limit";

/**
 * The limits of all clusters. A feature is something that each point adds to a sum: feature 0 is its demand, and the
 * others depend on its class alone. Each cluster limits the first `width` features, and the outliers limit the rest.
 *
 *   limits | cluster 0: load, size, ... | cluster 1: load, size, ... | ... | outliers: count, ...
 */
@unmanaged
export class Ledger {
  band: Band;
  k: i32;
  width: i32;
  features: i32;
  /** The clusters below this one limit their load alone. */
  simple: i32;
  demands: Doubles;
  /** By class, then feature. */
  amounts: Doubles;
  limits: usize;
  /** Per limit, as the host sees them. */
  lows: Doubles;
  highs: Doubles;
  prices: Doubles;
  /** Per feature. */
  units: Doubles;

  @inline limit(at: i32): Limit {
    return changetype<Limit>(this.limits + <usize>at * offsetof<Limit>());
  }

  @inline first(j: i32): i32 {
    return j * this.width;
  }

  @inline end(j: i32): i32 {
    return j < this.k ? (j + 1) * this.width : (j - 1) * this.width + this.features;
  }

  @inline feature(j: i32, at: i32): i32 {
    return at - min(j, this.k - 1) * this.width;
  }

  /** What point i adds to a limit of cluster j. Point -1 is none. */
  @inline amount(i: i32, j: i32, at: i32): f64 {
    if (i < 0) return 0;
    const feature = this.feature(j, at);
    const classOf = this.band.pricing.classOf;
    return feature == 0 ? this.demands[i] : this.amounts[(classOf.exists ? classOf[i] * this.features : 0) + feature];
  }

  /** The work of looking at one cluster's limits, relative to a load alone. */
  get effort(): f64 {
    return this.simple ? 1 : 0.5 + 0.75 * <f64>this.width;
  }

  /** Moves an item of a band to another entry. */
  move(band: Band, item: i32, entry: i32): void {
    this.relabel(band.points[item], band.clusters[entry]);
    band.held[item] = entry;
  }

  relabel(i: i32, j: i32): void {
    this.book(i, this.band.labels[i], -1);
    this.book(i, j, 1);
    this.band.labels[i] = j;
  }

  private book(i: i32, j: i32, sign: f64): void {
    this.band.counts[this.band.pricing.cell(i, j)] += <i32>sign;
    for (let at = this.first(j), end = this.end(j); at < end; at++) this.limit(at).add(sign * this.amount(i, j, at));
  }

  /** Takes the bounds from the host, and the sums from the labels. */
  recount(): void {
    const band = this.band;
    const k = this.k;
    const classes = band.pricing.classes;
    const count = band.space.count;
    band.counts.clear((k + 1) * classes);
    for (let at = 0, end = this.end(k); at < end; at++) {
      const limit = this.limit(at);
      limit.low = this.lows[at];
      limit.high = this.highs[at];
      limit.sum = limit.lost = 0;
    }
    for (let i = 0; i < count; i++) {
      const j = band.labels[i];
      band.counts[band.pricing.cell(i, j)] += 1;
      if (j < k) this.limit(this.first(j)).add(this.demands[i]);
    }
    for (let j = 0; j <= k; j++) {
      for (let at = this.first(j) + <i32>(j < k), end = this.end(j); at < end; at++) {
        for (let c = 0; c < classes; c++) {
          this.limit(at).add(<f64>band.counts[j * classes + c] * this.amounts[c * this.features + this.feature(j, at)]);
        }
      }
    }
    band.space.work += 4 * <f64>count + 4 * <f64>this.end(k) * <f64>classes;
  }
}

export function createLoadLedger(
  band: Band,
  width: i32,
  features: i32,
  amounts: Doubles,
  units: Doubles,
  lows: Doubles,
  highs: Doubles,
  prices: Doubles,
): Ledger {
  const ledger = create<Ledger>();
  ledger.band = band;
  ledger.k = band.space.k;
  ledger.width = width;
  ledger.features = features;
  ledger.simple = width == 1 ? ledger.k : 0;
  ledger.demands = band.pricing.demands;
  ledger.amounts = amounts;
  ledger.units = units;
  ledger.lows = lows;
  ledger.highs = highs;
  ledger.prices = prices;
  ledger.limits = allocate(<f64>ledger.end(ledger.k) * <f64>offsetof<Limit>());
  return ledger;
}

/** Brings the sums and the band's counts up to date, and returns whether the labels keep every limit. */
export function recountLedger(ledger: Ledger): bool {
  ledger.recount();
  for (let at = 0, end = ledger.end(ledger.k); at < end; at++) if (ledger.limit(at).broken) return false;
  return true;
}

/** Turns the limits' prices into tolls. A bound that is gone loses its price, and a closed cell stays closed. */
export function publishLoadPrices(ledger: Ledger): void {
  const pricing = ledger.band.pricing;
  const classes = pricing.classes;
  for (let at = 0, end = ledger.end(ledger.k); at < end; at++) {
    if (!isFinite(ledger.prices[at] > 0 ? ledger.highs[at] : ledger.lows[at])) ledger.prices[at] = 0;
  }
  for (let j = 0; j <= ledger.k; j++) {
    pricing.loadPrices[j] = j < ledger.k ? ledger.prices[ledger.first(j)] : 0;
    for (let c = 0; c < classes; c++) {
      if (pricing.prices[j * classes + c] == Infinity) continue;
      let toll: f64 = 0;
      for (let at = ledger.first(j) + <i32>(j < ledger.k), end = ledger.end(j); at < end; at++) {
        toll += ledger.prices[at] * ledger.amounts[c * ledger.features + ledger.feature(j, at)];
      }
      pricing.prices[j * classes + c] = toll;
    }
  }
  pricing.space.work += 4 * <f64>ledger.end(ledger.k) * <f64>classes;
}
