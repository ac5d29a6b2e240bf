// The .dbf file of a shapefile: a header, a list of fields, and records of fixed width.
import { indices, quote, refuse } from "../text";
import { decoderFor, utf8, windows1252, type Decoder, type DecoderFor } from "./code-pages";
import { MOST_JSON_CELLS, tooLarge } from "./limits";
import { freshNames, type Dialect, type Source } from "./table";

const [END_OF_FIELDS, DELETED] = [0x0d, 0x2a];

/** By the header's language driver, for files without a .cpg. */
const CODE_PAGES: Record<number, string> = {
  ...{ 0x01: "437", 0x02: "850", 0x03: "1252", 0x13: "932", 0x26: "866", 0x4d: "936", 0x4e: "949", 0x4f: "950" },
  ...{ 0x64: "852", 0x65: "866", 0x7c: "874", 0xc8: "1250", 0xc9: "1251", 0xca: "1254", 0xcb: "1253" },
};

/** The records, and `null` for each that is marked as deleted. */
export async function readDbase(
  bytes: Uint8Array,
  source: Source,
  dialect: Dialect,
  codePage: string,
): Promise<(Record<string, unknown> | null)[]> {
  const damaged = (): never => refuse(`${source.name}: its .dbf file is damaged or cut short. Export it again.`);
  if (bytes.length < 32) damaged();
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [count, first, width] = [view.getUint32(4, true), view.getUint16(8, true), view.getUint16(10, true)];
  if (width === 0 || first + count * width > bytes.length) damaged();
  const stated = codePage.replace(/^(ANSI|OEM) /i, "").replace(/^8859-?/, "iso-8859-") || CODE_PAGES[bytes[29]];
  const decode = await fieldDecoder(source, dialect.encoding ?? stated, dialect.decoderFor ?? decoderFor);
  const text = (from: number, length: number): string =>
    decode(bytes.subarray(from, from + length))
      .split("\0")[0]
      .trim();

  const fields: { name: string; type: string; start: number; length: number }[] = [];
  for (let at = 32, start = 1; at + 32 <= first && bytes[at] !== END_OF_FIELDS; start += bytes[at + 16], at += 32) {
    if (start + bytes[at + 16] > width) damaged();
    fields.push({ name: text(at, 11), type: String.fromCharCode(bytes[at + 11]), start, length: bytes[at + 16] });
  }
  if (count * fields.length > MOST_JSON_CELLS) tooLarge(source.name, MOST_JSON_CELLS, "cells");
  const names = freshNames(fields.map(({ name }) => name));
  return indices(count).map((record) => {
    const from = first + record * width;
    if (bytes[from] === DELETED) return null;
    return Object.fromEntries(
      fields.map(({ type, start, length }, at) => [names[at], valueOf(type, text(from + start, length))]),
    );
  });
}

function valueOf(type: string, text: string): unknown {
  if (type === "L") return /^[ty]/i.test(text) ? true : /^[fn]/i.test(text) ? false : null;
  if (type === "D") return /^0*$/.test(text) ? null : text.replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3");
  if (type !== "N" && type !== "F") return text;
  if (/^\**$/.test(text)) return null;
  // A whole number that is too long for a double is an id.
  return /^-?\d{16,}$/.test(text) || !Number.isFinite(Number(text)) ? text : Number(text);
}

async function fieldDecoder({ name, note }: Source, encoding: string | undefined, find: DecoderFor): Promise<Decoder> {
  if (encoding && !/^(utf-?8|65001)$/i.test(encoding)) {
    const unknown = `${name}: the encoding ${quote(encoding)} is unknown. Name another with --encoding.`;
    return (await find(encoding)) ?? refuse(unknown);
  }
  return (bytes) => {
    const text = utf8(bytes);
    if (text !== null) return text;
    // A field's fixed width may cut its last letter in two.
    if (encoding) return new TextDecoder().decode(bytes);
    note(`${name} is not UTF-8 and was taken as Windows-1252. If that is wrong, use --encoding.`);
    return windows1252(bytes);
  };
}
