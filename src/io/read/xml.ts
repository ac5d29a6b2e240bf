import { Parser } from "saxen";
import { refuse } from "../text";

/** Names come without their prefixes. */
export interface Visitor {
  open?(name: string, attribute: (name: string) => string | undefined): void;
  /** `text` is what stands between the tags of an element that holds no other. */
  close?(name: string, text: string): void;
}

const NAMED: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** Only XML's own entities: one that a file declares is never expanded. */
function unescaped(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(/&(?:#(x[\da-f]+|\d+)|(amp|lt|gt|quot|apos));/gi, (all, code?: string, name = "") =>
    code && Number(`0${code}`) <= 0x10ffff ? String.fromCodePoint(Number(`0${code}`)) : (NAMED[name] ?? all),
  );
}

const local = (name: string): string => name.slice(name.indexOf(":") + 1);

export function walk(bytes: Uint8Array, file: string, visitor: Visitor): void {
  const parser = new Parser();
  let text = "";
  parser.on("openTag", (name, attributes) => {
    text = "";
    visitor.open?.(local(name), (wanted) => {
      const all = attributes();
      for (const key in all) if (key === wanted || local(key) === wanted) return unescaped(all[key]);
      return undefined;
    });
  });
  parser.on("text", (piece) => (text += unescaped(piece)));
  parser.on("cdata", (piece) => (text += piece));
  parser.on("closeTag", (name) => visitor.close?.(local(name), text));
  parser.on("error", ({ message }) => refuse(`${file} is damaged: its XML has a fault (${message}). Save it again.`));
  parser.parse(
    new TextDecoder(bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8").decode(bytes),
  );
}
