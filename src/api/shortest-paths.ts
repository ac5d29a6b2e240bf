import { upTo } from "../common/arrays";
import { enforceLimit, MAX_MAGNITUDE, MAX_ROWS } from "../common/limits";
import { withinMemory } from "../common/memory";
import { invalid, isList, readFields, readList, readNumber, readNumbers, show } from "../common/read";
import { type Arcs, searchFrom } from "../wasm/paths";

/** 2 GB of doubles. */
const MAX_ENTRIES = 250_000_000;

export interface Graph {
  /** How many there are; they count from 0. */
  nodes: number;
  /** Each is `[from, to, length]`. */
  edges: readonly ArrayLike<number>[];
  directed?: boolean;
  /** The nodes to keep as rows (the points). Default: all. */
  rows?: ArrayLike<number>;
  /** The nodes to keep as columns (the candidates). Default: all. */
  columns?: ArrayLike<number>;
}

/** A matrix for `"precomputed"`: the length of the shortest path from each row to each column, or `Infinity`. */
export function shortestPaths(graph: Graph): Float64Array[] {
  return withinMemory(() => matrixOf(graph));
}

function matrixOf(graph: Graph): Float64Array[] {
  const fields = readFields(graph, "graph", ["nodes", "edges", "directed", "rows", "columns"]);
  const { directed = false } = fields;
  if (typeof directed !== "boolean") throw invalid(`directed must be true or false, not ${show(directed)}.`);
  const nodes = readNumber(fields.nodes, "nodes", { min: 1, whole: true });
  enforceLimit(nodes, MAX_ROWS, "nodes", "Simplify the graph.");
  const [rowList, columnList] = ["rows", "columns"].map((name) =>
    name in fields ? readList(fields[name], name) : null,
  );
  const [height, width] = [rowList?.length ?? nodes, columnList?.length ?? nodes];
  enforceLimit(
    height * width,
    MAX_ENTRIES,
    `${height} rows times ${width} columns`,
    "Keep fewer with rows and columns.",
  );
  const rows = readNodes(rowList, "rows", nodes);
  const columns = readNodes(columnList, "columns", nodes);
  const arcs = readArcs(fields.edges, nodes, directed);
  if (!rowList && height <= width) return allRows(nodes, arcs, columns);
  if (height <= width) return Array.from(searchFrom(nodes, arcs, rows, columns), (row) => row.slice());

  // Fewer searches: from the columns, against the arcs.
  const matrix = Array.from(rows, () => new Float64Array(width));
  let j = 0;
  for (const column of searchFrom(nodes, { ...arcs, tails: arcs.heads, heads: arcs.tails }, columns, rows)) {
    for (let i = 0; i < height; i++) matrix[i][j] = column[i];
    j++;
  }
  return matrix;
}

/** About half the nodes of a road network need no search: a row follows from those of the nodes next to it. */
function allRows(nodes: number, arcs: Arcs, columns: Int32Array): Float64Array[] {
  const { tails, heads, lengths } = arcs;
  const searched = new Uint8Array(nodes);
  tails.forEach((tail, arc) => {
    if (!searched[tail] && !searched[heads[arc]]) searched[heads[arc]] = 1;
  });
  const sources = upTo(nodes).filter((node) => searched[node]);
  const found = Array.from(searchFrom(nodes, arcs, sources, columns), (row) => row.slice()).reverse();
  const matrix = Array.from(searched, (done, node) =>
    done ? (found.pop() as Float64Array) : onlyItself(node, columns),
  );
  tails.forEach((tail, arc) => {
    if (!searched[tail]) shorten(matrix[tail], lengths[arc], matrix[heads[arc]]);
  });
  return matrix;
}

function onlyItself(node: number, columns: Int32Array): Float64Array {
  const row = new Float64Array(columns.length);
  for (let j = 0; j < row.length; j++) if (columns[j] !== node) row[j] = Infinity;
  return row;
}

function shorten(row: Float64Array, length: number, onward: Float64Array): void {
  for (let j = 0; j < row.length; j++) if (length + onward[j] < row[j]) row[j] = length + onward[j];
}

function readNodes(list: ArrayLike<unknown> | null, name: string, nodes: number): Int32Array {
  if (!list) return upTo(nodes);
  if (list.length === 0) throw invalid(`${name} is empty. Name at least one node, or leave it out to keep all.`);
  return new Int32Array(readNumbers(list, name, { whole: true, max: nodes - 1 }));
}

function readArcs(value: unknown, nodes: number, directed: boolean): Arcs {
  const edges = readList(value, "edges");
  const count = edges.length;
  const arcs = directed ? count : 2 * count;
  const [tails, heads, lengths] = [new Int32Array(arcs), new Int32Array(arcs), new Float64Array(arcs)];
  const node = { whole: true, max: nodes - 1 };
  const length = { max: MAX_MAGNITUDE, infinite: true };
  for (let e = 0; e < count; e++) {
    const edge = edges[e];
    if (!isList(edge) || edge.length !== 3) throw invalid(`edges[${e}] must be [from, to, length], not ${show(edge)}.`);
    tails[e] = readNumber(edge[0], `The first node of edges[${e}]`, node);
    heads[e] = readNumber(edge[1], `The second node of edges[${e}]`, node);
    lengths[e] = readNumber(edge[2], `The length of edges[${e}]`, length);
  }
  if (!directed) {
    tails.set(heads.subarray(0, count), count);
    heads.set(tails.subarray(0, count), count);
    lengths.copyWithin(count, 0, count);
  }
  return { tails, heads, lengths };
}
