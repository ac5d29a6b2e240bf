import { InvalidArgumentError } from "commander";
import Papa from "papaparse";
import type { ByName, Options, PerLabel } from "../../common/types";
import type { Mark } from "../../io/text/spelling";

function expected(what: string): never {
  throw new InvalidArgumentError(`Expected ${what}.`);
}

const looksNumeric = (text: string): boolean => text.trim() !== "" && !Number.isNaN(Number(text));

export const number = (text: string): number => (looksNumeric(text) ? Number(text) : expected("a number"));

export const count = (text: string): number => (/^\d+$/.test(text) ? Number(text) : expected("a whole number"));

const MOST_WORKERS = 256;

export const workers = (text: string): number =>
  /^\d+$/.test(text) && Number(text) <= MOST_WORKERS
    ? Number(text)
    : expected(`a whole number from 0 to ${MOST_WORKERS}`);

export const names = (text: string): string[] =>
  Papa.parse<string[]>(text, { delimiter: "," }).data[0]?.map((name) => name.trim()) ?? expected("a name");

export function numbers(text: string): number | number[] {
  if (/,0\d/.test(text)) expected("a number without thousands separators, or a list such as 300,500");
  return text.includes(",") ? text.split(",").map(number) : number(text);
}

export const numberOrColumn = (text: string): number | string => (looksNumeric(text) ? Number(text) : text);

// Moving the exponent is exact where dividing by 100 is not, and fractions of rows are rounded down.
const share = (text: string): number => number(text.endsWith("%") ? `${text.slice(0, -1).trim()}e-2` : text);

function pairs(text: string, value: (text: string) => number): PerLabel {
  const entries = names(text).map((pair): [string, number] => {
    const at = pair.lastIndexOf("=");
    if (at < 1) expected("LABEL=VALUE pairs, such as a=2,b=3");
    return [pair.slice(0, at).trim().normalize(), value(pair.slice(at + 1))];
  });
  return Object.fromEntries(entries);
}

export const shares = (text: string): PerLabel => pairs(text, share);
export const counts = (text: string): PerLabel => pairs(text, number);
export const countOrCounts = (text: string): number | PerLabel => (text.includes("=") ? counts(text) : number(text));

/** A number or a list, alone or for each name: 900, 900,800 or kg=900,800,m3=8. */
export function loads(text: string): number | number[] | ByName<number | number[]> {
  if (!text.includes("=")) return numbers(text);
  const entries: [string, string][] = [];
  for (const part of names(text)) {
    const at = part.lastIndexOf("=");
    if (at > 0) entries.push([part.slice(0, at).trim(), part.slice(at + 1)]);
    else (entries.at(-1) ?? expected("NAME=VALUE pairs, such as kg=900,m3=8"))[1] += `,${part}`;
  }
  return Object.fromEntries(entries.map(([name, values]) => [name, numbers(values)]));
}

export function tolerance(text: string): number {
  const value = share(text);
  return value >= 0 && value <= 1 ? value : expected("a share from 0 to 100%, such as 5% or 0.05");
}

export const tolerances = (text: string): number | PerLabel =>
  text.includes("=") ? pairs(text, tolerance) : tolerance(text);

export function clusters(text: string): number | { min: number; max: number } {
  const [, min, max] = /^(\d+) ?(?:-|–|\.\.) ?(\d+)$/.exec(text.trim()) ?? [];
  if (min === undefined) return looksNumeric(text) ? Number(text) : expected("a number, or a range such as 2-12");
  return Number(min) >= 1 && Number(min) <= Number(max)
    ? { min: Number(min), max: Number(max) }
    : expected("a range that rises from 1 or more, such as 2-12");
}

export function outliers(text: string): Options["outliers"] {
  if (text === "fewest") return text;
  if (!/[\d=]|Infinity/.test(text)) expected("a number, a share such as 1%, pairs such as a=2,b=3, or fewest");
  if (text.includes("=")) return { perGroup: counts(text) };
  const value = share(text);
  return text.endsWith("%") || (value > 0 && value < 1) ? { fraction: value } : value;
}

export function duration(text: string): number {
  const [, amount, unit] = /^([\d.]+) ?(ms|s|m|min|h|)$/.exec(text) ?? expected("a time such as 500ms, 30s or 2m");
  return number(amount) * ({ s: 1e3, m: 60e3, min: 60e3, h: 3600e3 }[unit] ?? 1);
}

export function delimiter(text: string): string {
  const character = { tab: "\t", "\\t": "\t", space: " ", comma: ",", semicolon: ";" }[text] ?? text;
  return /^[^"\r\n]$/.test(character) ? character : expected("one character, tab or space");
}

export const decimal = (text: string): Mark =>
  /^(\.|point)$/.test(text) ? "." : /^(,|comma)$/.test(text) ? "," : expected("point or comma");
