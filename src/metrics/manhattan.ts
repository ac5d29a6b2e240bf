import { readRows } from "../common/coordinates";
import type { Metric } from "./metric";
import { type RowMetric, rowSpace } from "./row-space";

const distance: RowMetric["distance"] = (a, i, b, j, dimensions) => {
  let sum = 0;
  for (let t = 0; t < dimensions; t++) sum += Math.abs(a[i + t] - b[j + t]);
  return sum;
};

export const manhattan: Metric = (data) =>
  rowSpace({ name: "manhattan", norm: "manhattan", z: 1, read: readRows, distance }, data);
