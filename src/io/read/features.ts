// GeoJSON features as a table, whichever format they came in.
import type { GeoObject } from "../../geo/geometry";
import { Fields } from "./fields";
import { centroidsOf, withCentroids } from "./places";
import { freshName, type Added, type Dialect, type Source, type Table } from "./table";

export interface Layer {
  count: number;
  /** Called once for each row, in order. */
  feature(row: number): GeoObject;
  projected: boolean | undefined;
  /** The `crs` member, as JSON. */
  crs?: string;
}

/** The centroid's columns come first. */
export async function featureCells(
  source: Source,
  dialect: Dialect,
  { count, feature, projected, crs }: Layer,
): Promise<Pick<Table, "names" | "count" | "cell" | "quick" | "places">> {
  const fields = new Fields(source.name, count);
  const isQuoted = (value: unknown): boolean => typeof value === "string" && value.trim() !== "";
  /** Stores the other members on the way. */
  function geometryOf(row: number): unknown {
    const { id, geometry, properties } = feature(row);
    const { type, coordinates } = Object(geometry) as GeoObject;
    const position: unknown[] = type === "Point" && Array.isArray(coordinates) ? coordinates : [];
    if (position.length > 2) fields.store(row, "geometry.altitude", position[2]);
    if (id !== undefined) fields.store(row, "feature.id", id);
    fields.store(row, "", properties ?? {});
    // Some programs write a point's numbers in quotes.
    if (!position.some(isQuoted)) return geometry;
    return { type, coordinates: position.map((value) => (isQuoted(value) ? Number(value) : value)) };
  }
  const centroids = await centroidsOf(source, dialect, { count, geometry: geometryOf, projected });
  const cells = fields.cells();
  const isOwn = (name: string): boolean => centroids.names.includes(name.toLowerCase());
  if (centroids.projected && cells.names.some(isOwn)) centroids.names = ["geometry.x", "geometry.y"];
  const names = cells.names.map((name) => (isOwn(name) ? `properties.${name}` : name));
  return withCentroids({ ...cells, names }, { ...centroids, crs }, 0);
}

/** The JSON keys of added columns. None replaces a member that holds nested values. */
export function keysFor(names: readonly string[], added: readonly Added[]): string[] {
  const taken = names.map((path) => path.split(".")[0]);
  return added.map(({ name }) => freshName(taken, name));
}

export const collectionStart = (crs?: string): string =>
  `{"type":"FeatureCollection",${crs ? `"crs":${crs},` : ""}"features":[\n`;

/** Features that have no GeoJSON text of their own, and are written as a FeatureCollection. */
export async function featureTable(
  source: Source,
  dialect: Dialect,
  features: GeoObject[],
  system: Pick<Layer, "projected" | "crs">,
): Promise<Table> {
  const cells = await featureCells(source, dialect, {
    ...system,
    count: features.length,
    feature: (row) => features[row],
  });
  return {
    ...cells,
    source,
    format: "geojson",
    delimiter: "",
    decimal: dialect.decimal,
    named: true,
    place: (row) => `feature ${row + 1}`,
    *labelled(added, format) {
      const keys = keysFor(cells.names, added);
      const [open, close] = format === "json" ? ["[\n", "\n]\n"] : [collectionStart(system.crs), "\n]}\n"];
      for (const [row, feature] of features.entries()) {
        const values = Object.fromEntries(added.map(({ value }, at) => [keys[at], value(row)]));
        const line = JSON.stringify({ ...feature, properties: { ...Object(feature.properties), ...values } });
        yield format === "jsonl" ? `${line}\n` : (row ? ",\n" : open) + line;
      }
      if (format !== "jsonl") yield close;
    },
  };
}
