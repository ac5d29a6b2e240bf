import Papa from "papaparse";
import type { Mark } from "../text/spelling";
import { MOST_CELLS, tooLarge } from "./limits";
import { plainNumber } from "./plain-number";
import { lineAt, type Source } from "./table";

const QUOTE = 34;

class Offsets {
  values: Int32Array;
  length = 0;

  constructor(expected: number) {
    this.values = new Int32Array(1024 + Math.floor(expected));
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }
}

/** Finds the next of one character, or the end of the text. It remembers its answer, so a rare one costs little. */
class Finder {
  private asked = 0;
  private found = -1;

  constructor(
    private readonly text: string,
    private readonly character: string,
  ) {}

  from(start: number): number {
    if (start < this.asked || start > this.found) {
      const at = this.text.indexOf(this.character, start);
      this.asked = start;
      this.found = at < 0 ? this.text.length : at;
    }
    return this.found;
  }
}

/**
 * The records of delimited text, empty ones left out. Making a string of every cell would take longer than clustering,
 * so records that follow RFC 4180 are kept as offsets into the text. All others go to Papa Parse.
 */
export class Records {
  readonly unit = "line";
  /** For each record, where its cells start, and then one past its end. */
  private readonly starts: Offsets;
  /** Where each record begins in `starts`, and then the length of `starts`. */
  private readonly firsts = new Offsets(0);
  private readonly parsed = new Map<number, string[]>();
  private readonly text: string;
  private readonly separators: Finder;
  private readonly feeds: Finder;
  private readonly returns: Finder;
  private readonly quotes: Finder;

  constructor(
    source: Source,
    private readonly delimiter: string,
    from = 0,
    most = Infinity,
  ) {
    this.text = source.text;
    // Room that stays untouched costs nothing, while growing copies.
    this.starts = new Offsets(this.text.length / 6);
    const finders = [delimiter, "\n", "\r", '"'].map((character) => new Finder(this.text, character));
    [this.separators, this.feeds, this.returns, this.quotes] = finders;
    this.firsts.push(0);
    for (let at = from; at < this.text.length && this.count < most;) {
      at = this.scan(at) + 1;
      if (this.starts.length - this.count > MOST_CELLS) tooLarge(source.name, MOST_CELLS, "cells");
    }
  }

  get count(): number {
    return this.firsts.length - 1;
  }

  start(record: number): number {
    return this.starts.values[this.firsts.values[record]];
  }

  line(record: number): number {
    return lineAt(this.text, this.start(record));
  }

  end(record: number): number {
    return this.starts.values[this.firsts.values[record + 1] - 1] - 1;
  }

  width(record: number): number {
    return this.parsed.get(record)?.length ?? this.firsts.values[record + 1] - this.firsts.values[record] - 1;
  }

  /** The record's text, if a cell can be appended to it as it is. */
  raw(record: number): string | null {
    return this.parsed.has(record) ? null : this.text.slice(this.start(record), this.end(record));
  }

  cell(record: number, column: number): string {
    const parsed = this.parsed.get(record);
    if (parsed) return parsed[column] ?? "";
    const at = this.firsts.values[record] + column;
    if (at + 1 >= this.firsts.values[record + 1]) return "";
    const cell = this.text.slice(this.starts.values[at], this.starts.values[at + 1] - 1);
    return cell.charCodeAt(0) === QUOTE ? cell.slice(1, -1).replaceAll('""', '"') : cell;
  }

  cells(record: number): string[] {
    return Array.from({ length: this.width(record) }, (_, column) => this.cell(record, column));
  }

  quick(record: number, column: number, mark: Mark): number {
    const at = this.firsts.values[record] + column;
    if (at + 1 >= this.firsts.values[record + 1]) {
      const cell = this.cell(record, column);
      return plainNumber(cell, 0, cell.length, mark);
    }
    const start = this.starts.values[at];
    const quoted = Number(this.text.charCodeAt(start) === QUOTE);
    return plainNumber(this.text, start + quoted, this.starts.values[at + 1] - 1 - quoted, mark);
  }

  /** Reads the record that starts at `from`, and returns its end. */
  private scan(from: number): number {
    const { text, starts } = this;
    const separator = this.delimiter.charCodeAt(0);
    const first = starts.length;
    let end: number;
    for (let at = from; ; at = end + 1) {
      starts.push(at);
      end = this.cellEnd(at);
      if (end < 0 || text.charCodeAt(end) !== separator) break;
    }
    if (end < 0) {
      // A parsed record keeps only its start and end. The quote between them makes `quick` answer NaN.
      starts.length = first + 1;
      end = this.parse(from);
    }
    starts.push(end + 1);
    if (this.isEmpty(from, end, separator)) {
      starts.length = first;
      this.parsed.delete(this.count);
    } else this.firsts.push(starts.length);
    return end;
  }

  /** -1 if the cell has a quote where RFC 4180 allows none. */
  private cellEnd(start: number): number {
    const { text } = this;
    if (text.charCodeAt(start) !== QUOTE) {
      const end = Math.min(this.separators.from(start), this.lineEnd(start));
      return this.quotes.from(start) < end ? -1 : end;
    }
    let close = text.indexOf('"', start + 1);
    while (close > 0 && text.charCodeAt(close + 1) === QUOTE) close = text.indexOf('"', close + 2);
    const next = text[close + 1] ?? "\n";
    return close > 0 && (next === this.delimiter || next === "\n" || next === "\r") ? close + 1 : -1;
  }

  private isEmpty(from: number, to: number, separator: number): boolean {
    for (let at = from; at < to; at++) {
      const code = this.text.charCodeAt(at);
      if (code > 32 && code !== separator && code !== QUOTE && code !== 0xa0) return false;
    }
    return true;
  }

  private parse(from: number): number {
    const lineEnd = this.lineEnd(from);
    for (let end = lineEnd; ;) {
      const { cells, error } = this.attempt(this.text.slice(from, end));
      const nextQuote = error === "MissingQuotes" ? this.text.indexOf('"', end) : -1;
      if (nextQuote < 0) {
        // Quotes that do not pair up are part of the text, as in "Big" Joe.
        this.parsed.set(this.count, error ? this.text.slice(from, lineEnd).split(this.delimiter) : cells);
        return error ? lineEnd : end;
      }
      end = this.lineEnd(nextQuote);
    }
  }

  private attempt(record: string): { cells: string[]; error: string | undefined } {
    // A quote inside a cell, as in 40°42'46"N, opens nothing.
    const cells = record.split(this.delimiter);
    if (!cells.some((cell) => /^ *"/.test(cell))) return { cells, error: undefined };
    const parse = (text: string): Papa.ParseResult<string[]> =>
      Papa.parse(`${text}\n`, { delimiter: this.delimiter, newline: "\n" });
    // People type a space between the separator and an opening quote. Where the first quote shows it, one parse does.
    const isSpaced = (cell = ""): boolean => /^ +"/.test(cell);
    const asIs = isSpaced(cells.find((cell) => cell.includes('"'))) ? null : parse(record);
    const tighten = (all: string, _: string, quoted: string, at: number): string =>
      at === 0 || record[at - 1] === this.delimiter ? quoted : all;
    const { data, errors } =
      asIs && !asIs.data[0].some(isSpaced) ? asIs : parse(record.replace(/( *)("(?:[^"]|"")*"?)/g, tighten));
    return { cells: data[0], error: errors[0]?.code };
  }

  private lineEnd(from: number): number {
    return Math.min(this.feeds.from(from), this.returns.from(from));
  }
}
