// The transportation solver: shortest augmenting paths in the network of cells.
//
// At a trust radius of 1, a price never moves farther than its cluster's reach, so the moves that the band left out cannot
// become worthwhile. Excess that would need more stays where it is, for a round with a wider reach.
//
// But prices often have to move a long way together. In a larger trust region they may, as long as neighbors stay within reach
// of each other: an arc whose moves run out pretends to have more at its horizon. In an unbounded one only the band
// counts. Either way, another scan must then confirm the labels.
import { create } from "../arena";
import { totalCost } from "../space/space";
import { Doubles, Ints, Vec } from "../vec";
import { Band } from "./band";
import { Network } from "./network";

/** A wave costs as much as a few single paths. */
const LEAST_PER_WAVE = 3;

const enum Outcome {
  Unfinished,
  /** The labels are optimal, unless the scan was truncated. */
  Proven,
  /** The counts are right, but a price has gone out of reach. */
  Balanced,
  Unbalanced,
}

@unmanaged
export class Transport {
  network: Network;
  /** The prices that the band was built for, and how many reaches they may move. */
  anchors: Doubles;
  trustRadius: f64;

  /** Progress: the items whose moves are offered, the waves, and the roots served, first for surplus, then shortage. */
  offered: i32;
  waves: i32;
  weakWaves: i32;
  turn: i32;
  ends: Ints;

  /**
   * Sends a node's excess along one path: to a node with the opposite excess, to the sink, or to a cell at the end of
   * its trust region. Returns false if that cannot help it.
   */
  augment(root: i32, sign: i32): bool {
    const network = this.network;
    const frontier = network.frontier;
    const sink = network.sink;
    let end = root;
    let most = i32.MAX_VALUE;
    network.beginSearch();
    network.addRoot(root);
    while (frontier.size > 0) {
      const node = frontier.pop();
      const distance = frontier.distances[node];
      if (distance >= network.length) break;
      if (sign * network.excess[node] < 0) {
        network.length = distance;
        end = node;
        most = -sign * network.excess[node];
        break;
      }
      const upward = network.upward(node, sign);
      if (network.parent(node) != sink) {
        network.reach(network.parent(node), upward, node, null);
      } else if (upward < network.length) {
        network.length = upward;
        network.previous[sink] = node;
        end = sink;
      }
      if (node < network.cells) {
        const travelled = <f64>sign * (network.prices[node] - this.anchors[node]);
        const edge = distance + max(0, this.trustRadius * network.band.reach[network.clusterOf(node)] - travelled);
        if (edge < network.length) {
          network.length = edge;
          end = node;
        }
      }
      network.expand(node, sign);
    }
    if (network.length == Infinity) return false;
    network.shiftPrices(sign);
    if (end == sink) {
      network.prices[network.previous[sink]] = 0;
      network.via[sink] = null;
    }
    return end != root && network.send(end, sign, most) > 0;
  }

  /**
   * Searches from all nodes with excess of one sign at once, and serves every opposite one whose path is still free.
   * Late single paths cross the whole network for one point each; this shares the crossing. It needs an unbounded trust region.
   */
  wave(sign: i32): i32 {
    const network = this.network;
    const frontier = network.frontier;
    const sink = network.sink;
    let wanted = 0;
    let found = 0;
    let farthest: f64 = 0;
    network.beginSearch();
    for (let node = 0; node <= sink; node++) {
      if (sign * network.excess[node] > 0) network.addRoot(node);
      wanted += <i32>(sign * network.excess[node] < 0);
    }
    while (frontier.size > 0 && found < wanted) {
      const node = frontier.pop();
      if (sign * network.excess[node] < 0) {
        this.ends[found++] = node;
        farthest = frontier.distances[node];
      }
      if (node != sink) network.reach(network.parent(node), network.upward(node, sign), node, null);
      network.expand(node, sign);
    }
    network.length = farthest;
    network.shiftPrices(sign);
    for (let node = 0; node <= sink; node++) network.prices[node] -= network.prices[sink];
    let sent = 0;
    for (let at = 0; at < found; at++) sent += network.send(this.ends[at], sign, -sign * network.excess[this.ends[at]]);
    // A link between its limits means equal prices, and rounding must not say otherwise.
    for (let node = sink - 1; node >= 0; node--) {
      if (network.room(node, 1) > 0 && network.room(node, -1) > 0)
        network.prices[node] = network.prices[network.parent(node)];
    }
    network.band.space.work += 10 * <f64>sink + 50 * <f64>found;
    return sent;
  }

  outcome(): Outcome {
    const network = this.network;
    const band = network.band;
    let strayed = false;
    for (let node = 0; node < network.sink; node++) {
      const cluster = network.clusterOf(node);
      network.shortfalls[cluster] += abs(network.excess[node]);
      if (node < network.cells && abs(network.prices[node] - this.anchors[node]) > band.reach[cluster]) strayed = true;
    }
    for (let cluster = 0; cluster <= band.space.k; cluster++)
      if (network.shortfalls[cluster]) return Outcome.Unbalanced;
    return strayed && this.trustRadius > 1 ? Outcome.Balanced : Outcome.Proven;
  }
}

/** The prices, `lows` and `highs` cover the cells, then, with more than one class, the clusters. */
export function createTransport(band: Band, lows: Ints, highs: Ints, shortfalls: Ints): Transport {
  const transport = create<Transport>();
  transport.network = Network.create(band, lows, highs, shortfalls);
  transport.anchors = Vec.create<f64>(transport.network.sink);
  transport.ends = Vec.create<i32>(transport.network.sink + 1);
  return transport;
}

/** Returns the total excess: 0 if the band's labels are optimal already. */
export function beginTransport(transport: Transport, trustRadius: f64): i32 {
  const network = transport.network;
  const total = network.setLinks();
  transport.anchors.copy(network.prices, network.sink);
  transport.trustRadius = trustRadius;
  transport.offered = transport.waves = transport.turn = 0;
  transport.weakWaves = trustRadius == Infinity ? 0 : 2;
  network.shortfalls.clear(network.band.space.k + 1);
  if (total) network.moves.clear(trustRadius > 1 && trustRadius < Infinity ? transport.anchors : Vec.none<f64>());
  network.band.space.work += 100 + 10 * <f64>network.sink;
  return total;
}

export function transportDual(transport: Transport): f64 {
  const network = transport.network;
  let value = totalCost(network.band.space, network.band.labels);
  for (let node = 0; node < network.sink; node++) {
    if (network.excess[node]) value += network.prices[node] * <f64>network.excess[node];
  }
  return value;
}

/** Goes on balancing for about a given amount of work. */
export function runTransport(transport: Transport, work: f64): Outcome {
  const network = transport.network;
  const band = network.band;
  const space = band.space;
  const stop = space.work + work;
  while (transport.offered < band.items) {
    const item = transport.offered++;
    network.moves.offer(item);
    space.work += 12 * <f64>(band.starts[item + 1] - band.starts[item]);
    if (space.work > stop) return Outcome.Unfinished;
  }
  while (transport.weakWaves < 2) {
    const sent = transport.wave(transport.waves++ & 1 ? -1 : 1);
    transport.weakWaves = sent < LEAST_PER_WAVE ? transport.weakWaves + 1 : 0;
    if (space.work > stop) return Outcome.Unfinished;
  }
  const nodes = network.sink;
  while (transport.turn < 2 * nodes) {
    const sign = transport.turn < nodes ? 1 : -1;
    const root = transport.turn % nodes;
    if (sign * network.excess[root] <= 0 || !transport.augment(root, sign)) transport.turn++;
    if (space.work > stop) return Outcome.Unfinished;
  }
  return transport.outcome();
}
