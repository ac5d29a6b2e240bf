// The library's refusals name options and count points from 0. Here they come to name the page's controls, and rows.
import { Complaint } from "../common/complaint";
import { rowName, type Points } from "../data/points";
import { part } from "../common/dom";
import { quoted } from "../common/format";

/** The id of each option's control. */
const CONTROLS: Record<string, string> = {
  k: "k",
  "size.min": "size-min",
  "size.max": "size-max",
  "size.tolerance": "size-spread",
  "load.min": "load-min",
  "load.max": "load-max",
  "load.tolerance": "load-spread",
  maxRadius: "radius",
  outliers: "leave",
  outlierDistance: "outlier-distance",
  "fairness.tolerance": "share-spread",
  fairness: "share-spread",
  effort: "effort",
  contiguous: "connected",
};
const OPTION = new RegExp(`\\b(${Object.keys(CONTROLS).join("|")})\\b(?:( to | of | is )(\\d[\\d.]*\\d|\\d)\\b)?`, "g");

/** Three rows with their names are as many as a sentence holds. */
const LONG_LIST = /\b(points \d+, \d+, \d+)((?:, \d+)+)(?: and (\d+) more)?/gi;

const PHRASES: [RegExp, string][] = [
  [/\bTry another seed, (or )?(\w)/g, "$2"],
  [/(, or |, )?\btry another seed/gi, ""],
  [/\bits (?=fairness|size\.|load\.)/g, ""],
  [/\b([Aa])dd neighbors that join the pieces/g, "switch off contiguous"],
  [/\bno neighbors lead/g, "no shared borders lead"],
  [/\bThe neighbors fall/g, "The rows fall"],
  [/\b(these )?links or pins/g, "the pins"],
  [/\b(size|load)\.(min|max) is ([\d.]+) for cluster \d+/g, "$1.$2 is $3"],
  [/, so the last is \d+\./, "$& Unpin it, or raise k."],
  [/\btry more effort/g, "raise effort"],
  [/\bdemand(s?)\b/g, "load$1"],
  [/\b(\d+) outlier(s?)\b/g, "$1 row$2 left out"],
];

/** To four digits, on the side that works. */
function rounded(value: number, up: boolean): number {
  if (Number.isInteger(value)) return value;
  const step = 10 ** Math.min(Math.floor(Math.log10(value)) - 3, 0);
  const steps = Number((value / step).toPrecision(12));
  return Number(((up ? Math.ceil(steps) : Math.floor(steps)) * step).toPrecision(12));
}

function withControls(text: string, unit: string): string {
  return text.replace(OPTION, (_, option: string, link: string | undefined, digits: string, at: number) => {
    const label = quoted(part(`[for=${CONTROLS[option]}]`).textContent.trim());
    if (!link) return label;
    const verbs = text.slice(0, at).match(/\b(raise|lower)\b/gi) ?? [];
    const share = /tolerance|fairness/.test(option);
    const value = rounded(
      Number((Number(digits) * (share ? 100 : 1)).toPrecision(14)),
      !/lower/i.test(verbs.at(-1) ?? ""),
    );
    const after = share ? "%" : /Radius|Distance/.test(option) ? ` ${unit}` : "";
    return label + link + value + (option === "outliers" ? ` row${value === 1 ? "" : "s"}` : after);
  });
}

export function inPageTerms(error: unknown, { table, rows, unit }: Points): string {
  const { message } = error as Error;
  if (error instanceof Complaint) return message;
  // The visitor's own words are set aside meanwhile, each as one private character.
  const words: string[] = [];
  const aside = (text: string): string => String.fromCodePoint(0xf0000 + words.push(text) - 1);
  const named = (point: string): string => aside(rowName(table, rows[Number(point)]));
  const text = PHRASES.reduce((all, [from, to]) => all.replace(from, to), message.replace(/"(?:[^"\\]|\\.)*"/g, aside))
    .replace(LONG_LIST, (_, first: string, others: string, more = "0") => {
      return `${first} and ${others.split(",").length - 1 + Number(more)} more`;
    })
    .replace(/\bpoints? (\d+(?:(?:, | and )\d+(?!\d| more))*)/gi, (_, list: string) => list.replace(/\d+/g, named))
    .replace(/\bpoint(s?)\b/gi, "row$1");
  return withControls(text, unit)
    .replace(/(?<=\d)(?= from the center)/g, ` ${unit}`)
    .replace(/\d+\.\d{5,}/g, (digits) => String(rounded(Number(digits), true)))
    .replace(/(^|\. )([a-z\u{F0000}-\u{FFFFD}])|[\u{F0000}-\u{FFFFD}]/gu, (all, stop?: string, first: string = all) => {
      const word = words[(first.codePointAt(0) ?? 0) - 0xf0000] ?? first;
      return stop === undefined ? word : stop + word[0].toUpperCase() + word.slice(1);
    });
}
