// `--contiguous` and `--neighbors`.
import type { Pair } from "../../geo/borders";
import type { Parts, Position } from "../../geo/geometry";
import type { Flags } from "../flags";
import { findGlobe } from "../../io/read/columns";
import { findColumns, type Table } from "../../io/read/table";
import { readNumbers, refuseGeometry } from "../../io/read/values";
import type { TableSpace } from "../spaces/space";
import { counted, indices, quote, refuse } from "../../io/text";

/** The geometries of these rows if any is a polygon, and whether they are on the globe. */
export function areasOf(rows: Table): { areas: Parts[]; globe: boolean } | null {
  const { places } = rows;
  if (!places || !indices(rows.count).some((row) => places.parts(row)?.polygons.length)) return null;
  const none: Parts = { points: [], lines: [], polygons: [] };
  return { areas: indices(rows.count).map((row) => places.parts(row) ?? none), globe: places.globe };
}

/** Where the rows are: by the coordinates if those are a place, else by any geometry or longitude and latitude. */
function positionsOf(rows: Table, space: TableSpace): { points: Position[]; globe: boolean } {
  const paired = (values: ArrayLike<number>, width: number): Position[] =>
    indices(rows.count).map((row) => [values[row * width], width > 1 ? values[row * width + 1] : 0]);
  const columns = space.onMap ? null : (findGlobe(rows, indices(rows.names.length)) ?? rows.places?.columns);
  if (columns) {
    const globe = columns === rows.places?.columns ? rows.places.globe : true;
    return { points: paired(readNumbers(rows, columns, { angles: true }), 2), globe };
  }
  const { data, metric } = space;
  if ("dimensions" in data && data.dimensions <= 2)
    return { points: paired(data.values, data.dimensions), globe: metric === "haversine" };
  return refuse(
    "--contiguous needs geometries, or at most two coordinates, to find neighbors. List them with --neighbors FILE.",
  );
}

function titleOf(rows: Table, row: number): string {
  const [column] = rows.names.filter((name) => /^name$/i.test(name)).length === 1 ? findColumns(rows, "name") : [];
  return column === undefined ? rows.place(row) : `${quote(rows.cell(row, column))} (${rows.place(row)})`;
}

/** The neighbors among the rows that take part: those that are `listed`, and with `--contiguous` those that touch. */
export async function findNeighbors(
  flags: Flags,
  rows: Table,
  space: TableSpace,
  listed: readonly ArrayLike<number>[] | undefined,
): Promise<readonly ArrayLike<number>[] | undefined> {
  const isRow = (row: number): boolean => Number.isInteger(row) && row >= 0 && row < rows.count;
  const isPair = (pair: unknown): boolean => Array.isArray(pair) && pair.length === 2 && pair.every(isRow);
  // What is malformed in --config is left to the library, which names it.
  if (!flags.contiguous || (listed && !(Array.isArray(listed) && listed.every(isPair)))) return listed;
  const known = (listed ?? []).map((pair): Pair => [pair[0], pair[1]]);
  const shapes = areasOf(rows);
  if (!shapes && space.neighbors) return space.neighbors().concat(known);
  if (shapes) for (let row = 0; row < rows.count; row++) if (!rows.places?.parts(row)) refuseGeometry(rows, row);
  const { points, globe } = shapes
    ? { points: new Array<Position>(rows.count), globe: shapes.globe }
    : positionsOf(rows, space);
  const { neighborsOf } = await import("../../geo/neighbors");
  const rules = { globe, contiguity: flags.contiguous, joinIslands: true, known };
  const { neighbors, bridges } = neighborsOf(points, shapes?.areas ?? null, rules);
  if (bridges.length > 0) {
    const shown = bridges.slice(0, 3).map((pair) => pair.map((row) => titleOf(rows, row)).join(" with "));
    const more = bridges.length > shown.length ? `, and ${bridges.length - shown.length} more` : "";
    rows.source.note(
      `${rows.source.name}: ${counted(bridges.length, "island")} joined the nearest area: ${shown.join(", ")}${more}. ` +
        "--neighbors FILE sets other links.",
    );
  }
  return neighbors;
}
