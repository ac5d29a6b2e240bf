import { invalid } from "../common/read";
import { type Coordinates, readRows } from "../common/coordinates";
import type { Metric } from "./metric";
import { type RowMetric, rowSpace } from "./row-space";

/** The square of a smaller coordinate could underflow. */
export const SHORTEST = 1e-100;

function read(data: unknown, name: string): Coordinates {
  const rows = readRows(data, name);
  const { count, dimensions, values } = rows;
  for (let i = 0; i < count; i++) {
    let t = 0;
    while (t < dimensions && Math.abs(values[i * dimensions + t]) < SHORTEST) t++;
    if (t === dimensions) {
      throw invalid(`Row ${i} of ${name} is a zero vector, which has no direction under "cosine". Drop the row.`);
    }
  }
  return rows;
}

/** The chord between the unit vectors, from their differences: 2 - 2 cos would lose small angles. */
const distance: RowMetric["distance"] = (a, i, b, j, dimensions) => {
  let squareA = 0;
  let squareB = 0;
  for (let t = 0; t < dimensions; t++) {
    squareA += a[i + t] * a[i + t];
    squareB += b[j + t] * b[j + t];
  }
  const scaleA = 1 / Math.sqrt(squareA);
  const scaleB = 1 / Math.sqrt(squareB);
  let sum = 0;
  for (let t = 0; t < dimensions; t++) {
    const gap = a[i + t] * scaleA - b[j + t] * scaleB;
    sum += gap * gap;
  }
  return Math.sqrt(sum);
};

export const cosine: Metric = (data) => rowSpace({ name: "cosine", norm: "chord", z: 2, read, distance }, data);
