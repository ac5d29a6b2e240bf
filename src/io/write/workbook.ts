// An Excel workbook of one sheet (ECMA-376, SpreadsheetML). It holds values only, and never a formula.
import { Zip, ZipDeflate } from "fflate";
import type { Cell, Sheet } from "./cells";
import { figure, quote, refuse } from "../text";
import { columnLetters } from "../text/cells";
import { blocks } from "./blocks";

const MOST_CHARACTERS = 32_767;
const FIRST_CUSTOM_FORMAT = 164;
/** The styles that every workbook gets. The format of text keeps it text even when someone edits the cell. */
const [TEXT, HEADER, FIRST_CUSTOM_STYLE] = [1, 2, 3];

const SCHEMAS = "http://schemas.openxmlformats.org";
const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const PROLOG = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';

/** What XML cannot hold is written as `_x0001_`, and so is the underscore of text that looks like that. */
const escaped = (text: string): string =>
  text
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(
      /_(?=x[\da-f]{4}_)|(?![\t\n])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/giu,
      (character) => `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`,
    );

/** Adds the number formats that it meets to `formats`. */
function* worksheet({ names, rows }: Sheet, formats: Map<string, number>): Iterable<string> {
  const letters = names.map((_, column) => columnLetters(column));
  let number = 0;
  function cellXml(cell: Cell, column: number): string {
    const start = `<c r="${letters[column]}${number}"`;
    if (cell === null || cell === "") return "";
    if (typeof cell === "boolean") return `${start} t="b"><v>${Number(cell)}</v></c>`;
    if (typeof cell === "number") return Number.isFinite(cell) ? `${start}><v>${cell}</v></c>` : cellXml("inf", column);
    if (typeof cell === "object") {
      if (!formats.has(cell.format)) formats.set(cell.format, FIRST_CUSTOM_STYLE + formats.size);
      return `${start} s="${formats.get(cell.format)}"><v>${cell.value}</v></c>`;
    }
    if (cell.length > MOST_CHARACTERS) {
      const limit = `the ${figure(MOST_CHARACTERS)} characters that a workbook's cell holds`;
      refuse(`Row ${number} of column ${quote(names[column])} is longer than ${limit}. Write CSV.`, "too-large");
    }
    return `${start} s="${number === 1 ? HEADER : TEXT}" t="inlineStr"><is><t xml:space="preserve">${escaped(cell)}</t></is></c>`;
  }
  const rowXml = (cells: Cell[]): string => `<row r="${++number}">${cells.map(cellXml).join("")}</row>`;
  const frozen = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>';
  yield `${PROLOG}<worksheet ${MAIN}><sheetViews><sheetView workbookViewId="0">${frozen}</sheetView></sheetViews>`;
  // Dates that do not fit show as ####.
  yield `<cols><col min="1" max="${names.length}" width="18" customWidth="1"/></cols><sheetData>${rowXml(names)}`;
  for (const row of rows) yield rowXml(row);
  yield "</sheetData></worksheet>";
}

function styles(formats: readonly string[]): string {
  const list = (name: string, items: string[]): string =>
    items.length ? `<${name} count="${items.length}">${items.join("")}</${name}>` : "";
  const style = (format: number, font = 0): string =>
    `<xf numFmtId="${format}" fontId="${font}" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>`;
  return [
    `${PROLOG}<styleSheet ${MAIN}>`,
    list(
      "numFmts",
      formats.map((code, at) => `<numFmt numFmtId="${FIRST_CUSTOM_FORMAT + at}" formatCode="${escaped(code)}"/>`),
    ),
    list(
      "fonts",
      ["", "<b/>"].map((bold) => `<font>${bold}<sz val="11"/><name val="Calibri"/></font>`),
    ),
    list(
      "fills",
      ["none", "gray125"].map((pattern) => `<fill><patternFill patternType="${pattern}"/></fill>`),
    ),
    list("borders", ["<border><left/><right/><top/><bottom/><diagonal/></border>"]),
    list("cellStyleXfs", ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
    list("cellXfs", [style(0), style(49), style(49, 1), ...formats.map((_, at) => style(FIRST_CUSTOM_FORMAT + at))]),
    list("cellStyles", ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
    "</styleSheet>",
  ].join("");
}

function relationships(targets: Record<string, string>): string {
  const items = Object.entries(targets).map(
    ([type, target], at) => `<Relationship Id="rId${at + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`,
  );
  return `${PROLOG}<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${items.join("")}</Relationships>`;
}

function contentTypes(): string {
  const overrides = Object.entries({ workbook: "sheet.main", "worksheets/sheet1": "worksheet", styles: "styles" }).map(
    ([part, type]) =>
      `<Override PartName="/xl/${part}.xml" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`,
  );
  return (
    `${PROLOG}<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="xml" ContentType="application/xml"/>` +
    `<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>${overrides.join("")}</Types>`
  );
}

export function* writeWorkbook(sheet: Sheet, name = "Sheet1"): Iterable<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    ready.push(chunk);
  });
  function* add(path: string, pieces: Iterable<string>): Iterable<Uint8Array> {
    const entry = new ZipDeflate(path, { level: 3 });
    // A fixed date, so that the same run gives the same bytes.
    entry.mtime = new Date(2000, 0);
    zip.add(entry);
    for (const block of blocks(pieces)) {
      entry.push(new TextEncoder().encode(block));
      yield* ready.splice(0);
    }
    entry.push(new Uint8Array(), true);
  }
  const formats = new Map<string, number>();
  const sheets = `<sheets><sheet name="${escaped(name)}" sheetId="1" r:id="rId1"/></sheets>`;
  yield* add("[Content_Types].xml", [contentTypes()]);
  yield* add("_rels/.rels", [relationships({ officeDocument: "xl/workbook.xml" })]);
  yield* add("xl/workbook.xml", [
    `${PROLOG}<workbook ${MAIN} xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews>${sheets}</workbook>`,
  ]);
  yield* add("xl/_rels/workbook.xml.rels", [
    relationships({ worksheet: "worksheets/sheet1.xml", styles: "styles.xml" }),
  ]);
  yield* add("xl/worksheets/sheet1.xml", worksheet(sheet, formats));
  yield* add("xl/styles.xml", [styles([...formats.keys()])]);
  zip.end();
  yield* ready;
}
