// From a table and a choice of columns to what is clustered.
import type { Table } from "kcorral/io";
import { Complaint } from "../common/complaint";
import { counted, listed, quoted, whole } from "../common/format";
import { indices, sum } from "../common/lists";

export interface Choice {
  /** The first two are drawn. */
  columns: number[];
  /** Whether they are longitude and latitude. */
  globe: boolean;
  /** Whether each is divided by its standard deviation. */
  scaled: boolean;
  /** Whether they were taken only for being numbers, and the visitor has not changed them. */
  fallback?: boolean;
}

export interface Points extends Choice {
  table: Table;
  /** The table's row for each point. Rows without coordinates are no points. */
  rows: number[];
  data: { values: Float64Array; dimensions: number };
  /** What each coordinate in `data` was divided by. */
  divisors: number[];
  /** Of distances. */
  unit: string;
  /** Each point's shape, if the coordinates are the centroids of polygons. */
  shapes: object[] | null;
  /** Sentences on rows that were passed over, and on what may have been misread. */
  doubts: string[];
}

/** Such as "row 12 (“Lyon”)". Rows count from 1, below the header. */
export function rowName(table: Table, row: number): string {
  const title = titleOf(table, row);
  return `row ${whole(row + 1)}${title ? ` (${quoted(title)})` : ""}`;
}

export function titleOf(table: Table, row: number): string {
  const { names, kinds } = table;
  const column = [
    names.findIndex((name) => /(^|[^a-z])(name|title|city|nom|nombre)$/i.test(name)),
    kinds.indexOf("id"),
    kinds.indexOf("text"),
  ].find((found) => found >= 0);
  return column === undefined ? "" : table.cell(row, column);
}

function deviationOf(values: Float64Array, axis: number, dimensions: number): number {
  const column = indices(values.length / dimensions).map((point) => values[point * dimensions + axis]);
  const mean = sum(column) / column.length;
  const constant = column.every((value) => value === column[0]);
  return constant ? 1 : Math.sqrt(sum(column.map((value) => (value - mean) ** 2)) / column.length);
}

function checkDegrees({ table, rows, columns, data }: Points): void {
  const bad = data.values.findIndex((value, at) => Math.abs(value) > (at % 2 ? 90 : 360));
  if (bad < 0) return;
  throw new Complaint(
    `In ${rowName(table, rows[bad >> 1])}, ${quoted(table.names[columns[bad % 2]])} is ${data.values[bad]}, which is ` +
      `no ${bad % 2 ? "latitude" : "longitude"}. Swap the two columns, or set “Rows are” to “Other numbers”.`,
  );
}

function shapesOf(table: Table, rows: number[], columns: number[]): object[] | null {
  if (String(columns) !== String(table.centroids)) return null;
  const shapes = rows.map((row) => table.geometry(row));
  return shapes.some((shape) => shape?.type.endsWith("Polygon")) ? (shapes as object[]) : null;
}

export function pointsOf(table: Table, choice: Choice): Points {
  const { columns, globe, scaled } = choice;
  const { values: all, dimensions } = table.numbers(columns, { lenient: true, degrees: globe });
  const rowOf = (row: number): Float64Array => all.subarray(row * dimensions, (row + 1) * dimensions);
  const rows = indices(table.count).filter((row) => rowOf(row).every(Number.isFinite));
  const names = listed(columns.map((column) => quoted(table.names[column])));
  if (rows.length === 0) throw new Complaint(`No row has a number in each of ${names}. Choose other columns.`);

  const values = new Float64Array(rows.length * dimensions);
  rows.forEach((row, point) => values.set(rowOf(row), point * dimensions));
  const divisors = columns.map((_, axis) => (scaled ? deviationOf(values, axis, dimensions) : 1));
  if (scaled) values.forEach((value, at) => (values[at] = value / divisors[at % dimensions]));

  const missing = table.count - rows.length;
  const first = missing && indices(table.count).findIndex((row) => rows[row] !== row);
  const gap = quoted(table.names[columns[rowOf(first).findIndex((value) => !Number.isFinite(value))]] ?? "");
  const points: Points = {
    ...choice,
    table,
    rows,
    data: { values, dimensions },
    divisors,
    unit: globe ? "km" : scaled ? "SD" : "units",
    shapes: scaled ? null : shapesOf(table, rows, columns),
    doubts: missing
      ? [
          `${counted(missing, "row")} cannot be placed and ${missing === 1 ? "gets" : "get"} no cluster: ` +
            `${rowName(table, first)} has no number in ${gap}.`,
        ]
      : [],
  };
  if (globe) checkDegrees(points);
  return points;
}

export const coordinatesOf = ({ data }: Points, point: number): Float64Array =>
  data.values.subarray(point * data.dimensions, (point + 1) * data.dimensions);
