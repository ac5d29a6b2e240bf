import { ClusterError } from "../common/errors";
import { enforceLimit, MAX_MATRIX } from "../common/limits";
import type { Geometry } from "../model/problem";
import { readItems, readRow } from "../common/coordinates";
import { isDistance, refuseDistance, WITHOUT_COORDINATES } from "./given";
import type { Metric } from "./metric";

/** The first column from `from` on that does not hold a number from 0 to `longest`, or -1. The one hot loop. */
function firstOutside(row: ArrayLike<unknown>, from: number, longest: number): number {
  for (let j = from, columns = row.length; j < columns; j++) {
    const value = row[j];
    if (!(typeof value === "number" && value >= 0 && value <= longest)) return j;
  }
  return -1;
}

function checkMatrix(table: readonly unknown[]): Pick<Geometry, "longest" | "mayForbid"> {
  const columns = readRow(table, 0, "data").length;
  const what = `${table.length} rows times ${columns} columns`;
  enforceLimit(table.length * columns, MAX_MATRIX, what, "Keep fewer columns, or give a metric function.");
  let longest = 0;
  let mayForbid = false;
  for (let i = 0; i < table.length; i++) {
    const row = readRow(table, i, "data");
    for (let j = firstOutside(row, 0, longest); j >= 0; j = firstOutside(row, j + 1, longest)) {
      const value = row[j];
      if (!isDistance(value)) refuseDistance(value, `The distance in row ${i}, column ${j} of data`);
      if (value === Infinity) mayForbid = true;
      else longest = value;
    }
  }
  return { longest, mayForbid };
}

export const precomputed: Metric = (data) => {
  const table = Array.from(readItems(data, "data"), (row) => (typeof row === "number" ? [row] : row));
  const extent = checkMatrix(table);
  const matrix = table as ArrayLike<number>[];
  const square = matrix[0].length === matrix.length;
  return {
    n: matrix.length,
    z: 1,
    geometry(candidates) {
      if (candidates !== undefined && !(candidates === "points" && square)) {
        throw new ClusterError(
          "unsupported",
          'candidates does not combine with "precomputed", whose candidates are the columns. Leave candidates out.',
        );
      }
      return {
        ...WITHOUT_COORDINATES,
        ...extent,
        metric: "precomputed",
        matrix,
        candidateCount: matrix[0].length,
        candidatesArePoints: square && matrix.every((row, i) => row[i] === 0),
        distance: (point, center) => matrix[point][center as number],
        present: (center) => center,
      };
    },
  };
};
