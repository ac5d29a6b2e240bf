import type { Clock } from "../common/clock";
import type { Steps } from "../common/steps";
import { Core } from "./core";

const ENTRIES_PER_PAUSE = 2e6;

/** Whether a table of distances between two sets extends to a metric on both. False too if the time runs out. */
export function extendsToMetric(
  rows: number,
  columns: number,
  distance: (row: number, column: number) => number,
  clock: Clock,
): Steps<boolean> {
  // The condition is the same for the transpose, and the work is quadratic in the rows.
  if (rows > columns) return extendsToMetric(columns, rows, (row, column) => distance(column, row), clock);
  return Core.use(function* (core) {
    const width = columns + (columns % 2);
    const stride = Math.ceil(ENTRIES_PER_PAUSE / width);
    const matrix = core.doubles(rows * width);
    for (let row = 0; row < rows; row++) {
      const entries = Float64Array.from({ length: width }, (_, column) => distance(row, column % columns));
      if (entries.includes(Infinity)) return false;
      matrix.view.set(entries, row * width);
      for (let from = 0; from < row; from += stride) {
        if (!core.kernels.rowsAreMetric(matrix.pointer, width, row, from, Math.min(row, from + stride))) return false;
        yield;
        if (clock.expired) return false;
      }
    }
    return true;
  });
}
