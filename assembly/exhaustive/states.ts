// A hash table from a depth and some totals to the least cost at which they were reached.
import { create } from "../arena";
import { Doubles, Ints } from "../vec";

/** Small enough that emptying the table costs a tiny search nothing. */
const FIRST_CAPACITY = 64;
/** A table of this many doubles, 32 MB, is full. */
const MOST_DOUBLES = 1 << 22;

/** The doubles that a state takes before its key. */
const HEADER = <i32>((offsetof<State>() + 7) / 8);

/** The key follows it in memory. */
@unmanaged
export class State {
  cost: f64;
  /** Only for a column: its reduced cost, the column without its last point, and that point's bin. */
  reduced: f64;
  parent: i32;
  bin: i32;
  depth: i32;
  hash: i32;
  /** The next state of its bucket, counted from 1. */
  next: i32;

  @inline get key(): Doubles {
    return changetype<Doubles>(this).from(HEADER);
  }
}

@unmanaged
export class States {
  keyLength: i32;
  /** The doubles of one state with its key. */
  stride: i32;
  count: i32;
  capacity: i32;
  pool: Doubles;
  buckets: Ints;

  static create(keyLength: i32): States {
    const states = create<States>();
    states.keyLength = keyLength;
    states.stride = keyLength + HEADER;
    return states;
  }

  clear(): void {
    this.count = 0;
    if (this.capacity == FIRST_CAPACITY) this.buckets.clear(FIRST_CAPACITY);
    else this.resize(FIRST_CAPACITY);
  }

  @inline get full(): bool {
    return this.count * this.stride > MOST_DOUBLES;
  }

  /** A new state has an infinite cost, and is the last. Valid until the next call. */
  find(depth: i32, key: Doubles): State {
    const length = this.keyLength;
    let mixed = <u64>depth;
    for (let at = 0; at < length; at++) mixed = (rotl(mixed, 29) ^ highBitsFirst(key[at])) * 0x9e3779b97f4a7c15;
    const hash = <i32>((mixed * 0x9e3779b97f4a7c15) >> 32);
    for (let index = this.buckets[hash & (this.capacity - 1)]; index > 0;) {
      const state = this.at(index);
      if (state.hash == hash && state.depth == depth) {
        let at = 0;
        while (at < length && state.key[at] == key[at]) at++;
        if (at == length) return state;
      }
      index = state.next;
    }
    if (this.count == this.capacity) this.resize(2 * this.count);
    const state = this.at(++this.count);
    state.cost = Infinity;
    state.depth = depth;
    state.hash = hash;
    for (let at = 0; at < length; at++) state.key[at] = key[at];
    this.link(this.count);
    return state;
  }

  private resize(capacity: i32): void {
    this.capacity = capacity;
    this.pool = this.pool.grown(this.count * this.stride, capacity * this.stride);
    this.buckets = this.buckets.grown(0, capacity);
    for (let index = 1; index <= this.count; index++) this.link(index);
  }

  @inline private link(index: i32): void {
    const bucket = this.at(index).hash & (this.capacity - 1);
    this.at(index).next = this.buckets[bucket];
    this.buckets[bucket] = index;
  }

  /** Counted from 1. */
  @inline at(index: i32): State {
    return changetype<State>(this.pool.address((index - 1) * this.stride));
  }
}

/** Whole numbers differ only in their high bits, which a product would not spread. */
function highBitsFirst(value: f64): u64 {
  return rotl(reinterpret<u64>(value), 24);
}
