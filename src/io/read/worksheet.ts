// The parts of an Excel workbook (ECMA-376, SpreadsheetML) that hold values.
import type { Archive } from "./archive";
import { MOST_JSON_CELLS, tooLarge } from "./limits";
import type { Stored } from "./table";
import { walk } from "./xml";

export interface Worksheet {
  name: string;
  path: string;
  hidden: boolean;
}

export interface Row {
  /** From 1, as Excel shows it. */
  number: number;
  /** The cells that are not empty, and their columns from 0. */
  cells: Stored[];
  columns: number[];
}

export interface Content {
  rows: Row[];
  /** Formulas that were saved without a result. */
  uncalculated: { row: number; column: number }[];
}

/** The formats that files give by number only, as far as they change what a cell means. */
const BUILT_IN: Record<string, string> = {
  ...{ 1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00", 14: "yyyy-mm-dd" },
  ...{ 15: "d-mmm-yy", 16: "d-mmm", 17: "mmm-yy", 18: "h:mm AM/PM", 19: "h:mm:ss AM/PM", 20: "h:mm", 21: "h:mm:ss" },
  ...{ 22: "yyyy-mm-dd h:mm", 45: "mm:ss", 46: "[h]:mm:ss", 47: "mm:ss.0" },
};
const ASIAN_DATES = /^(2[7-9]|3[0-6]|5[0-8])$/;
const DAYS_FROM_1900_TO_1904 = 1462;

/** Without the literal text, colors and locales of a number format. */
const tokensOf = (format: string): string => format.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general/gi, "");

export const showsDate = (format: string): boolean => /[dy]|mmm/i.test(tokensOf(format));
export const showsTime = (format: string): boolean => /[hs]/i.test(tokensOf(format));

/** Control characters are written as `_x000D_`. */
const withControls = (text: string): string =>
  text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));

function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) column = 26 * column + (reference.charCodeAt(at) & 31);
  return column - 1;
}

export class Workbook {
  readonly sheets: Worksheet[] = [];
  private readonly strings: string[] = [];
  /** The number format of each style. */
  private readonly formats: (string | undefined)[] = [];
  private startsIn1904 = false;

  constructor(
    private readonly archive: Archive,
    private readonly file: string,
  ) {
    const parts: { id?: string; type?: string; path: string }[] = [];
    walk(archive.read("xl/_rels/workbook.xml.rels"), file, {
      open(name, attribute) {
        const target = attribute("Target") ?? "";
        const path = target.startsWith("/") ? target.slice(1) : `xl/${target.replace(/^\.\//, "")}`;
        if (name === "Relationship")
          parts.push({ id: attribute("Id"), type: attribute("Type")?.split("/").pop(), path });
      },
    });
    const paths = new Map(parts.filter(({ type }) => type === "worksheet").map(({ id, path }) => [id, path]));
    walk(archive.read("xl/workbook.xml"), file, {
      open: (name, attribute) => {
        if (name === "workbookPr") this.startsIn1904 ||= /^(1|true)$/.test(attribute("date1904") ?? "");
        const path = name === "sheet" && paths.get(attribute("id"));
        if (path)
          this.sheets.push({ name: attribute("name") ?? "", path, hidden: /hidden/i.test(attribute("state") ?? "") });
      },
    });
    const pathOf = (wanted: string): string => parts.find(({ type }) => type === wanted)?.path ?? "";
    if (archive.has(pathOf("sharedStrings"))) this.readStrings(archive.read(pathOf("sharedStrings")));
    if (archive.has(pathOf("styles"))) this.readFormats(archive.read(pathOf("styles")));
  }

  read({ path }: Worksheet): Content {
    const content: Content = { rows: [], uncalculated: [] };
    let row: Row = { number: 0, cells: [], columns: [] };
    let [column, count] = [-1, 0];
    let cell = { type: "n", style: 0, text: "", formula: false };
    let phonetic = false;
    walk(this.archive.read(path), this.file, {
      open(name, attribute) {
        if (name === "c") {
          const reference = attribute("r");
          column = reference ? columnOf(reference) : column + 1;
          cell = { type: attribute("t") ?? "n", style: Number(attribute("s") ?? 0), text: "", formula: false };
        } else if (name === "row") {
          row = { number: Number(attribute("r") ?? row.number + 1), cells: [], columns: [] };
          column = -1;
        } else if (name === "rPh") phonetic = true;
      },
      close: (name, text) => {
        if (name === "v" || (name === "t" && !phonetic)) cell.text += text;
        else if (name === "f") cell.formula = true;
        else if (name === "rPh") phonetic = false;
        else if (name === "row" && row.cells.length > 0) content.rows.push(row);
        else if (name === "c") {
          if (cell.formula && !cell.text && cell.type !== "str") content.uncalculated.push({ row: row.number, column });
          const value = this.valueOf(cell.type, cell.text, this.formats[cell.style]);
          if (typeof value === "string" && !value.trim()) return;
          if (++count > MOST_JSON_CELLS) tooLarge(this.file, MOST_JSON_CELLS, "cells");
          row.cells.push(value);
          row.columns.push(column);
        }
      },
    });
    return content;
  }

  private valueOf(type: string, text: string, format: string | undefined): Stored {
    if (!text) return "";
    if (type === "s") return this.strings[Number(text)] ?? "";
    if (type === "b") return text === "1" || text === "true";
    if (type !== "n" || !Number.isFinite(Number(text))) return withControls(text);
    if (!format) return Number(text);
    return { value: Number(text) + (this.startsIn1904 && showsDate(format) ? DAYS_FROM_1900_TO_1904 : 0), format };
  }

  private readStrings(bytes: Uint8Array): void {
    let [runs, phonetic] = ["", false];
    walk(bytes, this.file, {
      open: (name) => (phonetic ||= name === "rPh"),
      close: (name, text) => {
        if (name === "t" && !phonetic) runs += text;
        if (name === "rPh") phonetic = false;
        if (name !== "si") return;
        this.strings.push(withControls(runs));
        runs = "";
      },
    });
  }

  private readFormats(bytes: Uint8Array): void {
    const custom = new Map<string | undefined, string | undefined>();
    let ofCells = false;
    walk(bytes, this.file, {
      open: (name, attribute) => {
        const id = attribute("numFmtId") ?? "0";
        if (name === "numFmt") custom.set(id, attribute("formatCode"));
        ofCells ||= name === "cellXfs";
        if (name !== "xf" || !ofCells) return;
        const format = custom.get(id) ?? BUILT_IN[ASIAN_DATES.test(id) ? 14 : Number(id)];
        this.formats.push(/^(general|@)$/i.test(format ?? "") ? undefined : format);
      },
      close: (name) => (ofCells &&= name !== "cellXfs"),
    });
  }
}
