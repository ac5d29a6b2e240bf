import { counted, indices, quote, refuse } from "../text";
import { cellText, delimitedRow, mayHoldFormula } from "../text/cells";
import { findDelimiter, findLayout, squeeze, type Shape } from "./layout";
import { Records } from "./records";
import type { Dialect, Source, Table } from "./table";
import { markFor } from "./values";

/** CSV, TSV and their kin. */
export function readDelimited(file: Source, dialect: Dialect, shape: Shape): Table {
  const declared = dialect.skip ? null : /^"?sep=(.)"?(?=[\r\n])/i.exec(file.text);
  const skipped = (text: string): number => declared?.[0].length ?? afterLines(text, dialect.skip ?? 0);
  const delimiter = dialect.delimiter ?? declared?.[1] ?? findDelimiter(file, skipped(file.text));
  const source = delimiter === " " ? { ...file, text: squeeze(file.text) } : file;
  const records = new Records(source, delimiter, skipped(source.text));
  if (records.count === 0) refuse(`${source.name} has no rows of data.`);
  const { header, first, width } = findLayout(source, records, dialect, shape);
  const line = (record: number): string => `line ${records.line(record)}`;

  const names = header < 0 ? indices(width).map((column) => String(column + 1)) : records.cells(header);
  const top = header < 0 ? first : header;
  if (top > 0) source.note(`${source.name}: the table starts at ${line(top)}; what stands above was left out.`);
  if (header < 0 && dialect.header === undefined) source.note(`${source.name} has no header: ${line(first)} is data.`);
  // R writes no name above its row names.
  if (/\s/.test(delimiter) && names.length === width - 1 && first < records.count && records.cell(first, width - 1)) {
    names.unshift("");
    source.note(`${source.name}: the header is one name short; the first column was taken as the unnamed one.`);
  }

  let short = false;
  for (let record = first; record < records.count; record++) {
    const cells = records.width(record);
    if (cells === names.length) continue;
    const fault = (): string => `${source.name}, ${line(record)} has ${counted(cells, "cell")}, not ${names.length}`;
    const extra = records.cells(record).findIndex((cell, column) => column >= names.length && cell.trim());
    if (extra >= 0) {
      refuse(
        `${fault()}: column ${extra + 1} holds ${quote(records.cell(record, extra))}. ` +
          `Put quotes around cells that contain ${JSON.stringify(delimiter)}, or use --delimiter or --skip.`,
      );
    }
    if (cells < names.length && !short && names.at(-1)?.trim()) {
      source.note(`${fault()}; cells that are missing from the end of a row count as empty.`);
      short = true;
    }
  }

  const newline = /^(\r\n?)?/.exec(source.text.slice(records.end(top), records.end(top) + 2))?.[0] || "\n";
  const table: Table = {
    source,
    format: delimiter === "\t" ? "tsv" : delimiter === " " ? "spaces" : "csv",
    delimiter,
    newline,
    decimal: dialect.decimal,
    names,
    named: header >= 0,
    count: records.count - first,
    cell: (row, column) => records.cell(first + row, column),
    quick: (row, column, mark) => records.quick(first + row, column, mark),
    place: (row) => line(first + row),
    *labelled(added) {
      if (header >= 0)
        yield delimitedRow([...names, ...added.map(({ name }) => name)], delimiter, source.note) + newline;
      const mark = added.length > 1 ? markFor(table, delimiter) : ".";
      const suspect = mayHoldFormula(delimiter);
      for (let record = first; record < records.count; record++) {
        let text = records.width(record) === names.length ? records.raw(record) : null;
        if (text === null || suspect.test(text)) {
          const cells = names.map((_, column) => records.cell(record, column));
          text = delimitedRow(cells, delimiter, source.note);
        }
        for (const { value } of added) text += delimiter + cellText(value(record - first), mark);
        yield text + newline;
      }
    },
  };
  return table;
}

function afterLines(text: string, count: number): number {
  const lineEnd = /\r\n?|\n/g;
  for (let line = 0; line < count; line++) if (!lineEnd.test(text)) return text.length;
  return lineEnd.lastIndex;
}
