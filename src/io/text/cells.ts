import Papa from "papaparse";
import { isNumber, type Mark } from "./spelling";

const isFormula = (cell: string): boolean => /^([\t\r]|\s*[=@]|\s*[-+]\s*\S)/.test(cell) && !isNumber(cell);

/** A quick test of a whole record, true for all that hold a formula and for few others. */
export function mayHoldFormula(delimiter: string): RegExp {
  const separator = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const number = `\\d+(?:[.${delimiter === "," ? "" : ","}]\\d+)?(?:[eE][-+]?\\d+)?"?(?:${separator}|$)`;
  return new RegExp(`(?:^|${separator})"?(?:[\\t\\r]|\\s*(?:[=@+]|-(?!${number})))`);
}

export const cellText = (cell: string | number | null, mark: Mark): string =>
  typeof cell !== "number" ? (cell ?? "") : cell === Infinity ? "inf" : String(cell).replace(".", mark);

/** A spreadsheet's name for a column: A for 0, AA for 26. */
export const columnLetters = (column: number): string =>
  (column < 26 ? "" : columnLetters(Math.floor(column / 26) - 1)) + String.fromCharCode(65 + (column % 26));

/** One record. Text that a spreadsheet would run gets an apostrophe before it; numbers stay numbers. */
export function delimitedRow(cells: readonly string[], delimiter: string, note: (text: string) => void): string {
  const safe = cells.map((cell) => {
    if (!isFormula(cell)) return cell;
    note("Text that a spreadsheet would run as a formula was written with ' before it.");
    return `'${cell}`;
  });
  const bare = safe.every((cell) => !/["\r\n]/.test(cell) && !cell.includes(delimiter));
  return bare ? safe.join(delimiter) : Papa.unparse([safe], { delimiter });
}
