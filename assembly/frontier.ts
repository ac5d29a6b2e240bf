import { create } from "./arena";
import { Doubles, Ints, Vec } from "./vec";

/** Dijkstra's tentative distances, in a binary heap that knows where each node stands. */
@unmanaged
export class Frontier {
  /** Infinite for a node that has not been reached. */
  distances: Doubles;
  /** The heap starts at place 1, so that the children of i are 2i and 2i + 1. */
  heap: Ints;
  /** The distances by place, which spares each comparison a load. That at place 0 stops every rise. */
  keys: Doubles;
  places: Ints;
  size: i32;
  reached: Ints;
  reachedCount: i32;

  static create(nodes: i32): Frontier {
    const frontier = create<Frontier>();
    frontier.distances = Vec.create<f64>(nodes).fill(Infinity, nodes);
    frontier.heap = Vec.create<i32>(nodes + 1);
    frontier.keys = Vec.create<f64>(nodes + 1).fill(-Infinity, 1);
    frontier.places = Vec.create<i32>(nodes);
    frontier.reached = Vec.create<i32>(nodes);
    return frontier;
  }

  clear(): void {
    const distances = this.distances;
    const reached = this.reached;
    for (let at = 0, count = this.reachedCount; at < count; at++) distances[reached[at]] = Infinity;
    this.size = this.reachedCount = 0;
  }

  /** The distance must be below the node's current one, and not below that of any node popped. */
  lower(node: i32, distance: f64): void {
    const fresh = this.distances[node] == Infinity;
    if (fresh) this.reached[this.reachedCount++] = node;
    this.distances[node] = distance;
    this.rise(fresh ? ++this.size : this.places[node], node, distance);
  }

  pop(): i32 {
    const heap = this.heap;
    const keys = this.keys;
    const places = this.places;
    const nearest = heap[1];
    const last = this.size--;
    // The hole sinks to the bottom without a branch to mispredict; the last node seldom rises far from there.
    let hole = 1;
    for (let child = 2; child < last; child = 2 * hole) {
      child += <i32>(keys[child + 1] < keys[child]);
      const node = heap[child];
      keys[hole] = keys[child];
      heap[hole] = node;
      places[node] = hole;
      hole = child;
    }
    if (hole < last) this.rise(hole, heap[last], keys[last]);
    return nearest;
  }

  /** Fills a hole with a node, which rises to its place. */
  @inline private rise(hole: i32, node: i32, key: f64): void {
    const heap = this.heap;
    const keys = this.keys;
    const places = this.places;
    for (; keys[hole >> 1] > key; hole >>= 1) {
      const parent = heap[hole >> 1];
      keys[hole] = keys[hole >> 1];
      heap[hole] = parent;
      places[parent] = hole;
    }
    keys[hole] = key;
    heap[hole] = node;
    places[node] = hole;
  }
}
