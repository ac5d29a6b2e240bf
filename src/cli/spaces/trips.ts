// `--pairs`: a long table of origin, destination and cost, read as a matrix.
import type { Flags } from "../flags";
import { MOST_PAIRS } from "../../io/read/limits";
import { findColumns, nameOf, tidy, type Table } from "../../io/read/table";
import { readAmounts, readNames } from "../../io/read/values";
import { counted, figure, indices, quote, refuse } from "../../io/text";
import { locate, matrixSpace, namingColumn } from "./matrix";
import { edgeColumns, nodeTable, rolesIn } from "./network";
import type { Planner } from "./space";

/** The distinct names in order of appearance, and each row's place among them. */
function coded(labels: readonly string[]): { names: string[]; codes: Int32Array } {
  const places = new Map<string, number>();
  const codes = Int32Array.from(labels, (name) => places.get(name) ?? places.set(name, places.size).size - 1);
  return { names: [...places.keys()], codes };
}

/** The origins as a table, and a planner for any table that lists origins. Destinations have names of their own. */
export function trips(file: Table, flags: Flags): { nodes: Table; planner: Planner } {
  const [from, to, cost] = edgeColumns(file, flags.pairColumns, "--pair-columns");
  const [origins, destinations] = [from, to].map((column) => coded(readNames(file, column)));
  const costs = readAmounts(file, [cost], { infinite: true, lenient: flags.skipIncomplete });
  const nodes = nodeTable(file, file.named ? nameOf(file, from) : "origin", origins.names, (origin) =>
    origins.codes.indexOf(origin),
  );
  /** A table may call its column of names as the pairs do. */
  const naming = (table: Table, like: number): number =>
    (!flags.node && file.named && table.named && !findColumns(table, "center").length
      ? findColumns(table, nameOf(file, like))[0]
      : undefined) ?? namingColumn(table, flags);

  function matrixOf(points: number[], open: number[]): Float64Array[] {
    const [height, width] = [origins.names.length, destinations.names.length];
    if (Math.max(height, points.length) * Math.max(width, open.length) > MOST_PAIRS) {
      const size = `${counted(height, "origin")} and ${counted(width, "destination")}`;
      refuse(`${file.source.name} has ${size}, past the limit of ${figure(MOST_PAIRS)} in their product.`, "too-large");
    }
    const values = new Float64Array(height * width).fill(NaN);
    costs.forEach((value, row) => {
      const at = origins.codes[row] * width + destinations.codes[row];
      if (Number.isNaN(value) || values[at] === value) return;
      if (!Number.isNaN(values[at])) {
        const pair = `${quote(file.cell(row, from))} to ${quote(file.cell(row, to))}`;
        refuse(
          `${file.source.name}, ${file.place(row)}: ${pair} costs ${value}, but ${values[at]} further up. Keep one.`,
        );
      }
      values[at] = value;
    });
    let missing = 0;
    for (let at = 0; at < values.length; at++) {
      if (!Number.isNaN(values[at])) continue;
      values[at] = Infinity;
      missing++;
    }
    if (missing > 0) {
      const count = `${counted(missing, "pair")} of ${figure(values.length)}`;
      file.source.note(`${file.source.name} has no cost for ${count}. Such a pair is forbidden.`);
    }
    const inOrder = open.length === width && open.every((site, at) => site === at);
    return points.map((origin) => {
      const row = values.subarray(origin * width, (origin + 1) * width);
      return inOrder ? row : Float64Array.from(open, (site) => row[site]);
    });
  }

  const planner: Planner = (table) => {
    const column = table.ofNodes ? 0 : naming(table, from);
    return {
      columns: [column],
      reading: null,
      build(rows, sites) {
        const points = rows.ofNodes ? indices(rows.count) : locate(rows, column, origins.names, "the origins");
        const among = (other: Table, names: string[]): number[] =>
          locate(other, naming(other, to), names, "the destinations");
        const open = sites ? among(sites, destinations.names) : indices(destinations.names.length);
        const names = open.map((site) => destinations.names[site]);
        const description =
          `${counted(file.count, "pair")} with ${counted(names.length, "destination")} ` +
          `(from "${nameOf(file, from)}", to "${nameOf(file, to)}", cost "${nameOf(file, cost)}")`;
        return {
          ...matrixSpace(matrixOf(points, open), names, description, flags),
          centersIn: (other) => among(other, names),
        };
      },
    };
  };
  return { nodes, planner };
}

/** A long table makes a matrix too, but a wrong one: its `distances` include an end, or are a single column. */
export function checkNotLong(table: Table, distances: readonly number[], flags: Flags): void {
  if (flags.columns || table.names.length < 3) return;
  const [from, to] = rolesIn(table);
  const named = from.length === 1 && to.length === 1 && from[0] !== to[0];
  if (!named && table.names.length > 3) return;
  const ends = (named ? [from[0], to[0]] : [0, 1]).map((column) =>
    indices(table.count).map((row) => tidy(table.cell(row, column))),
  );
  const distinct = (cells: string[]): number => new Set(cells).size;
  const pairs = distinct(ends[0].map((origin, row) => `${origin}\n${ends[1][row]}`));
  if (pairs < table.count || ends.some((cells) => distinct(cells) > (named ? table.count - 1 : table.count / 2)))
    return;
  const doubt = `${table.source.name} looks like a table of origin, destination and cost, which --pairs FILE reads`;
  const wrong = distances.length < 2 || distances.includes(from[0]) || distances.includes(to[0]);
  if (named && wrong) refuse(`${doubt}. If it is a matrix, name its --columns.`);
  table.source.note(`${doubt}. It was read as a matrix.`);
}
