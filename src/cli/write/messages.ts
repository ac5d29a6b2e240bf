// The library's messages name options and count points from 0. Here they come to name flags, and lines of a file.
import { type Fields, isList } from "../../common/read";
import type { Options } from "../../common/types";
import { flagOf, type Flags } from "../flags";
import { tidy, type Table } from "../../io/read/table";
import { quote } from "../../io/text";

/** What a message is about, as far as it has been read. */
export interface Subject {
  /** Library options that the user wrote under their own names. */
  config?: Options;
  flags?: Flags;
  options?: Options<unknown>;
  /** The rows that take part, and a column that names them. */
  rows?: Table;
  ids?: number | null;
}

const QUOTED = /"(?:[^"\\]|\\.)*"/g;

/** Advice that reads differently on the command line, and options that hold quotes or have no flag of their name. */
const PHRASES: [RegExp, string][] = [
  [/\boutliers:? "fewest"/g, "--outliers fewest"],
  [/\bsize:? "equal"/g, "--size equal"],
  [/\b(metric|objective|effort): "(\w+)"/g, "--$1 $2"],
  [/Give candidates \("points" or rows\)/g, "Give --candidates FILE or --candidates points"],
  [/Set candidates to "points"/g, "Say --candidates points"],
  [/\bUse the (search|search, exact or sampling) solver/g, "Use --solver $1"],
  [/\b(use|or) the search solver/g, "$1 --solver search"],
  [/\bOutliers for reduce\b/g, "Outliers for --method reduction"],
  [/\bUse cluster, which/g, "Use --method search, which"],
  [
    /although cluster finds one\. Mend the solver, or use another/g,
    "although --method search finds one. Use another --solver",
  ],
  [/\buse predict for the rest/g, "use --assign for the rest"],
  [/, or give a metric function/g, ""],
  [/ needs groups: a label for each point/g, " needs --groups COLUMN"],
  [/\bLeave k out/g, "Leave out -k"],
  [/\btry more effort/g, "try more --effort"],
  [/\b([Tt]ry another) seed/g, "$1 --seed"],
  [/\b(The|the) matroid\b/g, "--category-limits"],
  [/\bworkers: 0\b/g, "--workers 0"],
];

const OTHERWISE: Record<string, string> = {
  matroid: "--category-limits",
  "k.min": "-k",
  "k.max": "-k",
  "fairness.min": "--min-share",
  "fairness.max": "--max-share",
  "fairness.tolerance": "--fairness",
  "matroid.limits": "--category-limits",
  "matroid.categories": "--categories",
  "outliers.perGroup": "--outliers",
  "outliers.fraction": "--outliers",
};

/** Options whose names are no English words, and those that are, which count only where an option is meant. */
const COINED =
  "maxRadius|(?:min|max)PerGroup|faultTolerance|timeLimit|maxInstances|mustLink|cannotLink|outlierDistance";
const PLAIN =
  "k|outliers|capacity|diversity|effort|seed|epsilon|initial|fixed|pinned|contiguous|candidates|demands|weights|fairness|matroid|size|load";
const AS_SUBJECT = new RegExp(
  `(?<=^|[.:] |but )(${PLAIN})(?= (?:must|is|has|holds|names|needs|does|describes|asks|takes|counts)\\b|:)`,
  "g",
);
const AS_OBJECT = new RegExp(
  `(?<=\\b(?:[Rr]aise|[Ll]ower|[Gg]ive|combine with|[Ll]eave out|limit on|or|and) |, )(${PLAIN})(?= to \\d| above \\d| or | and | here|[,.:]|$)`,
  "g",
);

/** The user's own words are set aside while a message is rewritten. Each leaves one private character in its place. */
const ASIDE = String.raw`[\u{F0000}-\u{FFFFD}]`;
const FIRST_ASIDE = 0xf0000;

const endOf = (name: string, end: string): string => (end === "tolerance" ? `--${name}-${end}` : `--${end}-${name}`);

/** The flags that stand for `size` or `load`, by the sides that it has. */
function rangeFlags(name: string, range: unknown): string {
  const ends = ["min", "max", "tolerance"].filter((end) => (range as Fields | undefined)?.[end] !== undefined);
  return ends.map((end) => endOf(name, end)).join(" and ") || (range === "equal" ? "--size equal" : `--max-${name}`);
}

function withFlags(
  text: string,
  { config = {}, options = {}, flags = {} }: Subject,
  restore: (text: string) => string,
): string {
  function flag(name: string): string {
    if (name === "size" || name === "load") return rangeFlags(name, options[name]);
    if ((name === "mustLink" || name === "cannotLink") && flags.links)
      return flags[name] === undefined ? "--links" : `${flagOf(name)} or --links`;
    if (name === "contiguous" && !flags.contiguous && flags.neighbors) return "--neighbors";
    return OTHERWISE[name] ?? flagOf(name);
  }
  const named = new RegExp(
    String.raw`\b(load|capacity|demands)\.(${ASIDE})(?:\.(min|max|tolerance))?( to (?=\d))?`,
    "gu",
  );
  return text
    .replace(named, (_, option: string, name: string, end?: string, to?: string) => {
      const range = (options.load as Fields | undefined)?.[restore(name)];
      const own = option !== "load" ? flagOf(option) : end ? endOf(option, end) : rangeFlags(option, range);
      return to ? `${own} to ${name}=` : `${own} for ${name}`;
    })
    .replace(/\b(fairness|matroid|outliers|k)\.\w+/g, (name) => OTHERWISE[name] ?? name)
    .replace(/\b(size|load)\.(min|max|tolerance)\b/g, (_, name, end) => endOf(name, end))
    .replace(new RegExp(`\\b(${COINED})\\b(?!\\[| must be an array)`, "g"), flag)
    .replace(AS_SUBJECT, (name) => (name !== "k" && Object.hasOwn(config, name) ? name : flag(name)))
    .replace(AS_OBJECT, flag);
}

/** "Points 3, 5" as "The rows on lines 5, 7". */
function withRows(text: string, { rows, ids, flags }: Subject): string {
  if (!rows) return text;
  const many = /\b([Pp])oints (\d+(?:(?:, | - (?:\(\d+ more\) - )?| and )\d+(?!\d| more))*)/g;
  const one = /\b([Pp])oint (\d+)|\b([Rr])ow (\d+)(?: of data)/g;
  function name(letter: string, numbers: string, plural: string): string {
    let noun = "";
    const named = numbers.replace(/\d+(?!\d| more)/g, (number) => {
      const row = Number(number);
      if (row >= (rows as Table).count) return number;
      const id = typeof ids === "number" ? quote(tidy((rows as Table).cell(row, ids))) : "";
      // Nodes have no line of their own, and records of JSON may share one.
      const [, unit, place = number] = rows?.ofNodes
        ? ["", flags?.pairs ? "origin" : "node", id]
        : (/(\w+) (\d+)$/.exec(rows?.place(row) ?? "") ?? []);
      noun = unit === "line" ? `the row${plural} on line${plural}` : unit + plural;
      return id && place !== id ? `${place} (${id})` : place;
    });
    const phrase = `${noun || `row${plural}`} ${named}`;
    return /[PR]/.test(letter) ? phrase[0].toUpperCase() + phrase.slice(1) : phrase;
  }
  return text
    .replace(many, (_, letter, numbers) => name(letter, numbers, "s"))
    .replace(one, (_, p, point, r, row) => name(p ?? r, point ?? row, ""));
}

/** To six digits. Advice is rounded to its safe side, and numbers that differ keep enough digits to look different. */
function withRoundNumbers(text: string): string {
  const number = /(?<![\w.])\d+(?:\.\d+)?(?:e[-+]?\d+)?/g;
  const all = [...text.matchAll(number)].map(([digits]) => Number(digits));
  return text.replace(number, (digits, at: number) => {
    const value = Number(digits);
    if (!digits.includes(".")) return digits;
    const before = text.slice(0, at);
    const verb = / to (\S+=)?$/.test(before)
      ? before
          .match(/\b(raise|lower)\b/gi)
          ?.at(-1)
          ?.toLowerCase()
      : undefined;
    for (let places = Math.max(6, Math.ceil(Math.log10(value))); places < 15; places++) {
      const near = (other: number): number => Number(other.toPrecision(places));
      const wrongSide = verb === "raise" ? near(value) < value : verb === "lower" && near(value) > value;
      const step = Math.sign(value - near(value)) * 10 ** (Math.floor(Math.log10(value)) - places + 1);
      if (wrongSide) return String(near(near(value) + step));
      if (verb || all.every((other) => Math.abs(other - value) <= 1e-12 * value || near(other) !== near(value)))
        return String(near(value));
    }
    return digits;
  });
}

export function inFlagTerms(message: string, subject: Subject): string {
  const words: string[] = [];
  const setAside = (text: string): string => String.fromCodePoint(FIRST_ASIDE + words.push(text) - 1);
  const restore = (text: string): string =>
    text.replace(new RegExp(ASIDE, "gu"), (mark) => words[(mark.codePointAt(0) ?? 0) - FIRST_ASIDE] ?? mark);

  let text = PHRASES.reduce((all, [phrase, wording]) => all.replace(phrase, wording), message);
  const { demands } = subject.options ?? {};
  const names = demands && !isList(demands) ? Object.keys(demands).sort((a, b) => b.length - a.length) : [];
  for (const name of names) {
    for (const option of ["load", "capacity", "demands"])
      text = text.replaceAll(`${option}.${name}`, () => `${option}.${setAside(name)}`);
  }
  text = withFlags(withRoundNumbers(text.replace(QUOTED, setAside)), subject, restore);
  // The flags for a group take its name with the value.
  const [, group] = /\bGroup "((?:[^"\\]|\\.)*)"/.exec(message) ?? [];
  if (group) text = text.replace(/\bits (--[\w-]+) to (?=\d)/g, (_, flag) => `${flag} to ${setAside(group)}=`);
  text = text.replace(/(?<!--candidates )\b([Pp])oint(s?)\b(?! \d)/g, (_, p, s) => `${p === "P" ? "R" : "r"}ow${s}`);
  return restore(withRows(text, subject));
}
