// A geometry for each row, from any format, and its centroid as two columns.
import { fitsGlobe, isOnGlobe, partsOf, type GeoObject, type Parts } from "../../geo/geometry";
import { counted, indices } from "../text";
import type { Dialect, Places, Source, Table } from "./table";

export interface Located {
  count: number;
  /** As GeoJSON. It is called once for each row, in order. */
  geometry(row: number): unknown;
  /** Whether the file says that its coordinates are on a plane; `undefined` if it leaves that to their size. */
  projected: boolean | undefined;
  /** Where a geometry could not be read, why. */
  faults?: (string | undefined)[];
}

export interface Centroids extends Omit<Places, "columns"> {
  names: string[];
  /** Either coordinate, or NaN for a row without a place. */
  value(row: number, axis: number): number;
}

/** Most files hold only these, and reading them needs no parts. */
function isPlainPoint(geometry: unknown): geometry is { coordinates: number[] } {
  const { type, coordinates } = Object(geometry) as GeoObject;
  return (
    type === "Point" && Array.isArray(coordinates) && Number.isFinite(coordinates[0]) && Number.isFinite(coordinates[1])
  );
}

export async function centroidsOf(source: Source, dialect: Dialect, located: Located): Promise<Centroids> {
  const { count, geometry, faults = [] } = located;
  const points = new Float64Array(2 * count).fill(NaN);
  const shapes = new Map<number, Parts>();
  let fits = true;
  for (let row = 0; row < count; row++) {
    const found = geometry(row);
    if (isPlainPoint(found)) {
      points[2 * row] = found.coordinates[0];
      points[2 * row + 1] = found.coordinates[1];
      fits &&= isOnGlobe(found.coordinates);
    } else if (!faults[row]) {
      try {
        const parts = partsOf(found);
        shapes.set(row, parts);
        fits &&= fitsGlobe(parts);
      } catch (error) {
        faults[row] = (error as Error).message;
      }
    }
  }
  const projected = located.projected ?? !fits;
  if (projected && !dialect.metric) {
    const sign = located.projected ? "names a projected system" : "has coordinates that cannot be degrees";
    source.note(`${source.name} ${sign}, so distances are on a plane and in its own units.`);
  }
  const globe = fits && !projected && (dialect.metric ?? "haversine") === "haversine";
  let others = 0;
  if (shapes.size > 0) {
    const { centroidOf } = await import("../../geo/centroid");
    for (const [row, parts] of shapes) {
      points.set(centroidOf(parts, globe), 2 * row);
      if (parts.polygons.length === 0 && (parts.lines.length > 0 || parts.points.length > 1)) others++;
    }
  }
  const pointAt = (row: number): Parts => ({
    points: [[points[2 * row], points[2 * row + 1]]],
    lines: [],
    polygons: [],
  });
  if (others > 0)
    source.note(`${source.name}: ${counted(others, "row")} of lines or several points, each at its centroid.`);
  return {
    names: projected ? ["x", "y"] : ["longitude", "latitude"],
    value: (row, axis) => points[2 * row + axis],
    projected,
    globe,
    parts: (row) => (faults[row] ? null : (shapes.get(row) ?? pointAt(row))),
    fault: (row) => faults[row],
  };
}

/** The table with the centroids as two more columns, at `first` and after it. */
export function withCentroids<T extends Pick<Table, "names" | "cell" | "quick" | "stored">>(
  table: T,
  { names, value, ...places }: Centroids,
  first: number,
): T & { places: Places } {
  const isAxis = (column: number): boolean => column === first || column === first + 1;
  const own = (column: number): number => (column < first ? column : column - 2);
  const text = (number: number): string => (Number.isNaN(number) ? "" : String(number));
  const { stored } = table;
  return {
    ...table,
    names: table.names.toSpliced(first, 0, ...names),
    cell: (row, column) => (isAxis(column) ? text(value(row, column - first)) : table.cell(row, own(column))),
    quick: (row, column, mark) => (isAxis(column) ? value(row, column - first) : table.quick(row, own(column), mark)),
    stored: stored && ((row, column) => (isAxis(column) ? undefined : stored(row, own(column)))),
    places: { ...places, columns: indices(2).map((axis) => first + axis) },
  };
}
