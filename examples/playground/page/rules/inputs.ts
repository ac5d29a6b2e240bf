// What the rules need of the table besides coordinates. Each is worked out once, since sliders ask many times a second.
import { fromGeoJSON } from "kcorral/geo";
import { Complaint } from "../common/complaint";
import { coordinatesOf, rowName, type Points } from "../data/points";
import { readingComplaint } from "../data/reading";
import { quoted, whole } from "../common/format";
import { extent, indices } from "../common/lists";

export interface Groups {
  labels: string[];
  /** Each group's share of all points, the largest first. */
  shares: [label: string, share: number][];
}

/** A column with more values is rather a name than a group. */
const MOST_GROUPS = 100;
const KM_PER_DEGREE = 111;

function cached<T>(make: (points: Points, column: number) => T): (points: Points, column?: number) => T {
  const known = new WeakMap<Points, T[]>();
  return (points, column = 0) => {
    if (!known.has(points)) known.set(points, []);
    return ((known.get(points) as T[])[column] ??= make(points, column));
  };
}

export const demandsIn = cached(({ table, rows }, column) => {
  let values: Float64Array;
  try {
    ({ values } = table.numbers([column], { lenient: true }));
  } catch (error) {
    throw readingComplaint(error);
  }
  const bad = rows.find((row) => !(values[row] >= 0));
  if (bad === undefined) return Float64Array.from(rows, (row) => values[row]);
  const cell = table.cell(bad, column);
  throw new Complaint(
    `A load is a number of at least 0, but in ${rowName(table, bad)}, ${quoted(table.names[column])} is ` +
      `${cell ? quoted(cell) : "empty"}. Correct the file, or choose another column.`,
  );
});

export const groupsIn = cached(({ table, rows }, column): Groups => {
  const labels = rows.map((row) => table.cell(row, column) || "(empty)");
  const counts = new Map<string, number>();
  for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + 1);
  if (counts.size > MOST_GROUPS) {
    const name = quoted(table.names[column]);
    throw new Complaint(
      `${name} has ${whole(counts.size)} values. To mix evenly, choose a column with at most ${MOST_GROUPS}.`,
    );
  }
  const shares = [...counts].map(([label, count]): [string, number] => [label, count / rows.length]);
  return { labels, shares: shares.sort((a, b) => b[1] - a[1]) };
});

/** By shared borders, or for points by who is next to whom in the picture. */
export const neighborsOf = cached((points) => {
  const { shapes, globe, rows } = points;
  const spot = (point: number): object => {
    const [x, y = 0] = coordinatesOf(points, point);
    return { type: "Point", coordinates: [x, y] };
  };
  const features = (shapes ?? indices(rows.length).map(spot)).map((geometry) => ({ type: "Feature", geometry }));
  return fromGeoJSON({ type: "FeatureCollection", features }, { planar: !globe }).neighbors;
});

/** Roughly the distance across all points. */
export const spanOf = cached(({ data: { values, dimensions }, globe }) => {
  const sides = indices(dimensions).map((axis) => extent(values, axis, dimensions));
  return Math.sqrt(sides.reduce((all, [from, to]) => all + (to - from) ** 2, 0)) * (globe ? KM_PER_DEGREE : 1);
});
