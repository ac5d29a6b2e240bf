// A column of well-known text (OGC 06-103r4), with PostGIS's prefix `SRID=4326;`.
import { isProjected } from "../../geo/geometry";
import { indices, list, quote, refuse, spread } from "../text";
import { isMissing, isWkt } from "../text/spelling";
import { centroidsOf, withCentroids } from "./places";
import { freshName, type Dialect, type Table } from "./table";

const TYPES = ["Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection"];
const SRID = /^\s*SRID=(\d+);/i;
const MOST_NESTED = 20;

/** The GeoJSON geometry, whose nesting is checked later; `undefined` if the text is not well-known text. */
function parseWkt(text: string): unknown {
  const tokens =
    text
      .replace(SRID, "")
      .toUpperCase()
      .match(/[(),]|[^\s(),]+/g) ?? [];
  let at = 0;
  let sound = true;
  const take = (token: string): boolean => tokens[at] === token && ++at > 0;
  function group<T>(depth: number, item: () => T): T[] {
    if (take("EMPTY")) return [];
    const items: T[] = [];
    sound &&= depth < MOST_NESTED && take("(");
    while (sound && (items.length === 0 || take(","))) items.push(item());
    sound &&= take(")");
    return items;
  }
  function geometry(depth: number): unknown {
    const [, word, suffix] = /^(.*?)(ZM|Z|M|)$/.exec(tokens[at++] ?? "") ?? [];
    const type = TYPES.find((name) => name.toUpperCase() === word);
    const measured = (suffix || ["Z", "M", "ZM"].find(take)) === "M";
    sound &&= type !== undefined;
    if (type === "GeometryCollection") return { type, geometries: group(depth, () => geometry(depth + 1)) };
    function nested(level: number): unknown[] {
      if (tokens[at] === "(" || tokens[at] === "EMPTY") return group(level, () => nested(level + 1));
      const position: number[] = [];
      while (/^[-+.\d]/.test(tokens[at] ?? "")) position.push(Number(tokens[at++]));
      sound &&= position.length >= 2 && position.length <= 4;
      return position.slice(0, measured ? 2 : 3);
    }
    const items = group(depth, () => nested(depth + 1));
    sound &&= type !== "Point" || items.length <= 1;
    // The points of a MULTIPOINT may each have brackets.
    return {
      type,
      coordinates: type === "Point" ? items.flat() : type === "MultiPoint" ? items.map((p) => p.flat()) : items,
    };
  }
  const found = geometry(0);
  return sound && at === tokens.length ? found : undefined;
}

/** Those among these columns that hold geometries. */
export function wktColumns(table: Table, among: readonly number[]): number[] {
  const rows = spread(table.count, 20);
  return among.filter((column) => {
    if (table.places || !Number.isNaN(table.quick(0, column, "."))) return false;
    const cells = rows.map((row) => table.cell(row, column)).filter((cell) => !isMissing(cell));
    return cells.length > 0 && 2 * cells.filter(isWkt).length >= cells.length;
  });
}

/** The table with the centroids of the geometries in column `text` as its last columns. */
export async function withWkt(table: Table, text: number, dialect: Dialect): Promise<Table> {
  const codes = new Set<string>();
  const faults: string[] = [];
  const geometries = indices(table.count).map((row) => {
    const cell = table.cell(row, text);
    if (isMissing(cell)) return null;
    const [, code = "0"] = SRID.exec(cell) ?? [];
    if (code !== "0") codes.add(code);
    const parsed = parseWkt(cell);
    if (!parsed) faults[row] = `has ${quote(cell)}, which is not the well-known text of points, lines or polygons`;
    return parsed;
  });
  if (codes.size > 1) refuse(`${table.source.name} mixes the SRIDs ${list([...codes])}. Convert the rows to one.`);
  const crs = { type: "name", properties: { name: `urn:ogc:def:crs:EPSG::${[...codes][0]}` } };
  const projected = isProjected(crs) || undefined;
  const geometry = (row: number): unknown => geometries[row];
  const centroids = await centroidsOf(table.source, dialect, { count: table.count, geometry, projected, faults });
  const names = centroids.names.map((name) => freshName(table.names, name));
  return withCentroids(
    table,
    {
      ...centroids,
      names,
      text,
      geometry,
      crs: codes.size > 0 && centroids.projected ? JSON.stringify(crs) : undefined,
    },
    table.names.length,
  );
}
