import { create } from "../arena";
import { Floats, Ints, Vec } from "../vec";
import { LANES, Mirror, ROUNDING } from "./mirror";
import { Norm } from "./norm";
import { FULL, Quantizer } from "./quantizer";

const enum Term {
  Product,
  Quantized,
  Square,
  Absolute,
}

/**
 * A list of centers, packed to be measured against a tile of points: in groups of four, coordinate by coordinate,
 * then their squared lengths, and if they are quantized, what 1 stands for in each, times -2.
 */
@unmanaged
export class Panel {
  mirror: Mirror;
  size: i32;
  clusters: Ints;
  packed: Floats;
  /** What `measureTile` found: 8 estimates for each center on the panel, and the absolute error of each lane. */
  costs: Floats;
  errors: Floats;

  static create(mirror: Mirror): Panel {
    const space = mirror.space;
    const panel = create<Panel>();
    panel.mirror = mirror;
    panel.clusters = Vec.create<i32>(space.k + 1);
    panel.packed = Vec.create<f32>(space.k + 4, mirror.words + 2);
    panel.costs = Vec.create<f32>(space.k + 4, LANES);
    panel.errors = Vec.create<f32>(LANES);
    return panel;
  }

  @inline get relativeError(): f64 {
    return this.mirror.space.table.exists ? 8 * ROUNDING : this.mirror.relativeError;
  }

  /** The work of measuring one point. */
  get work(): f64 {
    const space = this.mirror.space;
    const words = <f64>this.mirror.words;
    const each = space.table.exists ? 0.3 : (space.norm == Norm.Arc ? 0.6 : 0.2) + 0.06 * words;
    return 6 + <f64>this.size * each + (this.mirror.quantizer && !space.table.exists ? 0.5 * words : 0);
  }

  /** Takes every center. */
  packAll(): void {
    this.size = this.mirror.space.k;
    for (let j = 0; j < this.size; j++) this.clusters[j] = j;
    this.pack();
  }

  /** Takes the centers listed in `clusters`, where they stand now. */
  pack(): void {
    const mirror = this.mirror;
    const space = mirror.space;
    if (mirror.costScale == 0 && space.table.exists) mirror.calibrate();
    if (space.table.exists) return;
    if (mirror.quantizer) return this.packQuantized(changetype<Quantizer>(mirror.quantizer));
    const dimensions = space.dimensions;
    const factor = mirror.dotted ? -2.0 : 1.0;
    for (let at = 0; at < this.size; at++) {
      const center = space.center(this.clusters[at]);
      const lane = this.packed.from((at & ~3) * (dimensions + 1) + (at & 3));
      let squares: f64 = 0;
      for (let t = 0; t < dimensions; t++) {
        const value = (center[t] - mirror.origin[t]) * mirror.scale;
        lane[4 * t] = <f32>(factor * value);
        squares += value * value;
      }
      lane[4 * dimensions] = <f32>squares;
    }
  }

  private packQuantized(quantizer: Quantizer): void {
    const words = quantizer.words;
    quantizer.quantizeCenters();
    for (let at = 0; at < this.size; at++) {
      const j = this.clusters[at];
      const lane = this.packed.from((at & ~3) * (words + 2) + (at & 3));
      // As whole numbers, since a float that is no number need not keep its bits.
      const row = changetype<Ints>(quantizer.centers.from(j * words));
      for (let t = 0; t < words; t++) changetype<Ints>(lane)[4 * t] = row[t];
      const length = quantizer.centerLengths[j] * this.mirror.scale;
      lane[4 * words] = <f32>(length * length);
      lane[4 * words + 4] = <f32>((-2 * length) / FULL);
    }
  }

  @inline private static add(term: Term, sum: v128, point: v128, center: v128): v128 {
    if (term == Term.Product) return f32x4.add(sum, f32x4.mul(point, center));
    if (term == Term.Quantized) return i32x4.add(sum, i32x4.dot_i16x8_s(point, center));
    const difference = f32x4.sub(point, center);
    return f32x4.add(sum, term == Term.Square ? f32x4.mul(difference, difference) : f32x4.abs(difference));
  }

  /** 8 points by 4 centers at a time: the eight sums stay in registers and do not wait for one another. */
  @inline accumulate(term: Term, tile: Floats): void {
    const dimensions = this.mirror.words;
    const end = tile.from(dimensions * LANES);
    const zero = f32x4.splat(0);
    let group = this.packed;
    let costs = this.costs;
    for (let left = this.size; left > 0; left -= 4) {
      let a0 = zero, a1 = zero, b0 = zero, b1 = zero, c0 = zero, c1 = zero, d0 = zero, d1 = zero; // prettier-ignore
      if (term == Term.Product) {
        const lengths = group.from(4 * dimensions);
        a0 = f32x4.add(end.quad(0), lengths.splat(0));
        a1 = f32x4.add(end.quad(1), lengths.splat(0));
        b0 = f32x4.add(end.quad(0), lengths.splat(1));
        b1 = f32x4.add(end.quad(1), lengths.splat(1));
        c0 = f32x4.add(end.quad(0), lengths.splat(2));
        c1 = f32x4.add(end.quad(1), lengths.splat(2));
        d0 = f32x4.add(end.quad(0), lengths.splat(3));
        d1 = f32x4.add(end.quad(1), lengths.splat(3));
      }
      let row = tile;
      do {
        const low = row.quad(0);
        const high = row.quad(1);
        const a = group.splat(0);
        a0 = Panel.add(term, a0, low, a);
        a1 = Panel.add(term, a1, high, a);
        const b = group.splat(1);
        b0 = Panel.add(term, b0, low, b);
        b1 = Panel.add(term, b1, high, b);
        const c = group.splat(2);
        c0 = Panel.add(term, c0, low, c);
        c1 = Panel.add(term, c1, high, c);
        const d = group.splat(3);
        d0 = Panel.add(term, d0, low, d);
        d1 = Panel.add(term, d1, high, d);
        row = row.from(LANES);
        group = group.from(4);
      } while (row != end);
      costs.setQuad(0, a0);
      costs.setQuad(1, a1);
      costs.setQuad(2, b0);
      costs.setQuad(3, b1);
      costs.setQuad(4, c0);
      costs.setQuad(5, c1);
      costs.setQuad(6, d0);
      costs.setQuad(7, d1);
      group = group.from(term == Term.Quantized ? 8 : 4);
      costs = costs.from(4 * LANES);
    }
  }
}

// One function for each term: side by side in one, the optimizer merges the three loops and tests the term inside.
function sumProducts(panel: Panel, tile: Floats): void {
  panel.accumulate(Term.Product, tile);
}

/** `tile` is the mirror's, which turns the products into squared distances. */
function sumQuantized(panel: Panel, lanes: Floats, tile: Floats): void {
  panel.accumulate(Term.Quantized, lanes);
  const words = panel.mirror.words;
  let costs = panel.costs;
  for (let at = 0, size = panel.size; at < size; at++, costs = costs.from(LANES)) {
    const center = panel.packed.from((at & ~3) * (words + 2) + (at & 3) + 4 * words);
    const square = center.splat(0);
    const unit = center.splat(4);
    const low = f32x4.mul(f32x4.mul(f32x4.convert_i32x4_s(costs.quad(0)), tile.quad(6)), unit);
    const high = f32x4.mul(f32x4.mul(f32x4.convert_i32x4_s(costs.quad(1)), tile.quad(7)), unit);
    costs.setQuad(0, f32x4.add(f32x4.add(tile.quad(0), square), low));
    costs.setQuad(1, f32x4.add(f32x4.add(tile.quad(1), square), high));
  }
}

function sumSquares(panel: Panel, tile: Floats): void {
  panel.accumulate(Term.Square, tile);
}

function sumAbsolutes(panel: Panel, tile: Floats): void {
  panel.accumulate(Term.Absolute, tile);
}

/** Estimates the costs of one tile of points at the panel's centers. */
export function measureTile(panel: Panel, index: i32): void {
  const mirror = panel.mirror;
  const space = mirror.space;
  if (space.table.exists) return readTable(panel, index);

  const tile = mirror.tile(index);
  const quantizer = mirror.quantizer;
  if (quantizer) sumQuantized(panel, quantizer.tile(index * LANES), tile);
  else if (mirror.dotted) sumProducts(panel, tile);
  else if (space.norm == Norm.Manhattan) sumAbsolutes(panel, tile);
  else sumSquares(panel, tile);

  const weights = tile.from((quantizer ? 1 : space.dimensions + 1) * LANES);
  panel.errors.setQuad(0, weights.quad(2));
  panel.errors.setQuad(1, weights.quad(3));
  if (!space.quadratic) raise(panel);
  if (space.weights.exists || space.limit < f64.MAX_VALUE) charge(panel, weights);
}

function readTable(panel: Panel, index: i32): void {
  const space = panel.mirror.space;
  const scale = f64x2.splat(panel.mirror.costScale);
  const first = space.table.from(index * LANES);
  const stride = space.stride;
  let costs = panel.costs;
  for (let j = 0, size = panel.size; j < size; j++) {
    const column = first.from(j * stride);
    costs.setQuad(0, narrow(f64x2.mul(column.quad(0), scale), f64x2.mul(column.quad(1), scale)));
    costs.setQuad(1, narrow(f64x2.mul(column.quad(2), scale), f64x2.mul(column.quad(3), scale)));
    costs = costs.from(LANES);
  }
  panel.errors.setQuad(0, f32x4.splat(1e-36));
  panel.errors.setQuad(1, f32x4.splat(1e-36));
}

function narrow(low: v128, high: v128): v128 {
  return v128.shuffle<i64>(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
}

/** Turns the sums over coordinates into distances raised to z. */
function raise(panel: Panel): void {
  const space = panel.mirror.space;
  const costs = panel.costs;
  const end = panel.size * LANES;
  const rooted = space.norm != Norm.Manhattan;
  const curved = space.norm == Norm.Arc;
  const squared = space.squared;
  const toHalfChord = f32x4.splat(<f32>(0.5 / panel.mirror.scale));
  const fromHalfAngle = f32x4.splat(<f32>(2 * panel.mirror.scale));
  for (let at = 0; at < end; at += 4) {
    let value = costs.lanes(at);
    if (rooted) value = f32x4.sqrt(value);
    if (curved) value = f32x4.mul(arcSine(f32x4.mul(value, toHalfChord)), fromHalfAngle);
    costs.setLanes(at, squared ? f32x4.mul(value, value) : value);
  }
}

/** Five terms of the Taylor series up to 1/2, and asin x = pi/2 - 2 asin sqrt((1 - x) / 2) above: within 1e-4. */
function arcSine(x: v128): v128 {
  const half = f32x4.splat(0.5);
  const far = f32x4.gt(x, half);
  const folded = f32x4.sqrt(f32x4.pmax(f32x4.splat(0), f32x4.sub(half, f32x4.mul(x, half))));
  const y = v128.bitselect(folded, x, far);
  const square = f32x4.mul(y, y);
  let series = f32x4.splat(35.0 / 1152);
  series = f32x4.add(f32x4.mul(series, square), f32x4.splat(5.0 / 112));
  series = f32x4.add(f32x4.mul(series, square), f32x4.splat(3.0 / 40));
  series = f32x4.add(f32x4.mul(series, square), f32x4.splat(1.0 / 6));
  series = f32x4.mul(f32x4.add(f32x4.mul(series, square), f32x4.splat(1)), y);
  return v128.bitselect(f32x4.sub(f32x4.splat(<f32>(Math.PI / 2)), f32x4.add(series, series)), series, far);
}

/** Applies weights and the penalty. A lane with an estimate too near the limit to tell gets an infinite error. */
function charge(panel: Panel, weights: Floats): void {
  const mirror = panel.mirror;
  const space = mirror.space;
  const costs = panel.costs;
  const end = panel.size * LANES;
  const limit = f32x4.splat(<f32>min(space.limit * mirror.costScale * mirror.meanWeight, 1e37));
  const penalty = f32x4.splat(<f32>(space.penalty * mirror.costScale));
  const margin = f32x4.mul(limit, f32x4.splat(<f32>(2 * mirror.relativeError)));
  for (let half = 0; half < LANES; half += 4) {
    const weight = weights.lanes(half);
    const error = panel.errors.lanes(half);
    const uncertainty = f32x4.add(margin, f32x4.div(error, weight));
    let unsure = i32x4.splat(0);
    for (let at = half; at < end; at += LANES) {
      const value = costs.lanes(at);
      unsure = v128.or(unsure, f32x4.le(f32x4.abs(f32x4.sub(value, limit)), uncertainty));
      costs.setLanes(at, f32x4.add(f32x4.mul(value, weight), v128.and(penalty, f32x4.gt(value, limit))));
    }
    panel.errors.setLanes(half, v128.bitselect(f32x4.splat(Infinity), error, unsure));
  }
}
