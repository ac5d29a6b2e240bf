// Dijkstra's algorithm on a graph of the user's.
import { create } from "../arena";
import { Frontier } from "../frontier";
import { Doubles, Ints, Vec } from "../vec";

@unmanaged
class Graph {
  /** The arcs out of node v are `first[v]` to `first[v + 1]`. */
  first: Ints;
  heads: Ints;
  lengths: Doubles;
  targets: Ints;
  targetCount: i32;
  /** How often each node occurs among the targets. */
  wanted: Ints;
  frontier: Frontier;
}

/** Arc i runs from `tails[i]` to `heads[i]`. */
export function graphCreate(
  nodes: i32,
  tails: Ints,
  heads: Ints,
  lengths: Doubles,
  arcs: i32,
  targets: Ints,
  targetCount: i32,
): Graph {
  const graph = create<Graph>();
  const first = Vec.create<i32>(nodes + 1);
  graph.first = first;
  graph.heads = Vec.create<i32>(arcs);
  graph.lengths = Vec.create<f64>(arcs);
  for (let arc = 0; arc < arcs; arc++) first[tails[arc]] += 1;
  for (let node = 0; node < nodes; node++) first[node + 1] += first[node];
  for (let arc = 0; arc < arcs; arc++) {
    const slot = first[tails[arc]] - 1;
    first[tails[arc]] = slot;
    graph.heads[slot] = heads[arc];
    graph.lengths[slot] = lengths[arc];
  }
  graph.targets = targets;
  graph.targetCount = targetCount;
  graph.wanted = Vec.create<i32>(nodes);
  for (let t = 0; t < targetCount; t++) graph.wanted[targets[t]] += 1;
  graph.frontier = Frontier.create(nodes);
  return graph;
}

/** Writes the distance from `source` to each target, and stops when all of them are settled. */
export function graphSearch(graph: Graph, source: i32, result: Doubles): void {
  const frontier = graph.frontier;
  const distances = frontier.distances;
  const heads = graph.heads;
  const lengths = graph.lengths;
  frontier.clear();
  frontier.lower(source, 0);
  for (let missing = graph.targetCount; frontier.size > 0 && missing > 0;) {
    const node = inline.always(frontier.pop());
    const distance = distances[node];
    missing -= graph.wanted[node];
    for (let arc = graph.first[node], end = graph.first[node + 1]; arc < end; arc++) {
      const reached = distance + lengths[arc];
      if (reached < distances[heads[arc]]) inline.always(frontier.lower(heads[arc], reached));
    }
  }
  for (let t = 0; t < graph.targetCount; t++) result[t] = distances[graph.targets[t]];
}
