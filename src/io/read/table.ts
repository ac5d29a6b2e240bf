import { addTo } from "../../common/arrays";
import type { Parts } from "../../geo/geometry";
import { list, quote, refuse } from "../text";
import type { Mark } from "../text/spelling";
import type { DecoderFor } from "./code-pages";

/** `spaces` is a table with spaces between its cells. */
export type Format = "csv" | "tsv" | "spaces" | "json" | "jsonl" | "geojson" | "xlsx" | "parquet" | "npy";

/** What the user says about a file, where it cannot be told from the file. */
export interface Dialect {
  encoding?: string;
  /** In place of the runtime's own encodings. The command knows some hundred more. */
  decoderFor?: DecoderFor;
  delimiter?: string;
  decimal?: Mark;
  header?: boolean;
  skip?: number;
  sheet?: string;
  layer?: string;
  /** These say which formulas matter, and whether centroids are taken on the globe. */
  columns?: string[];
  exclude?: string[];
  metric?: string;
}

/** A decoded file. */
export interface Source {
  name: string;
  text: string;
  /** Whether it was anything but bare UTF-8: spreadsheets then need a byte-order mark on the output. */
  marked: boolean;
  /** Adds a line to the summary. Every guess is reported here. */
  note(text: string): void;
}

/** A cell of a workbook. Dates, and codes such as 007, are numbers with a format. */
export type Stored = string | number | boolean | { value: number; format: string };

/** The geometry of each row. */
export interface Places {
  /** The columns that were added for the centroids. */
  columns: number[];
  /** The column of well-known text that they come from, if any. */
  text?: number;
  /** Whether the file's coordinates are not degrees. */
  projected: boolean;
  /** Whether they are degrees, and the metric takes them as such. */
  globe: boolean;
  /** GeoJSON's member of that name, as JSON. */
  crs?: string;
  /** The well-known text as GeoJSON. */
  geometry?(row: number): unknown;
  /** `null` for a row without a geometry, or with a bad one. Then `fault` goes on from the name of the row. */
  parts(row: number): Parts | null;
  fault(row: number): string | undefined;
}

/** Rows of any format. */
export interface Table {
  source: Source;
  format: Format;
  /** Empty but for delimited text. */
  delimiter: string;
  /** What ends the lines of delimited text. */
  newline?: string;
  /** The name of a workbook's sheet. */
  sheet?: string;
  /** The sheets or layers to choose from, in formats that have them. */
  layers?: string[];
  places?: Places;
  decimal: Mark | undefined;
  /** Without a header, the columns' positions from 1. */
  names: string[];
  named: boolean;
  /** Whether this is the main file, to which `--columns` and `--skip-incomplete` apply. */
  main?: boolean;
  count: number;
  /** As it stands in the file; empty where it is missing. */
  cell(row: number, column: number): string;
  /** The cell's value if it is a plain number, found without making a string; else NaN. */
  quick(row: number, column: number, mark: Mark): number;
  /** In a workbook, the cell with its type; `undefined` if it is empty. */
  stored?(row: number, column: number): Stored | undefined;
  /** Such as "line 12". */
  place(row: number): string;
  /** Whether the rows are the nodes of an edge list or the origins of pairs, which have no lines of their own. */
  ofNodes?: boolean;
  /** The file's own text with more columns. `format` is the file's, or else `json` or `jsonl` for JSON of any kind. */
  labelled?(added: readonly Added[], format: Format): Iterable<string>;
}

/** A column that is written after the user's. */
export interface Added {
  name: string;
  /** `null` for rows that took no part. */
  value(row: number): number | null;
}

/** Some rows of a table, which keep their places in the file. */
export function subset(table: Table, rows: readonly number[]): Table {
  const { places, stored } = table;
  return {
    ...table,
    stored: stored && ((row, column) => stored(rows[row], column)),
    places: places && {
      ...places,
      geometry: places.geometry && ((row) => places.geometry?.(rows[row])),
      parts: (row) => places.parts(rows[row]),
      fault: (row) => places.fault(rows[row]),
    },
    count: rows.length,
    cell: (row, column) => table.cell(rows[row], column),
    quick: (row, column, mark) => table.quick(rows[row], column, mark),
    place: (row) => table.place(rows[row]),
    labelled: undefined,
  };
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = 0; at < offset; at++) {
    const code = text.charCodeAt(at);
    if (code === 10 || (code === 13 && text.charCodeAt(at + 1) !== 10)) line++;
  }
  return line;
}

/** A cell as people read it: no padding, one spelling of each accent. */
export function tidy(cell: string): string {
  return /^[!-~]*$/.test(cell) ? cell : cell.replaceAll("\0", "").replaceAll("\u00a0", " ").trim().normalize();
}

export const fold = (name: string): string => tidy(name).normalize("NFKC").toLowerCase();

export const nameOf = (table: Table, column: number): string => tidy(table.names[column]) || String(column + 1);

export function where(table: Table, row: number, column: number): string {
  const name = table.named ? quote(nameOf(table, column)) : column + 1;
  return `${table.source.name}, ${table.place(row)}, column ${name}`;
}

type Lookup = Map<string, number[]>;

const lookups = new WeakMap<string[], Lookup[]>();

/** The columns by name: exactly, in any case, and as parts of a list. Tables may have 100,000 of them. */
function lookupsOf(names: string[]): Lookup[] {
  const keys = [tidy, fold, (name: string) => fold(name).replace(/\.\d+$/, "")];
  const all =
    lookups.get(names) ??
    keys.map((keyOf) => {
      const lookup: Lookup = new Map();
      names.forEach((name, column) => addTo(lookup, keyOf(name), column));
      return lookup;
    });
  lookups.set(names, all);
  return all;
}

/** The columns that a name stands for: one, or all the parts of a list in JSON. Case and padding do not matter. */
export function findColumns(table: Table, name: string): number[] {
  const [exact, folded, lists] = lookupsOf(table.names);
  const found = exact.get(tidy(name)) ?? folded.get(fold(name)) ?? [];
  if (found.length > 1) {
    const places = found.map((column) => column + 1).join(" and ");
    refuse(`${table.source.name}: columns ${places} are all called ${quote(name)}. Give the position instead.`);
  }
  const position = /^[1-9]\d*$/.test(name.trim()) && Number(name) <= table.names.length ? [Number(name) - 1] : [];
  return [...(found.length ? found : (lists.get(fold(name)) ?? position))];
}

export function columnsNamed(table: Table, names: readonly string[], flag?: string): number[] {
  return names.flatMap((name) => {
    const found = findColumns(table, name);
    if (found.length) return found;
    const known = list(table.names.map(tidy), 30);
    return refuse(`${flag ? `${flag}: ` : ""}${table.source.name} has no column ${quote(name)}. It has ${known}.`);
  });
}

/** `name`, numbered if it is taken, so that no column of the user's is replaced. */
export function freshName(names: readonly string[], name: string): string {
  const taken = new Set(names.map(fold));
  let fresh = name;
  for (let number = 2; taken.has(fold(fresh)); number++) fresh = `${name}_${number}`;
  return fresh;
}

/** The names, with a number after each that repeats an earlier one. */
export function freshNames(names: readonly string[], keyOf = (name: string): string => name): string[] {
  /** For each name that is taken, the last number tried after it. */
  const taken = new Map<string, number>();
  return names.map((name) => {
    let [fresh, number] = [name, taken.get(keyOf(name)) ?? 1];
    while (taken.has(keyOf(fresh))) fresh = `${name}_${++number}`;
    taken.set(keyOf(fresh), 1).set(keyOf(name), number);
    return fresh;
  });
}
