import { refuse } from "../text";
import { MOST_DEPTH } from "./limits";
import { lineAt, type Source } from "./table";

/** Where a JSON value stands in the text. Output is spliced into that text, so long numbers keep every digit. */
export interface Span {
  key?: string;
  start: number;
  end: number;
}

const STRING = String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*)*"`;
const COMMENTS = new RegExp(String.raw`(${STRING})|//.*|/\*[^]*?\*/`, "g");
const LAST_COMMAS = new RegExp(String.raw`(${STRING})|,(?=\s*(?:[\]}]|$))`, "g");
const NOT_DOUBLES = new RegExp(String.raw`(${STRING})|NaN|-?Infinity|(?<![\w.-])-?\d{16,}(?![\w.])`, "g");
const NESTING = new RegExp(String.raw`${STRING}|[[\]{}]`, "g");
const TOKEN = new RegExp(String.raw`${STRING}|[[\]{}:]|[^\s,:[\]{}]+`, "g");

/** Comments and commas after a last item become spaces, so that offsets and lines stay. */
export function withoutExtras(text: string): string {
  const blank = (all: string, string?: string): string => string ?? all.replace(/[^\r\n]/g, " ");
  const bare = /(^|[^:])\/\/|\/\*/.test(text) ? text.replace(COMMENTS, blank) : text;
  return /,\s*([\]}]|$)/.test(bare) ? bare.replace(LAST_COMMAS, blank) : bare;
}

/** The values in the array or object that opens at `open`; without it, those at the top level. */
export function members(source: Source, open?: number): Span[] {
  const { text } = source;
  const spans: Span[] = [];
  let key: string | undefined;
  for (let at = (open ?? -1) + 1; ;) {
    TOKEN.lastIndex = at;
    const token = TOKEN.exec(text);
    if (!token || (open !== undefined && (token[0] === "]" || token[0] === "}"))) return spans;
    at = token[0] === "[" || token[0] === "{" ? closeOf(source, token.index) : TOKEN.lastIndex;
    const name = token[0] === ":" && open !== undefined && text[open] === "{" ? spans.pop() : undefined;
    if (name) key = String(parse(source, name));
    else spans.push({ key, start: token.index, end: at });
  }
}

function closeOf({ text, name }: Source, open: number): number {
  NESTING.lastIndex = open;
  for (let depth = 0; NESTING.test(text);) {
    const last = text[NESTING.lastIndex - 1];
    if (last === "[" || last === "{") depth++;
    else if (last !== '"' && --depth === 0) return NESTING.lastIndex;
    if (depth > MOST_DEPTH) {
      const place = `${name}, line ${lineAt(text, NESTING.lastIndex)}`;
      refuse(`${place} is past the limit of ${MOST_DEPTH} nested lists and objects. Flatten it.`, "too-large");
    }
  }
  return refuse(`${name}, line ${lineAt(text, open)}: this ${text[open]} is never closed. Is the file cut short?`);
}

/** Python's NaN and Infinity, and whole numbers too long for a double, arrive as strings. */
export function parse(source: Source, { start, end }: Span): unknown {
  const json = source.text.slice(start, end);
  try {
    return JSON.parse(
      /NaN|Infinity|[^.\d]\d{16}/.test(json) ? json.replace(NOT_DOUBLES, (all, string) => string ?? `"${all}"`) : json,
    );
  } catch (error) {
    const [, reason, position] = /^([^]*?)(?: in JSON)?(?: at position (\d+).*)?$/.exec((error as Error).message) ?? [];
    const line = lineAt(source.text, start + Number(position ?? 0));
    return refuse(`${source.name}, line ${line} is not valid JSON: ${reason.replace(/\s+/g, " ")}.`);
  }
}
