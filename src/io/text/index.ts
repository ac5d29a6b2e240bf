import { ClusterError, type ErrorCode } from "../../common/errors";

/** A refusal in the command line's own terms, which needs no translation from option names to flags. */
export class InputError extends ClusterError {}

export function refuse(message: string, code: ErrorCode = "invalid"): never {
  throw new InputError(code, message);
}

/** Without the control characters that would steer a terminal or break an XML file. */
export const printable = (text: string): string => text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ");

export function shorten(text: string, length: number): string {
  const letters = [...printable(text.slice(0, 2 * length + 2))];
  return letters.length > length ? `${letters.slice(0, length - 1).join("")}…` : letters.join("");
}

export const quote = (text: string): string => `"${shorten(text, 40)}"`;

export function list(names: readonly string[], most = 12): string {
  const shown = names.slice(0, most).map((name) => shorten(name, 40));
  return shown.join(", ") + (names.length > most ? ` and ${names.length - most} more` : "");
}

/** Whole numbers in full, others to six digits. */
export function figure(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) return value.toExponential(4);
  return value.toLocaleString("en-US", size >= 1e5 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 6 });
}

export const counted = (count: number, noun: string): string => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

export const indices = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

/** At most `most` of the numbers below `count`, evenly spread. */
export function spread(count: number, most: number): number[] {
  const taken = Math.min(count, most);
  return indices(taken).map((index) => Math.floor((index * count) / taken));
}

export const percent = (share: number, digits = 1): string => `${(100 * share).toFixed(digits)}%`;

/** The lines of a table, given by its columns. */
export function aligned(columns: readonly (readonly string[])[]): string[] {
  const widths = columns.map((cells) => Math.max(...cells.map((cell) => cell.length)));
  return columns[0].map((_, line) => columns.map((cells, at) => cells[line].padStart(widths[at])).join("  "));
}
