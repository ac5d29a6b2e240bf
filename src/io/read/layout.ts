import { indices, refuse } from "../text";
import { Records } from "./records";
import { isInfinite, isMissing, isNumber, isWkt } from "../text/spelling";
import { tidy, type Dialect, type Source } from "./table";

/** What the rows are, which changes how a header is told from data, and which list of a JSON file is meant. */
export type Shape = "points" | "matrix" | "rankings" | "edges";

const SAMPLE = 80;

function mode(values: readonly number[]): { value: number; count: number } {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  const [value, count] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [0, 0];
  return { value, count };
}

/** Whether these first lines are one column of well-known text, whose spaces and commas separate no cells. */
function isWktAlone(lines: readonly string[]): boolean {
  const isAlone = (line: string): boolean =>
    isWkt(line.replace(/^"/, "")) && /^"?(SRID=\d+;)?[^"\t;|]*\)"?$/i.test(line);
  return lines.length > 1 && lines.slice(1).every(isAlone) && (isAlone(lines[0]) || !/[,;]/.test(lines[0]));
}

/** The separator that gives most of the first records the same width. A comma loses ties: it may be a decimal mark. */
export function findDelimiter(source: Source, from: number): string {
  const head = { ...source, text: source.text.slice(from, from + 2e6) };
  const score = (delimiter: string, text = head.text): number => {
    const records = new Records({ ...head, text }, delimiter, 0, SAMPLE);
    const widths = indices(records.count).map((record) => records.width(record));
    const split = widths.filter((width) => width > 1);
    const yieldsNumbers = records.count > 0 && records.cells(records.count >> 1).some(isNumber);
    return 2 * split.length >= widths.length && split.length > 0 ? mode(split).count + (yieldsNumbers ? 0.5 : 0) : 0;
  };
  const lines = head.text.split(/[\r\n]+/, 3).filter(Boolean);
  if (isWktAlone(lines)) return lines.some((line) => /^[^"]*,/.test(line)) ? "\t" : ",";
  const scores = ["\t", ";", "|", ","].map((delimiter) => ({ delimiter, score: score(delimiter) }));
  const best = scores.reduce((a, b) => (b.score > a.score ? b : a));
  return best.score > 0 ? best.delimiter : score(" ", squeeze(head.text)) > 0 ? " " : ",";
}

/** One space between cells that were aligned with many. */
export const squeeze = (text: string): string =>
  text.replace(/("[^"]*")|^ +| +$|( ) +/gm, (_, quoted?: string, space?: string) => quoted ?? space ?? "");

export interface Layout {
  /** The record with the column names, or -1. */
  header: number;
  /** The first record of data. */
  first: number;
  width: number;
}

/** The records of delimited text or of a sheet, empty ones left out. */
export interface Grid {
  count: number;
  cells(record: number): string[];
  /** The record's number in the file, and the word for that. */
  line(record: number): number;
  unit: "line" | "row";
  raw(record: number): string | null;
}

export function findLayout(source: Source, records: Grid, dialect: Dialect, shape: Shape): Layout {
  const rows = indices(Math.min(records.count, SAMPLE)).map((record) => records.cells(record).map(tidy));
  const body = rows.slice(rows.length >> 1);
  const width = mode(body.map((row) => row.length)).value;
  const numberLike = (cell = ""): boolean => isNumber(cell) || isInfinite(cell) || isWkt(cell);
  const filled = (row: string[]): string[] => row.filter(Boolean);
  const numeric = indices(Math.min(width, 50)).filter((column) => {
    const cells = body.map((row) => row[column] ?? "").filter((cell) => !isMissing(cell));
    return cells.length > 0 && 2 * cells.filter(numberLike).length >= cells.length;
  });
  const numbersIn = (row: string[]): number => numeric.filter((column) => numberLike(row[column])).length;
  const usual = mode(body.map((row) => filled(row).length)).value;
  const isFull = (row: string[]): boolean => 2 * filled(row).length > usual;
  const isComment = (row: string[]): boolean => /^(#|%|\/\/)/.test(row[0]) && row.length !== width;
  const line = (record: number): number => records.line(record);
  const ask = (record: number): never =>
    refuse(
      `${source.name}, ${records.unit} ${line(record)} may be a header or a row of data. Say --header or --no-header.`,
    );
  const headed = (header: number): Layout => ({ header, first: header + 1, width });
  const afterGap = (record: number): boolean => line(record) > line(record - 1) + 1;
  // A row that only lacks its numbers is data to report, not a title.
  const bare = (first: number): Layout =>
    first > 0 &&
    rows[first - 1].length === width &&
    !afterGap(first) &&
    numeric.every((at) => isMissing(rows[first - 1][at]))
      ? bare(first - 1)
      : { header: -1, first, width };

  const firstFull = Math.max(
    0,
    rows.findIndex((row) => isFull(row) && !isComment(row)),
  );
  if (dialect.header !== undefined) {
    const top = dialect.skip === undefined ? firstFull : 0;
    return dialect.header ? headed(top) : bare(top);
  }
  if (shape === "rankings") {
    const next = new Set(rows[firstFull + 1] ?? rows[firstFull]);
    const shared = rows[firstFull].filter((cell) => next.has(cell)).length;
    return 2 * shared < width ? headed(firstFull) : bare(firstFull);
  }
  const data = rows.findIndex((row) => isFull(row) && !isComment(row) && 2 * numbersIn(row) > numeric.length);
  if (data < 0) {
    // Edges without lengths hold no numbers, but the ends of an edge turn up in other edges and column names do not.
    const ends = shape === "edges" ? filled(rows[firstFull]) : [];
    for (let record = firstFull + 1; ends.length > 0 && record < records.count; record++) {
      if (records.cells(record).some((cell) => ends.includes(tidy(cell)))) return bare(firstFull);
    }
    return headed(firstFull);
  }

  // Above the data may stand a title, export details, a row of group names or a row of units: the header names most.
  const variety = (record: number): number => new Set(rows[record].filter((cell, at) => cell || at === 0)).size;
  const wordy = indices(data).filter((record) => {
    const row = rows[record];
    const names = numeric.filter((column) => !isMissing(row[column] ?? "") && !numberLike(row[column])).length;
    return isFull(row) && !isComment(row) && names > numbersIn(row);
  });
  if (wordy.length) {
    return headed(wordy.reduce((a, b) => (variety(b) > variety(a) - Number(afterGap(b)) ? b : a)));
  }

  // Lines that hold numbers are never taken for a title.
  const holdsNumbers = rows.findIndex((row) => row.length === width && numbersIn(row) > 0);
  const top = holdsNumbers < 0 ? data : Math.min(data, holdsNumbers);
  const row = rows[top];
  const hasWord = numeric.some((column) => !isMissing(row[column] ?? "") && !numberLike(row[column]));
  const numbers = row.filter(numberLike).map(Number);
  const counts = numbers.length > 1 && numbers.every((value, index) => value === numbers[0] + index);
  const cornered =
    shape === "matrix" && !numberLike(row[0]) && (!row[0] || numeric[0] === 0 || row[1] === rows[top + 1]?.[0]);
  if (
    cornered ||
    (counts && (hasWord || row[0] === "" || (numbers[0] >= 1900 && numbers[0] <= 2100 && !numberLike(row[0]))))
  ) {
    return headed(top);
  }
  const othersWhole = rows.slice(top + 1).every((other) => other.every((cell) => !/^-?\d*[.,]\d/.test(cell)));
  if (hasWord || (counts && shape === "points" && row[0] === "0" && row[1] === "1" && !othersWhole)) ask(top);
  if (top > 0 && width === 2 && rows[top - 1].length === 1 && !dialect.delimiter) {
    if (indices(rows.length - top).every((index) => /^-?\d+[, ]\d+$/.test(records.raw(top + index) ?? ""))) {
      refuse(
        `${source.name}, line ${line(top)} may be one number or two. ` +
          'Say --delimiter ";" for one column, or --no-header for two below a title.',
      );
    }
  }
  return bare(top);
}
