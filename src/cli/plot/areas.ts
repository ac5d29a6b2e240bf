// Polygons, filled by cluster.
import type { Result } from "../../common/types";
import { centroidOf } from "../../geo/centroid";
import type { Polygon, Position } from "../../geo/geometry";
import { flattened, momentsOf, rewound } from "../../geo/rings";
import type { Job } from "../job";
import { areasOf } from "../job/neighbors";
import type { Picture } from "../spaces/space";
import { indices } from "../../io/text";
import { outlinesOf } from "../write/territories";
import type { Plane, Spot } from "./project";
import { element, path, round, type Box } from "./svg";

/** With more areas, their borders would hide the colors, and only the clusters' outlines are drawn. */
const MOST_AREAS = 10_000;
/** A vertex takes about 10 bytes of the file. */
const MOST_VERTICES = 90_000;
/** The view may leave out this share of the rows on each side, and there the rings under this share of all ground. */
const [FAR_ROWS, SPECK] = [0.005, 0.001];
const OUTLIER_FILL = "#d4d4d4";

export interface Drawing {
  picture: Picture;
  /** The polygons of each cluster, and last those of the outliers. */
  polygons: Polygon[][];
  /** Whether a row is among them, and so needs no dot. */
  isArea(row: number): boolean;
}

/** The map, if the rows are areas. */
export function drawingOf(job: Job, result: Result<unknown>): Drawing | null {
  const shapes = areasOf(job.rows);
  if (!shapes) return null;
  const { areas, globe } = shapes;
  const { labels, sizes, outliers } = result;
  const polygons =
    areas.length > MOST_AREAS ? outlinesOf(areas, globe, result) : Array.from(sizes, (): Polygon[] => []);
  if (areas.length <= MOST_AREAS) {
    labels.forEach((label, row) => areas[row].polygons.forEach((polygon) => polygons[label]?.push(polygon)));
  }
  polygons.push(outliers.flatMap((row) => areas[row].polygons));
  const isArea = (row: number): boolean => areas[row].polygons.length > 0 || !job.rows.places?.parts(row);
  const byCentroids = job.plan.columns.every((column, axis) => column === job.rows.places?.columns[axis]);
  const picture =
    byCentroids && job.plan.columns.length === 2 ? job.space.picture(result) : byPlace(job, result, globe);
  return { picture, polygons, isArea };
}

/** Clusters by other columns have no center on the map, and get their number amid their rows. */
function byPlace({ rows }: Job, { labels, sizes }: Result<unknown>, globe: boolean): Picture {
  const { columns = [], parts } = rows.places ?? {};
  const placed = indices(rows.count).filter((row) => parts?.(row));
  const point = (row: number): Position =>
    columns.map((column) => rows.quick(parts?.(row) ? row : placed[0], column, "."));
  const members = Array.from(sizes, (): Position[] => []);
  for (const row of placed) members[labels[row]]?.push(point(row));
  const centers = members.map((points) =>
    points.length ? centroidOf({ points, lines: [], polygons: [] }, globe) : point(0),
  );
  return { axes: columns.map((column) => rows.names[column]), globe, point, centers };
}

/** The rings of each cluster on the plane. Holes wind the other way, so one path can hold all. */
export function ringsOn(plane: Plane, { polygons }: Drawing): Spot[][][] {
  return polygons.map((list) =>
    list.flatMap((polygon) =>
      rewound(plane.wraps ? polygon.map(flattened) : polygon).map((ring) => {
        // A ring moves as a whole to its side of the map's cut.
        const middle = ring.reduce((sum, [x]) => sum + x, 0) / ring.length;
        const shift = plane.place([middle, 0], 0)[0] - middle;
        return ring.map(([x, y]): Spot => [x + shift, y]);
      }),
    ),
  );
}

/** The vertices that the view has to hold. Specks of land far from most rows would squeeze the rest into a corner. */
export function inView(rings: Spot[][], spots: readonly Spot[]): Spot[] {
  const skipped = Math.floor(FAR_ROWS * spots.length);
  if (skipped === 0) return rings.flat();
  const ranges = [0, 1].map((axis) => {
    const values = Float64Array.from(spots, (spot) => spot[axis]).sort();
    return [values[skipped], values[spots.length - 1 - skipped]];
  });
  const isNear = (spot: Spot): boolean =>
    ranges.every(([low, high], axis) => Math.abs(spot[axis] - (low + high) / 2) <= 0.6 * (high - low));
  const sizes = rings.map((ring) => Math.abs(momentsOf(ring).area));
  const ground = sizes.reduce((sum, size) => sum + size, 0);
  return rings.filter((ring, at) => sizes[at] > SPECK * ground || isNear(ring[0])).flat();
}

export function filled(rings: Spot[][][], pixel: (spot: Spot) => Spot, colors: readonly string[], box: Box): string {
  let drawn = rings.map((list) => list.map((ring) => ring.map(pixel)));
  const count = (): number => drawn.flat().reduce((sum, ring) => sum + ring.length, 0);
  // Both sides of a border snap to the same points of the grid, so no gap opens between them.
  for (let step = 0.2; step === 0.2 || count() > MOST_VERTICES; step *= 2) {
    const snapped = (ring: Spot[]): Spot[] =>
      ring
        .map(([x, y]): Spot => [step * Math.round(x / step), step * Math.round(y / step)])
        .filter(([x, y], at, all) => x !== all[at - 1]?.[0] || y !== all[at - 1][1]);
    drawn = drawn.map((list) => list.map(snapped).filter((ring) => ring.length > 2));
  }
  const outline = (ring: Spot[]): string =>
    `M${ring.map(([x, y], at) => (at ? `${round(x - ring[at - 1][0])} ${round(y - ring[at - 1][1])}` : `${round(x)} ${round(y)}`)).join("l")}z`;
  const width = Math.min(1, Math.max(0.1, 8 / Math.sqrt(drawn.flat().length)));
  return element(
    // A nested picture cuts off what lies beyond it.
    "svg",
    {
      ...box,
      viewBox: `${box.x} ${box.y} ${box.width} ${box.height}`,
      stroke: "#fff",
      "stroke-width": width,
      "stroke-linejoin": "round",
    },
    drawn.map((list, cluster) => path(list.map(outline).join(""), { fill: colors[cluster] ?? OUTLIER_FILL })).join(""),
  );
}
