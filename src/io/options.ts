import { refuse } from "./text";

/** Each says what `readTable` would otherwise tell from the content. */
export interface ReadOptions {
  /** The file's name, for messages. An extension such as `.csv` or `.json` also settles the format of text. */
  name?: string;
  /** Such as `"windows-1250"` or `"shift_jis"`. */
  encoding?: string;
  /** One character. */
  delimiter?: string;
  decimal?: "." | ",";
  header?: boolean;
  /** The lines above the table. */
  skip?: number;
  /** Of a workbook. */
  sheet?: string;
  /** Of TopoJSON or zipped shapefiles. */
  layer?: string;
}

type Check = [wanted: string, holds: (value: unknown) => boolean];

const TEXT: Check = ["a string", (value) => typeof value === "string"];
const CHECKS: Record<keyof ReadOptions, Check> = {
  name: TEXT,
  encoding: TEXT,
  delimiter: ["one character, but no quote or line end", (value) => TEXT[1](value) && /^[^"\r\n]$/.test(String(value))],
  decimal: ['"." or ","', (value) => value === "." || value === ","],
  header: ["true or false", (value) => typeof value === "boolean"],
  skip: ["a whole number of at least 0", (value) => Number.isInteger(value) && Number(value) >= 0],
  sheet: TEXT,
  layer: TEXT,
};

/** Without those that are `undefined` or `null`. */
export function checkOptions(options: ReadOptions): ReadOptions {
  const given = Object.entries(options).filter(([, value]) => value != null);
  for (const [name, value] of given) {
    if (!Object.hasOwn(CHECKS, name)) refuse(`Unknown option "${name}". Use ${Object.keys(CHECKS).join(", ")}.`);
    const [wanted, holds] = CHECKS[name as keyof ReadOptions];
    if (!holds(value)) refuse(`${name} must be ${wanted}, not ${TEXT[1](value) ? JSON.stringify(value) : value}.`);
  }
  return Object.fromEntries(given);
}
