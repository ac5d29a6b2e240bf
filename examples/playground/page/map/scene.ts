// The points and their shapes on a plane, projected once. They fit a box around 0, and y points down.
import { geoAzimuthalEqualArea, geoCentroid, geoDistance, geoEqualEarth, type GeoProjection } from "d3-geo";
import { coordinatesOf, type Points } from "../data/points";
import { extent, indices } from "../common/lists";
import { middleMeridian, piecesOf } from "./seam";

export type Spot = [x: number, y: number];

export interface Area {
  path: Path2D;
  box: { x: [number, number]; y: [number, number] };
}

export interface Scene {
  points: Points;
  /** x and y of each point in turn. */
  spots: Float64Array;
  /** For each point that has polygons. */
  areas: (Area | undefined)[];
  width: number;
  height: number;
  /** Of a row of the data, or a center. */
  place(coordinates: ArrayLike<number>): Spot;
  /** On the globe: the projection, and how far the points reach from their middle, in radians. */
  globe: { projection: GeoProjection; reach: number } | null;
  /** Off it: the value of a column at a place along its axis. */
  valueAt(axis: number, at: number): number;
}

/** The longer side of the box. */
export const SIDE = 1000;
/** Past this, a map around the middle bends too much, and the whole world is shown. */
const WIDEST_REGION = 1.2;
/** Where one column spans so many times the other, one scale for both would show a line. */
const MOST_OBLONG = 6;
const LEAST_SPAN = 1e-12;

function ringsOf(shape: unknown): number[][][] {
  const { type, coordinates, geometries = [] } = Object(shape);
  if (type === "Polygon") return coordinates;
  return type === "MultiPolygon" ? coordinates.flat() : geometries.flatMap(ringsOf);
}

function globeOf(points: Points): NonNullable<Scene["globe"]> {
  const n = points.rows.length;
  const taken = Math.min(n, 2000);
  const coordinates = indices(taken).map((at) => [...coordinatesOf(points, Math.floor((at * n) / taken))] as Spot);
  const middle = geoCentroid({ type: "MultiPoint", coordinates });
  const [, reach] = extent(coordinates.map((spot) => geoDistance(spot, middle)));
  const local = reach >= 0 && reach < WIDEST_REGION;
  const projection = local
    ? geoAzimuthalEqualArea().rotate([-middle[0], -middle[1]])
    : geoEqualEarth().rotate([-middleMeridian(coordinates.map(([longitude]) => longitude)), 0]);
  return { projection: projection.scale(1).translate([0, 0]), reach: local ? reach : Math.PI };
}

function areaOf(rings: Spot[][]): Area | undefined {
  if (rings.length === 0) return undefined;
  const path = new Path2D();
  for (const ring of rings) ring.forEach(([x, y], at) => (at ? path.lineTo(x, y) : path.moveTo(x, y)));
  const flat = rings.flat(2);
  return { path, box: { x: extent(flat, 0, 2), y: extent(flat, 1, 2) } };
}

export function sceneOf(points: Points): Scene {
  const globe = points.globe ? globeOf(points) : null;
  const project = (row: ArrayLike<number>): Spot =>
    globe ? (globe.projection([row[0], row[1]]) as Spot) : [row[0], -(row[1] ?? 0)];
  const spots = new Float64Array(2 * points.rows.length);
  points.rows.forEach((_, point) => spots.set(project(coordinatesOf(points, point)), 2 * point));
  const outline = (ring: number[][]): Spot[][] =>
    globe?.reach === Math.PI ? piecesOf(ring, globe.projection) : [ring.map(project)];
  const outlines = (points.shapes ?? []).map((shape) => ringsOf(shape).flatMap(outline));

  const corners = outlines.flat(3);
  const sides = [0, 1].map((axis) =>
    extent([...extent(spots, axis, 2), ...(corners.length ? extent(corners, axis, 2) : [])]),
  );
  const middle = sides.map(([from, to]) => (from + to) / 2);
  const spans = sides.map(([from, to]) => to - from);
  const longest = Math.max(...spans) > LEAST_SPAN ? Math.max(...spans) : globe ? 0.01 : 1;
  const stretch =
    !globe && !points.shapes && spans.every((span) => span > 0) && longest > MOST_OBLONG * Math.min(...spans);
  const scales = stretch ? [SIDE / spans[0], (0.7 * SIDE) / spans[1]] : [SIDE / longest, SIDE / longest];
  const fit = (value: number, axis: number): number => (value - middle[axis]) * scales[axis];

  spots.forEach((value, at) => (spots[at] = fit(value, at % 2)));
  globe?.projection.scale(scales[0]).translate([fit(0, 0), fit(0, 1)]);
  return {
    points,
    spots,
    areas: outlines.map((rings) => areaOf(rings.map((ring) => ring.map((spot) => spot.map(fit) as Spot)))),
    width: Math.max(spans[0] * scales[0], SIDE / 10),
    height: Math.max(spans[1] * scales[1], SIDE / 10),
    place: (row) => (globe ? project(row) : (project(row).map(fit) as Spot)),
    globe,
    valueAt: (axis, at) => (axis ? -1 : 1) * (at / scales[axis] + middle[axis]) * (points.divisors[axis] ?? 1),
  };
}
