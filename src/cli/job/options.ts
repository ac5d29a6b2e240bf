import { existsSync } from "node:fs";
import type { Data, Label, Options, Range } from "../../common/types";
import { names } from "../flags/values";
import { DIRECT, flagOf, type Flags, type KRange } from "../flags";
import { defined } from "./defined";
import { readLoads } from "./demands";
import { inClusterOrder, nearestCandidates, startsTellK } from "./initial";
import type { Job } from "./index";
import { columnsNamed, nameOf, subset, tidy, type Table } from "../../io/read/table";
import { readAmounts, readNames } from "../../io/read/values";
import type { TableSpace } from "../spaces/space";
import { indices, list, quote, refuse } from "../../io/text";

interface Inputs {
  flags: Flags;
  config: Options;
  rows: Table;
  sites: Table | null;
  space: TableSpace;
  open(path: string): Promise<Table>;
}

/** Flags that would otherwise be ignored without a word. */
export function checkFlags(flags: Flags, config: Options): void {
  const forbid = (when: unknown, keys: (keyof Flags)[], reason: string): void => {
    const key = keys.find((name) => flags[name] !== undefined);
    if (when && key) refuse(`${flagOf(key)} ${reason}.`);
  };
  forbid(flags.method !== "reduction", ["epsilon", "solver", "far", "maxInstances"], "needs --method reduction");
  forbid(flags.redis !== undefined, ["workers"], "does not combine with --redis. Give it to kcorral worker");
  forbid(flags.redis === undefined, ["queue"], "needs --redis");
  forbid(!flags.edges, ["edgeColumns", "directed"], "needs --edges");
  forbid(!flags.pairs, ["pairColumns"], "needs --pairs");
  forbid(
    !flags.edges && !flags.pairs && flags.metric !== "precomputed",
    ["node"],
    "needs --edges, --pairs or --metric precomputed",
  );
  forbid(flags.pairs, ["edges", "columns", "exclude", "standardize"], "does not combine with --pairs");
  forbid(flags.pairs && flags.metric !== "precomputed", ["metric"], "does not combine with --pairs");
  forbid(
    flags.pairs && flags.candidates === "points",
    ["candidates"],
    "points does not combine with --pairs, whose destinations are the candidates",
  );
  forbid(flags.edges, ["metric", "columns", "exclude", "standardize"], "does not combine with --edges");
  forbid(flags.metric === "ulam" || flags.metric === "precomputed", ["standardize"], "applies only to coordinates");
  forbid(
    config.candidates ?? config.fixed ?? config.initial,
    ["standardize"],
    "needs centers in files, not in --config",
  );
  forbid(flags.assign, ["fixed", "initial", "categories"], "does not combine with --assign, which gives all centers");
  forbid(flags.assign && flags.method === "reduction", ["method"], "reduction does not combine with --assign");
  forbid(flags.size, ["minSize", "maxSize", "sizeTolerance"], "does not combine with --size equal");
  forbid(flags.sizeTolerance !== undefined, ["minSize", "maxSize"], "does not combine with --size-tolerance");
  forbid(!flags.links && !flags.neighbors, ["linkIds"], "needs --links or --neighbors");
  forbid(typeof (flags.k ?? config.k ?? 0) === "object", ["assign"], "gives all centers, so -k cannot be a range");
  forbid(flags.fairness !== undefined, ["minShare", "maxShare"], "does not combine with --fairness");
  forbid(!flags.categories, ["categoryLimits"], "needs --categories");
  forbid(!flags.categoryLimits, ["categories"], "needs --category-limits");
  forbid(flags.columns, ["exclude"], "does not combine with --columns");
}

const range = <T>(base: unknown, min?: T, max?: T): { min?: T; max?: T } | undefined =>
  (min ?? max) === undefined
    ? undefined
    : { ...(typeof base === "object" && !("tolerance" in Object(base)) ? base : {}), ...defined({ min, max }) };

/** The options that need no table. */
export const directOptions = (flags: Flags, config: Options): Pick<Options, "size" | (typeof DIRECT)[number]> => ({
  ...Object.fromEntries(DIRECT.map((key) => [key, flags[key]])),
  size:
    flags.sizeTolerance === undefined
      ? (flags.size ?? (range(config.size, flags.minSize, flags.maxSize) satisfies Range | undefined))
      : { tolerance: flags.sizeTolerance },
});

/** The library's options: those of the configuration, overlaid with the flags. */
export async function buildOptions(inputs: Inputs): Promise<Pick<Job, "options" | "range" | "given" | "sites">> {
  const { flags, config, rows, space } = inputs;
  const amounts = (
    table: Table,
    value: number | string | undefined,
    flag: string,
  ): number | Float64Array | undefined =>
    typeof value === "string" ? readAmounts(table, columnsNamed(table, [value], flag)) : value;

  const assigned = flags.assign ? await givenCenters(flags.assign, inputs) : null;
  const sites = assigned ? assigned.sites : inputs.sites;
  const siteTable = (flag: string): Table =>
    sites ?? refuse(`${flag} names a column of the candidates. Add --candidates FILE or --candidates points.`);
  const candidates = space.siteNames ? undefined : flags.candidates === "points" ? "points" : space.candidates;
  const fixed = flags.fixed ? await readCenters(flags.fixed, "--fixed", inputs) : null;
  const open = async (path: string): Promise<Table> => inClusterOrder(await inputs.open(path));
  const initial = flags.initial ? await readCenters(flags.initial, "--initial", { ...inputs, open }) : null;
  const { k: stated = config.k as Flags["k"] } = flags;

  const fromFlags: Options<unknown> = {
    ...directOptions(flags, config),
    metric: space.metric,
    candidates: assigned ? undefined : candidates,
    ...readLoads(flags, config, rows, sites, siteTable),
    weights: amounts(rows, flags.weights, "--weights") as Float64Array | undefined,
    faultTolerance: amounts(rows, flags.faultTolerance, "--fault-tolerance"),
    fixed: fixed?.table && candidates ? asCandidates(fixed.centers, fixed.table, space) : fixed?.centers,
    initial: initial?.table && candidates ? nearestCandidates(initial.centers, initial.table, space) : initial?.centers,
    groups: flags.groups && readGroups(rows, flags.groups),
    fairness:
      flags.fairness === undefined
        ? range(config.fairness, flags.minShare, flags.maxShare)
        : { tolerance: flags.fairness },
  };
  if (flags.categories && flags.categoryLimits) {
    const table = siteTable("--categories");
    const categories = readNames(table, columnsNamed(table, [flags.categories], "--categories")[0]);
    fromFlags.matroid = { categories, limits: flags.categoryLimits };
  }
  const options: Options<unknown> = { ...(config as Options<unknown>), ...defined(fromFlags) };
  const kRange = typeof stated === "object" ? readRange(stated) : null;
  // Without k, the library reads a capacity as one per given center even where all columns of a matrix are given.
  const repeats = assigned && space.siteNames && flags.k === (assigned.centers as number[]).length;
  if (kRange) delete options.k;
  else if (stated !== undefined && !repeats) options.k = stated as number;
  else if (stated === undefined && initial && !fixed && startsTellK(options, initial.table))
    options.k = initial.table?.count ?? (initial.centers as number[]).length;
  return { options, range: kRange, given: assigned?.centers ?? null, sites };
}

function readRange(range: KRange): KRange {
  const { min, max, ...others } = range;
  if (Number.isInteger(min) && Number.isInteger(max) && min >= 1 && min <= max && Object.keys(others).length === 0)
    return range;
  return refuse('k in --config must be a number, or a range of whole numbers such as { "min": 2, "max": 12 }.');
}

function readGroups(table: Table, names: string[]): (Label | Label[])[] {
  const lists = names.map((name) => {
    const columns = columnsNamed(table, [name], "--groups");
    // A JSON list of labels is spread over columns, of which the later ones may be empty.
    if (columns.length > 1)
      return indices(table.count).map((row) => columns.map((column) => tidy(table.cell(row, column))).filter(Boolean));
    const labels = readNames(table, columns[0]);
    return names.length > 1 ? labels.map((label) => `${nameOf(table, columns[0])}:${label}`) : labels;
  });
  return lists.length === 1 ? lists[0] : indices(table.count).map((row) => lists.flatMap((labels) => labels[row]));
}

/** A file of centers, or a list of candidates: by name in a matrix or network, else by index from 0. */
async function readCenters(
  value: string,
  flag: string,
  inputs: Inputs,
): Promise<{ centers: Data; table: Table | null }> {
  const { space, sites } = inputs;
  const known = space.siteNames ?? (sites && indices(sites.count).map(String));
  if (!known || value === "-" || existsSync(value)) {
    const table = await inputs.open(value);
    return { centers: space.centersIn(table), table };
  }
  const centers = names(value).map((name) => {
    const index = known.indexOf(tidy(name));
    return index >= 0
      ? index
      : refuse(`${flag}: ${quote(name)} is neither a file nor a candidate (${list(known, 5)}).`);
  });
  return { centers, table: null };
}

async function givenCenters(value: string, inputs: Inputs): Promise<{ centers: Data; sites: Table | null }> {
  const { space, sites } = inputs;
  const { centers, table } = await readCenters(value, "--assign", inputs);
  if (table) return { centers, sites: table };
  const chosen = centers as number[];
  const all = space.siteNames ? null : rowsOf((space.candidates as Data | undefined) ?? space.data);
  return { centers: all ? (chosen.map((site) => all[site]) as Data) : chosen, sites: sites && subset(sites, chosen) };
}

function rowsOf(data: Data): unknown[][] {
  if (!("dimensions" in data)) return data as unknown[][];
  const { values, dimensions } = data;
  return indices(values.length / dimensions).map((row) => [
    ...values.subarray(row * dimensions, (row + 1) * dimensions),
  ]);
}

/** The candidates that stand where these centers do. */
function asCandidates(centers: Data, table: Table, space: TableSpace): number[] {
  const keys = rowsOf((space.candidates as Data | undefined) ?? space.data).map(String);
  return rowsOf(centers).map((center, row) => {
    const index = keys.indexOf(String(center));
    if (index < 0) refuse(`${table.source.name}, ${table.place(row)} is not one of the candidates.`);
    keys[index] = "";
    return index;
  });
}
