// Rows of many dimensions in 16 bits: each is taken from the origin, stretched to the length `FULL` and rounded. One
// instruction then multiplies eight pairs. A word holds two coordinates, and a row is padded to a multiple of 8 words.
import { create } from "../arena";
import { Doubles, Floats, Ints, Vec } from "../vec";
import { Norm, squaredDistance } from "./norm";
import { Space } from "./space";

/** No coordinate of a row of this length overflows 16 bits, and no product of two such rows overflows 32. */
export const FULL: f64 = 32767;
/** Added to a squared length, which may have underflowed. */
const LEAST_SQUARE: f64 = 1e-300;
/** Adding this rounds a float to a whole number, and leaves that in its lowest bits. */
const TO_WHOLE: f32 = 12582912;
/** Working in single precision moves a row by less than this share of its length. */
const SINGLE_SHIFT: f64 = 1e-5;

@unmanaged
export class Quantizer {
  space: Space;
  origin: Doubles;
  narrowOrigin: Floats;
  words: i32;
  /** The product of two rows is off by at most this times both lengths. */
  productError: f64;
  /** Each point's distance from the origin. */
  lengths: Doubles;
  /** The points' rows. Points in single precision are not kept twice: there these are 8, and are filled as needed. */
  rows: Floats;
  /** As of `quantizeCenters`. Their padding is zero, so that of the points can be anything. */
  centers: Floats;
  centerLengths: Doubles;
  /** What `tile` returns. */
  lanes: Floats;
  /** Keeps the loads of `prefetch` from being optimized away. */
  fetched: i32;

  static create(space: Space, origin: Doubles): Quantizer {
    const dimensions = space.dimensions;
    const words = ((dimensions + 15) / 16) * 8;
    const quantizer = create<Quantizer>();
    quantizer.space = space;
    quantizer.origin = origin;
    quantizer.words = words;
    quantizer.narrowOrigin = Vec.create<f32>(2 * words);
    for (let t = 0; t < dimensions; t++) quantizer.narrowOrigin[t] = <f32>origin[t];
    const shift = (0.5 * sqrt(<f64>dimensions)) / FULL + SINGLE_SHIFT;
    quantizer.productError = shift * (2 + shift);
    quantizer.lengths = Vec.create<f64>(space.total);
    quantizer.rows = Vec.create<f32>(space.singles.exists ? 8 : space.total + 8, words);
    quantizer.centers = Vec.create<f32>(space.k + 1, words);
    quantizer.centerLengths = Vec.create<f64>(space.k + 1);
    quantizer.lanes = Vec.create<f32>(8, words);
    return quantizer;
  }

  private lengthOf(row: Doubles): f64 {
    return sqrt(squaredDistance(row, this.origin, this.space.dimensions) + LEAST_SQUARE);
  }

  private quantize(row: Doubles, length: f64, target: Floats): void {
    const stretch = FULL / length;
    const origin = this.origin;
    const wholes = changetype<Vec<i16>>(target);
    // The sum is a whole number, and stands in the lowest bits.
    for (let t = 0, dimensions = this.space.dimensions; t < dimensions; t++)
      wholes[t] = <i16>reinterpret<i64>((row[t] - origin[t]) * stretch + 6755399441055744.0);
  }

  /** Takes in a point that is new at its place, and returns its length. */
  admit(i: i32): f64 {
    const point = this.space.point(i);
    const length = (this.lengths[i] = this.lengthOf(point));
    if (!this.space.singles.exists) this.quantize(point, length, this.rows.from(i * this.words));
    return length;
  }

  quantizeCenters(): void {
    const space = this.space;
    for (let j = 0; j < space.k; j++) {
      this.centerLengths[j] = this.lengthOf(space.center(j));
      this.quantize(space.center(j), this.centerLengths[j], this.centers.from(j * this.words));
    }
  }

  /** Reads a word in each cache line of a point. Loads that follow each other closely wait for memory together. */
  prefetch(i: i32): void {
    const space = this.space;
    const length = space.singles.exists ? space.dimensions : this.words;
    const row = changetype<Ints>((space.singles.exists ? space.singles : this.rows).from(i * length));
    let bits = 0;
    for (let t = 0; t < length; t += 16) bits |= row[t];
    this.fetched = bits;
  }

  /** The rows of the points of one tile follow each other, and are valid until a point of another is asked for. */
  row(i: i32): Floats {
    const space = this.space;
    if (!space.singles.exists) return this.rows.from(i * this.words);
    const row = this.rows.from((i & 7) * this.words);
    const length = this.lengths[i];
    const factor = space.factors[i];
    // Single precision must not overflow, nor round a unit vector by much beside its distance from the origin.
    if (length > (space.norm == Norm.Chord ? 0.1 : 1e-30) && max(length, factor) < 1e30 && factor > 1e-30)
      this.quantizeSingles(space.singles.from(i * space.dimensions), <f32>factor, <f32>(FULL / length), row);
    else this.quantize(space.point(i), length, row);
    return row;
  }

  @inline private quantizeSingles(source: Floats, factor: f32, stretch: f32, target: Floats): void {
    const factors = f32x4.splat(factor);
    const stretches = f32x4.splat(stretch);
    const toWhole = f32x4.splat(TO_WHOLE);
    let origin = this.narrowOrigin;
    for (const end = target.from(this.words); target != end; target = target.from(4)) {
      const low = f32x4.mul(f32x4.sub(f32x4.mul(source.quad(0), factors), origin.quad(0)), stretches);
      const high = f32x4.mul(f32x4.sub(f32x4.mul(source.quad(1), factors), origin.quad(1)), stretches);
      target.setQuad(
        0,
        i16x8.narrow_i32x4_s(i32x4.sub(f32x4.add(low, toWhole), toWhole), i32x4.sub(f32x4.add(high, toWhole), toWhole)),
      );
      source = source.from(8);
      origin = origin.from(8);
    }
  }

  /** The rows of 8 points from `first`, word by word, each in its lane. */
  tile(first: i32): Floats {
    const words = this.words;
    const last = min(first + 8, this.space.total);
    for (let i = first; i < last; i++) this.prefetch(i);
    const rows = this.row(first);
    for (let i = first + 1; i < last; i++) this.row(i);
    for (let half = 0; half < 8; half += 4) {
      let target = this.lanes.from(half);
      let source = rows.from(half * words);
      for (const end = source.from(words); source != end; source = source.from(4), target = target.from(32)) {
        const a = source.quad(0), b = source.lanes(words), c = source.lanes(2 * words), d = source.lanes(3 * words); // prettier-ignore
        const lowAB = v128.shuffle<i32>(a, b, 0, 4, 1, 5);
        const lowCD = v128.shuffle<i32>(c, d, 0, 4, 1, 5);
        const highAB = v128.shuffle<i32>(a, b, 2, 6, 3, 7);
        const highCD = v128.shuffle<i32>(c, d, 2, 6, 3, 7);
        target.setQuad(0, v128.shuffle<i64>(lowAB, lowCD, 0, 2));
        target.setQuad(2, v128.shuffle<i64>(lowAB, lowCD, 1, 3));
        target.setQuad(4, v128.shuffle<i64>(highAB, highCD, 0, 2));
        target.setQuad(6, v128.shuffle<i64>(highAB, highCD, 1, 3));
      }
    }
    return this.lanes;
  }

  /** The squared distance between a row of length `a` and center j. */
  square(row: Floats, a: f64, j: i32): f64 {
    let center = this.centers.from(j * this.words);
    let even = i32x4.splat(0);
    let odd = even;
    for (const end = row.from(this.words); row != end; row = row.from(8), center = center.from(8)) {
      even = i32x4.add(even, i32x4.dot_i16x8_s(row.quad(0), center.quad(0)));
      odd = i32x4.add(odd, i32x4.dot_i16x8_s(row.quad(1), center.quad(1)));
    }
    even = i32x4.add(even, odd);
    even = i32x4.add(even, v128.shuffle<i64>(even, even, 1, 0));
    const cosine = <f64>(i32x4.extract_lane(even, 0) + i32x4.extract_lane(even, 1)) * (1 / (FULL * FULL));
    const b = this.centerLengths[j];
    return a * a + b * b - 2 * cosine * a * b;
  }
}
