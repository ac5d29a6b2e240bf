// A table written back with more columns.
import { isId } from "../read/columns";
import { freshName, type Added, type Format, type Table } from "../read/table";
import { markFor, numberReader, type Reading } from "../read/values";
import { indices } from "../text";
import type { Pieces } from "./blocks";
import type { Cell, Sheet } from "./cells";
import { cellOf, writeSheet } from "./sheet";

/** The columns that say where the rows are. */
export interface Located {
  columns: number[];
  /** `null` if they hold labels. */
  reading: Reading | null;
  /** Whether they are degrees. */
  wraps: boolean;
}

/** Such as 1.50, which is an amount although its digits change as a number. */
const PLAIN_DECIMAL = /^-?(0|[1-9]\d*)[.,]\d+$/;

/** Without the centroids that were added to a column of well-known text. */
export const ownColumns = ({ names, places }: Table): number[] =>
  indices(names.length).filter((column) => places?.text === undefined || !places.columns.includes(column));

export async function writeTable(
  table: Table,
  wanted: readonly Added[],
  format: Format,
  plan: Located,
): Promise<Pieces> {
  const names = [...table.names];
  const added = wanted.map(({ name: plain, value }) => {
    const name = freshName(names, plain);
    if (name !== plain)
      table.source.note(`${table.source.name} already has a column ${plain}; the new one is ${name}.`);
    names.push(name);
    return { name, value };
  });
  const akin = format === table.format || (table.format.includes("json") && format.startsWith("json"));
  if (table.labelled && akin) return table.labelled(added, format);

  const { places } = table;
  const own = ownColumns(table);
  // Coordinates are numbers in JSON and workbooks, however a text file spelled them. In a workbook so are other amounts.
  const readers = new Map<number, (row: number) => number>();
  const typed = format.includes("json") || (format === "xlsx" && !table.stored);
  for (const column of typed && plan.reading ? plan.columns : []) {
    readers.set(column, numberReader(table, column, { ...plan.reading, lenient: true }));
  }
  for (const column of format === "xlsx" && table.delimiter ? own : []) {
    if (readers.has(column) || isId(table, column)) continue;
    const mark = markFor(table, table.delimiter);
    readers.set(column, (row) => (PLAIN_DECIMAL.test(table.cell(row, column)) ? table.quick(row, column, mark) : NaN));
  }
  function* rows(): Iterable<Cell[]> {
    for (let row = 0; row < table.count; row++) {
      const cells = own.map((column) => {
        const value = readers.get(column)?.(row);
        return value !== undefined && Number.isFinite(value) ? value : cellOf(table, row, column, format);
      });
      yield [...cells, ...added.map(({ value }) => value(row))];
    }
  }
  const sheet: Sheet = {
    names: [...own.map((column) => names[column]), ...added.map(({ name }) => name)],
    rows: rows(),
  };
  const place =
    places?.text === undefined
      ? { globe: plan.columns, wraps: plan.wraps }
      : {
          globe: [places.text],
          geometry: (row: number) => places.parts(row) && places.geometry?.(row),
          crs: places.crs,
        };
  return writeSheet({ ...sheet, ...place }, format, table);
}
