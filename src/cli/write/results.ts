import type { Result } from "../../common/types";
import type { Job } from "../job";
import { fold, freshNames, type Added, type Format } from "../../io/read/table";
import { indices } from "../../io/text";
import type { Pieces } from "../../io/write/blocks";
import { ownColumns, writeTable } from "../../io/write/rows";
import { cellOf, writeSheet } from "../../io/write/sheet";

/** A value for each of the user's rows: `null` for those that took no part. */
function byRow({ table, used }: Job, values: ArrayLike<number>): Added["value"] {
  if (!used) return (row) => values[row];
  const all = new Array<number | null>(table.count).fill(null);
  used.forEach((row, index) => (all[row] = values[index]));
  return (row) => all[row];
}

export function writeRows(job: Job, result: Result<unknown>, format: Format, name = "cluster"): Promise<Pieces> {
  const added = [{ name, value: byRow(job, result.labels) }];
  if (result.distances) added.push({ name: "distance", value: byRow(job, result.distances) });
  return writeTable(job.table, added, format, { ...job.plan, wraps: job.space.metric === "haversine" });
}

/** The size and the loads of each cluster, under the names of their columns. */
export function totalsOf({ options }: Job, result: Result<unknown>): (readonly [string, ArrayLike<number>])[] {
  const named = Object.entries(result.loadsByName ?? {}).map(([name, values]) => [`load_${name}`, values] as const);
  return [
    ["size", result.sizes],
    ...(named.length > 0 || !options.demands ? named : [["load", result.loads] as const]),
  ];
}

/** A row per cluster: its center, its size and, where the center is a row of the user's, the rest of that row. */
export function writeCenters(job: Job, result: Result<unknown>, format: Format): Promise<Pieces> {
  const { sites, space, given, table } = job;
  const places = space.describe(result);
  const siteOf = (cluster: number): number => (given ? cluster : (result.centerIndices?.[cluster] ?? cluster));
  const totals = totalsOf(job, result);
  const own = ["cluster", ...places.names, ...totals.map(([name]) => name)];
  const repeated = new Set(["cluster", ...places.names, ...(space.siteNames ?? [])].map(fold));
  const extras = sites ? ownColumns(sites).filter((column) => !repeated.has(fold(sites.names[column]))) : [];
  const fresh = freshNames([...own, ...extras.map((column) => sites?.names[column] ?? "")], fold);
  const rows = [...places.rows].map((place, cluster) => [
    cluster,
    ...place,
    ...totals.map(([, values]) => values[cluster]),
    ...(sites ? extras.map((column) => cellOf(sites, siteOf(cluster), column, format)) : []),
  ]);
  const names = own.concat(fresh.slice(own.length));
  const crs = table.places?.columns.includes(job.plan.columns[0]) ? table.places.crs : undefined;
  return writeSheet({ names, rows, globe: [1, 2], wraps: space.metric === "haversine", crs }, format, table);
}

/** The library's result. Labels, distances and outliers count all of the user's rows, and centers are in the input's units. */
export function writeResult(job: Job, result: Result<unknown>, more?: object): Iterable<string> {
  const labels = indices(job.table.count).map(byRow(job, result.labels));
  const distances = result.distances && indices(job.table.count).map(byRow(job, result.distances));
  const outliers = result.outliers.map((row) => job.used?.[row] ?? row);
  const centers = result.centers && [...job.space.describe(result).rows];
  return [`${JSON.stringify({ ...result, labels, outliers, centers, distances, ...more })}\n`];
}
