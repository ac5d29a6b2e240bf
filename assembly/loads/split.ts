// The prices of load, exactly: if points could be split, the limits on loads would be a transportation problem in
// units of demand. This is the method of flow/transport.ts with amounts in place of counts. All other prices stand
// still meanwhile, so the outliers take any load at theirs.
import { create } from "../arena";
import { Band } from "../flow/band";
import { Frontier } from "../frontier";
import { Arc, Move, Moves } from "../flow/moves";
import { Pricing } from "../flow/pricing";
import { Doubles, Ints, Vec } from "../vec";
import { Ledger } from "./ledger";

@unmanaged
export class Split {
  ledger: Ledger;
  /** The ledger's band without classes, at costs for a unit of demand. `held` only tells `Moves` what to offer. */
  band: Band;
  moves: Moves;
  frontier: Frontier;
  /** Per entry: the demand that it carries. Amounts up to `dust` count as none. */
  amounts: Doubles;
  dust: f64;
  /** Per cluster: the price, the load that it passes to the sink, and what it has beyond that. */
  prices: Doubles;
  flows: Doubles;
  excess: Doubles;
  /** Progress: the items whose moves are offered, and the roots served, once for surplus and once for shortage. */
  offered: i32;
  turn: i32;

  /** The last path: the arc into each cluster, and whether its end passes the load on to the sink. */
  via: Vec<Arc>;
  end: i32;
  drains: bool;
  length: f64;

  /** How much more a cluster can pass to the sink (+1), or how much less (-1). */
  @inline private room(j: i32, sign: f64): f64 {
    if (j == this.ledger.k) return Infinity;
    const limit = this.ledger.limit(this.ledger.first(j));
    return sign > 0 ? limit.high - this.flows[j] : this.flows[j] - limit.low;
  }

  /** The arc's cheapest move of demand that is still there. */
  @inline private top(arc: Arc): Move | null {
    while (arc.top && this.amounts[changetype<Move>(arc.top).source] == 0) Moves.pop(arc);
    return arc.top;
  }

  @inline private endAt(j: i32, length: f64, drains: bool): void {
    if (length >= this.length) return;
    this.length = length;
    this.end = j;
    this.drains = drains;
  }

  /** The cheapest way from a surplus (+1) or a shortage (-1) to its opposite, the sink, or the end of a price's leash. */
  private findPath(root: i32, sign: f64): void {
    const frontier = this.frontier;
    const prices = this.prices;
    this.length = Infinity;
    frontier.clear();
    frontier.lower(root, 0);
    while (frontier.size > 0) {
      const j = frontier.pop();
      const distance = frontier.distances[j];
      if (sign * this.excess[j] < -this.dust) this.endAt(j, distance, false);
      if (this.room(j, sign) > this.dust) this.endAt(j, distance + max(0, -sign * prices[j]), true);
      if (distance >= this.length) break;
      const limit = this.ledger.limit(this.ledger.first(j));
      this.endAt(j, distance + max(0, sign > 0 ? limit.ceiling - prices[j] : prices[j] - limit.floor), false);
      const list = sign > 0 ? this.moves.leaving[j] : this.moves.entering[j];
      for (let at = 0; at < list.length; at++) {
        const arc = list.arcs[at];
        const other = arc.from ^ arc.to ^ j;
        const toll = sign * (prices[other] - prices[j]);
        const known = min(this.length, frontier.distances[other]);
        if (distance + (arc.key + toll) >= known || !this.top(arc)) continue;
        const onward = distance + max(0, arc.key + toll);
        if (onward >= known) continue;
        frontier.lower(other, onward);
        this.via[other] = arc;
      }
      this.band.space.work += 35 + 2.5 * <f64>list.length;
    }
  }

  /** Sends excess along one path. Returns false if the root cannot be helped within its leash. */
  augment(root: i32, sign: f64): bool {
    const frontier = this.frontier;
    this.findPath(root, sign);
    if (this.length == Infinity) return false;
    for (let at = 0; at < frontier.reachedCount; at++) {
      const j = frontier.reached[at];
      this.prices[j] += sign * max(0, this.length - frontier.distances[j]);
    }
    const end = this.end;
    if (this.drains) this.prices[end] = 0;
    else if (end == root) return false;

    let amount = sign * this.excess[root];
    if (this.drains) amount = min(amount, this.room(end, sign));
    else if (sign * this.excess[end] < -this.dust) amount = min(amount, -sign * this.excess[end]);
    // Carrying a move offers new ones, so all are picked before any is carried.
    const path = changetype<Vec<Move>>(frontier.heap);
    let steps = 0;
    for (let j = end; j != root; j ^= this.via[j].from ^ this.via[j].to) {
      const move = changetype<Move>(this.via[j].top);
      path[steps++] = move;
      amount = min(amount, this.amounts[move.source]);
    }
    for (let step = 0; step < steps; step++) this.carry(path[step], amount);
    this.excess[root] -= sign * amount;
    if (this.drains) this.flows[end] += sign * amount;
    else this.excess[end] += sign * amount;
    return true;
  }

  private carry(move: Move, amount: f64): void {
    const amounts = this.amounts;
    const left = amounts[move.source] - amount;
    amounts[move.source] = left > this.dust ? left : 0;
    if (amounts[move.target] == 0) {
      this.band.held[move.item] = move.target;
      this.moves.offer(move.item);
    }
    amounts[move.target] += amount;
    this.band.space.work += 100;
  }

  /** Gives an item its best option, and its costs for a unit of demand. */
  prepare(item: i32): void {
    const source = this.ledger.band;
    const pricing = source.pricing;
    const i = source.points[item];
    const demand = this.ledger.demands[i];
    const held = source.held[item];
    const current = source.costs[held] + pricing.price(i, source.labels[i]);
    let best = held;
    let least = current - 4e-15 * (source.costs[held] + abs(current));
    for (let entry = source.starts[item], end = source.starts[item + 1]; entry < end; entry++) {
      const j = source.clusters[entry];
      const value = source.costs[entry] + pricing.price(i, j);
      best = select(entry, best, value < least);
      least = min(least, value);
      this.band.costs[entry] = (source.costs[entry] + pricing.prices[pricing.cell(i, j)]) / demand;
      this.amounts[entry] = 0;
    }
    if (best != held) this.ledger.move(source, item, best);
    this.band.held[item] = best;
    this.amounts[best] = demand;
  }

  /** Gives each point to the cluster that has the most of it. */
  round(): void {
    const source = this.ledger.band;
    for (let item = 0; item < source.items; item++) {
      let most = source.held[item];
      if (this.band.held[item] == most && this.amounts[most] == this.ledger.demands[source.points[item]]) continue;
      for (let entry = source.starts[item], end = source.starts[item + 1]; entry < end; entry++) {
        if (this.amounts[entry] > this.amounts[most]) most = entry;
      }
      this.ledger.move(source, item, most);
    }
  }
}

export function createSplit(ledger: Ledger): Split {
  const split = create<Split>();
  const space = ledger.band.space;
  const band = create<Band>();
  band.space = space;
  band.pricing = create<Pricing>();
  band.pricing.classes = 1;
  band.points = ledger.band.points;
  band.starts = ledger.band.starts;
  band.held = Vec.create<i32>(space.total);
  split.ledger = ledger;
  split.band = band;
  split.moves = Moves.create(band);
  split.frontier = Frontier.create(space.k + 2);
  split.prices = Vec.create<f64>(space.k + 1);
  split.flows = Vec.create<f64>(space.k + 1);
  split.excess = Vec.create<f64>(space.k + 1);
  split.via = Vec.create<Arc>(space.k + 1);
  return split;
}

/** Starts from the published prices. Returns false if the loads agree with them already. */
export function beginSplit(split: Split): bool {
  const ledger = split.ledger;
  const source = ledger.band;
  const band = split.band;
  if (source.entries > band.entryRoom) {
    band.entryRoom = source.entryRoom;
    band.costs = band.costs.grown(0, band.entryRoom);
    split.amounts = split.amounts.grown(0, band.entryRoom);
  }
  band.clusters = source.clusters;
  split.dust = 1e-7 * ledger.units[0];
  split.offered = split.turn = 0;
  split.moves.clear();
  for (let item = 0; item < source.items; item++) split.prepare(item);
  let off = false;
  for (let j = 0; j < ledger.k; j++) {
    const limit = ledger.limit(ledger.first(j));
    const within = min(max(limit.sum, limit.low), limit.high);
    split.prices[j] = limit.price;
    split.flows[j] = limit.price > 0 ? limit.high : limit.price < 0 ? limit.low : within;
    split.excess[j] = limit.sum - split.flows[j];
    off = off || abs(split.excess[j]) > split.dust;
  }
  band.space.work += 200 + 20 * <f64>ledger.k + 7 * <f64>source.entries;
  return off;
}

/**
 * Goes on for about a given amount of work, and returns whether it is done. Then the labels are rounded, the prices
 * are in the ledger, and `marks` shows the clusters whose excess would need a longer leash.
 */
export function runSplit(split: Split, marks: Ints, work: f64): bool {
  const ledger = split.ledger;
  const band = ledger.band;
  const stop = band.space.work + work;
  const k = ledger.k;
  while (split.offered < band.items) {
    const item = split.offered++;
    if (ledger.demands[band.points[item]] > split.dust) split.moves.offer(item);
    band.space.work += 10 * <f64>(band.starts[item + 1] - band.starts[item]);
    if (band.space.work > stop) return false;
  }
  while (split.turn < 2 * k) {
    const sign: f64 = split.turn < k ? 1 : -1;
    const root = split.turn % k;
    if (sign * split.excess[root] <= split.dust || !split.augment(root, sign)) split.turn++;
    if (band.space.work > stop) return false;
  }
  split.round();
  for (let j = 0; j < k; j++) {
    const limit = ledger.limit(ledger.first(j));
    // Rounding must not leave a price on the side that has no bound.
    const price = isFinite(split.prices[j] > 0 ? limit.high : limit.low) ? split.prices[j] : 0;
    ledger.prices[ledger.first(j)] = limit.price = price;
    marks[j] = <i32>(abs(split.excess[j]) > 1000 * split.dust);
  }
  return true;
}
