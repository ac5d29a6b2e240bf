import { Random } from "../../common/random";
import { widestGap } from "../../geo/rings";
import type { Picture } from "../spaces/space";
import { indices, spread } from "../../io/text";

export type Spot = [x: number, y: number];

/** Points and centers on a plane. */
export interface Plane {
  titles: [string, string];
  place(vector: ArrayLike<number>, row: number): Spot;
  /** How long a unit of x is, in units of y; `null` where the axes do not compare. */
  aspect: number | null;
  /** Whether x is a longitude, which may run past 180. */
  wraps?: boolean;
}

/** `members` are the rows in clusters: outliers must not turn the view towards themselves. */
export function project(picture: Picture, members: readonly number[]): Plane {
  const { axes } = picture;
  const sample = spread(members.length, Math.min(20_000, Math.ceil(2e6 / axes.length))).map((at) =>
    picture.point(members[at]),
  );
  if (picture.globe) return map(picture, sample);
  const title = (axis: number): string => (picture.of === "the distances" ? `distance to ${axes[axis]}` : axes[axis]);
  if (axes.length === 1)
    return { titles: [title(0), "row"], place: (vector, row) => [vector[0], row + 1], aspect: null };
  if (axes.length === 2) return { titles: [title(0), title(1)], place: (vector) => [vector[0], vector[1]], aspect: 1 };
  return components(sample, picture.of ?? `${axes.length} columns`);
}

/** In degrees. For a narrower gap between the places, the familiar map is not given up. */
const LEAST_GAP = 60;

/** Equirectangular, cut at the widest gap in longitude so that a region across the date line stays whole. */
function map({ axes }: Picture, sample: ArrayLike<number>[]): Plane {
  const longitudes = sample.map((point) => point[0]);
  const { width, end } = widestGap(longitudes, LEAST_GAP);
  const cut = end - width / 2;
  const east = (longitude: number): number => ((((longitude - cut) % 360) + 360) % 360) + cut;
  const latitude = sample.reduce((sum, point) => sum + point[1], 0) / sample.length;
  const aspect = Math.max(0.1, Math.cos((latitude * Math.PI) / 180));
  return { titles: [axes[0], axes[1]], place: (vector) => [east(vector[0]), vector[1]], aspect, wraps: true };
}

function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

/** The first two principal components, by power iteration. */
function components(sample: ArrayLike<number>[], of: string): Plane {
  const axes = indices(sample[0].length);
  const mean = axes.map((axis) => sample.reduce((sum, point) => sum + point[axis], 0) / sample.length);
  const rows = sample.map((point) => Float64Array.from(point, (value, axis) => value - mean[axis]));
  const total = rows.reduce((sum, row) => sum + dot(row, row), 0) || 1;
  const random = new Random(0);
  const found = [0, 1].map(() => {
    let direction = Float64Array.from(axes, () => random.fraction() - 0.5);
    for (let round = 0; round < 40; round++) {
      const next = new Float64Array(axes.length);
      for (const row of rows) {
        const along = dot(row, direction) / total;
        for (let axis = 0; axis < next.length; axis++) next[axis] += along * row[axis];
      }
      // What is left of flat data is rounding noise.
      const length = Math.sqrt(dot(next, next));
      direction = next.map((value) => (length > 1e-20 ? value / length : 0));
    }
    let variance = 0;
    for (const row of rows) {
      const along = dot(row, direction);
      variance += along * along;
      for (let axis = 0; axis < row.length; axis++) row[axis] -= along * direction[axis];
    }
    return { direction, offset: dot(mean, direction), share: Math.round((100 * variance) / total) };
  });
  const title = (at: number): string => `principal component ${at + 1} of ${of} (${found[at].share}% of the variance)`;
  const along = (vector: ArrayLike<number>, at: number): number => dot(vector, found[at].direction) - found[at].offset;
  return { titles: [title(0), title(1)], place: (vector) => [along(vector, 0), along(vector, 1)], aspect: 1 };
}
