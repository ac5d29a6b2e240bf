// What was guessed about the visitor's file, and what may be wrong with it.
import { element, part } from "../common/dom";
import { counted, listed, quoted } from "../common/format";
import { coordinatesOf, rowName, type Points } from "./points";
import { inReadingTerms } from "./reading";

export const NEEDS_DEGREES =
  "A map needs longitude and latitude, in a column each. An address or a postcode cannot place a row.";

const ALL_NUMBERS =
  "No longitude and latitude were found, so the columns of numbers place the rows. Take out any that is an id or " +
  `an amount. ${NEEDS_DEGREES}`;

/** Where a search for an address has failed, exports often hold 0, 0. */
function atZero(points: Points): string | null {
  const zeros = points.rows.filter((_, point) => coordinatesOf(points, point).every((value) => value === 0));
  if (zeros.length === 0) return null;
  const which = `${counted(zeros.length, "row")} at 0, 0, off West Africa, such as ${rowName(points.table, zeros[0])}`;
  return `The file has ${which}. If that stands for no place, empty those cells.`;
}

function flatDegrees({ table, columns }: Points): string | null {
  const names = table.likelyDegrees(columns)?.columns.map((column) => quoted(table.names[column]));
  if (!names) return null;
  const advice = "set “Rows are” to “Places on a map”, and say which is which";
  return `${listed(names)} are taken as flat. If they are longitude and latitude, ${advice}.`;
}

export function doubtsOn(points: Points): string[] {
  const { globe, fallback } = points;
  return (globe ? [atZero(points)] : [flatDegrees(points), fallback ? ALL_NUMBERS : null]).flatMap((one) => one ?? []);
}

/** A note may name a control that is folded away. */
function withWayToControl(note: string): string {
  const worded = inReadingTerms(note);
  return worded === note ? note : `${worded} See ${quoted(part("#reading summary").textContent)}.`;
}

/** The reader's notes grow as more columns are read. */
export function showNotes(points: Points | null): void {
  const notes = points ? [...points.doubts, ...points.table.notes.map(withWayToControl)] : [];
  part("#notes").replaceChildren(...notes.map((note) => element("li", {}, note)));
}
