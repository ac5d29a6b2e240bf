// GeoJSON (RFC 7946), checked and taken apart.
import { ClusterError } from "../common/errors";

export type Position = number[];
export type Ring = Position[];
/** An outer ring, then its holes. */
export type Polygon = Ring[];

/** A geometry of any type, as its points, lines and polygons. */
export interface Parts {
  points: Position[];
  lines: Position[][];
  polygons: Polygon[];
}

/** Any GeoJSON object, before it is checked. */
export interface GeoObject {
  type?: unknown;
  id?: unknown;
  crs?: unknown;
  properties?: unknown;
  coordinates?: unknown;
  geometry?: unknown;
  geometries?: unknown;
  features?: unknown;
}

const MOST_NESTED = 100;

export const isGeometryType = (type: unknown): type is string =>
  typeof type === "string" && /^((Multi)?(Point|LineString|Polygon)|GeometryCollection)$/.test(type);

function invalid(message: string): never {
  throw new ClusterError("invalid", message);
}

/** Throws a message that goes on from the name of the feature. */
export function partsOf(geometry: unknown): Parts {
  const parts: Parts = { points: [], lines: [], polygons: [] };
  function add(object: unknown, depth: number): void {
    const { type, coordinates, geometries } = Object(object) as GeoObject;
    if (!isGeometryType(type)) invalid(`has a geometry of type ${JSON.stringify(type)}, which GeoJSON does not have`);
    const listOf = (value: unknown): unknown[] =>
      Array.isArray(value) ? value : invalid(`has a ${type} whose lists are not nested as that type needs`);
    const position = (value: unknown): Position =>
      Number.isFinite(listOf(value)[0]) && Number.isFinite((value as Position)[1])
        ? (value as Position)
        : invalid(`has a ${type} with a position that is not two numbers`);
    function path(value: unknown, least: number): Position[] {
      listOf(value).forEach(position);
      const { length } = value as Position[];
      return length >= least ? (value as Position[]) : invalid(`has a ${type} with fewer than ${least} positions`);
    }
    if (type === "GeometryCollection") {
      if (depth > MOST_NESTED) invalid(`has collections nested more than ${MOST_NESTED} deep`);
      for (const member of listOf(geometries)) add(member, depth + 1);
      return;
    }
    for (const part of type.startsWith("Multi") ? listOf(coordinates) : [coordinates]) {
      if (listOf(part).length === 0) continue;
      if (type.endsWith("Point")) parts.points.push(position(part));
      else if (type.endsWith("LineString")) parts.lines.push(path(part, 2));
      else parts.polygons.push(listOf(part).map((ring) => path(ring, 3)));
    }
  }
  if (geometry !== null && geometry !== undefined) add(geometry, 0);
  return parts.points.length + parts.lines.length + parts.polygons.length > 0 ? parts : invalid("has no geometry");
}

/** The features of any GeoJSON object. A bare geometry gives one for each of its members. */
export function featuresOf(geojson: unknown): GeoObject[] {
  const { type, features, geometries, coordinates } = Object(geojson) as GeoObject;
  const feature = (geometry: unknown): GeoObject => ({ type: "Feature", geometry, properties: {} });
  const list = Array.isArray(geojson) ? geojson : type === "FeatureCollection" ? features : null;
  if (Array.isArray(list)) return list.map((item) => (isGeometryType(item?.type) ? feature(item) : Object(item)));
  if (type === "Feature") return [geojson as GeoObject];
  if (!isGeometryType(type)) invalid("The data is not GeoJSON. Give a FeatureCollection, a Feature or a geometry.");
  if (type === "GeometryCollection" && Array.isArray(geometries)) return geometries.map(feature);
  if (!type.startsWith("Multi") || !Array.isArray(coordinates)) return [feature({ type, coordinates, geometries })];
  return coordinates.map((part) => feature({ type: type.slice("Multi".length), coordinates: part }));
}

/** Points, lines and rings alike. */
export const pathsOf = ({ points, lines, polygons }: Parts): Position[][] => [points, ...lines, ...polygons.flat()];

/** Whether it can be a longitude and a latitude. Files often pass a pole by a rounding error. */
export const isOnGlobe = (position: Position): boolean =>
  Math.abs(position[0]) <= 360.001 && Math.abs(position[1]) <= 90.001;

export const fitsGlobe = (parts: Parts): boolean => pathsOf(parts).every((path) => path.every(isOnGlobe));

/** EPSG's geographic systems are mostly the codes from 4000 to 4999. */
const GEOGRAPHIC = /(CRS:?(84|83|27)h?|WGS.?84|\b4\d{3})$/i;
/** Ranges of codes in which EPSG and Esri have only projected systems. */
const PROJECTED = /\b(2\d{3}|3[0-7]\d\d|3857|(2\d|3[0-2]|5[34]|10[23])\d{3}|900913)$/;

/**
 * Whether the `crs` member, which GeoJSON had before RFC 7946, names a system that is not in degrees.
 * `undefined` where the name does not tell, as both kinds are found among the other codes.
 */
export function isProjected(crs: unknown): boolean | undefined {
  const { name, code } = Object(Object(crs).properties) as { name?: unknown; code?: unknown };
  const title = String(name ?? code ?? "CRS84");
  return GEOGRAPHIC.test(title) ? false : PROJECTED.test(title) || undefined;
}

/** The simplest geometry that has these parts. */
export function geometryOf({ points, lines, polygons }: Parts): { type: string } {
  const of = (type: string, list: unknown[]): { type: string; coordinates: unknown }[] =>
    list.length > 1
      ? [{ type: `Multi${type}`, coordinates: list }]
      : list.map((coordinates) => ({ type, coordinates }));
  const geometries = [...of("Point", points), ...of("LineString", lines), ...of("Polygon", polygons)];
  const collection = { type: "GeometryCollection", geometries };
  return geometries.length === 1 ? geometries[0] : collection;
}
