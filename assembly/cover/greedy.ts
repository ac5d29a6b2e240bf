// Completes the chosen columns to a cover, always by the column that covers the most (Chvátal, 1979).
import { create } from "../arena";
import { Ints, Vec } from "../vec";
import { Selection } from "./selection";

@unmanaged
export class Greedy {
  selection: Selection;
  /** Per quota: its room less its uncovered rows. The cover is complete once none is negative. */
  slack: Ints;
  /** Buckets by gain, as linked lists of columns plus one. Gains only fall, so a column is moved when it is met. */
  firsts: Ints;
  nexts: Ints;
  top: i32;

  file(column: i32, gain: i32): void {
    this.nexts[column] = this.firsts[gain];
    this.firsts[gain] = column + 1;
    this.top = max(this.top, gain);
  }

  /** Whether a column covers a row of a quota that is still exceeded. */
  helps(column: i32): bool {
    const cover = this.selection.cover;
    const rows = cover.columns.of(column);
    for (let at = 0; at < cover.columns.size(column); at++, this.selection.work += 3) {
      if (this.selection.counts[rows[at]] == 0 && cover.leastOver(rows[at], this.slack) < 0) return true;
    }
    return false;
  }

  take(column: i32): void {
    const cover = this.selection.cover;
    const rows = cover.columns.of(column);
    for (let at = 0; at < cover.columns.size(column); at++) {
      if (this.selection.counts[rows[at]] == 0) cover.addOver(rows[at], this.slack, 1);
    }
    this.selection.add(column);
    cover.chosen[column] = true;
  }
}

export function createGreedy(selection: Selection, quotaCount: i32): Greedy {
  const cover = selection.cover;
  const greedy = create<Greedy>();
  greedy.selection = selection;
  greedy.slack = Vec.create<i32>(quotaCount);
  for (let quota = 0; quota < quotaCount; quota++) greedy.slack[quota] = max(0, cover.room[quota]);
  for (let at = 0; at < selection.uncovered.size; at++) cover.addOver(selection.uncovered.items[at], greedy.slack, -1);
  // The columns that are chosen already come before any gain.
  const first = cover.rows.count + 1;
  greedy.firsts = Vec.create<i32>(first + 1);
  greedy.nexts = Vec.create<i32>(cover.columns.count);
  for (let column = 0; column < cover.columns.count; column++) {
    if (!cover.columns.dropped[column]) greedy.file(column, cover.chosen[column] ? first : cover.columns.size(column));
  }
  return greedy;
}

/** Goes on for about `work`, and returns whether it is done. */
export function runGreedy(greedy: Greedy, work: f64): bool {
  const selection = greedy.selection;
  for (const stop = selection.work + work; greedy.top > 0 && selection.work < stop; selection.work += 5) {
    const column = greedy.firsts[greedy.top] - 1;
    if (column < 0) {
      greedy.top--;
      continue;
    }
    greedy.firsts[greedy.top] = greedy.nexts[column];
    const gain = <i32>selection.scores[column];
    if (selection.cover.chosen[column]) greedy.take(column);
    else if (gain < greedy.top) greedy.file(column, gain);
    else if (greedy.helps(column)) greedy.take(column);
  }
  return greedy.top == 0;
}
