import { create } from "../arena";
import { Ints, Vec } from "../vec";
import { Lists } from "./lists";

/**
 * The fewest columns that cover the rows. A row may stay uncovered while every quota that its class counts against has
 * room, which makes this a partial cover.
 */
@unmanaged
export class SetCover {
  rows: Lists;
  columns: Lists;
  /** The best cover so far. A dropped column that is chosen is forced. */
  chosen: Vec<bool>;
  classOf: Ints;
  /** The quotas of each class. */
  quotas: Lists;
  room: Ints;

  @inline mayLeave(row: i32): bool {
    return this.leastOver(row, this.room) > 0;
  }

  /** The least of some values per quota, among those of a row. */
  leastOver(row: i32, values: Ints): i32 {
    const own = this.quotas.of(this.classOf[row]);
    let least = i32.MAX_VALUE;
    for (let at = this.quotas.size(this.classOf[row]) - 1; at >= 0; at--) least = min(least, values[own[at]]);
    return least;
  }

  addOver(row: i32, values: Ints, change: i32): void {
    const own = this.quotas.of(this.classOf[row]);
    for (let at = this.quotas.size(this.classOf[row]) - 1; at >= 0; at--) values[own[at]] += change;
  }
}

/** Rows without a column are dropped, and use up room even where there is none. */
export function createSetCover(
  rows: Lists,
  columnCount: i32,
  chosen: Vec<bool>,
  classOf: Ints,
  quotas: Lists,
  room: Ints,
): SetCover {
  const cover = create<SetCover>();
  cover.rows = rows;
  cover.columns = Lists.create(columnCount);
  cover.columns.count = columnCount;
  cover.chosen = chosen;
  cover.classOf = classOf;
  cover.quotas = quotas;
  cover.room = room;
  for (let row = 0; row < rows.count; row++) {
    if (rows.size(row) > 0) continue;
    rows.dropped[row] = true;
    cover.addOver(row, room, -1);
  }
  return cover;
}

export function coverColumns(cover: SetCover): Lists {
  return cover.columns;
}

/** From lists end to end, each followed by -1. */
export function createLists(count: i32, items: Ints): Lists {
  const lists = Lists.create(count);
  for (let at = 0; lists.count < count; at++) {
    if (items[at] < 0) lists.close();
    else lists.push(items[at]);
  }
  return lists;
}
