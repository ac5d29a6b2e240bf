import { readRows } from "../common/coordinates";
import type { Metric } from "./metric";
import { type RowMetric, rowSpace } from "./row-space";

const distance: RowMetric["distance"] = (a, i, b, j, dimensions) => {
  let sum = 0;
  for (let t = 0; t < dimensions; t++) {
    const gap = a[i + t] - b[j + t];
    sum += gap * gap;
  }
  return Math.sqrt(sum);
};

export const euclidean: Metric = (data) =>
  rowSpace({ name: "euclidean", norm: "euclidean", z: 2, read: readRows, distance }, data);
