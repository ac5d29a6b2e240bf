import { create } from "../arena";
import { planarSquare } from "../space/norm";
import { Space } from "../space/space";
import { Doubles, Ints, Vec } from "../vec";

export const MOST_BRIDGES = 12;
/** Plain distances never gain by a detour, so a small loss has to count as none. */
const DETOUR: f64 = 0.25;
const NONE = -1;

/**
 * Options that a point keeps however dear they are: the cluster that it came from, and that cluster's neighbors.
 * A band of near options alone falls apart at every gap in the data, and then says nothing about the prices on one side
 * against those on the other. A cluster's neighbors are those that it cannot pass a point to more cheaply by way of
 * another, whatever the prices: for squared distances, about its neighbors in the Gabriel graph.
 *
 * Among very many clusters, some are hubs, and each cluster belongs to the nearest. It looks for neighbors only among
 * the clusters of its hub and of that hub's own neighbors.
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
  /** The bridges between hubs. */
  hubs: Bridges;
  /** Each cluster's hub, and lists of each hub's clusters. Without hubs, all are listed at k. */
  hubOf: Ints;
  firsts: Ints;
  nexts: Ints;

  /** Appends a hub's clusters other than j to `open`, and returns its length. */
  offer(hub: i32, j: i32, count: i32): i32 {
    for (let other = this.firsts[hub]; other != NONE; other = this.nexts[other]) {
      if (other != j) this.open[count++] = other;
    }
    return count;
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
  bridges.hubOf = Vec.create<i32>(space.k);
  bridges.firsts = Vec.create<i32>(space.k + 1);
  bridges.nexts = Vec.create<i32>(space.k);
  bridges.stride = stride;
  if (stride == 0) return bridges;
  bridges.hubs = createBridges(space, origins, 0, 0);
  bridges.hubs.delegates = bridges.delegates;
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
  }
  for (let j = from; j < to; j++) {
    if (bridges.delegates[j] < 0) continue;
    const hub = bridges.hubOf[j];
    const hubs = bridges.hubs;
    let count = bridges.offer(hub, j, 0);
    for (let at = 0; hub != space.k && at < hubs.degrees[hub]; at++) {
      count = bridges.offer(hubs.neighbors[hub * MOST_BRIDGES + at], j, count);
    }
    findNeighbors(bridges, j, count);
  }
}

function findHubs(bridges: Bridges): void {
  const k = bridges.space.k;
  const delegates = bridges.delegates;
  const open = bridges.open;
  const keys = bridges.keys;
  let count = 0;
  for (let j = 0; bridges.stride > 0 && j < k; j += bridges.stride) if (delegates[j] >= 0) open[count++] = j;
  bridges.firsts.fill(NONE, k + 1);
  for (let j = k - 1; j >= 0; j--) {
    if (delegates[j] >= 0) measure(bridges, delegates[j], count, keys);
    else for (let at = 0; at < count; at++) keys[at] = bridges.space.cost(delegates[open[at]], j);
    const hub = count > 0 ? open[placeOfLeast(keys, count)] : k;
    bridges.hubOf[j] = hub;
    bridges.nexts[j] = bridges.firsts[hub];
    bridges.firsts[hub] = j;
  }
  if (count == 0) return;
  const hubs = bridges.hubs;
  hubs.degrees.clear(k + 1);
  for (let at = 0; at < count; at++) {
    hubs.open.copy(open, count);
    hubs.open[at] = open[count - 1];
    findNeighbors(hubs, open[at], count - 1);
  }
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

/** The costs of a point at the open clusters. */
function measure(bridges: Bridges, point: i32, count: i32, costs: Doubles): void {
  const space = bridges.space;
  const open = bridges.open;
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

/** Among the first `count` open clusters. */
function findNeighbors(bridges: Bridges, j: i32, count: i32): void {
  const space = bridges.space;
  const open = bridges.open;
  const keys = bridges.keys;
  const onward = bridges.onward;
  const allowance = space.quadratic ? 0 : DETOUR;
  measure(bridges, bridges.delegates[j], count, keys);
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
    measure(bridges, relay, count, onward);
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
