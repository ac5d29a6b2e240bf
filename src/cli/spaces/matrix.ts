import type { Flags } from "../flags";
import { isId } from "../../io/read/columns";
import { isInfinite, isMissing, isNumber } from "../../io/text/spelling";
import { columnsNamed, findColumns, fold, nameOf, tidy, where, type Table } from "../../io/read/table";
import { isNumeric, readAmounts, readLabels, sampleOf } from "../../io/read/values";
import { counted, indices, list, quote, refuse, spread } from "../../io/text";
import type { Planner, TableSpace } from "./space";

/** The column that names nodes or sites: `--node`, a usual name, or the first. */
export function namingColumn(table: Table, flags: Flags): number {
  const names = ["center", ...(flags.node ? [flags.node] : []), "node", "id", "name"];
  const usual = table.named ? names.flatMap((name) => findColumns(table, name)) : [];
  if (flags.node && !usual.length) return columnsNamed(table, [flags.node], "--node")[0];
  return usual[0] ?? 0;
}

/** For each row of the table, the place of its name in `names`. */
export function locate(table: Table, column: number, names: readonly string[], what: string): number[] {
  const places = new Map(names.map((name, place) => [name, place]));
  const header = tidy(table.names[column]);
  if (table.named && table.delimiter && places.has(header) && !/^(center|node|id|name)$/i.test(header)) {
    refuse(
      `${table.source.name} starts with ${quote(header)}, which is among ${what}, where a header should be. ` +
        'Put a line of column names above it, and call that column "node".',
    );
  }
  return readLabels(table, column).map(
    (name, row) =>
      places.get(name) ??
      refuse(`${where(table, row, column)}: ${quote(name)} is not among ${what}: ${list(names, 5)}.`),
  );
}

/** Distances with a row per point and a named column per site. */
export function matrixSpace(
  data: ArrayLike<number>[],
  siteNames: string[],
  description: string,
  flags: Flags,
): TableSpace {
  return {
    data,
    metric: "precomputed",
    description,
    siteNames,
    centersIn: (table) => locate(table, namingColumn(table, flags), siteNames, "the candidates"),
    describe: (result) => ({ names: ["center"], rows: (result.centerIndices ?? []).map((site) => [siteNames[site]]) }),
    // A point is drawn by its distances to some of the sites, and a center at the point nearest to it.
    picture(result) {
      const sites = spread(siteNames.length, 64);
      let far = 0;
      for (const row of data) for (const site of sites) if (row[site] < Infinity) far = Math.max(far, row[site]);
      const point = (row: number): number[] => sites.map((site) => Math.min(data[row][site], 1.5 * far));
      const nearest = (site: number): number =>
        indices(data.length).reduce((a, b) => (data[b][site] < data[a][site] ? b : a));
      const centers = (result.centerIndices ?? []).map((site) => point(nearest(site)));
      return { axes: sites.map((site) => siteNames[site]), of: "the distances", point, centers };
    },
  };
}

const ROW_NAMES = /^(from|origin|source|point|name|customer|client|store|zone|location)$/;

/** A table of distances, perhaps with a name before each row. */
export const matrix: Planner = (table, free, flags) => {
  const headers = new Set(table.names.map(tidy));
  const namesRows = (column: number): boolean =>
    table.named &&
    column === 0 &&
    (isId(table, 0) ||
      ROW_NAMES.test(fold(table.names[0])) ||
      (table.names.length === table.count + 1 && headers.has(tidy(table.cell(0, 0)))));
  // A named column without a value, or with more words than numbers, is kept, to be reported.
  const holdsDistances = (column: number): boolean =>
    isNumeric(table, column) ||
    sampleOf(table, column).some((cell) => isInfinite(cell) || (column > 0 && isNumber(cell))) ||
    (table.named && tidy(table.names[column]) !== "" && sampleOf(table, column).every(isMissing));
  const columns = flags.columns
    ? columnsNamed(table, flags.columns, "--columns")
    : free.filter(
        (column) => !namesRows(column) && holdsDistances(column) && !/^cluster(_\d+)?$/.test(table.names[column]),
      );
  if (columns.length === 0) refuse(`${table.source.name} has no columns of distances.`);
  if (!flags.columns && free[0] === 0 && columns[0] !== 0 && isNumeric(table, 0)) {
    table.source.note(`${table.source.name}: ${quote(nameOf(table, 0))} names the rows. --columns overrides that.`);
  }
  const reading = { infinite: true };
  return {
    columns,
    reading,
    build(rows, sites) {
      const all = columns.map((column, index) => (table.named ? nameOf(table, column) : String(index)));
      const open = sites ? locate(sites, namingColumn(sites, flags), all, "the columns") : indices(all.length);
      const values = readAmounts(
        rows,
        open.map((site) => columns[site]),
        reading,
      );
      const data = indices(rows.count).map((row) => values.subarray(row * open.length, (row + 1) * open.length));
      const names = open.map((site) => all[site]);
      return matrixSpace(data, names, `distances to ${counted(names.length, "candidate")}: ${list(names, 5)}`, flags);
    },
  };
};
