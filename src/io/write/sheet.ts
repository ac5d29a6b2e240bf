import { wrapped } from "../../geo/rings";
import { collectionStart } from "../read/features";
import { freshNames, type Format, type Table } from "../read/table";
import { markFor } from "../read/values";
import type { Cell, Sheet } from "./cells";
import { figure, refuse } from "../text";
import { cellText, delimitedRow } from "../text/cells";
import type { Pieces } from "./blocks";

const EXTENSIONS = new Map<string, Format>([
  ...(["csv", "tsv", "json", "jsonl", "geojson", "xlsx"] as const).map((format) => [format, format] as const),
  ["ndjson", "jsonl"],
]);

const [WORKBOOK_ROWS, WORKBOOK_COLUMNS] = [1_048_576, 16_384];

/** The format that a file's name asks for. GeoJSON is often kept in .json files. Only a name makes a workbook, and Parquet is not written. */
export function formatFor(path: string | undefined, input: Format): Format {
  const [, extension = ""] = /[^/\\]\.(\w+)$/.exec(path ?? "") ?? [];
  const format =
    EXTENSIONS.get(extension.toLowerCase()) ?? (["xlsx", "parquet", "npy"].includes(input) ? "csv" : input);
  return format === "json" && input === "geojson" ? input : format;
}

export function checkFormat(format: Format, hasGlobe = false): void {
  if (format === "geojson" && !hasGlobe) refuse("GeoJSON output needs longitude and latitude. Write CSV or JSON.");
}

/** Before any work is done. The header takes a row, and the labels and distances may take two columns. */
export function checkFitsWorkbook({ count, names, source }: Table): void {
  if (count < WORKBOOK_ROWS && names.length + 2 <= WORKBOOK_COLUMNS) return;
  const limits = `${figure(WORKBOOK_ROWS)} rows and ${figure(WORKBOOK_COLUMNS)} columns`;
  refuse(`${source.name} does not fit a workbook's ${limits}. Write CSV.`, "too-large");
}

/** A cell of the user's. It is a number only if that loses nothing: 007 and a 20-digit id stay text. */
export function cellOf(table: Table, row: number, column: number, format: Format): Cell {
  const stored = format === "xlsx" ? table.stored?.(row, column) : undefined;
  if (stored !== undefined) return stored;
  const cell = table.cell(row, column);
  const value = table.quick(row, column, ".");
  // A spreadsheet keeps 15 digits, and would change the last of a longer id.
  const fits = format !== "xlsx" || !/^-?\d{16,}$/.test(cell);
  return fits && Number.isFinite(value) && String(value) === cell ? value : cell;
}

/** `like` lends its separator, decimal mark and line ends, so that the files of one run open alike. */
export async function writeSheet(sheet: Sheet, format: Format, like: Table): Promise<Pieces> {
  if (format === "xlsx") return (await import("./workbook")).writeWorkbook(sheet, like.sheet);
  return format === "json" || format === "jsonl" || format === "geojson"
    ? asJson(sheet, format)
    : asText(sheet, format, like);
}

function* asText(sheet: Sheet, format: Format, like: Table): Iterable<string> {
  const delimiter = format === "tsv" ? "\t" : like.delimiter === ";" ? ";" : ",";
  const mark = markFor(like, delimiter);
  const text = (cell: Cell): string => cellText(cell as string | number | null, mark);
  const line = (cells: string[]): string => delimitedRow(cells, delimiter, like.source.note) + (like.newline ?? "\n");
  yield line(sheet.names);
  for (const row of sheet.rows) yield line(row.map(text));
}

function* asJson(sheet: Sheet, format: "json" | "jsonl" | "geojson"): Iterable<string> {
  const keys = freshNames(sheet.names);
  const object = (row: Cell[], skipped: number[] = []): string =>
    `{${keys.flatMap((key, at) => (skipped.includes(at) ? [] : `${JSON.stringify(key)}:${JSON.stringify(row[at])}`))}}`;
  function feature(row: Cell[], index: number): string {
    const { globe = [] } = sheet;
    const [x, y] = globe.map((at) => row[at] as number);
    const point = [x, y].every(Number.isFinite)
      ? { type: "Point", coordinates: [sheet.wraps ? wrapped(x) : x, y] }
      : null;
    const geometry = sheet.geometry ? (sheet.geometry(index) ?? null) : point;
    return `{"type":"Feature","geometry":${JSON.stringify(geometry)},"properties":${object(row, geometry ? globe : [])}}`;
  }
  const [open, between, close] = {
    json: ["[\n", ",\n", "\n]\n"],
    jsonl: ["", "\n", "\n"],
    geojson: [collectionStart(sheet.crs), ",\n", "\n]}\n"],
  }[format];
  let index = 0;
  for (const row of sheet.rows) {
    yield (index ? between : open) + (format === "geojson" ? feature(row, index) : object(row));
    index++;
  }
  yield close;
}
