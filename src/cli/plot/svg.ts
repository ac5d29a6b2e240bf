import { printable } from "../../io/text";

export const INK = "#222";
export const FAINT = "#666";
export const GRID = "#e6e6e6";

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

type Attributes = Record<string, string | number>;

const escape = (text: string): string =>
  printable(text).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

export const round = (value: number): number => Math.round(value * 10) / 10;

/** `content` is markup. Users' words enter only through `text`. */
export function element(name: string, attributes: Attributes, content = ""): string {
  const written = Object.entries(attributes)
    .map(([key, value]) => ` ${key}="${typeof value === "number" ? round(value) : escape(value)}"`)
    .join("");
  return content ? `<${name}${written}>${content}</${name}>\n` : `<${name}${written}/>\n`;
}

export const text = (x: number, y: number, words: string, attributes: Attributes = {}): string =>
  element("text", { x, y, ...attributes }, escape(words));

export const path = (d: string, attributes: Attributes): string =>
  d ? element("path", { d, fill: "none", ...attributes }) : "";
