// The transportation problem as a flow between cells, not between points.
//
//   cell -- cluster -- sink        with one class, the cells are the clusters
//
// Each node has one link towards the sink, whose flow must lie between `lows` and `highs`. Two things always hold:
// every point is where its cost plus price is least, and a node dearer than its parent has its link full, a cheaper one
// at its minimum. What does not hold yet is that flow is conserved, and the assignment is optimal once it does.
//
// A search runs with a sign. +1 carries a surplus away and raises prices; -1 is its mirror image, which follows arcs
// backwards to fill a shortage and lowers prices.
//
// What flows is whole points (`T` is i32), or demand that may be split (f64).
import { create } from "../arena";
import { Doubles, Ints, Vec } from "../vec";
import { Band } from "./band";
import { Frontier } from "../frontier";
import { Arc, Move, Moves } from "./moves";

/** In `previous`: a search started here. */
const ROOT = -1;

@unmanaged
export class Network<T> {
  band: Band;
  moves: Moves;
  classes: i32;
  cells: i32;
  /** Also the number of nodes before it. Its price is 0. */
  sink: i32;
  prices: Doubles;
  lows: Vec<T>;
  highs: Vec<T>;
  flows: Vec<T>;
  excess: Vec<T>;
  /** Amounts up to this count as none. */
  dust: T;
  /** Per cluster: the points that could not be moved for lack of reach, or were only pretended to. */
  shortfalls: Vec<T>;

  /** Dijkstra's search. Nodes no nearer than `length` are ignored. Where `via` is null, the step is along a link. */
  frontier: Frontier;
  length: f64;
  previous: Ints;
  via: Vec<Arc | null>;
  keys: Doubles;
  /** The move into each node of a path. Carrying one offers new ones, so all are picked before any is carried. */
  picked: Vec<Move>;

  static create<T>(band: Band, lows: Vec<T>, highs: Vec<T>, shortfalls: Vec<T>): Network<T> {
    const network = create<Network<T>>();
    const classes = band.pricing.classes;
    const cells = (band.space.k + 1) * classes;
    const sink = classes > 1 ? cells + band.space.k + 1 : cells;
    network.band = band;
    network.moves = Moves.create(band);
    network.classes = classes;
    network.cells = cells;
    network.sink = sink;
    network.prices = band.pricing.prices;
    network.lows = lows;
    network.highs = highs;
    network.flows = Vec.create<T>(sink);
    network.excess = Vec.create<T>(sink + 1);
    network.shortfalls = shortfalls;
    network.frontier = Frontier.create(sink + 1);
    network.previous = Vec.create<i32>(sink + 1);
    network.via = Vec.create<Arc | null>(sink + 1);
    network.keys = Vec.create<f64>(sink + 1);
    if (isFloat<T>()) network.picked = Vec.create<Move>(sink + 1);
    return network;
  }

  @inline parent(node: i32): i32 {
    return node < this.cells && this.classes > 1 ? this.cells + node / this.classes : this.sink;
  }

  @inline clusterOf(node: i32): i32 {
    return this.classes == 1 ? node : node < this.cells ? node / this.classes : node - this.cells;
  }

  /** How much more the link above a node can carry towards the sink (+1) or away from it (-1). */
  @inline room(node: i32, sign: i32): T {
    return sign > 0 ? this.highs[node] - this.flows[node] : this.flows[node] - this.lows[node];
  }

  /** A node's surplus (+1) or shortage (-1); negative if it has the opposite. */
  @inline surplus(node: i32, sign: i32): T {
    return <T>sign * this.excess[node];
  }

  /** Sets each link as its prices demand, given what is in each cell, and returns the total excess. */
  setLinks(supplies: Vec<T>): T {
    const prices = this.prices;
    const excess = this.excess;
    let total: T = 0;
    excess.clear(this.sink + 1);
    excess.copy(supplies, this.cells);
    for (let cell = 0; cell < this.cells; cell++) excess[this.sink] -= supplies[cell];
    for (let node = 0; node < this.sink; node++) {
      const parent = this.parent(node);
      // Prices that a path made equal may differ by rounding.
      if (abs(prices[node] - prices[parent]) <= 1e-13 * abs(prices[parent])) prices[node] = prices[parent];
      let flow = min(max(excess[node], this.lows[node]), this.highs[node]);
      if (prices[node] > prices[parent]) flow = this.highs[node];
      if (prices[node] < prices[parent]) flow = this.lows[node];
      this.flows[node] = flow;
      excess[node] -= flow;
      excess[parent] += flow;
      if (abs(excess[node]) > this.dust) total += abs(excess[node]);
    }
    return total;
  }

  beginSearch(): void {
    this.frontier.clear();
    this.length = Infinity;
  }

  addRoot(node: i32): void {
    this.reach(node, 0, ROOT, null);
  }

  @inline reach(node: i32, distance: f64, from: i32, arc: Arc | null, key: f64 = 0): void {
    if (distance >= this.length || distance >= this.frontier.distances[node]) return;
    this.frontier.lower(node, distance);
    this.previous[node] = from;
    this.via[node] = arc;
    this.keys[node] = key;
  }

  /** The distance of a node's parent by way of its link. */
  upward(node: i32, sign: i32): f64 {
    if (this.room(node, sign) <= this.dust) return Infinity;
    return this.frontier.distances[node] + max(0, <f64>sign * (this.prices[this.parent(node)] - this.prices[node]));
  }

  /** Reaches a cell's neighbors, or another node's children. */
  expand(node: i32, sign: i32): void {
    if (node < this.cells) return this.followArcs(node, sign);
    const count = node == this.sink ? this.band.space.k + 1 : this.classes;
    const first = node == this.sink ? this.sink - count : (node - this.cells) * count;
    for (let child = first; child < first + count; child++) {
      if (this.room(child, -sign) <= this.dust) continue;
      const step = max(0, <f64>sign * (this.prices[child] - this.prices[node]));
      this.reach(child, this.frontier.distances[node] + step, node, null);
    }
    this.band.space.work += 30 + 8 * <f64>count;
  }

  private followArcs(cell: i32, sign: i32): void {
    const list = sign > 0 ? this.moves.leaving[cell] : this.moves.entering[cell];
    const count = list.length;
    const prices = this.prices;
    const distances = this.frontier.distances;
    const distance = distances[cell];
    const price = prices[cell];
    const direction = <f64>sign;
    const length = this.length;
    if (distance >= length) return;
    for (let at = 0; at < count; at++) {
      const end = list.at(at);
      const other = end.other;
      const difference = direction * (prices[other] - price);
      const optimistic = distance + (end.key + difference);
      if ((<i32>(optimistic >= length)) | (<i32>(optimistic >= distances[other]))) continue;
      const departures = this.moves.departures[sign > 0 ? cell : other];
      if (end.departures != departures) end.key = this.moves.freshKey<T>(end.arc);
      end.departures = departures;
      const reduced = end.key + difference;
      this.reach(other, reduced > 0 ? distance + reduced : distance, cell, end.arc, end.key);
    }
    this.band.space.work += 60 + 3 * <f64>count;
  }

  /** Moves the prices so that every path up to `length` costs nothing and no other step turns negative. */
  shiftPrices(sign: i32): void {
    const frontier = this.frontier;
    for (let at = 0; at < frontier.reachedCount; at++) {
      const node = frontier.reached[at];
      const shift = this.length - frontier.distances[node];
      if (shift > 0) this.prices[node] += <f64>sign * shift;
    }
  }

  /** Sends up to `most` units from the root of a node's path to it, as far as that costs nothing. Returns how many. */
  send(end: i32, sign: i32, most: T): T {
    let root = end;
    for (; this.previous[root] != ROOT; root = this.previous[root]) {
      const arc = this.via[root];
      const from = this.previous[root];
      if (!arc) most = min(most, from < root ? this.room(from, sign) : this.room(root, -sign));
      else if (this.moves.freshKey<T>(arc) > this.keys[root]) return 0;
    }
    most = min(most, this.surplus(root, sign));
    let sent: T = 0;
    for (let units: T = 1; units > 0 && most - sent > this.dust; sent += units)
      units = this.takeMoves(end, most - sent);
    const amount = <T>sign * sent;
    for (let node = end; node != root; node = this.previous[node]) {
      if (this.via[node]) continue;
      const from = this.previous[node];
      if (from < node) this.flows[from] += amount;
      else this.flows[node] -= amount;
    }
    this.excess[root] -= amount;
    this.excess[end] += amount;
    return sent;
  }

  /**
   * Takes one move from each arc of a path, if each still has one at the cost that the path was found at. Returns how
   * many units that sends: up to `most` if no point has to move.
   */
  private takeMoves(end: i32, most: T): T {
    let units = most;
    for (let node = end; this.previous[node] != ROOT; node = this.previous[node]) {
      const arc = this.via[node];
      if (!arc) continue;
      if (this.moves.freshKey<T>(arc) > this.keys[node]) return 0;
      if (!(this.keys[node] < arc.horizon)) continue;
      if (isFloat<T>()) this.picked[node] = changetype<Move>(arc.top);
      else units = 1;
    }
    if (isFloat<T>()) units = <T>this.carriable(end, <f64>units);
    for (let node = end; this.previous[node] != ROOT; node = this.previous[node]) {
      const arc = this.via[node];
      if (!arc) continue;
      if (this.keys[node] < arc.horizon) {
        if (isFloat<T>()) this.moves.deposit(this.picked[node], <f64>units);
        else this.moves.take(arc);
        this.band.space.work += 150;
      } else {
        this.shortfalls[this.clusterOf(arc.from)] += units;
        this.shortfalls[this.clusterOf(arc.to)] += units;
      }
    }
    for (let node = end; isFloat<T>() && this.previous[node] != ROOT; node = this.previous[node]) {
      if (this.hasPicked(node)) this.moves.withdraw(this.picked[node], <f64>units, <f64>this.dust);
    }
    return units;
  }

  @inline private hasPicked(node: i32): bool {
    const arc = this.via[node];
    return this.previous[node] != ROOT && arc != null && this.keys[node] < changetype<Arc>(arc).horizon;
  }

  /** How much the picked moves can carry. A point that only passes through a cell is not limited by its part there. */
  private carriable(end: i32, most: f64): f64 {
    for (let node = end, last = end; this.previous[node] != ROOT; last = node, node = this.previous[node]) {
      if (!this.hasPicked(node)) continue;
      const source = this.picked[node].source;
      if (!this.feeds(last, source) && !this.feeds(this.previous[node], source))
        most = min(most, this.moves.amounts[source]);
    }
    return most;
  }

  @inline private feeds(node: i32, entry: i32): bool {
    return this.hasPicked(node) && this.picked[node].target == entry;
  }
}
