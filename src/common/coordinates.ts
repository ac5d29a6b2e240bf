import type { FlatData } from "./types";
import { enforceLimit, MAX_COORDINATES, MAX_MAGNITUDE, MAX_ROWS } from "./limits";
import { invalid, isList, readNumber, show } from "./read";

/** Rows of numbers in one array, which may be the user's own: never write to it. */
export interface Coordinates {
  readonly count: number;
  readonly dimensions: number;
  readonly values: Float64Array | Float32Array;
}

const isFlat = (data: unknown): data is FlatData =>
  typeof data === "object" && data !== null && !isList(data) && "dimensions" in data;

/** By tag, so that arrays from another realm (a frame, a test sandbox) count too. */
const isFloats = (values: unknown): values is Float32Array | Float64Array =>
  ArrayBuffer.isView(values) && /Float(32|64)Array/.test(Object.prototype.toString.call(values));

function flatRows({ values, dimensions }: FlatData, name: string): Coordinates {
  if (!isFloats(values)) throw invalid(`${name}.values must be a Float32Array or Float64Array, not ${show(values)}.`);
  readNumber(dimensions, `${name}.dimensions`, { min: 1, whole: true });
  if (values.length % dimensions !== 0) {
    throw invalid(`${name}.values has ${values.length} numbers, which is no multiple of ${dimensions} dimensions.`);
  }
  return { count: checkCount(values.length / dimensions, name), dimensions, values };
}

function checkCount(count: number, name: string): number {
  if (count < 1) throw invalid(`${name} is empty. Give at least one row.`);
  enforceLimit(count, MAX_ROWS, `The number of rows in ${name}`, "Cluster a sample, and use predict for the rest.");
  return count;
}

export function checkCoordinateCount(count: number, dimensions: number, name: string): void {
  const what = `${count} rows of ${name} times ${dimensions} dimensions`;
  enforceLimit(count * dimensions, MAX_COORDINATES, what, "Use fewer rows or dimensions.");
}

export function pickRows({ values, dimensions }: Coordinates, indices: Int32Array): Coordinates {
  const picked = new (values.BYTES_PER_ELEMENT === 4 ? Float32Array : Float64Array)(indices.length * dimensions);
  for (let at = 0, to = 0; at < indices.length; at++, to += dimensions) {
    const from = indices[at] * dimensions;
    // Making a view takes as long as copying a few dozen numbers.
    if (dimensions >= 32) picked.set(values.subarray(from, from + dimensions), to);
    else for (let t = 0; t < dimensions; t++) picked[to + t] = values[from + t];
  }
  return { count: indices.length, dimensions, values: picked };
}

export function rowOf({ values, dimensions }: Coordinates, index: number): Float64Array | Float32Array {
  return values.subarray(index * dimensions, (index + 1) * dimensions);
}

/** The entries of a list that is not empty, or views of the rows of flat data. */
export function readItems(data: unknown, name: string): ArrayLike<unknown> {
  if (isFlat(data)) {
    const rows = flatRows(data, name);
    return Array.from({ length: rows.count }, (_, i) => rowOf(rows, i));
  }
  if (!isList(data)) throw invalid(`${name} must be an array of rows or { values, dimensions }, not ${show(data)}.`);
  checkCount(data.length, name);
  return data;
}

/** Row i of a table whose rows all have the length of its first. */
export function readRow(table: ArrayLike<unknown>, i: number, name: string): ArrayLike<unknown> {
  const row = table[i];
  if (!isList(row)) throw invalid(`Row ${i} of ${name} must be an array, not ${show(row)}.`);
  const { length } = table[0] as ArrayLike<unknown>;
  if (row.length !== length) throw invalid(`Row ${i} of ${name} has length ${row.length}, but row 0 has ${length}.`);
  if (length < 1) throw invalid(`Row ${i} of ${name} is empty. Give at least one column.`);
  return row;
}

/** Finite coordinates from any form of `Data`. Flat input is not copied. */
export function readRows(data: unknown, name: string): Coordinates {
  if (isFloats(data)) return readRows({ values: data, dimensions: 1 }, name);
  if (isFlat(data)) {
    const rows = flatRows(data, name);
    checkCoordinateCount(rows.count, rows.dimensions, name);
    const bad = firstBad(rows.values);
    if (bad >= 0) refuse(rows.values[bad], Math.floor(bad / rows.dimensions), bad % rows.dimensions, name);
    return rows;
  }
  const table = readItems(data, name);
  const count = table.length;
  if (typeof table[0] !== "object") {
    const values = new Float64Array(count);
    if (flatten([table], count, values) >= 0) Array.from(table).forEach((value, i) => refuse(value, i, 0, name));
    return { count, dimensions: 1, values };
  }
  const dimensions = readRow(table, 0, name).length;
  checkCoordinateCount(count, dimensions, name);
  const values = new Float64Array(count * dimensions);
  const bad = flatten(table, dimensions, values);
  if (bad >= 0) Array.from(readRow(table, bad, name)).forEach((value, t) => refuse(value, bad, t, name));
  return { count, dimensions, values };
}

// The two loops below are all that a valid input pays. They are small, so that a first call is compiled early.

function firstBad(values: Float64Array | Float32Array): number {
  const limit = MAX_MAGNITUDE;
  for (let i = 0; i < values.length; i++) if (!(Math.abs(values[i]) <= limit)) return i;
  return -1;
}

/** Returns the first bad row, or -1. */
function flatten(table: ArrayLike<unknown>, dimensions: number, values: Float64Array): number {
  const limit = MAX_MAGNITUDE;
  for (let i = 0, at = 0; i < table.length; i++) {
    const row = table[i] as ArrayLike<unknown> | null | undefined;
    if (row?.length !== dimensions) return i;
    for (let t = 0; t < dimensions; t++) {
      const value = row[t];
      if (typeof value !== "number" || !(value <= limit && value >= -limit)) return i;
      values[at++] = value;
    }
  }
  return -1;
}

/** Throws unless the value is a valid coordinate. */
function refuse(value: unknown, row: number, column: number, name: string): void {
  const place = `row ${row}, column ${column} of ${name}`;
  if (!Number.isFinite(value)) {
    throw invalid(`The value in ${place} is ${show(value)}, not a finite number. Drop the row or fill in a number.`);
  }
  enforceLimit(Math.abs(value as number), MAX_MAGNITUDE, `The magnitude in ${place}`, "Scale the data down.");
}
