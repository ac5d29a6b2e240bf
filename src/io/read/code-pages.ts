// Encodings by name, from what every runtime has.

/** A byte that the encoding does not allow becomes U+FFFD. */
export type Decoder = (bytes: Uint8Array) => string;
/** `undefined` for an unknown name. */
export type DecoderFor = (encoding: string) => Decoder | undefined | Promise<Decoder | undefined>;

/** From byte 128 on. TextDecoder lacks the DOS pages of old shapefiles, and Node 20 takes Windows-1252 for Latin-1. */
const UPPER_HALVES: Record<string, string> = {
  437: "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0",
  850: "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\xad±‗¾¶§÷¸°¨·¹³²■\xa0",
  852: "ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐└┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\xad˝˛ˇ˘§÷¸°¨˙űŘř■\xa0",
  1252: "€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ",
};
const ALIASES: Record<string, string> = {
  ...{ 866: "ibm866", 874: "windows-874", 932: "shift_jis", 936: "gbk", 949: "euc-kr", 950: "big5" },
  ...{ 65001: "utf-8", utf16: "utf-16", utf16le: "utf-16le", utf16be: "utf-16be" },
};
/** Few enough to be the arguments of one call. */
const STEP = 8192;

function textOf(codes: Uint8Array | Uint32Array, spell: (...codes: number[]) => string): string {
  let text = "";
  for (let at = 0; at < codes.length; at += STEP) text += Reflect.apply(spell, null, codes.subarray(at, at + STEP));
  return text;
}

/** A character for each byte, with the byte's number. */
export const latin1: Decoder = (bytes) => textOf(bytes, String.fromCharCode);

export const hex: Decoder = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");

const singleByte =
  (upper: string): Decoder =>
  (bytes) =>
    latin1(bytes).replace(/[\x80-\xff]/g, (character) => upper[character.charCodeAt(0) - 128] ?? character);

export const windows1252 = singleByte(UPPER_HALVES[1252]);

function utf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const codes = Uint32Array.from({ length: bytes.length >> 2 }, (_, at) => view.getUint32(4 * at, littleEndian));
  const valid = codes.map((code) => (code > 0x10ffff ? 0xfffd : code));
  return textOf(valid, String.fromCodePoint).replace(/^\ufeff/, "");
}

export function decoderFor(encoding: string): Decoder | undefined {
  const key = encoding.toLowerCase().replace(/[-_ ]|^(windows|win|cp|ibm)/g, "");
  if (Object.hasOwn(UPPER_HALVES, key)) return singleByte(UPPER_HALVES[key]);
  if (/^utf32([lb]e)?$/.test(key)) return (bytes) => utf32(bytes, key !== "utf32be");
  try {
    const decoder = new TextDecoder(/^125\d$/.test(key) ? `windows-${key}` : (ALIASES[key] ?? encoding));
    return decoder.encoding === "windows-1252" ? windows1252 : (bytes) => decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

const strict = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** `null` if the bytes are not UTF-8. */
export function utf8(bytes: Uint8Array): string | null {
  try {
    return strict.decode(bytes);
  } catch {
    return null;
  }
}
