// Splits the chosen columns into parts that share no row, by breadth-first search.
import { create } from "../arena";
import { Ints, Vec } from "../vec";
import { Lists } from "./lists";
import { SetCover } from "./set-cover";

@unmanaged
export class Components {
  cover: SetCover;
  /** The chosen columns of each. */
  parts: Lists;
  /** Quotas with room tie all rows together. */
  tied: bool;
  queue: Ints;
  queued: i32;
  visited: i32;
  rowSeen: Vec<bool>;
  columnSeen: Vec<bool>;

  enqueue(row: i32): void {
    if (this.rowSeen[row]) return;
    this.rowSeen[row] = true;
    this.queue[this.queued++] = row;
  }
}

export function createComponents(cover: SetCover): Components {
  const rows = cover.rows;
  const components = create<Components>();
  components.cover = cover;
  components.parts = Lists.create(rows.count);
  components.queue = Vec.create<i32>(rows.count);
  components.rowSeen = Vec.create<bool>(rows.count);
  components.columnSeen = Vec.create<bool>(cover.columns.count);
  for (let row = 0; row < rows.count && !components.tied; row++) {
    components.tied = !rows.dropped[row] && cover.mayLeave(row);
  }
  return components;
}

/** A pass over the rows. */
export function findComponents(components: Components, from: i32, work: f64): i32 {
  const rows = components.cover.rows;
  const columns = components.cover.columns;
  const parts = components.parts;
  for (; from < rows.count && work > 0; work -= 3) {
    if (!rows.dropped[from]) components.enqueue(from);
    if (components.visited == components.queued) {
      from++;
      if (parts.pending > 0 && (!components.tied || from == rows.count)) parts.close();
      continue;
    }
    const row = components.queue[components.visited++];
    for (let at = 0; at < rows.size(row); at++, work -= 2) {
      const column = rows.of(row)[at];
      if (components.columnSeen[column]) continue;
      components.columnSeen[column] = true;
      if (components.cover.chosen[column]) parts.push(column);
      for (let other = 0; other < columns.size(column); other++) components.enqueue(columns.of(column)[other]);
      work -= 2 * columns.size(column);
    }
  }
  return from;
}
