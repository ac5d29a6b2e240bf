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

export const enum Outcome {
  Unfinished,
  /** The labels are optimal, unless the scan was truncated. */
  Proven,
  /** The counts are right, but a price has gone out of reach. */
  Balanced,
  Unbalanced,
}

@unmanaged
export class Transport<T> {
  network: Network<T>;
  /** The prices that the band was built for, and how many reaches they may move. */
  anchors: Doubles;
  trustRadius: f64;

  /** Progress: the items whose moves are offered, the waves, and the roots served, first for surplus, then shortage. */
  offered: i32;
  waves: i32;
  weakWaves: i32;
  turn: i32;
  ends: Ints;

  static create<T>(band: Band, lows: Vec<T>, highs: Vec<T>, shortfalls: Vec<T>): Transport<T> {
    const transport = create<Transport<T>>();
    transport.network = Network.create<T>(band, lows, highs, shortfalls);
    transport.anchors = Vec.create<f64>(transport.network.sink);
    transport.ends = Vec.create<i32>(transport.network.sink + 1);
    return transport;
  }

  /** Returns the total excess: 0 if the band's labels are optimal already. */
  begin(supplies: Vec<T>, trustRadius: f64): T {
    const network = this.network;
    const total = network.setLinks(supplies);
    this.anchors.copy(network.prices, network.sink);
    this.trustRadius = trustRadius;
    this.offered = this.waves = this.turn = 0;
    this.weakWaves = trustRadius == Infinity ? 0 : 2;
    network.shortfalls.clear(network.band.space.k + 1);
    if (total > 0) network.moves.clear(trustRadius > 1 && trustRadius < Infinity ? this.anchors : Vec.none<f64>());
    network.band.space.work += 100 + 10 * <f64>network.sink;
    return total;
  }

  /** Goes on balancing for about a given amount of work. */
  run(work: f64): Outcome {
    const network = this.network;
    const band = network.band;
    const space = band.space;
    const stop = space.work + work;
    while (this.offered < band.items) {
      const item = this.offered++;
      // A point without demand has nothing to move.
      if (!isFloat<T>() || network.moves.amounts[band.held[item]] > 0) network.moves.offer(item);
      space.work += 12 * <f64>(band.starts[item + 1] - band.starts[item]);
      if (space.work > stop) return Outcome.Unfinished;
    }
    while (this.weakWaves < 2) {
      const sent = this.wave(this.waves++ & 1 ? -1 : 1);
      this.weakWaves = sent < LEAST_PER_WAVE ? this.weakWaves + 1 : 0;
      if (space.work > stop) return Outcome.Unfinished;
    }
    const nodes = network.sink;
    while (this.turn < 2 * nodes) {
      const sign = this.turn < nodes ? 1 : -1;
      const root = this.turn % nodes;
      if (network.surplus(root, sign) <= network.dust || !this.augment(root, sign)) this.turn++;
      if (space.work > stop) return Outcome.Unfinished;
    }
    return this.outcome();
  }

  /**
   * Sends a node's excess along one path: to a node with the opposite excess, to the sink, or to a cell at the end of
   * its trust region. Returns false if that cannot help it.
   */
  augment(root: i32, sign: i32): bool {
    const network = this.network;
    const frontier = network.frontier;
    const sink = network.sink;
    let end = root;
    let most = network.surplus(root, sign);
    network.beginSearch();
    network.addRoot(root);
    while (frontier.size > 0) {
      const node = frontier.pop();
      const distance = frontier.distances[node];
      if (distance >= network.length) break;
      if (network.surplus(node, -sign) > network.dust) {
        network.length = distance;
        end = node;
        most = network.surplus(node, -sign);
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
      if (network.surplus(node, sign) > network.dust) network.addRoot(node);
      wanted += <i32>(network.surplus(node, -sign) > network.dust);
    }
    while (frontier.size > 0 && found < wanted) {
      const node = frontier.pop();
      if (network.surplus(node, -sign) > network.dust) {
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
    for (let at = 0; at < found; at++) {
      const end = this.ends[at];
      const amount = network.send(end, sign, network.surplus(end, -sign));
      sent += isFloat<T>() ? <i32>(amount > 0) : <i32>amount;
    }
    // A link between its limits means equal prices, and rounding must not say otherwise.
    for (let node = sink - 1; node >= 0; node--) {
      if (network.room(node, 1) > network.dust && network.room(node, -1) > network.dust)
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
      if (abs(network.excess[node]) > 1000 * network.dust) network.shortfalls[cluster] += abs(network.excess[node]);
      if (node < network.cells && abs(network.prices[node] - this.anchors[node]) > band.reach[cluster]) strayed = true;
    }
    for (let cluster = 0; cluster <= band.space.k; cluster++)
      if (network.shortfalls[cluster] > 0) return Outcome.Unbalanced;
    return strayed && this.trustRadius > 1 ? Outcome.Balanced : Outcome.Proven;
  }
}

/** The prices, `lows` and `highs` cover the cells, then, with more than one class, the clusters. */
export function createTransport(band: Band, lows: Ints, highs: Ints, shortfalls: Ints): Transport<i32> {
  return Transport.create<i32>(band, lows, highs, shortfalls);
}

export function beginTransport(transport: Transport<i32>, trustRadius: f64): i32 {
  return transport.begin(transport.network.band.counts, trustRadius);
}

export function runTransport(transport: Transport<i32>, work: f64): Outcome {
  return transport.run(work);
}

export function transportDual(transport: Transport<i32>): f64 {
  const network = transport.network;
  let value = totalCost(network.band.space, network.band.labels);
  for (let node = 0; node < network.sink; node++) {
    if (network.excess[node]) value += network.prices[node] * <f64>network.excess[node];
  }
  return value;
}
