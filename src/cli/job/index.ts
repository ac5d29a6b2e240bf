import { existsSync } from "node:fs";
import type { Data, Options } from "../../common/types";
import type { Flags, KRange } from "../flags";
import { names } from "../flags/values";
import { defined } from "./defined";
import { capacityNames, demandNames } from "./demands";
import { withGeometry, withGeometryLike } from "./geometry";
import { readLinks } from "./links";
import { findNeighbors } from "./neighbors";
import { buildOptions } from "./options";
import { earlierDistances, endsWithTotals } from "../../io/read/columns";
import type { Reader } from "../read/open";
import { columnsNamed, nameOf, subset, tidy, type Table } from "../../io/read/table";
import { numberReader, readLabels } from "../../io/read/values";
import { coordinates } from "../spaces/coordinates";
import { matrix, namingColumn } from "../spaces/matrix";
import { network } from "../spaces/network";
import { rankings } from "../spaces/rankings";
import type { Plan, TableSpace } from "../spaces/space";
import { checkNotLong, trips } from "../spaces/trips";
import { counted, indices, quote, refuse } from "../../io/text";
import { isInfinite, isMissing, isNumber } from "../../io/text/spelling";

/** Everything that was read, ready for the library. */
export interface Job {
  flags: Flags;
  /** All of the user's rows. */
  table: Table;
  /** Those that take part, by their index in `table`; `null` for all. */
  used: number[] | null;
  /** The same rows as a table, and the column that names them, if one is known. */
  rows: Table;
  ids: number | null;
  plan: Plan;
  space: TableSpace;
  /** A row for each candidate, where the user gave such a table. */
  sites: Table | null;
  /** Without `k` where that is a range. */
  options: Options<unknown>;
  range: KRange | null;
  /** The centers to assign to. */
  given: Data | null;
}

export async function readJob(
  path: string | undefined,
  flags: Flags,
  config: Options,
  reader: Reader,
  toGeoJson: boolean,
): Promise<Job> {
  const shape = flags.metric === "precomputed" ? "matrix" : flags.metric === "ulam" ? "rankings" : "points";
  // Where the table starts is said of the main file only.
  const dialect = { encoding: flags.encoding, decimal: flags.decimal, metric: flags.metric };
  const listing = flags.edges ?? flags.pairs;
  const graph = listing
    ? (flags.edges ? network : trips)(await reader.table(listing, path ? dialect : flags, "edges"), flags)
    : null;
  let table: Table =
    graph && !path
      ? graph.nodes
      : { ...(await reader.table(path ?? "-", flags, graph ? "points" : shape)), main: true };
  const named = (flag: string, value: unknown): number[] =>
    columnsNamed(
      table,
      [value].flat().filter((name) => typeof name === "string"),
      flag,
    );
  const amounts = [
    ...named("--demands", demandNames(table, flags)),
    ...named("--weights", flags.weights),
    ...named("--fault-tolerance", flags.faultTolerance),
  ];
  const groups = named("--groups", flags.groups);
  const sitesPath = flags.candidates === "points" ? undefined : flags.candidates;
  const ofSites =
    sitesPath || (flags.assign && !flags.candidates)
      ? []
      : [named("--capacity", capacityNames(table, flags)), named("--categories", flags.categories)];
  const pins = named("--pinned", flags.pinned);
  const linking = [...named("--must-link", flags.mustLink), ...named("--cannot-link", flags.cannotLink), ...pins];
  const ids = flags.linkIds === "row" ? [] : named("--link-ids", flags.linkIds);
  const written = flags.columns ? [] : earlierDistances(table, pins);
  for (const column of written) {
    reader.note(
      `${table.source.name}: ${table.names[column]} is taken for an earlier result, and is not a coordinate.`,
    );
  }
  const excluded = named("--exclude", flags.exclude);
  const taken = new Set([...amounts, ...groups, ...ofSites.flat(), ...linking, ...ids, ...written, ...excluded]);
  const freeIn = ({ names }: Table): number[] => indices(names.length).filter((column) => !taken.has(column));
  if (!table.ofNodes && (graph || shape === "points")) {
    table = await withGeometry(table, freeIn(table), flags, toGeoJson);
  }

  let used = !table.ofNodes && endsWithTotals(table) ? indices(table.count - 1) : null;
  if (used) reader.note(`${table.source.name}, ${table.place(used.length)} is a totals row, and gets no cluster.`);
  const planner = graph?.planner ?? { matrix, rankings, points: coordinates }[shape];
  const plan = planner(used ? subset(table, used) : table, freeIn(table), flags);
  if (shape === "matrix" && !graph) checkNotLong(table, plan.columns, flags);
  if (flags.columns && plan.reading) checkHoldNumbers(table, plan.columns);
  if (flags.skipIncomplete) {
    const labels = groups.length > (flags.groups?.length ?? 0) ? [] : groups;
    used = completeRows(table, used ?? indices(table.count), plan, amounts, labels);
  }

  const opened = new Map<string, Table>();
  async function open(name: string): Promise<Table> {
    const kind = shape === "rankings" ? shape : "points";
    const other =
      opened.get(name) ?? (await withGeometryLike(await reader.table(name, dialect, kind), table, plan, flags));
    opened.set(name, other);
    return other;
  }

  const rows = used ? subset(table, used) : table;
  const listed = sitesPath ? await open(sitesPath) : null;
  const space = plan.build(rows, listed, flags.edges && !listed ? await centersNamed(flags, open) : []);
  const onPoints = space.siteNames
    ? !flags.pairs && space.siteNames.length === rows.count
    : flags.candidates === "points";
  const sites = listed ?? (onPoints && table !== graph?.nodes ? rows : null);
  const pairsIn = async (other?: string): Promise<Table | null> =>
    other ? reader.table(other, { ...dialect, header: false }) : null;
  const [links, neighbors] = [await pairsIn(flags.links), await pairsIn(flags.neighbors)];
  const linked = readLinks({ flags, config, table, rows, used, links, neighbors });
  const built = await buildOptions({ flags, config, rows, sites, space, open });
  const contiguous = await findNeighbors(flags, rows, space, linked.options.contiguous);
  const options = { ...built.options, ...defined({ ...linked.options, contiguous }) };
  return { ...built, flags, table, used, rows, ids: table.ofNodes ? 0 : linked.ids, plan, space, options };
}

/** The nodes that `--assign` and `--fixed` name, in a file or in a list. */
async function centersNamed(flags: Flags, open: (path: string) => Promise<Table>): Promise<string[]> {
  const value = flags.assign ?? flags.fixed;
  if (value === undefined) return [];
  if (value !== "-" && !existsSync(value)) return names(value).map(tidy);
  const table = await open(value);
  return readLabels(table, namingColumn(table, flags));
}

/** Skipping the rows with bad cells would not help a column that has no other. */
function checkHoldNumbers(table: Table, columns: readonly number[]): void {
  for (const column of columns) {
    let [row, word] = [0, ""];
    for (; row < table.count && Number.isNaN(table.quick(row, column, ".")); row++) {
      const cell = table.cell(row, column);
      if (isNumber(cell) || isInfinite(cell)) break;
      if (!word && !isMissing(cell)) word = cell;
    }
    if (row < table.count || !word) continue;
    refuse(
      `--columns: ${quote(nameOf(table, column))} holds text, such as ${quote(word)}, and coordinates are numbers. ` +
        "Leave it out of --columns. To mix its values evenly, give it to --groups with --fairness; " +
        "to keep rows with the same value together, to --must-link.",
    );
  }
}

function completeRows(table: Table, rows: number[], plan: Plan, amounts: number[], labels: number[]): number[] {
  const readers = [
    ...amounts.map((column) => numberReader(table, column, { lenient: true })),
    ...(plan.reading ? plan.columns : []).map((column) =>
      numberReader(table, column, { ...plan.reading, lenient: true }),
    ),
  ];
  const texts = plan.reading ? labels : [...labels, ...plan.columns];
  const complete = rows.filter(
    (row) =>
      readers.every((read) => !Number.isNaN(read(row))) && texts.every((column) => tidy(table.cell(row, column))),
  );
  if (complete.length === 0) refuse(`${table.source.name} has no complete row. Pick other --columns.`);
  const first = rows.find((row, index) => row !== complete[index]);
  if (first !== undefined) {
    const count = counted(rows.length - complete.length, "incomplete row");
    table.source.note(`${table.source.name}: ${count} got no cluster, the first on ${table.place(first)}.`);
  }
  return complete;
}
