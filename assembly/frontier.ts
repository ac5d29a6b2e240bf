import { create } from "./arena";
import { Doubles, Ints, Vec } from "./vec";

/** Dijkstra's tentative distances, in a binary heap that knows where each node stands. */
@unmanaged
export class Frontier {
  /** Infinite for a node that has not been reached. */
  distances: Doubles;
  heap: Ints;
  places: Ints;
  size: i32;
  reached: Ints;
  reachedCount: i32;

  static create(nodes: i32): Frontier {
    const frontier = create<Frontier>();
    frontier.distances = Vec.create<f64>(nodes).fill(Infinity, nodes);
    frontier.heap = Vec.create<i32>(nodes);
    frontier.places = Vec.create<i32>(nodes);
    frontier.reached = Vec.create<i32>(nodes);
    return frontier;
  }

  clear(): void {
    for (let at = 0; at < this.reachedCount; at++) this.distances[this.reached[at]] = Infinity;
    this.size = this.reachedCount = 0;
  }

  /** The distance must be below the node's current one, and not below that of any node popped. */
  lower(node: i32, distance: f64): void {
    const distances = this.distances;
    const heap = this.heap;
    let place = this.places[node];
    if (distances[node] == Infinity) {
      this.reached[this.reachedCount++] = node;
      place = this.size++;
    }
    distances[node] = distance;
    while (place > 0 && distances[heap[(place - 1) >> 1]] > distance) {
      this.put(place, heap[(place - 1) >> 1]);
      place = (place - 1) >> 1;
    }
    this.put(place, node);
  }

  pop(): i32 {
    const distances = this.distances;
    const heap = this.heap;
    const nearest = heap[0];
    const size = --this.size;
    const last = heap[size];
    let place = 0;
    for (let child = 1; child < size; child = 2 * place + 1) {
      child += <i32>(distances[heap[child + 1]] < distances[heap[child]]);
      if (distances[heap[child]] >= distances[last]) break;
      this.put(place, heap[child]);
      place = child;
    }
    this.put(place, last);
    return nearest;
  }

  @inline private put(place: i32, node: i32): void {
    this.heap[place] = node;
    this.places[node] = place;
  }
}
