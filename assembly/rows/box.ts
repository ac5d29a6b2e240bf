import { Ints, Vec } from "../vec";
import { Activities } from "./activities";

/** How far a cluster's size may grow (+1) or shrink (-1): half as far as the shares allow with the members it has. */
function leeway(activities: Activities, j: i32, sign: i32): i32 {
  let room = <f64>activities.band.space.count;
  for (let row = 0, slot = j * activities.width; row < activities.width; row++, slot++) {
    const slope = <f64>sign * activities.offsets[row];
    if (slope == 0) continue;
    const limit = slope > 0 ? activities.highs[slot] : activities.lows[slot];
    room = min(room, max(0, (limit - activities.value(j, row)) / slope) * (row == activities.width - 1 ? 1 : 0.5));
  }
  return <i32>room;
}

/**
 * Writes limits for the transport's nodes around the activities' table, which keeps every row, such that all tables
 * within them do. The classes of a row share its room equally. With `sized`, the sizes stay as they are.
 */
export function writeBox(activities: Activities, lows: Ints, highs: Ints, sized: bool): void {
  const classes = activities.classes;
  const parts = Vec.create<f64>(activities.width);
  for (let at = 0; at < activities.starts[classes]; at++) parts[activities.rowsOf[at]] += 1;
  for (let j = 0; j <= activities.k; j++) {
    const smallest = max(0, activities.sizes[j] - (sized ? 0 : leeway(activities, j, -1)));
    const largest = activities.sizes[j] + (sized ? 0 : leeway(activities, j, 1));
    for (let c = 0, cell = j * classes; c < classes; c++, cell++) {
      const count = activities.table[cell];
      let down = <f64>(count - (classes > 1 ? 0 : smallest));
      let up = <f64>(largest - count);
      for (let at = activities.starts[c]; at < activities.starts[c + 1]; at++) {
        const row = activities.rowsOf[at];
        const slot = j * activities.width + row;
        const atSmallest = activities.offsets[row] * <f64>smallest;
        const atLargest = activities.offsets[row] * <f64>largest;
        const fewest = ceil(activities.lows[slot] - min(atSmallest, atLargest));
        const most = floor(activities.highs[slot] - max(atSmallest, atLargest));
        down = min(down, (activities.sums[slot] - fewest) / parts[row]);
        up = min(up, (most - activities.sums[slot]) / parts[row]);
      }
      lows[cell] = count - <i32>max(0, down);
      highs[cell] = count + <i32>max(0, up);
    }
    if (classes == 1) continue;
    lows[(activities.k + 1) * classes + j] = smallest;
    highs[(activities.k + 1) * classes + j] = largest;
  }
  parts.release();
}
