// Distances between rows, in double precision.
import { Doubles } from "../vec";
import { bearing, cosine, sine } from "./angles";

export const enum Norm {
  Euclidean,
  Manhattan,
  /** Euclidean, with points and centers on the unit sphere. */
  Chord,
  /** Along the Earth's surface, between unit vectors. */
  Arc,
  /** Known only to the host. */
  Host,
}

export const EARTH_RADIUS: f64 = 6371.0088;
/** From so many dimensions on, a row's coordinates outweigh all else that is kept or done for a point. */
export const MANY_DIMENSIONS = 32;

export function squaredDistance(a: Doubles, b: Doubles, dimensions: i32): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  let t = 0;
  for (; t + 4 <= dimensions; t += 4) {
    const first = f64x2.sub(a.lanes(t), b.lanes(t));
    const second = f64x2.sub(a.lanes(t + 2), b.lanes(t + 2));
    even = f64x2.add(even, f64x2.mul(first, first));
    odd = f64x2.add(odd, f64x2.mul(second, second));
  }
  if (dimensions & 2) {
    const pair = f64x2.sub(a.lanes(t), b.lanes(t));
    even = f64x2.add(even, f64x2.mul(pair, pair));
    t += 2;
  }
  even = f64x2.add(even, odd);
  const last = dimensions & 1 ? a[t] - b[t] : 0;
  return f64x2.extract_lane(even, 0) + f64x2.extract_lane(even, 1) + last * last;
}

/** The same for two dimensions, small enough to be inlined. */
export function planarSquare(a: Doubles, b: Doubles): f64 {
  const offset = f64x2.sub(a.quad(0), b.quad(0));
  const squares = f64x2.mul(offset, offset);
  return f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1);
}

export function manhattanDistance(a: Doubles, b: Doubles, dimensions: i32): f64 {
  let sum = f64x2.splat(0);
  let t = 0;
  for (; t + 2 <= dimensions; t += 2) sum = f64x2.add(sum, f64x2.abs(f64x2.sub(a.lanes(t), b.lanes(t))));
  const last = dimensions & 1 ? abs(a[t] - b[t]) : 0;
  return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1) + last;
}

/** The angle under a chord of the unit sphere. */
export function angleOf(chord: f64): f64 {
  if (chord > 0.2) return 2 * Math.asin(chord < 2 ? chord / 2 : 1);
  // Most pairs that are measured exactly are near, and there eight terms of the Taylor series reach full precision.
  const s = (chord * chord) / 4;
  const s2 = s * s;
  const low = 1.0 / 6 + s * (3.0 / 40) + s2 * (5.0 / 112 + s * (35.0 / 1152));
  const high = 63.0 / 2816 + s * (231.0 / 13312) + s2 * (143.0 / 10240);
  return chord + chord * s * (low + s2 * s2 * high);
}

export function distance(norm: Norm, a: Doubles, b: Doubles, dimensions: i32): f64 {
  if (norm == Norm.Manhattan) return manhattanDistance(a, b, dimensions);
  const chord = sqrt(squaredDistance(a, b, dimensions));
  return norm == Norm.Arc ? EARTH_RADIUS * angleOf(chord) : chord;
}

export function isSpherical(norm: Norm): bool {
  return norm == Norm.Chord || norm == Norm.Arc;
}

/** Scales a row to length 1. Returns false for the zero vector, which stays as it is. */
export function normalize(row: Doubles, dimensions: i32): bool {
  let largest: f64 = 0;
  for (let t = 0; t < dimensions; t++) largest = max(largest, abs(row[t]));
  if (largest == 0) return false;
  let sum: f64 = 0;
  for (let t = 0; t < dimensions; t++) {
    const value = row[t] / largest;
    row[t] = value;
    sum += value * value;
  }
  const length = sqrt(sum);
  for (let t = 0; t < dimensions; t++) row[t] /= length;
  return true;
}

/** What a given row of many dimensions is multiplied by. One factor, so that it can be kept beside the row. */
export function rowFactor(norm: Norm, given: Doubles, dimensions: i32): f64 {
  if (norm != Norm.Chord) return 1;
  let sum: f64 = 0;
  for (let t = 0; t < dimensions; t++) sum += given[t] * given[t];
  return 1 / sqrt(sum);
}

/** Turns a row as users give it into the row that `distance` measures. */
export function encodeRow(norm: Norm, given: Doubles, row: Doubles, dimensions: i32): void {
  if (norm == Norm.Arc) {
    const longitude = given[0];
    const latitude = given[1];
    const ring = cosine(latitude);
    row[0] = ring * cosine(longitude);
    row[1] = ring * sine(longitude);
    row[2] = sine(latitude);
    return;
  }
  const factor = dimensions < MANY_DIMENSIONS ? 1 : rowFactor(norm, given, dimensions);
  for (let t = 0; t < dimensions; t++) row[t] = given[t] * factor;
  if (norm == Norm.Chord && dimensions < MANY_DIMENSIONS) normalize(row, dimensions);
}

export function decodeRow(norm: Norm, row: Doubles, given: Doubles, dimensions: i32): void {
  if (norm == Norm.Arc) {
    given[0] = bearing(row[0], row[1]);
    given[1] = bearing(sqrt(row[0] * row[0] + row[1] * row[1]), row[2]);
  } else {
    given.copy(row, dimensions);
  }
}
