// A single-precision copy of the points, centered and scaled, that estimates costs with a known error.
//
// Points are stored in tiles of 8, one lane each, so no step needs a sum across lanes:
//
//   | coordinate 0 | coordinate 1 | ... | squared length | weight | error |      each | 8 floats |
//
// For squares in many dimensions the coordinates are the quantizer's, and a tile has only the numbers that follow them,
// and a fourth: what 1 stands for in the quantized row.
//
// An estimate is within `relativeError * cost + error` of the true cost, both in units of 1 / costScale. A point that
// single precision cannot describe has an infinite error.
import { create } from "../arena";
import { roughExp, roughLog, selectRank } from "../select";
import { Doubles, Floats, Vec } from "../vec";
import { EARTH_RADIUS, manhattanDistance, MANY_DIMENSIONS, Norm, squaredDistance } from "./norm";
import { FULL, Quantizer } from "./quantizer";
import { Space } from "./space";

export const LANES = 8;
export const ROUNDING: f64 = 6e-8;
/** Estimates may overflow to infinity only for costs far above this. */
export const LARGEST: f32 = 1e12;
const CROSS_TERM: f64 = 1e-5;
const SCALE_SAMPLE = 101;

@unmanaged
export class Mirror {
  space: Space;
  origin: Doubles;
  scale: f64;
  meanWeight: f64;
  /** 0 until known: under a host metric it comes from the first table. */
  costScale: f64;
  /** Whether squared distances come from dot products: a third less work, with a larger error. */
  dotted: bool;
  relativeError: f64;
  tiles: Floats;
  quantizer: Quantizer | null;
  /** The numbers of 32 bits that a row's coordinates take, and all that a tile has for a point. */
  words: i32;
  height: i32;

  @inline tile(index: i32): Floats {
    return this.tiles.from(index * this.height * LANES);
  }

  /** Takes the scale of costs from the table, where there are no coordinates to take it from. */
  calibrate(): void {
    const space = this.space;
    let logs: f64 = 0;
    let count: f64 = 0;
    for (let i = 0; i < min(space.count, SCALE_SAMPLE); i++) {
      const cost = space.table[i];
      if (cost == 0 || cost >= space.penalty) continue;
      logs += roughLog(cost);
      count++;
    }
    this.costScale = count ? usable(1 / roughExp(logs / count)) : 1;
  }
}

function usable(scale: f64): f64 {
  return scale > 1e-300 && scale < 1e300 ? scale : 1;
}

function spreadOf(space: Space, row: Doubles, origin: Doubles): f64 {
  if (space.norm == Norm.Manhattan) return manhattanDistance(row, origin, space.dimensions);
  return sqrt(squaredDistance(row, origin, space.dimensions));
}

export function createMirror(space: Space): Mirror {
  const mirror = create<Mirror>();
  mirror.space = space;
  if (space.norm == Norm.Host) return mirror;

  // Medians, so that wild points do not cost the others their precision.
  const dimensions = space.dimensions;
  const sample = min(space.total, SCALE_SAMPLE);
  const step = space.total / sample;
  const values = Vec.create<f64>(sample);
  mirror.origin = Vec.create<f64>(dimensions);
  for (let t = 0; t < dimensions; t++) {
    for (let i = 0; i < sample; i++) values[i] = space.coordinate(i * step, t);
    mirror.origin[t] = selectRank(values, Vec.none<i32>(), sample, sample / 2);
  }
  let apart = 0;
  for (let i = 0; i < sample; i++) {
    values[apart] = spreadOf(space, space.point(i * step), mirror.origin);
    if (values[apart] > 0) apart++;
  }
  mirror.scale = apart ? usable(1 / selectRank(values, Vec.none<i32>(), apart, apart / 2)) : 1;

  let weight: f64 = 0;
  if (space.weights.exists) for (let i = 0; i < space.total; i++) weight += space.weights[i];
  mirror.meanWeight = usable(weight / <f64>space.total);
  const unit = space.norm == Norm.Arc ? mirror.scale / EARTH_RADIUS : mirror.scale;
  mirror.costScale = space.raised(unit) / mirror.meanWeight;
  mirror.dotted = space.quadratic && dimensions >= 4;
  // The arc sine is ill-conditioned between opposite points.
  mirror.relativeError = space.norm == Norm.Arc ? 4e-3 : 4 * <f64>(dimensions + 8) * ROUNDING + CROSS_TERM;
  mirror.words = dimensions;
  mirror.height = dimensions + 3;
  if (space.quadratic && dimensions >= MANY_DIMENSIONS) {
    const quantizer = Quantizer.create(space, mirror.origin);
    mirror.quantizer = quantizer;
    mirror.relativeError += quantizer.productError;
    mirror.words = quantizer.words;
    mirror.height = 4;
  }
  mirror.tiles = Vec.create<f32>((space.total + LANES - 1) / LANES, mirror.height * LANES);
  return mirror;
}

/** Copies points `from` to `to` into their lanes. */
export function reflect(mirror: Mirror, from: i32, to: i32): void {
  if (mirror.space.norm != Norm.Host) for (let i = from; i < to; i++) reflectPoint(mirror, i);
}

function reflectPoint(mirror: Mirror, i: i32): void {
  const space = mirror.space;
  const dimensions = space.dimensions;
  const origin = mirror.origin;
  const scale = mirror.scale;
  const point = space.point(i);
  const quantizer = mirror.quantizer;
  let lane = mirror.tile(i >> 3).from(i & 7);
  let squares: f64 = 0;
  if (quantizer) {
    const length = quantizer.admit(i) * scale;
    lane[3 * LANES] = <f32>(length / FULL);
    squares = length * length;
  } else {
    for (let t = 0; t < dimensions; t++, lane = lane.from(LANES)) {
      const value = (point[t] - origin[t]) * scale;
      lane[0] = <f32>value;
      squares += value * value;
    }
  }

  // Rounding the point and the center shifts a distance D by at most `shift`, so its square by at most
  // 2 D shift + shift^2 <= CROSS_TERM D^2 + shift^2 (1 + 1 / CROSS_TERM).
  const length = sqrt(space.norm == Norm.Manhattan ? squares * <f64>dimensions : squares);
  const shift = 8 * ROUNDING * length + 1e-17;
  let error = space.squared ? shift * shift * (1 + 1 / CROSS_TERM) : shift;
  if (mirror.dotted) error += 6 * <f64>(dimensions + 8) * ROUNDING * squares;
  // A center is at most D longer than the point, so twice the product of their lengths is at most 3 squares + D^2.
  if (quantizer) error += 3 * quantizer.productError * squares;
  const weight = space.weight(i) / mirror.meanWeight;
  const described = squares < <f64>LARGEST && weight > 1e-6 && mirror.costScale == usable(mirror.costScale);
  lane[0] = <f32>squares;
  lane[LANES] = <f32>weight;
  lane[2 * LANES] = <f32>(described ? error * weight : Infinity);
}
