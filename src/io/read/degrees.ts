// Columns that may hold degrees, although `findGlobe` did not take them for a longitude and a latitude.
import { tidy, type Table } from "./table";
import { readNumbers } from "./values";

/** Looser than those that are taken: "storelat", or "store_lat" beside "lng". */
const NAMES = [
  /(?<![a-z])(lon|lng)|(lon|lng|long)(?![a-z])|longitud|^l(ä|ae)nge$/i,
  /(?<![a-z])lat|lat(?![a-z])|latitud|^breite$/i,
];
const LIMITS = [180, 90];

/** Whether the numbers fit a longitude (axis 0) or a latitude (1), and most have the three decimals that a place needs. */
function fits(table: Table, column: number, axis: number): boolean {
  const values = readNumbers(table, [column], { lenient: true, angles: true }).filter(Number.isFinite);
  const fine = values.filter((value) => Math.abs(100 * value - Math.round(100 * value)) > 1e-6);
  return 2 * fine.length > values.length && values.every((value) => Math.abs(value) <= LIMITS[axis]);
}

/** The longitude and the latitude, if both names and numbers point to one pair. */
export function namedDegrees(table: Table, among: readonly number[]): number[] | null {
  const [east, north] = NAMES.map((name, axis) =>
    among.filter((column) => name.test(tidy(table.names[column])) && fits(table, column, axis)),
  );
  return east.length === 1 && north.length === 1 && east[0] !== north[0] ? [east[0], north[0]] : null;
}

/** The one pair of these columns whose numbers could be places, in the columns' order. */
export function seemingDegrees(table: Table, among: readonly number[]): number[] | null {
  const pair: number[] = [];
  for (const column of among) if (fits(table, column, 0) && pair.push(column) > 2) return null;
  return pair.length === 2 && pair.some((column) => fits(table, column, 1)) ? pair : null;
}
