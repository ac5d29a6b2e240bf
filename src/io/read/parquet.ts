// Apache Parquet, and GeoParquet. Values are spelled as in JSON, where lists and structs become columns too.
import { parquetMetadata, parquetRead, parquetSchema, type Compressors, type FileMetaData } from "hyparquet";
import type { DecodedArray, ParquetParsers, SchemaElement } from "hyparquet";
import { ClusterError } from "../../common/errors";
import { indices, refuse, shorten } from "../text";
import { hex, utf8 } from "./code-pages";
import { featureTable } from "./features";
import { Fields } from "./fields";
import { MOST_JSON_CELLS, MOST_UNPACKED_BYTES, tooLarge, tooLargeUnpacked } from "./limits";
import type { Dialect, Source, Table } from "./table";

interface Column {
  element: SchemaElement;
  spell(value: never): unknown;
  chunks: { start: number; values: DecodedArray }[];
}

const DOUBLE_DIGITS = 15;
const BILLION = 1_000_000_000n;
const NANOSECONDS = { MILLIS: 1_000_000n, MICROS: 1000n, NANOS: 1n };

/** Such as "2024-01-31 12:00:00.25", which is never taken for a coordinate. */
function stamp(nanoseconds: bigint): string {
  const fraction = ((nanoseconds % BILLION) + BILLION) % BILLION;
  const date = new Date(1000 * Number((nanoseconds - fraction) / BILLION));
  if (Number.isNaN(date.getTime())) return nanoseconds < 0 ? "-infinity" : "infinity";
  const digits = `.${String(fraction).padStart(9, "0")}`.replace(/\.?0+$/, "");
  return date.toISOString().slice(0, -5).replace("T", " ") + digits;
}

const parsers: Partial<ParquetParsers> = {
  timestampFromMilliseconds: (time) => stamp(time * NANOSECONDS.MILLIS),
  timestampFromMicroseconds: (time) => stamp(time * NANOSECONDS.MICROS),
  timestampFromNanoseconds: stamp,
  dateFromDays: (days) => stamp(BigInt(days) * 86_400n * BILLION).split(" ")[0],
};

/** A whole number that a double would round keeps its digits as text. */
function plain(value: unknown): unknown {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Uint8Array) return utf8(value) ?? hex(value);
  if (Array.isArray(value)) return value.map(plain);
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, plain(inner)]));
}

/** The number that was typed: 48.806, which 32 bits hold as 48.805999755859375. */
function shortest(single: number): number {
  for (let digits = 7; digits < 9; digits++) {
    const short = Number(single.toPrecision(digits));
    if (Math.fround(short) === single) return short;
  }
  return Number(single.toPrecision(9));
}

/** A decimal from its digits as a whole number. One that a double would round stays text. */
function decimal(stored: Uint8Array | bigint, scale: number): number | string {
  const whole = stored instanceof Uint8Array ? BigInt.asIntN(8 * stored.length, BigInt(`0x0${hex(stored)}`)) : stored;
  const digits = String(whole < 0 ? -whole : whole).padStart(scale + 1, "0");
  const point = digits.length - scale;
  const text = `${whole < 0 ? "-" : ""}${digits.slice(0, point)}.${digits.slice(point)}`.replace(/\.?0*$/, "");
  return digits.replace(/^0+|0+$/g, "").length <= DOUBLE_DIGITS ? Number(text) : text;
}

/** How a column's values are spelled. Long decimals are unmarked in the schema, so that hyparquet does not round them. */
function spellerOf(element: SchemaElement): Column["spell"] {
  const { type, converted_type, logical_type, repetition_type, precision = 0, scale = 0 } = element;
  if (repetition_type === "REPEATED") return plain;
  if (logical_type?.type === "TIME") return (time) => stamp(BigInt(time) * NANOSECONDS[logical_type.unit]).slice(11);
  if (type === "FLOAT") return shortest;
  if (converted_type !== "DECIMAL" || precision <= DOUBLE_DIGITS) return plain;
  element.converted_type = undefined;
  return (stored) => decimal(stored, scale);
}

const isGeometry = ({ element }: Column): boolean => /^GEO(METRY|GRAPHY)$/.test(element.logical_type?.type ?? "");

/** Calls `visit` with each value that is not null. */
function forEachValue({ spell, chunks }: Column, visit: (row: number, value: unknown) => void): void {
  for (const { start, values } of chunks) {
    for (let at = 0; at < values.length; at++) {
      const value = values[at];
      if (value != null) visit(start + at, spell(value as never));
    }
  }
}

/** The footer's sizes are checked first, and each page's as it is unpacked, since a damaged footer may be wrong. */
async function limitedCodecs(metadata: FileMetaData, name: string): Promise<Compressors> {
  const chunks = metadata.row_groups.flatMap(({ columns }) => columns.flatMap((chunk) => chunk.meta_data ?? []));
  const total = (field: "num_values" | "total_uncompressed_size"): number =>
    chunks.reduce((sum, chunk) => sum + Number(chunk[field]), 0);
  if (Math.max(total("num_values"), Number(metadata.num_rows)) > MOST_JSON_CELLS) {
    tooLarge(name, MOST_JSON_CELLS, "cells");
  }
  if (total("total_uncompressed_size") > MOST_UNPACKED_BYTES) tooLargeUnpacked(name);
  const { compressors } = await import("hyparquet-compressors");
  let unpacked = 0;
  const limited: Compressors = {};
  for (const codec of Object.keys(compressors) as (keyof Compressors)[]) {
    limited[codec] = (page, size) =>
      (unpacked += size) > MOST_UNPACKED_BYTES ? tooLargeUnpacked(name) : compressors[codec]!(page, size);
  }
  return limited;
}

async function readColumns(bytes: Uint8Array, name: string): Promise<{ columns: Column[]; count: number }> {
  const whole = bytes.byteLength === bytes.buffer.byteLength;
  const file = (whole ? bytes : new Uint8Array(bytes)).buffer as ArrayBuffer;
  try {
    const metadata = parquetMetadata(file);
    const columns = parquetSchema(metadata).children.map(({ element }): Column => ({
      element,
      spell: spellerOf(element),
      chunks: [],
    }));
    const byName = new Map(columns.map((column) => [column.element.name, column]));
    if (byName.size < columns.length) refuse(`${name} has two columns of the same name. Rename one.`);
    await parquetRead({
      file,
      metadata,
      parsers,
      utf8: false,
      compressors: await limitedCodecs(metadata, name),
      onChunk: ({ columnName, rowStart, columnData }) =>
        byName.get(columnName)?.chunks.push({ start: rowStart, values: columnData }),
    });
    return { columns, count: Number(metadata.num_rows) };
  } catch (error) {
    if (error instanceof ClusterError) throw error;
    const reason = shorten((error as Error).message, 80);
    return refuse(`${name} is a Parquet file that is damaged, cut short or of a rare kind (${reason}). Save it again.`);
  }
}

export async function readParquet(bytes: Uint8Array, source: Source, dialect: Dialect): Promise<Table> {
  const { columns, count } = await readColumns(bytes, source.name);
  const place = (row: number): string => `row ${row + 1}`;
  const shapes = columns.find(isGeometry);
  if (shapes) {
    const features = indices(count).map(() => ({
      type: "Feature",
      properties: Object.create(null) as Record<string, unknown>,
      geometry: null as unknown,
    }));
    forEachValue(shapes, (row, value) => (features[row].geometry = value));
    for (const column of columns.filter((other) => other !== shapes)) {
      forEachValue(column, (row, value) => {
        features[row].properties[column.element.name] = isGeometry(column) ? JSON.stringify(value) : value;
      });
    }
    return { ...(await featureTable(source, dialect, features, { projected: undefined })), place };
  }
  const fields = new Fields(source.name, count);
  for (const column of columns) {
    const width = fields.cells().names.length;
    forEachValue(column, (row, value) => fields.store(row, column.element.name, value));
    if (fields.cells().names.length === width) fields.store(0, column.element.name, null);
  }
  return { ...fields.cells(), source, format: "parquet", delimiter: "", decimal: dialect.decimal, named: true, place };
}
