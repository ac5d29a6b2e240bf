// One sheet of an Excel workbook as a table.
import { indices, list, quote, refuse } from "../text";
import { columnLetters } from "../text/cells";
import { isNumber, isWkt } from "../text/spelling";
import type { Archive } from "./archive";
import { placeNamed } from "./layers";
import { findLayout, type Grid, type Shape } from "./layout";
import { MOST_JSON_CELLS, tooLarge } from "./limits";
import type { Dialect, Source, Stored, Table } from "./table";
import { showsDate, showsTime, Workbook, type Content, type Row, type Worksheet } from "./worksheet";

const DAYS_FROM_1900_TO_1970 = 25569;
const LAST_DAY = 2958465;

/** How the numbers of a format read: as dates, as times or as codes such as 007. `null` if they are plain amounts. */
function spellerOf(format: string): ((value: number) => string) | null {
  const [date, time] = [showsDate(format), showsTime(format)];
  const digits = /^0[-0 \\]*0$/.test(format.split(";")[0]) ? format.split(";")[0].replaceAll("\\", "") : "";
  if (!date && !time && !digits) return null;
  return (value) => {
    if (digits) {
      if (!Number.isInteger(value) || value < 0) return String(value);
      const padded = [...String(value).padStart(digits.replace(/\D/g, "").length, "0")];
      const extra = padded.splice(0, padded.length - digits.replace(/\D/g, "").length).join("");
      return extra + digits.replace(/0/g, () => padded.shift() ?? "");
    }
    if (value < 0 || value > LAST_DAY) return String(value);
    const seconds = Math.round(86400 * value);
    const stamp = new Date(1000 * (seconds - 86400 * DAYS_FROM_1900_TO_1970)).toISOString();
    if (!date) return String(Math.floor(seconds / 3600)).padStart(2, "0") + stamp.slice(13, 19);
    return seconds % 86400 || time ? stamp.slice(0, 19).replace("T", " ") : stamp.slice(0, 10);
  };
}

/** A sheet of notes has neither several rows with several cells nor a column of numbers. */
function holdsTable(rows: readonly Row[], shape: Shape): boolean {
  const isValue = (cell: Stored): boolean => typeof cell !== "string" || isNumber(cell) || isWkt(cell);
  const top = rows.slice(0, 100);
  if (shape === "rankings" || shape === "edges") return top.filter(({ cells }) => cells.length > 1).length > 1;
  const filled = top.filter(({ cells }) => cells.some(isValue));
  return filled.length > 1 && 4 * filled.length > top.length;
}

function chooseSheet(book: Workbook, source: Source, dialect: Dialect, shape: Shape): [Worksheet, Content] {
  const names = book.sheets.map(({ name }) => name);
  if (dialect.sheet !== undefined) {
    const sheet = book.sheets[placeNamed(source.name, names, dialect.sheet, "sheet")];
    return [sheet, book.read(sheet)];
  }
  const visible = book.sheets.filter(({ hidden }) => !hidden);
  let chosen: [Worksheet, Content] | undefined;
  for (const sheet of visible) {
    const content = book.read(sheet);
    const found = holdsTable(content.rows, shape);
    if (found || content.rows.length > (chosen?.[1].rows.length ?? 0)) chosen = [sheet, content];
    if (found) break;
  }
  if (!chosen) refuse(`${source.name} has no rows of data on a visible sheet. It has ${list(names)}.`);
  if (names.length > 1) {
    source.note(`${source.name}: ${quote(chosen[0].name)} was read, of ${list(names)}. --sheet picks another.`);
  }
  return chosen;
}

export function readWorkbook(archive: Archive, source: Source, dialect: Dialect, shape: Shape): Table {
  const book = new Workbook(archive, source.name);
  const [sheet, content] = chooseSheet(book, source, dialect, shape);
  const rows = content.rows.filter(({ number }) => number > (dialect.skip ?? 0));
  if (rows.length === 0) refuse(`${source.name} has no rows of data on the sheet ${quote(sheet.name)}.`);
  const spellers = new Map<string, ReturnType<typeof spellerOf>>();
  function speller(format: string): ReturnType<typeof spellerOf> {
    if (!spellers.has(format)) spellers.set(format, spellerOf(format));
    return spellers.get(format) ?? null;
  }
  function textOf(cell: Stored = ""): string {
    if (typeof cell === "object") return (speller(cell.format) ?? String)(cell.value);
    return typeof cell === "boolean" ? String(cell).toUpperCase() : String(cell);
  }

  /** These rows, without the columns that are empty in all of them. */
  function gridOf(some: Row[]): Grid & { at(record: number): (Stored | undefined)[]; used: number[] } {
    const seen = new Set<number>();
    for (const { columns } of some) for (const column of columns) seen.add(column);
    const used = [...seen].sort((a, b) => a - b);
    if (used.length * some.length > MOST_JSON_CELLS) tooLarge(source.name, MOST_JSON_CELLS, "cells");
    const places = new Map(used.map((column, place) => [column, place]));
    const dense = some.map(({ cells, columns }) => {
      if (cells.length === used.length && columns.every((column, at) => column === used[at])) return cells;
      const all = new Array<Stored | undefined>(used.length).fill(undefined);
      columns.forEach((column, at) => (all[places.get(column) ?? 0] = cells[at]));
      return all;
    });
    return {
      used,
      count: some.length,
      unit: "row",
      at: (record) => dense[record],
      cells: (record) => dense[record].map((cell) => textOf(cell)),
      line: (record) => some[record].number,
      raw: () => null,
    };
  }
  const layout = findLayout(source, gridOf(rows), dialect, shape);
  const named = layout.header >= 0;
  const top = named ? layout.header : layout.first;
  const grid = gridOf(rows.slice(top));
  const first = Number(named);
  const place = (row: number): string => `row ${grid.line(first + row)}`;
  if (top > 0) source.note(`${source.name}: the table starts at row ${grid.line(0)}; what stands above was left out.`);
  if (!named && dialect.header === undefined) source.note(`${source.name} has no header: ${place(0)} is data.`);
  reportUncalculated(content, rows.slice(top + first), source, dialect);

  return {
    source,
    format: "xlsx",
    sheet: sheet.name,
    layers: book.sheets.map(({ name }) => name),
    delimiter: "",
    decimal: dialect.decimal,
    names: named ? grid.cells(0) : indices(grid.used.length).map((column) => String(column + 1)),
    named,
    count: grid.count - first,
    cell: (row, column) => textOf(grid.at(first + row)[column]),
    quick(row, column) {
      const cell = grid.at(first + row)[column];
      return typeof cell === "number" ? cell : typeof cell === "object" && !speller(cell.format) ? cell.value : NaN;
    },
    stored: (row, column) => grid.at(first + row)[column],
    place,
  };
}

/** Libraries write formulas without calculating them. A whole column of those would drop out of the coordinates. */
function reportUncalculated({ uncalculated }: Content, body: Row[], source: Source, dialect: Dialect): void {
  const inBody = uncalculated.filter(({ row }) => row >= body[0]?.number);
  if (inBody.length === 0) return;
  const filled = new Set(body.flatMap(({ columns }) => columns));
  const lost = dialect.columns ? undefined : inBody.find(({ column }) => !filled.has(column));
  const { row, column } = lost ?? inBody[0];
  const fault = `${source.name}: the formula in ${columnLetters(column)}${row} was saved without its value`;
  if (lost) refuse(`${fault}. Open and save the file in a spreadsheet, or name other --columns.`);
  source.note(`${fault}, and counts as empty. Open and save the file in a spreadsheet to calculate it.`);
}
