// `--demands`, and the flags that limit them: `--min-load`, `--max-load`, `--load-tolerance` and `--capacity`.
import { isList } from "../../common/read";
import type { ByName, Options } from "../../common/types";
import { flagOf, type Flags } from "../flags";
import { names, numberOrColumn } from "../flags/values";
import { columnsNamed, findColumns, fold, nameOf, type Table } from "../../io/read/table";
import { readAmounts } from "../../io/read/values";
import { list, quote, refuse } from "../../io/text";
import { defined } from "./defined";

type Capacity = number | string;

const isByName = (value: unknown): value is ByName<unknown> =>
  typeof value === "object" && value !== null && !isList(value);

const isRange = (value: unknown): boolean =>
  isByName(value) && Object.entries(value).every(([key, side]) => /^(min|max|tolerance)$/.test(key) && !isByName(side));

/** One column, whose name may hold a comma, or a list of them. */
export const demandNames = (table: Table, { demands }: Flags): string[] =>
  demands === undefined ? [] : findColumns(table, demands).length > 0 ? [demands] : names(demands);

/** `--capacity`: a number or a column of the candidates, whose name may hold "=", or one for each of the demands. */
function capacityIn(sites: Table | null, { capacity }: Flags): Capacity | ByName<Capacity> | undefined {
  if (typeof capacity !== "string" || !capacity.includes("=")) return capacity;
  if (sites && findColumns(sites, capacity).length > 0) return capacity;
  return Object.fromEntries(
    names(capacity).map((pair) => {
      const [, name, value] =
        /^([^=]+)=(.+)$/.exec(pair) ??
        refuse(`--capacity: ${quote(pair)} is not NAME=NUMBER or NAME=COLUMN, as in kg=900,m3=max_m3.`);
      return [name.trim(), numberOrColumn(value.trim())];
    }),
  );
}

export function readLoads(
  flags: Flags,
  config: Options,
  rows: Table,
  sites: Table | null,
  siteTable: (flag: string) => Table,
): Pick<Options, "demands" | "load" | "capacity"> {
  const typed = demandNames(rows, flags);
  const columns = typed.map((name) => columnsNamed(rows, [name], "--demands"));
  const capacity = capacityIn(sites, flags);
  const { minLoad, maxLoad, loadTolerance } = flags;
  const readCapacity = (value: unknown): unknown =>
    typeof value === "string"
      ? readAmounts(siteTable("--capacity"), columnsNamed(siteTable("--capacity"), [value], "--capacity"))
      : value;

  /** The flags win over the configuration, side by side. A tolerance sets both sides. */
  function range(base: unknown, min: unknown, max: unknown, tolerance: unknown, of = ""): unknown {
    if ((min ?? max) === undefined) return tolerance === undefined ? base : { tolerance };
    if (tolerance !== undefined) {
      refuse(`${min === undefined ? "--max-load" : "--min-load"} does not combine with --load-tolerance${of}.`);
    }
    return defined({ ...(isByName(base) && base), tolerance: undefined, ...defined({ min, max }) });
  }

  const keyed = Object.entries({ minLoad, maxLoad, loadTolerance, capacity }).find(([, value]) => isByName(value));
  const known = typed.length > 0 ? columns.map(([column]) => nameOf(rows, column)) : null;
  const configured = !known && isByName(config.demands) ? Object.keys(config.demands) : null;
  const keyedInConfig = (isByName(config.load) && !isRange(config.load)) || isByName(config.capacity);
  const all = configured ?? (typed.length > 1 || keyed || keyedInConfig ? known : null);
  if (!all) {
    if (keyed) refuse(`${flagOf(keyed[0])} names ${list(Object.keys(keyed[1] as object))}, which needs --demands.`);
    return {
      demands: known ? readAmounts(rows, columns[0]) : undefined,
      load: range(config.load, minLoad, maxLoad, loadTolerance) as Options["load"],
      capacity: readCapacity(capacity) as Options["capacity"],
    };
  }

  const twice = all.find((name, at) => all.indexOf(name) < at);
  if (twice !== undefined) refuse(`--demands names ${quote(twice)} twice.`);
  /** An entry for each of the demands. A value without a name is for all of them, where that has a meaning. */
  function entries(value: unknown, source: string, forAll = all?.length === 1): unknown[] {
    const every = all as string[];
    if (value === undefined || value === null) return [];
    if (!isByName(value) || (source.startsWith("load") && isRange(value))) {
      if (forAll) return every.map(() => value);
      refuse(`${source} must say which of ${list(every)} it limits, as in ${every[0]}=900.`);
    }
    const found: unknown[] = [];
    for (const [key, entry] of Object.entries(value)) {
      const at = [every.indexOf(key), typed.indexOf(key), every.map(fold).indexOf(fold(key))].find((i) => i >= 0);
      if (at === undefined) refuse(`${source} names ${quote(key)}, but the demands are ${list(every)}.`);
      found[at] = entry;
    }
    return found;
  }
  const bases = entries(config.load, "load in --config", all.length === 1 || "tolerance" in Object(config.load));
  const [mins, maxes] = [entries(minLoad, "--min-load"), entries(maxLoad, "--max-load")];
  const tolerances = entries(loadTolerance, "--load-tolerance", true);
  const capacities = [entries(capacity, "--capacity"), entries(config.capacity, "capacity in --config")];
  const byName = <Value>(entry: (at: number) => unknown): Value | undefined => {
    const given = defined(Object.fromEntries(all.map((name, at) => [name, entry(at)])));
    return Object.keys(given).length > 0 ? (given as Value) : undefined;
  };
  return {
    demands: known ? byName((at) => readAmounts(rows, columns[at])) : undefined,
    load: byName((at) => {
      const of = ` for ${quote(all[at])}. Name the demands that have a tolerance, as in --load-tolerance NAME=5%`;
      return range(bases[at], mins[at], maxes[at], tolerances[at], of);
    }),
    capacity: byName((at) => readCapacity(capacities[0][at]) ?? capacities[1][at]),
  };
}

/** The columns that `--capacity` names. */
export function capacityNames(sites: Table, flags: Flags): unknown[] {
  const capacity = capacityIn(sites, flags);
  return isByName(capacity) ? Object.values(capacity) : [capacity];
}
