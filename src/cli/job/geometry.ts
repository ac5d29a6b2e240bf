// When a column of well-known text is read as the rows' geometry. Otherwise it is text like any other.
import type { Flags } from "../flags";
import { findGlobe, isId } from "../../io/read/columns";
import { columnsNamed, findColumns, nameOf, type Table } from "../../io/read/table";
import { isNumeric } from "../../io/read/values";
import { withWkt, wktColumns } from "../../io/read/wkt";
import type { Plan } from "../spaces/space";
import { indices, list, quote, refuse } from "../../io/text";

function withOneOf(table: Table, found: number[], flags: Flags): Promise<Table> {
  if (found.length === 1) return withWkt(table, found[0], flags);
  const names = list(found.map((column) => nameOf(table, column)));
  const advice = table.main ? "Pick one with --columns, or --exclude the others" : "Keep one";
  return refuse(`${table.source.name} has several columns of geometries: ${names}. ${advice}.`);
}

/** The main table, with its geometry if a flag needs one or nothing else can be clustered. */
export async function withGeometry(table: Table, free: number[], flags: Flags, toGeoJson: boolean): Promise<Table> {
  const picked = flags.columns && columnsNamed(table, flags.columns, "--columns");
  const named = wktColumns(table, picked ?? []);
  const found = named.length > 0 ? named : wktColumns(table, free);
  if (found.length === 0) return table;
  if (named.length > 0 || flags.contiguous || flags.neighbors || flags.territories) {
    return withOneOf(table, found, flags);
  }
  const onNetwork = Boolean(flags.edges ?? flags.pairs);
  if (!onNetwork && (!picked || picked.length === 2) && findGlobe(table, picked ?? free)) return table;
  const measures = picked ?? free.filter((column) => isNumeric(table, column) && !isId(table, column));
  const haversine = flags.metric === "haversine";
  if (haversine ? measures.length !== 2 : toGeoJson || (!onNetwork && measures.length === 0)) {
    return withOneOf(table, found, flags);
  }
  if (!picked && !onNetwork) {
    const name = quote(nameOf(table, found[0]));
    table.source.note(`${table.source.name}: the geometries were not used. To cluster by them, say --columns ${name}.`);
  }
  return table;
}

/** A table of sites or centers, with its geometry unless it has the coordinates of the main table as columns. */
export async function withGeometryLike(other: Table, table: Table, plan: Plan, flags: Flags): Promise<Table> {
  const all = indices(other.names.length);
  const found = plan.reading && !plan.reading.infinite ? wktColumns(other, all) : [];
  if (found.length === 0) return other;
  const isShared = (column: number): boolean => findColumns(other, nameOf(table, column)).length === 1;
  const hasCoordinates =
    table.named && other.named
      ? plan.columns.every(isShared) || (plan.reading?.angles && findGlobe(other, all))
      : !table.places && all.some((column) => isNumeric(other, column) && !isId(other, column));
  return hasCoordinates ? other : withOneOf(other, found, flags);
}
