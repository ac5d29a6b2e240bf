// `--initial`: an earlier run's centers, so that its clusters keep their numbers.
import type { Data, Options } from "../../common/types";
import { readSpace } from "../../metrics";
import { findColumns, subset, type Table } from "../../io/read/table";
import type { TableSpace } from "../spaces/space";
import { counted, indices, refuse } from "../../io/text";

function clustersIn(table: Table): number[] | null {
  const [column] = table.named ? findColumns(table, "cluster") : [];
  return column === undefined ? null : indices(table.count).map((row) => table.quick(row, column, "."));
}

/** A file that `--centers` wrote may have been sorted since. */
export function inClusterOrder(table: Table): Table {
  const clusters = clustersIn(table);
  if (!clusters) return table;
  const order = indices(table.count).sort((a, b) => clusters[a] - clusters[b]);
  if (order.every((row, at) => clusters[row] === at)) return subset(table, order);
  table.source.note(
    `${table.source.name}: the clusters are not numbered 0 to ${table.count - 1}, so they are numbered by their order in the file.`,
  );
  return table;
}

/** Whether the starting centers are all that says how many clusters there are. */
export function startsTellK({ size, load, capacity, maxRadius }: Options<unknown>, table: Table | null): boolean {
  const isLimit = (value: unknown): boolean =>
    typeof value === "object" &&
    Object.entries(value ?? {}).some(([key, entry]) => (/^(min|max)$/.test(key) && entry !== null) || isLimit(entry));
  if (isLimit(size) || isLimit(load) || (capacity ?? maxRadius ?? null) !== null) return false;
  const clusters = table && clustersIn(table)?.filter((cluster) => cluster >= 0);
  if (table && clusters && new Set(clusters).size < clusters.length) {
    refuse(`--initial: ${table.source.name} has several rows for a cluster. Give a file that --centers wrote.`);
  }
  return true;
}

/** The candidate of each center. One that is gone, as a shop that has closed, gives way to the nearest that is free. */
export function nearestCandidates(centers: Data, table: Table, space: TableSpace): number[] {
  const sites = readSpace(space.candidates ?? space.data, space.metric);
  if (table.count > sites.n) {
    refuse(`--initial: ${table.source.name} has more centers than the ${counted(sites.n, "candidate")}.`);
  }
  const geometry = sites.geometry(centers, "initial");
  const taken = new Set<number>();
  function nearest(center: number): [site: number, distance: number] {
    let [best, least] = [-1, Infinity];
    for (let site = 0; site < sites.n && least > 0; site++) {
      const distance = taken.has(site) ? Infinity : geometry.distance(site, center);
      if (distance < least) [best, least] = [site, distance];
    }
    return [best, least];
  }
  const take = (site: number): number => (taken.add(site), site);
  const same = indices(table.count).map((center) => {
    const [site, distance] = nearest(center);
    return distance === 0 ? take(site) : -1;
  });
  if (same.includes(-1)) {
    const count = counted(table.count - taken.size, "center");
    const first = table.place(same.indexOf(-1));
    table.source.note(`${table.source.name}: ${count} moved to the nearest candidate, the first on ${first}.`);
  }
  return same.map((site, center) => (site >= 0 ? site : take(nearest(center)[0])));
}
