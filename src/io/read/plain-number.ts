import type { Mark } from "../text/spelling";

const EXACT_DIGITS = 15;
const POWERS = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, exponent) => Number(`1e${exponent}`));
const MINUS = 45;
const ZERO = 48;

/**
 * The value of `text` from `start` to `end` if it is only a sign, digits, the decimal mark and an exponent; else NaN.
 * Short numbers are read in place, in half the time of Number().
 */
export function plainNumber(text: string, start: number, end: number, mark: Mark): number {
  const first = text.charCodeAt(start) === MINUS ? start + 1 : start;
  const short = end - first <= EXACT_DIGITS;
  const markCode = mark === "." ? 46 : 44;
  let whole = 0;
  let point = -1;
  let at = first;
  // Of a long cell, two characters are enough to rule out the hexadecimal and blank strings that Number() accepts.
  for (const stop = short ? end : first + 2; at < stop; at++) {
    const code = text.charCodeAt(at);
    if (code >= ZERO && code <= ZERO + 9) whole = whole * 10 + (code - ZERO);
    else if (code === markCode && point < 0) point = at;
    else if (at > first && (code === 69 || code === 101)) break;
    else return NaN;
  }
  if (at === end) {
    if (end - first === (point < 0 ? 0 : 1)) return NaN;
    // Both operands are exact, so the quotient is the nearest double.
    return (first > start ? -whole : whole) / POWERS[point < 0 ? 0 : end - point - 1];
  }
  const cell = text.slice(start, end);
  const value = mark === "." ? Number(cell) : cell.includes(".") ? NaN : Number(cell.replace(",", "."));
  return Number.isFinite(value) ? value : NaN;
}
