import { create } from "../arena";
import { planarSquare } from "../space/norm";
import { Space } from "../space/space";
import { Doubles, Ints, Vec } from "../vec";

export const MOST_BRIDGES = 12;
/** Plain distances never gain by a detour, so a small loss has to count as none. */
const DETOUR: f64 = 0.25;
const NONE = -1;
const NEAR_HUBS = 4;

/**
 * Options that a point keeps however dear they are: the cluster that it came from, and that cluster's neighbors.
 * A band of near options alone falls apart at every gap in the data, and then says nothing about the prices on one side
 * against those on the other. A cluster's neighbors are those that it cannot pass a point to more cheaply by way of
 * another, whatever the prices: for squared distances, about its neighbors in the Gabriel graph.
 *
 * Among very many clusters, some are hubs, and each cluster belongs to the nearest. It looks for neighbors only among the
 * clusters of a few near hubs, and the other hubs themselves. So it still has a neighbor on the way to every hub.
 */
@unmanaged
export class Bridges {
  space: Space;
  /** The cluster that each point came from. */
  origins: Ints;
  /** Only points before this one get bridges, which bounds the memory. */
  crossers: i32;
  /** `MOST_BRIDGES` places per cluster. */
  neighbors: Ints;
  degrees: Ints;
  /** The cheapest point of each cluster, which stands for it; -1 if it has none. */
  delegates: Ints;
  open: Ints;
  keys: Doubles;
  onward: Doubles;
  /** Every so many clusters one is a hub; 0 for none. */
  stride: i32;
  hubs: Ints;
  hubCount: i32;
  /** Lists of the clusters at each place in `hubs`. Without hubs, all are in the first. */
  firsts: Ints;
  nexts: Ints;

  @inline isHub(j: i32): bool {
    return this.stride > 0 && j % this.stride == 0;
  }

  link(from: i32, to: i32): void {
    const neighbors = this.neighbors.from(from * MOST_BRIDGES);
    for (let at = 0; at < this.degrees[from]; at++) if (neighbors[at] == to) return;
    if (this.degrees[from] == MOST_BRIDGES) return;
    neighbors[this.degrees[from]] = to;
    this.degrees[from] += 1;
  }
}

export function createBridges(space: Space, origins: Ints, crossers: i32, stride: i32): Bridges {
  const bridges = create<Bridges>();
  bridges.space = space;
  bridges.origins = origins;
  bridges.crossers = crossers;
  bridges.neighbors = Vec.create<i32>(space.k + 1, MOST_BRIDGES);
  bridges.degrees = Vec.create<i32>(space.k + 1);
  bridges.delegates = Vec.create<i32>(space.k + 1);
  bridges.open = Vec.create<i32>(space.k);
  bridges.keys = Vec.create<f64>(space.k);
  bridges.onward = Vec.create<f64>(space.k);
  bridges.stride = stride;
  bridges.hubs = Vec.create<i32>(space.k);
  bridges.firsts = Vec.create<i32>(space.k);
  bridges.nexts = Vec.create<i32>(space.k);
  return bridges;
}

/** Finds the neighbors of clusters `from` to `to`, in a pass that starts at 0. */
export function buildBridges(bridges: Bridges, from: i32, to: i32): void {
  const space = bridges.space;
  if (from == 0) {
    const delegates = bridges.delegates.fill(-1, space.k + 1);
    bridges.degrees.clear(space.k + 1);
    for (let i = 0; i < space.count; i++) {
      const j = bridges.origins[i];
      if (delegates[j] < 0 || space.cost(i, j) < space.cost(delegates[j], j)) delegates[j] = i;
    }
    findHubs(bridges);
    // First, since many clusters link to a hub across a gap, and could leave no room for its own neighbors.
    for (let at = 0; at < bridges.hubCount; at++) findNeighbors(bridges, bridges.hubs[at]);
  }
  for (let j = from; j < to; j++) if (bridges.delegates[j] >= 0 && !bridges.isHub(j)) findNeighbors(bridges, j);
}

function findHubs(bridges: Bridges): void {
  const k = bridges.space.k;
  const delegates = bridges.delegates;
  const hubs = bridges.hubs;
  const keys = bridges.keys;
  let count = 0;
  for (let j = 0; j < k; j++) if (bridges.isHub(j) && delegates[j] >= 0) hubs[count++] = j;
  bridges.hubCount = count;
  bridges.firsts.fill(NONE, k);
  for (let j = k - 1; j >= 0; j--) {
    if (delegates[j] >= 0) measure(bridges, delegates[j], hubs, count, keys);
    else for (let at = 0; at < count; at++) keys[at] = bridges.space.cost(delegates[hubs[at]], j);
    const place = placeOfLeast(keys, count);
    bridges.nexts[j] = bridges.firsts[place];
    bridges.firsts[place] = j;
  }
}

/** Lists the clusters that may be neighbors of j in `open`, and counts them. */
function listOpen(bridges: Bridges, j: i32): i32 {
  const hubs = bridges.hubs;
  const keys = bridges.keys;
  const open = bridges.open;
  let count = 0;
  measure(bridges, bridges.delegates[j], hubs, bridges.hubCount, keys);
  for (let at = 0; at < bridges.hubCount; at++) keys[at] = min(keys[at], f64.MAX_VALUE);
  for (let near = 0; near < max(1, min(NEAR_HUBS, bridges.hubCount)); near++) {
    const place = placeOfLeast(keys, bridges.hubCount);
    keys[place] = Infinity;
    for (let other = bridges.firsts[place]; other != NONE; other = bridges.nexts[other]) {
      if (other != j && !(bridges.isHub(other) && bridges.delegates[other] >= 0)) open[count++] = other;
    }
  }
  for (let at = 0; at < bridges.hubCount; at++) if (hubs[at] != j) open[count++] = hubs[at];
  return count;
}

function placeOfLeast(keys: Doubles, count: i32): i32 {
  let place = 0;
  let least = Infinity;
  for (let at = 0; at < count; at++) {
    if (keys[at] >= least) continue;
    least = keys[at];
    place = at;
  }
  return place;
}

/** The costs of a point at some clusters. */
function measure(bridges: Bridges, point: i32, open: Ints, count: i32, costs: Doubles): void {
  const space = bridges.space;
  space.work += <f64>count * (space.costWork + 1);
  if (space.table.exists || !space.quadratic || space.dimensions != 2) {
    for (let at = 0; at < count; at++) costs[at] = space.cost(point, open[at]);
    return;
  }
  const centers = space.centers;
  const place = space.point(point);
  const weight = space.weight(point);
  for (let at = 0; at < count; at++) costs[at] = weight * planarSquare(place, centers.from(2 * open[at]));
}

function findNeighbors(bridges: Bridges, j: i32): void {
  const space = bridges.space;
  const open = bridges.open;
  const keys = bridges.keys;
  const onward = bridges.onward;
  const allowance = space.quadratic ? 0 : DETOUR;
  let count = listOpen(bridges, j);
  measure(bridges, bridges.delegates[j], open, count, keys);
  for (let picks = 0; count > 0 && picks < MOST_BRIDGES; picks++) {
    const nearest = placeOfLeast(keys, count);
    const least = keys[nearest];
    const via = open[nearest];
    const relay = bridges.delegates[via];
    bridges.link(j, via);
    bridges.link(via, j);
    open[nearest] = open[--count];
    keys[nearest] = keys[count];
    if (relay < 0) continue;
    measure(bridges, relay, open, count, onward);
    const first = least - space.cost(relay, via);
    let kept = 0;
    for (let at = 0; at < count; at++) {
      const key = keys[at];
      open[kept] = open[at];
      keys[kept] = key;
      kept += <i32>(first + onward[at] > key + allowance * key);
    }
    count = kept;
  }
}
