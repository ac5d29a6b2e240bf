import type { FlatData, MetricName, Result } from "../../common/types";
import { findCoordinates, findGlobe, numericColumns } from "../../io/read/columns";
import { namedDegrees } from "../../io/read/degrees";
import { columnsNamed, findColumns, nameOf, where, type Table } from "../../io/read/table";
import { isNumeric, readNumbers } from "../../io/read/values";
import { indices, list, quote, refuse } from "../../io/text";
import type { Planner } from "./space";

/** Rows of coordinates: in a plane, in many dimensions, or on the globe. */
export const coordinates: Planner = (table, free, flags) => {
  const { places } = table;
  const picked =
    flags.columns &&
    columnsNamed(table, flags.columns, "--columns").flatMap((column) =>
      column === places?.text ? places.columns : column,
    );
  const pair = picked?.length === 2 ? findGlobe(table, picked) : null;
  const { columns, globe } = picked ? { columns: pair ?? picked, globe: pair !== null } : findCoordinates(table, free);
  const byGeometry = String(columns) === String(places?.columns);
  const metric: MetricName = flags.metric ?? (globe ? "haversine" : "euclidean");
  const names = columns.map((column) => nameOf(table, column));
  const onGlobe = metric === "haversine";
  if (onGlobe && columns.length !== 2) {
    refuse(`--metric haversine needs two columns, not ${list(names)}. Say --columns LONGITUDE,LATITUDE.`);
  }
  if (onGlobe && flags.standardize) {
    refuse("--standardize does not apply on the globe. Pick other --columns, or say --metric euclidean.");
  }
  if (!globe && !flags.metric && !flags.standardize) noteDegrees(table, columns);
  const known = new Set([...columns, ...(places?.columns ?? [])]);
  const unused = free.filter((column) => !picked && !known.has(column) && isNumeric(table, column));
  const reading = { angles: onGlobe || globe };

  function read(rows: Table, among: readonly number[]): FlatData {
    const values = readNumbers(rows, among, reading);
    if (onGlobe) checkDegrees(rows, among, values);
    return { values, dimensions: among.length };
  }

  /** The same coordinates in another file. */
  function match(other: Table): number[] {
    if (byGeometry && places?.projected && other.places) {
      const doubt = `${other.source.name} may be in degrees, but is taken to be on the plane of ${table.source.name}.`;
      if (other.places.globe) other.source.note(doubt);
      return other.places.columns;
    }
    const all = indices(other.names.length);
    const named = table.named && other.named ? names.map((name) => findColumns(other, name)) : [[]];
    if (named.every((found) => found.length === 1)) return named.flat();
    const paired = reading.angles ? findGlobe(other, all) : null;
    if (paired) return paired;
    // A file of centers has a size beside the coordinates.
    const rest = all.filter((column) => !/^(size|load(_.+)?)$/.test(other.names[column]));
    const numeric = table.named && other.named ? [] : numericColumns(other, rest);
    if (numeric.length === columns.length) return numeric;
    return refuse(`${other.source.name} needs the columns ${list(names)}. It has ${list(other.names)}.`);
  }

  return {
    columns,
    reading,
    build(rows, sites) {
      const raw = read(rows, columns);
      const scale = flags.standardize ? scaleOf(raw) : null;
      const originals: [scaled: FlatData["values"], original: FlatData["values"]][] = [];
      const scaled = ({ values, dimensions }: FlatData): FlatData => {
        if (!scale) return { values, dimensions };
        originals.push([values.map((value, at) => scale.to(value, at % dimensions)), values]);
        return { values: originals[originals.length - 1][0], dimensions };
      };
      // A center that is a row of some file gets that row's own digits back, which the inverse map would round.
      const restored = (center: number[], index = NaN): number[] => {
        const from = index * center.length;
        const found = originals.find(([values]) => center.every((value, axis) => value === values[from + axis]));
        return center.map((value, axis) => found?.[1][from + axis] ?? scale?.from(value, axis) ?? value);
      };
      const data = scaled(raw);
      const centroids = byGeometry && rows.places?.parts(0)?.points.length === 0;
      const centersIn = (other: Table): FlatData => scaled(read(other, match(other)));
      const centersOf = (result: Result<unknown>): number[][] => result.centers as number[][];
      return {
        data,
        metric,
        description:
          (centroids ? "their centroids in " : "") +
          (onGlobe
            ? `longitude "${names[0]}" and latitude "${names[1]}", haversine distance in km`
            : `columns ${list(names, 30)}, ${scale ? "standardized, " : ""}${metric} distance`) +
          (unused.length ? `\nNumeric columns not used: ${list(unused.map((column) => nameOf(table, column)))}` : ""),
        onMap: reading.angles || byGeometry,
        candidates: sites ? centersIn(sites) : undefined,
        centersIn,
        describe: (result) => ({
          names,
          rows: centersOf(result).map((center, cluster) => restored(center, result.centerIndices?.[cluster])),
        }),
        picture(result) {
          // Two standardized columns are drawn in their own units; more are projected as they were clustered.
          const shown = (row: ArrayLike<number>): ArrayLike<number> =>
            scale && names.length <= 2 ? Array.from(row, scale.from) : row;
          const point = (row: number): ArrayLike<number> =>
            shown(data.values.subarray(row * data.dimensions, (row + 1) * data.dimensions));
          return { axes: names, globe: onGlobe, point, centers: centersOf(result).map(shown) };
        },
      };
    },
  };
};

function noteDegrees(table: Table, columns: readonly number[]): void {
  const pair = namedDegrees(table, columns);
  if (!pair) return;
  const names = pair.map((column) => nameOf(table, column));
  const typed = names.every((name) => /^[\p{L}\w.]+$/u.test(name)) ? names : pair.map((column) => column + 1);
  table.source.note(
    `${table.source.name}: ${names.map(quote).join(" and ")} look like longitude and latitude, but are taken as flat. ` +
      `If they are, say --columns ${typed} --metric haversine.`,
  );
}

function checkDegrees(table: Table, columns: readonly number[], values: Float64Array): void {
  const bad = values.findIndex((value, at) => Math.abs(value) > (at % 2 ? 90 : 360));
  if (bad < 0) return;
  refuse(
    `${where(table, bad >> 1, columns[bad % 2])}: ${values[bad]} is not a ${bad % 2 ? "latitude" : "longitude"}. ` +
      "Are the two swapped? For projected coordinates, say --metric euclidean.",
  );
}

type Convert = (value: number, axis: number) => number;

function scaleOf({ values, dimensions }: FlatData): { to: Convert; from: Convert } {
  const means = new Float64Array(dimensions);
  const squares = new Float64Array(dimensions);
  // Welford's update: a constant column gets a deviation of exactly 0.
  values.forEach((value, at) => {
    const axis = at % dimensions;
    const step = value - means[axis];
    means[axis] += step / ((at - axis) / dimensions + 1);
    squares[axis] += step * (value - means[axis]);
  });
  const deviations = squares.map((sum) => Math.sqrt((sum * dimensions) / values.length) || 1);
  return {
    to: (value, axis) => (value - means[axis]) / deviations[axis],
    from: (value, axis) => value * deviations[axis] + means[axis],
  };
}
