import { allocate, create } from "../arena";
import { Doubles, Ints, Vec } from "../vec";
import { Band } from "./band";

/** One point's change from one entry of the band to another, as a node of a pairing heap. */
@unmanaged
export class Move {
  /** What the change adds to the cost. */
  key: f64;
  item: i32;
  source: i32;
  target: i32;
  child: Move | null;
  sibling: Move | null;
}

/** The moves from one cell to another, cheapest first. Moves whose point has left are dropped when they surface. */
@unmanaged
export class Arc {
  /** The key of the top move, so never above that of the cheapest valid one, and at most `horizon`. */
  key: f64;
  /** The key from which on the band has left moves out. */
  horizon: f64;
  from: i32;
  to: i32;
  top: Move | null;
  /** Its places in the lists of its cells. */
  placeAtFrom: i32;
  placeAtTo: i32;
}

/** An arc as a cell sees it. A search mostly needs no more than this, and so reads memory in order. */
@unmanaged
export class ArcEnd {
  /** Never above the arc's fresh key, and equal to it while its first cell still has so many `departures`. */
  key: f64;
  departures: i32;
  other: i32;
  arc: Arc;
}

/** In doubles. */
const END_WIDTH = 3;

@unmanaged
export class ArcList {
  ends: Doubles;
  length: i32;
  room: i32;

  @inline at(place: i32): ArcEnd {
    return changetype<ArcEnd>(this.ends.from(END_WIDTH * place));
  }

  /** Returns its place. */
  push(arc: Arc, other: i32): i32 {
    if (this.length == this.room) {
      this.room = 2 * this.room + 8;
      this.ends = this.ends.grown(END_WIDTH * this.length, END_WIDTH * this.room);
    }
    const end = this.at(this.length);
    end.key = arc.key;
    end.departures = 0;
    end.other = other;
    end.arc = arc;
    return this.length++;
  }
}

const SLOT: usize = 40;
const CHUNK: usize = 800 * SLOT;

/** The arcs between cells that the band's items give rise to. */
@unmanaged
export class Moves {
  band: Band;
  cells: i32;
  /** Where points may be split: what each entry carries. `held` then only tells `offer` where moves start. */
  amounts: Doubles;
  /** The prices that the band was built for; absent if arcs are to have no horizon. */
  anchors: Doubles;
  leaving: Vec<ArcList>;
  entering: Vec<ArcList>;
  /** Per cell: how often a point has left it, which may have made its arcs dearer. */
  departures: Ints;
  /** Open addressing on the pair of cells; 0 marks a free place. */
  table: Ints;
  tableBits: i32;
  arcCount: i32;
  /** Arcs and moves live in a chain of chunks, each starting with a link to the next, reused from band to band. */
  firstChunk: usize;
  chunk: usize;
  cursor: usize;

  static create(band: Band): Moves {
    const moves = create<Moves>();
    const cells = (band.space.k + 1) * band.pricing.classes;
    moves.band = band;
    moves.cells = cells;
    moves.leaving = Vec.create<ArcList>(cells);
    moves.entering = Vec.create<ArcList>(cells);
    for (let cell = 0; cell < cells; cell++) {
      moves.leaving[cell] = create<ArcList>();
      moves.entering[cell] = create<ArcList>();
    }
    moves.departures = Vec.create<i32>(cells);
    moves.tableBits = 6;
    moves.table = Vec.create<i32>(1 << moves.tableBits);
    moves.firstChunk = allocate(<f64>CHUNK);
    return moves;
  }

  clear(anchors: Doubles = Vec.none<f64>()): void {
    this.anchors = anchors;
    for (let cell = 0; cell < this.cells; cell++) this.leaving[cell].length = this.entering[cell].length = 0;
    this.table.clear(1 << this.tableBits);
    this.departures.clear(this.cells);
    this.arcCount = 0;
    this.chunk = this.firstChunk;
    this.cursor = SLOT;
  }

  /** Offers the moves of an item from the entry that it holds. */
  offer(item: i32): void {
    const band = this.band;
    const i = band.points[item];
    const source = band.held[item];
    const from = band.pricing.cell(i, band.clusters[source]);
    for (let target = band.starts[item], end = band.starts[item + 1]; target < end; target++) {
      if (target == source) continue;
      const arc = this.arcBetween(from, band.pricing.cell(i, band.clusters[target]));
      const move = changetype<Move>(this.slot());
      move.key = band.costs[target] - band.costs[source];
      move.item = item;
      move.source = source;
      move.target = target;
      move.child = move.sibling = null;
      arc.top = arc.top ? Moves.meld(changetype<Move>(arc.top), move) : move;
      if (!(move.key < arc.key)) continue;
      arc.key = move.key;
      this.leaving[arc.from].at(arc.placeAtFrom).key = this.entering[arc.to].at(arc.placeAtTo).key = move.key;
    }
  }

  /** Makes the arc's key that of its cheapest valid move, and returns it. `T` is a float where points may be split. */
  @inline freshKey<T>(arc: Arc): f64 {
    while (arc.top) {
      const move = changetype<Move>(arc.top);
      if (isFloat<T>() ? this.amounts[move.source] > 0 : this.band.held[move.item] == move.source) break;
      Moves.pop(arc);
    }
    return arc.key;
  }

  /** Takes some of a split point from a move's source. What is left counts as none up to `dust`. */
  withdraw(move: Move, amount: f64, dust: f64): void {
    const left = this.amounts[move.source] - amount;
    this.amounts[move.source] = left > dust ? left : 0;
    const band = this.band;
    if (left <= dust) this.departures[band.pricing.cell(band.points[move.item], band.clusters[move.source])] += 1;
  }

  /** Adds some of a split point at a move's target. */
  deposit(move: Move, amount: f64): void {
    const amounts = this.amounts;
    if (amounts[move.target] == 0) {
      this.band.held[move.item] = move.target;
      this.offer(move.item);
    }
    amounts[move.target] += amount;
  }

  /** Carries out the arc's cheapest move, which must be below the horizon. */
  take(arc: Arc): void {
    this.freshKey<i32>(arc);
    const move = changetype<Move>(arc.top);
    Moves.pop(arc);
    this.departures[arc.from] += 1;
    this.band.move(move.item, move.target);
    this.offer(move.item);
  }

  @inline private static meld(a: Move, b: Move): Move {
    const winner = select(b, a, b.key < a.key);
    const loser = select(a, b, b.key < a.key);
    loser.sibling = winner.child;
    winner.child = loser;
    return winner;
  }

  /** Pairs the children from left to right, then melds the pairs from right to left. */
  static pop(arc: Arc): void {
    let pairs: Move | null = null;
    let next = changetype<Move>(arc.top).child;
    while (next) {
      let pair: Move = next;
      const second = pair.sibling;
      next = second ? second.sibling : null;
      if (second) pair = Moves.meld(pair, second);
      pair.sibling = pairs;
      pairs = pair;
    }
    let top: Move | null = null;
    while (pairs) {
      const pair: Move = pairs;
      pairs = pair.sibling;
      top = top ? Moves.meld(top, pair) : pair;
    }
    arc.top = top;
    arc.key = top && top.key < arc.horizon ? top.key : arc.horizon;
  }

  @inline private slot(): usize {
    if (this.cursor == CHUNK) {
      if (!load<usize>(this.chunk)) store<usize>(this.chunk, allocate(<f64>CHUNK));
      this.chunk = load<usize>(this.chunk);
      this.cursor = SLOT;
    }
    this.cursor += SLOT;
    return this.chunk + this.cursor - SLOT;
  }

  /** Where the arc between two cells stands in the table, or would stand. */
  private placeOf(from: i32, to: i32): i32 {
    const table = this.table;
    let place = <i32>((<u32>(from * this.cells + to) * 0x9e3779b1) >>> (32 - this.tableBits));
    while (table[place]) {
      const arc = changetype<Arc>(table[place]);
      if (arc.from == from && arc.to == to) break;
      place = (place + 1) & ((1 << this.tableBits) - 1);
    }
    return place;
  }

  @inline private arcBetween(from: i32, to: i32): Arc {
    const found = this.table[this.placeOf(from, to)];
    if (found) return changetype<Arc>(found);
    this.addArc(to, from);
    return this.addArc(from, to);
  }

  private addArc(from: i32, to: i32): Arc {
    if (3 * ++this.arcCount > 1 << this.tableBits) this.growTable();
    const arc = changetype<Arc>(this.slot());
    arc.from = from;
    arc.to = to;
    arc.top = null;
    arc.horizon = Infinity;
    if (this.anchors.exists) {
      const classes = this.band.pricing.classes;
      arc.horizon =
        this.band.reach[from / classes] + this.band.reach[to / classes] + this.anchors[from] - this.anchors[to];
    }
    arc.key = arc.horizon;
    this.table[this.placeOf(from, to)] = changetype<i32>(arc);
    arc.placeAtFrom = this.leaving[from].push(arc, to);
    arc.placeAtTo = this.entering[to].push(arc, from);
    return arc;
  }

  private growTable(): void {
    this.table = this.table.grown(0, 1 << ++this.tableBits);
    for (let cell = 0; cell < this.cells; cell++) {
      const list = this.leaving[cell];
      for (let at = 0; at < list.length; at++) {
        this.table[this.placeOf(cell, list.at(at).other)] = changetype<i32>(list.at(at).arc);
      }
    }
  }
}
