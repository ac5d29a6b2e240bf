import { quote, refuse } from "../text";
import { decoderFor, hex, latin1, utf8, windows1252, type Decoder } from "./code-pages";
import { lineAt, type Dialect, type Source } from "./table";

const SIGNATURES: [RegExp, string][] = [
  [/^504b0304/, "a workbook or an archive, where text is needed"],
  [/^d0cf11e0/, "an .xls workbook, or one with a password. Save it as .xlsx without one, or as CSV"],
  [/^0000270a/, "one part of a shapefile. Zip it with its .dbf and .prj files, and give the archive"],
  [/^1f8b/, "compressed. Pipe it in through gunzip -c"],
  [/^5041523115/, "a Parquet file, where text is needed"],
  [/^255044462d/, "a PDF file. Save its table as CSV or .xlsx"],
  [/^(89504e47|ffd8ff)/, "a picture, and no table"],
];

/** KML, GPX, and the pages that some systems export as .xls. Their commas and spaces would pass for a table. */
const MARKUP = /^\s*<(\?xml |!doctype |(html|table|kml|gpx)[\s>]|[\w:]+\s+xmlns\b)/i;

// By the first four bytes: a byte-order mark, or the zeros of two Latin letters.
const WIDE: [RegExp, string][] = [
  [/^fffe0000/, "utf-32le"],
  [/^0000feff/, "utf-32be"],
  [/^(fffe|..00..00)/, "utf-16le"],
  [/^(feff|00..00)/, "utf-16be"],
];

/** The one place where bytes become text. */
export async function decode(bytes: Uint8Array, name: string, note: Source["note"], dialect: Dialect): Promise<Source> {
  const head = hex(bytes.subarray(0, 5));
  for (const [signature, advice] of SIGNATURES) if (signature.test(head)) refuse(`${name} is ${advice}.`);
  const hasMark = head.startsWith("efbbbf");
  const known = hasMark ? undefined : (WIDE.find(([start]) => start.test(head))?.[1] ?? dialect.encoding);
  const body = bytes.subarray(hasMark ? 3 : 0);
  const plain = known ? null : utf8(body);
  const text = known
    ? decodeAs(body, name, known, await (dialect.decoderFor ?? decoderFor)(known))
    : (plain ?? decodeWestern(body, name, note));
  const bare = unfence(text);
  if (!/\S/.test(bare)) refuse(`${name} is empty.`);
  if (MARKUP.test(bare)) refuse(`${name} is XML or HTML, which is not read. Save it as CSV, .xlsx or GeoJSON.`);
  return { name, text: bare, marked: hasMark || plain === null, note };
}

function decodeAs(bytes: Uint8Array, name: string, encoding: string, decoder: Decoder | undefined): string {
  if (!decoder) refuse(`--encoding ${quote(encoding)} is unknown. Try windows-1250, windows-1251, gbk or shift_jis.`);
  const text = decoder(bytes);
  const broken = text.indexOf("\ufffd");
  // A Unicode file may hold the replacement character itself.
  const itself = /^utf.?8/i.test(encoding) ? /\xef\xbf\xbd/ : /\xfd\xff|\xff\xfd/;
  if (broken >= 0 && !(/^utf/i.test(encoding) && itself.test(latin1(bytes)))) {
    refuse(`${name}, ${spot(text, broken)} is not valid ${encoding}. Name the right one with --encoding.`);
  }
  return text;
}

function decodeWestern(bytes: Uint8Array, name: string, note: Source["note"]): string {
  // Western text has its accents one or two at a time; longer runs of foreign bytes mean another script.
  const raw = latin1(bytes);
  let first = "";
  const text = raw.replace(/[\x80-\xff]+/g, (run, at: number) => {
    const part = bytes.subarray(at, at + run.length);
    // Asking costs an exception where the answer is no, and most runs are one accent.
    const unicode = /^[\xc2-\xf4][\x80-\xbf]/.test(run) ? utf8(part) : null;
    if (unicode !== null) return unicode;
    const western = windows1252(part);
    if (run.length > 2 || western.includes("\ufffd")) {
      refuse(
        `${name}, ${spot(raw, at)} is not UTF-8, and its code page cannot be told. Name it with --encoding: ` +
          "windows-1250, windows-1251, windows-1252, gbk, shift_jis, euc-kr or another.",
      );
    }
    first ||= `${spot(raw, at)} was read as ${quote(western)}`;
    return western;
  });
  note(`${name} is not UTF-8 and was taken as Windows-1252: ${first}. If that is wrong, use --encoding.`);
  return text;
}

function spot(text: string, at: number): string {
  const lineStart = Math.max(text.lastIndexOf("\n", at), text.lastIndexOf("\r", at));
  return `line ${lineAt(text, at)}, character ${at - lineStart}`;
}

/** Drops a Markdown code fence around the text. Line numbers stay. */
function unfence(text: string): string {
  return text.startsWith("```") ? text.replace(/^```\w*/, "").replace(/```\s*$/, "") : text;
}
