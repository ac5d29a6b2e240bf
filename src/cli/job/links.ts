// `--must-link`, `--cannot-link`, `--pinned`, `--links` and `--neighbors`.
import { addTo } from "../../common/arrays";
import { isList } from "../../common/read";
import type { Options } from "../../common/types";
import type { Flags } from "../flags";
import { columnsNamed, nameOf, tidy, where, type Table } from "../../io/read/table";
import { readNeighbors, readPairs } from "../read/pairs";
import { counted, indices, quote, refuse } from "../../io/text";
import { isMissing, spell } from "../../io/text/spelling";

type Lists = readonly ArrayLike<number>[];

interface Inputs {
  flags: Flags;
  config: Options;
  /** All of the user's rows, those that take part, and their indices. */
  table: Table;
  rows: Table;
  used: number[] | null;
  links: Table | null;
  neighbors: Table | null;
}

/** The rows that share a value, for each value. */
function listsIn(rows: Table, name: string, flag: string): number[][] {
  return columnsNamed(rows, [name], flag).flatMap((column) => {
    const lists = new Map<string, number[]>();
    for (let row = 0; row < rows.count; row++) {
      const value = tidy(rows.cell(row, column));
      if (value) addTo(lists, value, row);
    }
    const shared = [...lists].filter(([, list]) => list.length > 1);
    const place = `${rows.source.name}, column ${quote(nameOf(rows, column))}`;
    if (shared.length === 0) rows.source.note(`${place}: no two rows have the same value, so ${flag} links nothing.`);
    for (const [value, list] of shared.filter(([value]) => isMissing(value))) {
      rows.source.note(
        `${place}: ${flag} links the ${counted(list.length, "row")} with ${quote(value)}. Only an empty cell links nothing.`,
      );
    }
    return shared.map(([, list]) => list);
  });
}

/** Numbered like the column that the command writes, whose -1 for an outlier pins nothing. */
function pinsIn(rows: Table, name: string): number[][] {
  const [column, other] = columnsNamed(rows, [name], "--pinned");
  if (other !== undefined) refuse(`--pinned: ${quote(name)} is a list, but a row is pinned to one cluster.`);
  let left = 0;
  const pins = indices(rows.count).flatMap((row) => {
    const cell = tidy(rows.cell(row, column));
    if (isMissing(cell)) return [];
    const value = spell(cell.replace(/[.,]0{1,2}$/, ""))?.["."] ?? NaN;
    if (!Number.isInteger(value) || value < -1) {
      refuse(
        `${where(rows, row, column)}: ${quote(cell)} is not a cluster. --pinned takes numbers from 0, or an empty cell.`,
      );
    }
    left += Number(value < 0);
    return value < 0 ? [] : [[row, value]];
  });
  if (left > 0) rows.source.note(`--pinned: -1 pins nothing, so ${counted(left, "row")} may get any cluster, or none.`);
  return pins;
}

/** The options, and the column by which `--links` names rows. */
export function readLinks({ flags, config, table, rows, used, links, neighbors }: Inputs): {
  options: Pick<Options, "mustLink" | "cannotLink" | "pinned" | "contiguous">;
  ids: number | null;
} {
  // Files and the configuration count all rows, and the library only those that take part.
  const places = used && new Map(used.map((row, index) => [row, index]));
  const isAbsent = (row: number): boolean => places?.has(row) === false && indexable(row);
  const indexable = (row: number): boolean => Number.isInteger(row) && row >= 0 && row < table.count;
  const placeOf = (row: number): number => places?.get(row) ?? row;
  /** Leaves what is malformed to the library, which names it. */
  function renumbered(lists: Lists | undefined, rowsIn = Infinity): Lists | undefined {
    if (!places || !Array.isArray(lists) || !lists.every(isList)) return lists;
    return (lists as Lists).flatMap((given) => {
      const list = Array.from(given);
      const kept = list.slice(0, rowsIn).filter((row) => !isAbsent(row));
      if (kept.length < Math.min(rowsIn, list.length))
        table.source.note("Links and pins of rows that got no cluster were left out.");
      return kept.length > 0 ? [[...kept.map(placeOf), ...list.slice(rowsIn)]] : [];
    });
  }
  const pairs = links && readPairs(links, table, flags.linkIds);
  const joined = (name: string | undefined, flag: string, listed?: Lists, configured?: Lists): Lists | undefined =>
    name === undefined && !listed?.length
      ? renumbered(configured)
      : [...(name === undefined ? [] : listsIn(rows, name, flag)), ...(renumbered(listed) ?? [])];
  const beside = neighbors && readNeighbors(neighbors, table, flags.linkIds);
  const adjacent = beside?.pairs ?? config.contiguous;
  const wellFormed = places && Array.isArray(adjacent) && adjacent.every(isList);
  return {
    ids: pairs?.ids ?? beside?.ids ?? null,
    options: {
      contiguous: wellFormed
        ? (adjacent as Lists)
            .map((pair) => Array.from(pair))
            .filter((pair) => !pair.some(isAbsent))
            .map((pair) => pair.map(placeOf))
        : adjacent,
      mustLink: joined(flags.mustLink, "--must-link", pairs?.must, config.mustLink),
      cannotLink: joined(flags.cannotLink, "--cannot-link", pairs?.cannot, config.cannotLink),
      pinned: flags.pinned === undefined ? renumbered(config.pinned, 1) : pinsIn(rows, flags.pinned),
    },
  };
}
