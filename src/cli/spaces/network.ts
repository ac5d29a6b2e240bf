import { shortestPaths } from "../../api/shortest-paths";
import type { Flags } from "../flags";
import { isId, wordsOf } from "../../io/read/columns";
import type { Pair } from "../../geo/borders";
import { columnsNamed, nameOf, tidy, type Table } from "../../io/read/table";
import { isNumeric, readAmounts, readLabels, readNames, sampleOf } from "../../io/read/values";
import { counted, indices, list, refuse } from "../../io/text";
import { locate, matrixSpace, namingColumn } from "./matrix";
import type { Planner } from "./space";

const ROLES = [
  /^(from|source|src|start|origin|u|tail)$/,
  /^(to|target|dst|end|dest|destination|v|head)$/,
  /^(length|distance|dist|weight|cost|time|minutes|km)$/,
];
const EDGE_ID = /^(|id|(edge|link|arc|road|segment) ?(id)?)$/;

/** The columns whose names say that they hold the start, the end or the length of an edge. */
export const rolesIn = ({ names }: Table): number[][] =>
  ROLES.map((role) => indices(names.length).filter((column) => wordsOf(names[column]).some((word) => role.test(word))));

/** From, to and length. Only the edges of a network may have no length. */
export function edgeColumns(
  table: Table,
  names: string[] | undefined,
  flag: "--edge-columns" | "--pair-columns",
): number[] {
  const all = indices(table.names.length);
  const [least, usage] = flag === "--edge-columns" ? [2, "FROM,TO or FROM,TO,LENGTH"] : [3, "ORIGIN,DESTINATION,COST"];
  const ask = (): never => refuse(`${table.source.name} has the columns ${list(table.names)}. Say ${flag} ${usage}.`);
  const checked = (columns: number[]): number[] => (columns.length >= least && columns.length <= 3 ? columns : ask());
  if (names) return checked(columnsNamed(table, names, flag));
  const [from, to, length] = rolesIn(table);
  if (from.length !== 1 || to.length !== 1 || from[0] === to[0]) {
    const namesEdges = table.named && EDGE_ID.test(wordsOf(table.names[0]).join(" "));
    const filled = all.slice(Number(namesEdges)).filter((column) => sampleOf(table, column).some(tidy));
    const lengthIsEnd = filled.slice(0, 2).some((column) => length.includes(column));
    return lengthIsEnd ? ask() : checked(filled);
  }
  const others = all.filter((column) => column !== from[0] && column !== to[0] && isNumeric(table, column));
  const named = others.filter((column) => length.includes(column));
  const lengths = named.length ? named : others.filter((column) => !isId(table, column));
  return checked([...from, ...to, ...(lengths.length === 0 && least === 3 ? others : lengths)]);
}

/** Names that a file holds, as a table of one column. */
export const nodeTable = (file: Table, header: string, names: string[], firstRow: (node: number) => number): Table => ({
  ...file,
  names: [header],
  named: true,
  count: names.length,
  cell: (row) => names[row],
  quick: () => NaN,
  place: (row) => file.place(firstRow(row)),
  ofNodes: true,
  labelled: undefined,
  stored: undefined,
  places: undefined,
});

/** An edge list: its nodes as a table, in order of appearance, and a planner for any table that lists nodes. */
export function network(file: Table, flags: Flags): { nodes: Table; planner: Planner } {
  const [from, to, length] = edgeColumns(file, flags.edgeColumns, "--edge-columns");
  const ends = [readLabels(file, from), readLabels(file, to)];
  const lengths = length === undefined ? null : readAmounts(file, [length]);
  const codes = new Map<string, number>();
  const code = (name: string): number => codes.get(name) ?? codes.set(name, codes.size).size - 1;
  const edges = ends[0].map((name, row): [number, number, number] => [
    code(name),
    code(ends[1][row]),
    lengths?.[row] ?? 1,
  ]);
  const names = [...codes.keys()];
  const description =
    `shortest paths over ${counted(edges.length, flags.directed ? "one-way edge" : "edge")} ` +
    `(from "${nameOf(file, from)}", to "${nameOf(file, to)}", length ${lengths ? `"${nameOf(file, length)}"` : 1})`;

  const nodes = nodeTable(file, "node", names, (node) => edges.findIndex(([a, b]) => a === node || b === node));
  readNames(nodes, 0);
  function withNamed(points: number[], named: readonly string[]): number[] {
    const listed = new Set(points);
    return points.concat(
      [...new Set(named)].flatMap((name) => codes.get(name) ?? []).filter((node) => !listed.has(node)),
    );
  }
  /** The pairs of rows that are at one node, or at the ends of an edge. */
  function joined(points: number[]): Pair[] {
    const rowsAt = names.map((): number[] => []);
    points.forEach((node, row) => rowsAt[node].push(row));
    const between = (a: number, b: number): Pair[] =>
      rowsAt[a].flatMap((one) => rowsAt[b].flatMap((other): Pair[] => (one === other ? [] : [[one, other]])));
    return [
      ...edges.flatMap(([a, b]) => between(a, b)),
      ...indices(names.length).flatMap((node) => between(node, node)),
    ];
  }
  const planner: Planner = (table) => {
    const column = namingColumn(table, flags);
    return {
      columns: [column],
      reading: null,
      build(rows, sites, named = []) {
        const points = locate(rows, column, names, "the nodes");
        const open = sites ? locate(sites, namingColumn(sites, flags), names, "the nodes") : withNamed(points, named);
        const data = shortestPaths({
          nodes: names.length,
          edges,
          directed: flags.directed,
          rows: points,
          columns: open,
        });
        const space = matrixSpace(
          data,
          open.map((node) => names[node]),
          description,
          flags,
        );
        return { ...space, neighbors: () => joined(points) };
      },
    };
  };
  return { nodes, planner };
}
