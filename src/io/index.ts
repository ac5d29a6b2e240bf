// `kcorral/io`: the command's reader, for programs and pages.
import { ClusterError } from "../common/errors";
import { geometryOf } from "../geo/geometry";
import { checkOptions, type ReadOptions } from "./options";
import { earlierDistances, endsWithTotals, findCoordinates, findGlobe, isId } from "./read/columns";
import { namedDegrees, seemingDegrees } from "./read/degrees";
import { readFormat } from "./read/formats";
import { MOST_BYTES, tooLarge } from "./read/limits";
import { columnsNamed, nameOf, subset, tidy, type Table as Rows } from "./read/table";
import { isNumeric, readNumbers } from "./read/values";
import { withWkt, wktColumns } from "./read/wkt";
import { indices, refuse } from "./text";
import { inOptionTerms } from "./wording";

export type { ReadOptions };

/** A column's name in any letter case, or its index from 0. */
export type Column = string | number;

export interface Table {
  /** TopoJSON, shapefiles and GeoParquet are read as `"geojson"`. */
  format: string;
  /** The columns' names; without a header, their positions from 1. */
  names: string[];
  /** What each column holds. An id is a number that names its row, such as a postcode. */
  kinds: ("number" | "id" | "text")[];
  /** The number of rows. A last row of totals is none. */
  count: number;
  /** The sheets of a workbook or the layers of a map, to choose from. */
  layers: string[];
  /** The two columns that were added for the centroids of shapes; `null` if the rows have none. */
  centroids: number[] | null;
  /** Every guess that was made so far, as a sentence. */
  readonly notes: string[];
  /** The columns that say where the rows are, and the metric that suits them. Longitude comes before latitude. */
  coordinates(): { columns: number[]; metric: "haversine" | "euclidean" };
  /** Two of these columns whose numbers could be places. If their names say so too, the longitude is first. */
  likelyDegrees(among: readonly Column[]): { columns: number[]; named: boolean } | null;
  /** These columns as data for `cluster`. A bad cell is an error, or with `lenient` NaN. `degrees` also reads 73.9 W. */
  numbers(
    columns: readonly Column[],
    options?: { lenient?: boolean; degrees?: boolean },
  ): { values: Float64Array; dimensions: number };
  /** A cell as text, without padding. */
  cell(row: number, column: Column): string;
  /** The row's shape as a GeoJSON geometry; `null` if it has none, or a bad one. */
  geometry(row: number): { type: string } | null;
  /** The file with more columns, which have a number or `null` for each row, and the extension of its format. */
  write(
    columns: Readonly<Record<string, ArrayLike<number | null>>>,
  ): Promise<{ bytes: Uint8Array<ArrayBuffer>; extension: string }>;
}

function reworded(error: unknown): never {
  throw error instanceof ClusterError ? new ClusterError(error.code, inOptionTerms(error.message)) : error;
}

function guarded<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    return reworded(error);
  }
}

/** Reads CSV and its kin, a workbook, JSON, JSON Lines, Parquet, GeoJSON, TopoJSON or a zipped shapefile. */
export async function readTable(bytes: Uint8Array | ArrayBuffer, options?: ReadOptions): Promise<Table> {
  try {
    const { name = "the file", ...dialect } = checkOptions(options ?? {});
    if (typeof bytes?.byteLength !== "number")
      refuse("readTable needs the file's bytes: a Uint8Array or an ArrayBuffer.");
    if (bytes.byteLength > MOST_BYTES) tooLarge(name, MOST_BYTES, "bytes");
    const view = ArrayBuffer.isView(bytes)
      ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength)
      : new Uint8Array(bytes);
    const notes = new Set<string>();
    const read = await readFormat(view, name, (note) => notes.add(note), dialect, "points");
    const [text] = wktColumns(read, indices(read.names.length));
    return tableOf(text === undefined ? read : await withWkt(read, text, dialect), notes);
  } catch (error) {
    return reworded(error);
  }
}

function tableOf(file: Rows, notes: Set<string>): Table {
  const rows = endsWithTotals(file) ? subset(file, indices(file.count - 1)) : file;
  const { count, source, places } = rows;
  if (rows !== file) source.note(`${source.name}, ${file.place(count)} is a totals row, and was left out.`);
  const all = indices(rows.names.length);
  const checked = (index: number, end: number, noun: string): number =>
    Number.isInteger(index) && index >= 0 && index < end
      ? index
      : refuse(`${source.name} has no ${noun} ${index}. Its ${noun}s count from 0 to ${end - 1}.`);
  const find = (column: Column): number[] =>
    typeof column === "string" ? columnsNamed(rows, [column]) : [checked(column, all.length, "column")];
  const isAxis = (column: number): boolean => Boolean(places?.columns.includes(column));

  return {
    names: all.map((column) => nameOf(rows, column)),
    kinds: all.map((column) =>
      isAxis(column) ? "number" : !isNumeric(rows, column) ? "text" : isId(rows, column) ? "id" : "number",
    ),
    count,
    format: file.format,
    centroids: places ? [...places.columns] : null,
    layers: file.layers ?? [],
    get notes() {
      return [...notes].map(inOptionTerms);
    },
    coordinates: () =>
      guarded(() => {
        const written = earlierDistances(rows, []);
        const free = all.filter((column) => !written.includes(column));
        const { columns, globe } = findCoordinates(rows, free);
        return { columns: [...columns], metric: globe ? "haversine" : "euclidean" };
      }),
    likelyDegrees: (among) =>
      guarded(() => {
        const named = namedDegrees(rows, among.flatMap(find));
        const columns = named ?? seemingDegrees(rows, among.flatMap(find));
        return columns && { columns, named: named !== null };
      }),
    numbers: (wanted, { lenient, degrees } = {}) =>
      guarded(() => {
        const columns = wanted.flatMap(find);
        const angles = degrees ?? (columns.length === 2 && findGlobe(rows, columns) !== null);
        return { values: readNumbers(rows, columns, { lenient, angles }), dimensions: columns.length };
      }),
    cell: (row, column) => tidy(rows.cell(checked(row, count, "row"), find(column)[0])),
    geometry(row) {
      const parts = places?.parts(checked(row, count, "row"));
      return parts ? geometryOf(parts) : null;
    },
    async write(columns) {
      const added = Object.entries(columns).map(([name, values]) => {
        if (values?.length !== count) refuse(`The column "${name}" needs ${count} values, one for each row.`);
        function value(row: number): number | null {
          const found = values[row] ?? NaN;
          if (typeof found !== "number") refuse(`The column "${name}" must hold numbers or null; row ${row} does not.`);
          return Number.isNaN(found) ? null : found;
        }
        return { name, value };
      });
      if (added.length === 0) refuse("write needs a column to add, as in { cluster: result.labels }.");
      return (await import("./write/file")).writeFile(file, added).catch(reworded);
    },
  };
}
