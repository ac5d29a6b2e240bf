import type { Command } from "commander";
import Papa from "papaparse";
import type { Options } from "../../common/types";
import { members, parse, withoutExtras } from "../../io/read/spans";
import type { Source } from "../../io/read/table";
import { refuse } from "../../io/text";

// Flags whose lists and pairs have no library option of the same name.
const COMPOUND = /^(columns|exclude|(edge|pair)Columns|(min|max)(Size|Load|Share)|categoryLimits|loadTolerance)$/;

/** Where a list or pairs hold text, they name columns, which only a flag can. */
const namesColumns = (key: string, value: object): boolean =>
  /^(demands|capacity)$/.test(key) && Object.values(value).some((entry) => typeof entry === "string");

/** Splits a configuration into flags and the library's own options, which the library checks. */
export function readConfig(file: Source, program: Command): { argv: string[]; options: Options } {
  const source = { ...file, text: withoutExtras(file.text) };
  const config = parse(source, { start: members(source)[0]?.start ?? 0, end: source.text.length });
  if (typeof config !== "object" || config === null || Array.isArray(config)) {
    refuse(`${source.name} must hold one JSON object, such as { "k": 8, "size": { "max": 500 } }.`);
  }
  const argv: string[] = [];
  const options: [string, unknown][] = [];
  for (const [key, value] of Object.entries(config) as [string, unknown][]) {
    if (value === null) continue;
    const flag = program.options.find((option) => option.attributeName() === key || option.name() === key);
    const spelling = flag?.long ?? flag?.short ?? "";
    const own = typeof value === "object" && !COMPOUND.test(flag?.attributeName() ?? "") && !namesColumns(key, value);
    if (!flag || own) options.push([key, value]);
    else if (flag.optional && typeof value === "string") argv.push(`${spelling}=${value}`);
    else if (flag.required) argv.push(spelling, spell(value));
    else if (typeof value !== "boolean") refuse(`${source.name}: ${key} must be true or false.`);
    else if (value) argv.push(spelling);
    else if (key === "header") argv.push("--no-header");
  }
  return { argv, options: Object.fromEntries(options) };
}

function spell(value: unknown): string {
  if (typeof value !== "object" || value === null) return String(value);
  return Papa.unparse([Array.isArray(value) ? value : Object.entries(value).map((pair) => pair.join("="))]);
}
