import { indices, quote, refuse, spread } from "../text";
import { degrees, isInfinite, isMissing, isNumber, spell, type Mark, type Spelling } from "../text/spelling";
import { fold, nameOf, tidy, where, type Table } from "./table";

const SAMPLE = 500;
const wayOut = (table: Table): string =>
  table.main
    ? "Correct it, pick other --columns, or leave such rows unclustered with --skip-incomplete."
    : "Correct it.";

export function refuseGeometry(table: Table, row: number): never {
  const skipping = table.main ? ", or leave such rows unclustered with --skip-incomplete" : "";
  return refuse(`${table.source.name}, ${table.place(row)} ${table.places?.fault(row)}. Correct it${skipping}.`);
}

export const sampleOf = (table: Table, column: number): string[] =>
  spread(table.count, SAMPLE).map((row) => table.cell(row, column));

const isPlain = (table: Table, column: number): boolean =>
  spread(table.count, SAMPLE).every((row) => !Number.isNaN(table.quick(row, column, ".")));

/** Half of the values suffice, so that bad cells are reported and do not make a column vanish. */
export function isNumeric(table: Table, column: number): boolean {
  if (isPlain(table, column)) return true;
  const cells = sampleOf(table, column).filter((cell) => !isMissing(cell));
  return cells.length > 0 && 2 * cells.filter(isNumber).length >= cells.length;
}

/** The decimal mark that most of the unambiguous numbers have. */
function vote(spellings: (Spelling | null)[]): Mark | undefined {
  const points = spellings.filter((spelling) => Number.isNaN(spelling?.[","])).length;
  const commas = spellings.filter((spelling) => Number.isNaN(spelling?.["."])).length;
  return points + commas === 0 ? undefined : points >= commas ? "." : ",";
}

const votes = new WeakMap<Table, Mark | undefined>();

function markOf(table: Table): Mark | undefined {
  if (!votes.has(table)) {
    const columns = spread(table.names.length, 30).filter(
      (column) => !table.places?.columns.includes(column) && isNumeric(table, column),
    );
    const marks = new Set(columns.map((column) => vote(sampleOf(table, column).map(spell))).filter(Boolean));
    votes.set(table, marks.size === 1 ? [...marks][0] : undefined);
  }
  return votes.get(table);
}

/** The decimal mark for numbers that are written beside a table's own. */
export const markFor = (table: Table, delimiter: string): Mark =>
  delimiter !== "," && (table.decimal ?? markOf(table)) === "," ? "," : ".";

function commonUnit(spellings: (Spelling | null)[]): string {
  const units = spellings.flatMap((spelling) => (spelling ? [spelling.unit] : [])).sort();
  return units[units.length >> 1] ?? "";
}

export interface Reading {
  /** Also read 73.9 W and 40°42'N. */
  angles?: boolean;
  infinite?: boolean;
  /** NaN for a bad cell, in place of a refusal. */
  lenient?: boolean;
}

/** Reads the numbers of one column by row. */
export function numberReader(table: Table, column: number, reading: Reading = {}): (row: number) => number {
  if (table.places?.columns.includes(column)) {
    return (row) =>
      reading.lenient || !table.places?.fault(row) ? table.quick(row, column, ".") : refuseGeometry(table, row);
  }
  // Embeddings and matrices have thousands of columns, so plain numbers are settled without making strings.
  const settled = table.delimiter !== ";" && table.decimal !== "," && isPlain(table, column);
  const spellings = settled && markOf(table) !== "," ? [] : sampleOf(table, column).map(spell);
  const own = table.decimal ?? vote(spellings);
  const mark = own ?? markOf(table);
  const unit = commonUnit(spellings);
  // Where the mark is a guess, a cell such as 1.234 must not slip through as plain.
  const wary = !own && (mark === "," || (!mark && table.delimiter === ";"));
  let noted = Boolean(own);

  function slow(row: number): number {
    const cell = table.cell(row, column);
    if (reading.infinite && isInfinite(cell)) return Infinity;
    const angle = reading.angles ? degrees(cell) : NaN;
    if (!Number.isNaN(angle)) return angle;
    const spelling = spell(cell);
    if (spelling && (spelling.unit === unit || spelling.unit === "") && !/^[NSEW]$/.test(spelling.unit)) {
      const value = choose(row, cell, spelling);
      if (!Number.isNaN(value)) return value;
    }
    if (reading.lenient) return NaN;
    const fault = !spelling ? "is not a number" : "is not written like the other numbers in its column";
    const wordsOnly = row === 0 && table.names.length > 1 && !table.names.some((_, at) => isNumber(table.cell(0, at)));
    const advice = `${wordsOnly && table.delimiter ? "Is this a row of units? " : ""}${wayOut(table)}`;
    return refuse(`${where(table, row, column)}: ${tidy(cell) ? `${quote(cell)} ${fault}` : "no value"}. ${advice}`);
  }

  function choose(row: number, cell: string, { ".": point, ",": comma }: Spelling): number {
    if (own || point === comma) return own === "," ? comma : point;
    if (Number.isNaN(point) || Number.isNaN(comma)) return mark !== "," && !Number.isNaN(point) ? point : comma;
    if (!wary && !cell.includes(",")) return point;
    // Degrees have no thousands.
    if (reading.angles) return Math.abs(point) < Math.abs(comma) ? point : comma;
    const doubt = (): string => `${where(table, row, column)}: ${quote(cell)} may be ${point} or ${comma}`;
    if (!mark) refuse(`${doubt()}. Name the decimal mark with --decimal point or --decimal comma.`);
    const value = mark === "." ? point : comma;
    if (!noted) table.source.note(`${doubt()}; read as ${value}, like the other columns. --decimal overrides that.`);
    noted = true;
    return value;
  }

  const quickMark = mark ?? ".";
  return (row) => {
    const value = table.quick(row, column, quickMark);
    return Number.isNaN(value) || (wary && table.delimiter && /[.,]/.test(table.cell(row, column))) ? slow(row) : value;
  };
}

/** These columns in row order. */
export function readNumbers(table: Table, columns: readonly number[], reading?: Reading): Float64Array {
  const readers = columns.map((column) => numberReader(table, column, reading));
  const values = new Float64Array(table.count * columns.length);
  for (let row = 0, at = 0; row < table.count; row++) {
    for (let index = 0; index < readers.length; index++) values[at++] = readers[index](row);
  }
  return values;
}

/** Like `readNumbers`, for weights, demands and lengths. */
export function readAmounts(table: Table, columns: readonly number[], reading?: Reading): Float64Array {
  const values = readNumbers(table, columns, reading);
  const bad = values.findIndex((value) => value < 0);
  if (bad < 0) return values;
  const place = where(table, Math.floor(bad / columns.length), columns[bad % columns.length]);
  return refuse(`${place}: ${values[bad]} is negative. It must be 0 or more.`);
}

export function readLabels(table: Table, column: number): string[] {
  const labels = indices(table.count).map((row) => tidy(table.cell(row, column)));
  const empty = labels.indexOf("");
  if (empty >= 0) refuse(`${where(table, empty, column)}: no value. ${wayOut(table)}`);
  return labels;
}

/** Labels that stand for groups or nodes, where two spellings of one name would change the problem. */
export function readNames(table: Table, column: number): string[] {
  const labels = readLabels(table, column);
  const seen = new Map<string, string>();
  for (const label of new Set(labels)) {
    const key = fold(label).replace(/\.$/, "");
    const twin = seen.get(key);
    if (twin === undefined) seen.set(key, label);
    else {
      const [first, second] = [twin, label].map((name) => `${quote(name)} (${table.place(labels.indexOf(name))})`);
      const place = `${table.source.name}, column ${quote(nameOf(table, column))}`;
      table.source.note(`${place}: ${first} and ${second} count as different. If they are one, spell them alike.`);
      break;
    }
  }
  return labels;
}
