// Minimum-cost b-matching by the Hungarian method (Kuhn's shortest augmenting paths, with potentials).
//
// A slot may hold many points and a point belongs to at most one slot. The copies of a slot share one potential, and
// a held point's potential is whatever makes its edge tight, so the search runs over slots alone.
import { create } from "../arena";
import { Frontier } from "../frontier";
import { Doubles, Ints, Vec } from "../vec";

const NONE = -1;

@unmanaged
class Slot {
  /** Ascending by cost. */
  neighbors!: Ints;
  costs!: Doubles;
  length!: i32;
  potential!: f64;
  /** The state of one search: `from` takes this slot's point over its edge number `edge`. */
  from!: i32;
  edge!: i32;
}

@unmanaged
class Matching {
  slots!: Vec<Slot>;
  /** For each point, its slot and the cost of that edge. */
  owners!: Ints;
  paid!: Doubles;
  frontier!: Frontier;
}

/** `owners` has an entry of -1 for each point, and shows the matching from then on. */
export function createMatching(owners: Ints, points: i32, slots: i32): Matching {
  const matching = create<Matching>();
  matching.slots = Vec.create<Slot>(slots);
  for (let s = 0; s < slots; s++) matching.slots[s] = create<Slot>();
  matching.owners = owners;
  matching.paid = Vec.create<f64>(points);
  matching.frontier = Frontier.create(slots);
  return matching;
}

/** Readies a slot that holds no point. */
export function openSlot(matching: Matching, index: i32, neighbors: Ints, costs: Doubles, length: i32): void {
  const slot = matching.slots[index];
  slot.neighbors = neighbors;
  slot.costs = costs;
  slot.length = length;
  slot.potential = 0;
}

/** Gives a slot one more point at the least total cost. Returns the point that was free before, or -1 if none fits. */
export function augmentSlot(matching: Matching, start: i32): i32 {
  const slots = matching.slots;
  const frontier = matching.frontier;
  const distances = frontier.distances;
  frontier.clear();
  frontier.lower(start, 0);
  let shortest = Infinity;
  let last = NONE;
  let lastEdge = NONE;

  while (frontier.size > 0) {
    const index = frontier.pop();
    const slot = slots[index];
    const settled = distances[index];
    if (settled >= shortest) break;
    for (let edge = 0; edge < slot.length; edge++) {
      const point = slot.neighbors[edge];
      const owner = matching.owners[point];
      const distance = settled + (slot.costs[edge] - slot.potential);
      if (owner == NONE) {
        if (distance < shortest) {
          shortest = distance;
          last = index;
          lastEdge = edge;
        }
        // Later edges cost more, and taking a held point only adds to that.
        break;
      }
      const other = slots[owner];
      // Rounding must not shorten the path to a settled slot.
      const through = max(settled, distance + (other.potential - matching.paid[point]));
      if (through >= distances[owner]) continue;
      frontier.lower(owner, through);
      other.from = index;
      other.edge = edge;
    }
  }

  if (last == NONE) return NONE;
  for (let at = 0; at < frontier.reachedCount; at++) {
    const index = frontier.reached[at];
    slots[index].potential += max(0, shortest - distances[index]);
  }
  flipPath(matching, start, last, lastEdge);
  return slots[last].neighbors[lastEdge];
}

function flipPath(matching: Matching, start: i32, index: i32, edge: i32): void {
  for (;;) {
    const slot = matching.slots[index];
    matching.owners[slot.neighbors[edge]] = index;
    matching.paid[slot.neighbors[edge]] = slot.costs[edge];
    if (index == start) return;
    index = slot.from;
    edge = slot.edge;
  }
}
