// Some rows of the blocks, and what the kernels get in their place.
import { pick } from "../common/arrays";
import { type Coordinates, pickRows } from "../common/coordinates";
import type { FlatData } from "../common/types";
import { WIDE_FROM } from "./tuning";

export type Values = Coordinates["values"];

/** Rows as the user gave them, with their indices in the whole. */
export interface Rows {
  readonly values: Values;
  readonly indices: Int32Array;
}

/** What all passes of a run share. */
export interface Frame {
  readonly k: number;
  readonly dimensions: number;
  readonly cosine: boolean;
  /** The length of the coordinate that breaks ties: a power of two, or 0 for none. */
  readonly tieBreak: number;
}

/** Cluster k holds the outliers. Centers are in one array, and of length 1 under "cosine". */
export interface State {
  readonly centers: Float64Array;
  readonly prices: Float64Array;
}

/** A number in [0, 1) that depends on an index and a salt alone. Its 24 bits are exact in single precision. */
export function draw(index: number, salt: number): number {
  let bits = Math.imul(index ^ salt, 0x9e3779b1);
  bits = Math.imul(bits ^ (bits >>> 16) ^ salt, 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return ((bits ^ (bits >>> 16)) >>> 8) / 2 ** 24;
}

const valuesLike = (lists: readonly Values[], length: number): Values =>
  lists.every((values) => values.length === 0 || values.BYTES_PER_ELEMENT === 4)
    ? new Float32Array(length)
    : new Float64Array(length);

export const rowsAt = ({ values, indices }: Rows, places: ArrayLike<number>, dimensions: number): Rows => ({
  values: pickRows({ values, dimensions, count: indices.length }, new Int32Array(places)).values,
  indices: pick(indices, places),
});

export const rowsBetween = ({ values, indices }: Rows, from: number, to: number, dimensions: number): Rows => ({
  values: values.subarray(from * dimensions, to * dimensions),
  indices: indices.subarray(from, to),
});

export function joined<T extends Values | Int32Array>(lists: readonly T[], create: (length: number) => T): T {
  const all = create(lists.reduce((total, list) => total + list.length, 0));
  let at = 0;
  for (const list of lists) {
    all.set(list, at);
    at += list.length;
  }
  return all;
}

export const ints = (length: number): Int32Array => new Int32Array(length);
export const doubles = (length: number): Float64Array => new Float64Array(length);

/** Of labels from 0 to k. */
export function countsOf(labels: Int32Array, k: number): Float64Array {
  const counts = doubles(k + 1);
  for (let i = 0; i < labels.length; i++) counts[labels[i]]++;
  return counts;
}

export function joinedRows(lists: readonly Rows[]): Rows {
  const [values, indices] = [lists.map((rows) => rows.values), lists.map((rows) => rows.indices)];
  return { values: joined(values, (length) => valuesLike(values, length)), indices: joined(indices, ints) };
}

/** In one array, as the passes take them. */
export function flatCenters(rows: readonly ArrayLike<number>[], cosine: boolean): Float64Array {
  const unit = (row: Float64Array, scale = unitScale(row, 0, row.length)): Float64Array => row.map((x) => x * scale);
  const copies = rows.map((row) => Float64Array.from(row));
  return joined(cosine ? copies.map((row) => unit(row)) : copies, doubles);
}

export const centerRows = (centers: Float64Array, dimensions: number): Float64Array[] =>
  Array.from({ length: centers.length / dimensions }, (_, j) => centers.slice(j * dimensions, (j + 1) * dimensions));

/** What takes the row that starts at `from` to length 1. */
export function unitScale(values: Values, from: number, dimensions: number): number {
  let square = 0;
  for (let t = 0; t < dimensions; t++) square += values[from + t] * values[from + t];
  return 1 / Math.sqrt(square);
}

// Prices cannot split equal points between clusters, and there may be more of those than a border holds. So the kernels
// get one more coordinate, a tiny one: random for a point, and distinct for each center. Then no two costs tie.

/** Rows under the Euclidean metric, with the coordinate that breaks ties. */
export function lifted({ values, indices }: Rows, { dimensions, cosine, tieBreak }: Frame): FlatData {
  if (!cosine && tieBreak === 0) return { values, dimensions };
  const width = dimensions + Number(tieBreak > 0);
  const exact = tieBreak === 0 || Math.abs(Math.log2(tieBreak)) < 100;
  const narrow = values.BYTES_PER_ELEMENT === 4 && exact && (!cosine || dimensions >= WIDE_FROM);
  const rows = new (narrow ? Float32Array : Float64Array)(indices.length * width);
  for (let i = 0, from = 0, to = 0; i < indices.length; i++, from += dimensions, to += width) {
    const scale = cosine ? unitScale(values, from, dimensions) : 1;
    if (scale === 1 && dimensions >= WIDE_FROM) rows.set(values.subarray(from, from + dimensions), to);
    else for (let t = 0; t < dimensions; t++) rows[to + t] = values[from + t] * scale;
    if (tieBreak > 0) rows[to + dimensions] = tieBreak * draw(indices[i], 0);
  }
  return { values: rows, dimensions: width };
}

export function liftedCenter(centers: Float64Array, j: number, { k, dimensions, tieBreak }: Frame): Float64Array {
  const row = new Float64Array(dimensions + Number(tieBreak > 0)).fill((tieBreak * j) / k);
  row.set(centers.subarray(j * dimensions, (j + 1) * dimensions));
  return row;
}
