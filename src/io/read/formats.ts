// From bytes to a table. The content decides the format, so that standard input and misnamed files work.
import { quote, refuse } from "../text";
import { hex } from "./code-pages";
import { decode } from "./decode";
import { readDelimited } from "./delimited";
import { readJson } from "./json";
import type { Shape } from "./layout";
import type { Dialect, Source, Table } from "./table";

export const JSON_NAME = /\.(geo|topo|nd)?jsonl?$/i;

type ReadBinary = (bytes: Uint8Array, source: Source, dialect: Dialect, shape: Shape) => Table | Promise<Table>;

/** By their first bytes. Each reader is loaded when it is first needed. */
const BINARY: [start: RegExp, load: () => Promise<ReadBinary>][] = [
  [/^504b0304/, async () => (await import("./zipped")).readZipped],
  [/^504152311/, async () => (await import("./parquet")).readParquet],
  [/^934e554d5059/, async () => (await import("./npy")).readArray],
];

export async function readFormat(
  bytes: Uint8Array,
  name: string,
  note: Source["note"],
  dialect: Dialect,
  shape: Shape,
): Promise<Table> {
  const [, load] = BINARY.find(([start]) => start.test(hex(bytes.subarray(0, 8)))) ?? [];
  const readBinary = await load?.();
  const table = readBinary
    ? await readBinary(bytes, { name, text: "", marked: true, note }, dialect, shape)
    : await readText(await decode(bytes, name, note, dialect), dialect, shape);
  const sheet = table.sheet === undefined ? "" : ` on the sheet ${quote(table.sheet)}`;
  if (table.count === 0) refuse(`${name} has no rows of data${sheet}.`);
  if (dialect.sheet !== undefined && table.format !== "xlsx") refuse(`--sheet needs a workbook, which ${name} is not.`);
  if (dialect.layer !== undefined && (!table.layers || table.format === "xlsx"))
    refuse(`--layer needs TopoJSON or a shapefile, which ${name} is not.`);
  return table;
}

function readText(source: Source, dialect: Dialect, shape: Shape): Table | Promise<Table> {
  const json =
    JSON_NAME.test(source.name) ||
    (!/\.[ct]sv$/i.test(source.name) && /^(\s*\/\/.*[\r\n])*\s*(\/\*|\{\s*["}]|\[\s*[[\]{"\d-])/.test(source.text));
  return json ? readJson(source, dialect, shape) : readDelimited(source, dialect, shape);
}
