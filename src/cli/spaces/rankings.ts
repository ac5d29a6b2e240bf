import type { Result } from "../../common/types";
import { columnsNamed, findColumns, nameOf, tidy, where, type Table } from "../../io/read/table";
import { readLabels } from "../../io/read/values";
import { indices, list, quote, refuse, spread } from "../../io/text";
import type { Planner, TableSpace } from "./space";

/** The columns whose values are the items that most rows rank, which leaves out a voter's name. */
function rankColumns(table: Table, among: readonly number[]): number[] {
  const rows = spread(table.count, 200).map((row) => among.map((column) => tidy(table.cell(row, column))));
  const counts = new Map<string, number>();
  for (const row of rows) for (const item of new Set(row)) counts.set(item, (counts.get(item) ?? 0) + 1);
  const isItem = (item: string): boolean => item !== "" && 2 * (counts.get(item) ?? 0) > rows.length;
  const found = among.filter((_, at) => 2 * rows.filter((row) => isItem(row[at])).length >= rows.length);
  if (found.length > 1) return found;
  return refuse(`${table.source.name} holds no rankings: each row must list the same items. See --columns.`);
}

/** Each row lists the same items, best first. */
export const rankings: Planner = (table, free, flags) => {
  const voters = (rows: Table, among: number[]): number[] =>
    among.filter((column) => !rows.named || !/^(id|voter|cluster|size|load(_.+)?)$/i.test(nameOf(rows, column)));
  const columns = flags.columns
    ? columnsNamed(table, flags.columns, "--columns")
    : rankColumns(table, voters(table, free));
  const names = columns.map((column) => nameOf(table, column));

  function build(rows: Table, sites: Table | null): TableSpace {
    const items = columns.map((column) => tidy(rows.cell(0, column)));
    const codes = new Map(items.map((item, code) => [item, code]));
    function read(from: Table, among: readonly number[]): string[][] {
      const cells = among.map((column) => readLabels(from, column));
      return indices(from.count).map((row) => {
        const ranking = cells.map((column) => column[row]);
        const seen = new Set<string>();
        const bad = ranking.findIndex((item) => !codes.has(item) || seen.size === seen.add(item).size);
        if (bad < 0) return ranking;
        const fault = codes.has(ranking[bad]) ? "is ranked twice" : `is not among the first row's ${list(items)}`;
        return refuse(`${where(from, row, among[bad])}: ${quote(ranking[bad])} ${fault}.`);
      });
    }
    function centersIn(other: Table): string[][] {
      const named = other.named ? names.map((name) => findColumns(other, name)) : [[]];
      const same = named.every((found) => found.length === 1);
      return read(other, same ? named.flat() : rankColumns(other, voters(other, indices(other.names.length))));
    }
    function positions(ranking: readonly string[]): number[] {
      const places = items.map(() => 0);
      ranking.forEach((item, place) => (places[codes.get(item) ?? 0] = place));
      return places;
    }
    const data = read(rows, columns);
    const centersOf = (result: Result<unknown>): string[][] => result.centers as string[][];
    return {
      data,
      metric: "ulam",
      description: `rankings in columns ${list(names)}, Ulam distance`,
      candidates: sites ? centersIn(sites) : undefined,
      centersIn,
      describe: (result) => ({ names, rows: centersOf(result) }),
      picture: (result) => ({
        axes: items,
        of: "the items' positions",
        point: (row) => positions(data[row]),
        centers: centersOf(result).map(positions),
      }),
    };
  }
  return { columns, reading: null, build };
};
