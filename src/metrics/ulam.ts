import { invalid, show } from "../common/read";
import { type Coordinates, checkCoordinateCount, readItems, readRow } from "../common/coordinates";
import { ulamDistance } from "../wasm/ulam";
import type { Metric } from "./metric";
import { type RowMetric, rowSpace } from "./row-space";
import { bestOrdering } from "./ulam-center";

/** An item's code is its position in the first row. */
function codesOf(data: unknown): Map<unknown, number> {
  const items = Array.from(readRow(readItems(data, "data"), 0, "data"));
  for (const item of items) {
    if (typeof item !== "string" && !Number.isFinite(item)) {
      throw invalid(`Row 0 of data holds ${show(item)}, but "ulam" orders numbers or strings.`);
    }
  }
  return new Map([...new Set(items)].map((item, code) => [item, code]));
}

function encode(data: unknown, name: string, codes: ReadonlyMap<unknown, number>): Coordinates {
  const table = readItems(data, name);
  const count = table.length;
  const dimensions = readRow(table, 0, name).length;
  checkCoordinateCount(count, dimensions, name);
  const values = new Float64Array(count * dimensions);
  const lastRow = new Int32Array(codes.size).fill(-1);
  for (let i = 0; i < count; i++) {
    const row = readRow(table, i, name);
    for (let t = 0; t < dimensions; t++) {
      const code = codes.get(row[t]);
      if (code === undefined || lastRow[code] === i) {
        const fault = code === undefined ? ", which row 0 of data does not" : " twice";
        throw invalid(`Row ${i} of ${name} holds ${show(row[t])}${fault}. "ulam" needs orderings of the same items.`);
      }
      lastRow[code] = i;
      values[i * dimensions + t] = code;
    }
  }
  return { count, dimensions, values };
}

export const ulam: Metric = (data) => {
  const codes = codesOf(data);
  const items = [...codes.keys()];
  const points = encode(data, "data", codes);
  const metric: RowMetric = {
    name: "ulam",
    norm: null,
    z: 1,
    read: (rows, name) => encode(rows, name, codes),
    distance: ulamDistance,
    present: (row) => Array.from(row, (code) => items[code]),
    bestCenter: (members, start, random) => bestOrdering(points, members, start, random),
  };
  return rowSpace(metric, data, points);
};
