import { create } from "../arena";
import { LANES, LARGEST, Mirror } from "../space/mirror";
import { measureTile, Panel } from "../space/panel";
import { Space } from "../space/space";
import { Doubles, Floats, Ints, Vec } from "../vec";

/**
 * The prices that steer points between clusters: a point is best off where its cost plus its price is least.
 * Cluster k holds the outliers. A cell is one class within one cluster, numbered `cluster * classes + class`.
 */
@unmanaged
export class Pricing {
  space: Space;
  panel: Panel;
  classes: i32;
  /** Optional. */
  classOf: Ints;
  /** Per cell. An infinite price closes the cell. */
  prices: Doubles;
  /** Optional: each point's demand, and each cluster's price for a unit of it. */
  demands: Doubles;
  loadPrices: Doubles;
  largestDemand: f64;

  /** The same in the mirror's units, by place on the panel, where the outliers come last. */
  options: i32;
  narrowPrices: Floats;
  narrowLoadPrices: Floats;
  /** The price of each option if it is the same for all points, else 0. */
  flatPrices: Floats;
  /** How far the price of each option may be off in an estimate. */
  priceErrors: Floats;

  @inline cell(i: i32, cluster: i32): i32 {
    return this.classOf.exists ? cluster * this.classes + this.classOf[i] : cluster;
  }

  @inline price(i: i32, cluster: i32): f64 {
    const price = this.prices[this.cell(i, cluster)];
    return this.demands.exists ? price + this.demands[i] * this.loadPrices[cluster] : price;
  }

  /** Whether prices differ between points. */
  @inline get varies(): bool {
    return this.classOf.exists || this.demands.exists;
  }

  /** Call when the panel or the prices have changed, before `estimate`. */
  refresh(): void {
    const panel = this.panel;
    const scale = panel.mirror.costScale;
    const classes = this.classes;
    let open = false;
    panel.clusters[panel.size] = this.space.k;
    for (let at = 0; at <= panel.size; at++) {
      const cluster = panel.clusters[at];
      let largest: f64 = 0;
      open = false;
      for (let c = 0; c < classes; c++) {
        const price = this.prices[cluster * classes + c];
        this.narrowPrices[at * classes + c] = <f32>(price * scale);
        if (price == Infinity) continue;
        open = true;
        largest = max(largest, abs(price));
      }
      this.flatPrices[at] = this.varies ? 0 : this.narrowPrices[at];
      if (this.demands.exists) {
        this.narrowLoadPrices[at] = <f32>(this.loadPrices[cluster] * this.largestDemand * scale);
        largest += abs(this.loadPrices[cluster]) * this.largestDemand;
      }
      this.priceErrors[at] = <f32>(
        (largest * scale < <f64>LARGEST ? 2 * largest * scale * panel.relativeError : Infinity)
      );
    }
    this.options = panel.size + <i32>open;
  }

  /** Estimates one tile of points: an option's cost plus price is its lane in `panel.costs` plus its flat price. */
  estimate(tile: i32): void {
    const panel = this.panel;
    measureTile(panel, tile);
    const outliers = panel.costs.from(panel.size * LANES);
    outliers.setQuad(0, f32x4.splat(0));
    outliers.setQuad(1, f32x4.splat(0));
    if (!this.varies) return;
    this.addPrices(tile * LANES, panel.costs);
    this.addPrices(tile * LANES + 4, panel.costs.from(4));
  }

  /** For four points whose prices differ. The arrays per point are padded to whole tiles. */
  private addPrices(first: i32, costs: Floats): void {
    const classOf = this.classOf;
    const a = classOf.exists ? classOf[first] : 0;
    const b = classOf.exists ? classOf[first + 1] : 0;
    const c = classOf.exists ? classOf[first + 2] : 0;
    const d = classOf.exists ? classOf[first + 3] : 0;
    let demand = f32x4.splat(0);
    if (this.demands.exists) {
      const demands = this.demands.from(first);
      const unit = this.largestDemand;
      const low = f32x4.demote_f64x2_zero(f64x2.div(demands.quad(0), f64x2.splat(unit)));
      const high = f32x4.demote_f64x2_zero(f64x2.div(demands.quad(1), f64x2.splat(unit)));
      demand = v128.shuffle<i64>(low, high, 0, 2);
    }
    const loadPrices = this.narrowLoadPrices;
    const classes = this.classes;
    let prices = this.narrowPrices;
    for (let at = 0, options = this.options; at < options; at++) {
      const price = f32x4(prices[a], prices[b], prices[c], prices[d]);
      costs.setQuad(0, f32x4.add(costs.quad(0), f32x4.add(price, f32x4.mul(demand, loadPrices.splat(at)))));
      costs = costs.from(LANES);
      prices = prices.from(classes);
    }
  }
}

export function createPricing(
  mirror: Mirror,
  classes: i32,
  classOf: Ints,
  prices: Doubles,
  demands: Doubles,
  loadPrices: Doubles,
): Pricing {
  const space = mirror.space;
  const pricing = create<Pricing>();
  pricing.space = space;
  pricing.panel = Panel.create(mirror);
  pricing.classes = classes;
  pricing.classOf = classOf;
  pricing.prices = prices;
  pricing.demands = demands;
  pricing.loadPrices = loadPrices;
  pricing.largestDemand = f64.MIN_NORMAL_VALUE;
  if (demands.exists)
    for (let i = 0; i < space.total; i++) pricing.largestDemand = max(pricing.largestDemand, demands[i]);
  pricing.narrowPrices = Vec.create<f32>(space.k + 1, classes);
  pricing.narrowLoadPrices = Vec.create<f32>(space.k + 1);
  pricing.flatPrices = Vec.create<f32>(space.k + 1);
  pricing.priceErrors = Vec.create<f32>(space.k + 1);
  return pricing;
}
