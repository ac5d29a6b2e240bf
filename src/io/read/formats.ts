// From bytes to a table. The content decides the format, so that standard input and misnamed files work.
import { refuse } from "../text";
import { decode } from "./decode";
import { readDelimited } from "./delimited";
import { readJson } from "./json";
import type { Shape } from "./layout";
import type { Dialect, Source, Table } from "./table";

export const JSON_NAME = /\.(geo|topo|nd)?jsonl?$/i;

const isZip = (bytes: Uint8Array): boolean => [0x50, 0x4b, 3, 4].every((byte, at) => bytes[at] === byte);

export async function readFormat(
  bytes: Uint8Array,
  name: string,
  note: Source["note"],
  dialect: Dialect,
  shape: Shape,
): Promise<Table> {
  const table = isZip(bytes)
    ? await (await import("./zipped")).readZipped(bytes, { name, text: "", marked: true, note }, dialect, shape)
    : await readText(await decode(bytes, name, note, dialect), dialect, shape);
  if (table.count === 0) refuse(`${name} has no rows of data.`);
  if (dialect.sheet !== undefined && table.format !== "xlsx") refuse(`--sheet needs a workbook, which ${name} is not.`);
  if (dialect.layer !== undefined && !table.layered)
    refuse(`--layer needs TopoJSON or a shapefile, which ${name} is not.`);
  return table;
}

function readText(source: Source, dialect: Dialect, shape: Shape): Table | Promise<Table> {
  const json =
    JSON_NAME.test(source.name) ||
    (!/\.[ct]sv$/i.test(source.name) && /^(\s*\/\/.*[\r\n])*\s*(\/\*|\{\s*["}]|\[\s*[[\]{"\d-])/.test(source.text));
  return json ? readJson(source, dialect, shape) : readDelimited(source, dialect, shape);
}
