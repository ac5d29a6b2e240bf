import { create } from "../arena";
import { Ints, Vec } from "../vec";

/** Lists of indices, end to end: one side of a sparse 0-1 matrix. */
@unmanaged
export class Lists {
  count: i32;
  starts: Ints;
  items: Ints;
  entries: i32;
  capacity: i32;
  /** A dropped list keeps its index, and loses its entries on both sides at the next transposition. */
  dropped: Vec<bool>;

  /** Without lists yet, and with room for `most`. */
  static create(most: i32): Lists {
    const lists = create<Lists>();
    lists.starts = Vec.create<i32>(most + 2);
    lists.dropped = Vec.create<bool>(most);
    return lists;
  }

  @inline of(list: i32): Ints {
    return this.items.from(this.starts[list]);
  }

  @inline size(list: i32): i32 {
    return this.starts[list + 1] - this.starts[list];
  }

  /** The size of the list that `push` adds to. */
  @inline get pending(): i32 {
    return this.entries - this.starts[this.count];
  }

  push(item: i32): void {
    if (this.entries == this.capacity) this.reserve(2 * this.capacity + 1024);
    this.items[this.entries++] = item;
  }

  close(): void {
    this.starts[++this.count] = this.entries;
  }

  discardPending(): void {
    this.entries = this.starts[this.count];
  }

  reserve(capacity: i32): void {
    if (capacity <= this.capacity) return;
    this.items = this.items.grown(this.entries, capacity);
    this.capacity = capacity;
  }
}

/**
 * The first half of a transposition, by counting sort. Like every pass of this folder, it starts at `from`, stops after
 * about `work`, and returns where to go on.
 */
export function countEntries(source: Lists, target: Lists, from: i32, work: f64): i32 {
  const counts = target.starts.from(2);
  if (from == 0) target.starts.clear(target.count + 2);
  for (; from < source.count && work > 0; from++) {
    const items = source.of(from);
    const size = source.dropped[from] ? 0 : source.size(from);
    for (let at = 0; at < size; at++) counts[items[at]] += <i32>!target.dropped[items[at]];
    work -= 2 + 2 * size;
  }
  return from;
}

/** The second half. */
export function placeEntries(source: Lists, target: Lists, from: i32, work: f64): i32 {
  const ends = target.starts.from(1);
  if (from == 0) {
    for (let list = 0; list < target.count; list++) ends[list + 1] += ends[list];
    target.reserve(ends[target.count]);
    target.entries = ends[target.count];
  }
  for (; from < source.count && work > 0; from++) {
    const items = source.of(from);
    const size = source.dropped[from] ? 0 : source.size(from);
    for (let at = 0; at < size; at++) {
      const list = items[at];
      if (target.dropped[list]) continue;
      target.items[ends[list]] = from;
      ends[list] += 1;
    }
    work -= 2 + 5 * size;
  }
  return from;
}

export function countLists(lists: Lists): i32 {
  return lists.count;
}

export function countListed(lists: Lists): i32 {
  return lists.entries;
}
