// The result as files, and as a script that gets the same labels.
import { button, element, part } from "../common/dom";
import { inReadingTerms } from "../data/reading";
import type { Run } from "./run";

interface Offer {
  run: Run;
  /** Of the file that the rows came from. */
  name: string;
  picture(): HTMLCanvasElement;
}

const call = part("#call");

function save(download: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content]));
  element("a", { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

async function saveRows({ points: { table, rows, globe }, result }: Run, stem: string): Promise<void> {
  function byRow(values: ArrayLike<number> = []): Float64Array {
    const all = new Float64Array(table.count).fill(NaN);
    rows.forEach((row, point) => (all[row] = values[point]));
    return all;
  }
  const distance = byRow(result.distances).map((value) => Number(globe ? value.toFixed(3) : value.toPrecision(6)));
  const known = table.notes.length;
  const { bytes, extension } = await table.write({ cluster: byRow(result.labels), distance });
  save(`${stem}.${extension}`, bytes);
  const notes = table.notes.slice(known);
  if (notes.length) part("#save-note").textContent = notes.join(" ");
}

/** Options with a value for each row are too long to show, and come from the JSON. */
const isLong = (value: unknown): boolean => Array.isArray(value) || ArrayBuffer.isView(value);

function callFor({ rules: { options } }: Run): string {
  const given = (object: object): [string, unknown][] => Object.entries(object).filter(([, one]) => one !== undefined);
  const entry = ([name, value]: [string, unknown]): string => (isLong(value) ? name : `${name}: ${literal(value)}`);
  const literal = (value: unknown): string =>
    typeof value === "object" && value ? `{ ${given(value).map(entry).join(", ")} }` : JSON.stringify(value);
  const long = given(options).flatMap(([name, value]) => (isLong(value) ? name : []));
  return [
    'import { readFileSync } from "node:fs";',
    'import { cluster } from "kcorral";',
    "",
    `const { ${["points", ...long].join(", ")} } = JSON.parse(readFileSync("clusters.json", "utf8"));`,
    `const result = cluster(points, ${literal(options)});`,
  ].join("\n");
}

function jsonOf({ points: { data, rows }, rules, result }: Run): string {
  const points = rows.map((_, at) => data.values.subarray(at * data.dimensions, (at + 1) * data.dimensions));
  return JSON.stringify({ ...rules.options, ...result, points }, (_, value) =>
    ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value,
  );
}

async function copyCall(): Promise<void> {
  const copy = button("copy");
  getSelection()?.selectAllChildren(call);
  try {
    await navigator.clipboard.writeText(call.textContent);
    copy.textContent = "Copied";
  } catch {
    // A page served over plain HTTP has no clipboard, and a visitor may deny it.
    copy.textContent = "Selected";
  }
  setTimeout(() => (copy.textContent = "Copy code"), 1500);
}

/** `null` while the result on show is not that of the settings. */
export function offerDownloads(offer: Offer | null): void {
  for (const id of ["save-rows", "save-picture", "save-json", "copy"]) button(id).disabled = !offer;
  part("#save-error").textContent = part("#save-note").textContent = "";
  if (!offer) return;
  const { run, name, picture } = offer;
  const stem = `${name.replace(/\.\w+$/, "")}-clusters`;
  const complain = ({ message }: Error): string => (part("#save-error").textContent = inReadingTerms(message));
  call.textContent = callFor(run);
  button("save-rows").onclick = () => saveRows(run, stem).catch(complain);
  button("save-picture").onclick = () => picture().toBlob((blob) => blob && save(`${stem}.png`, blob));
  button("save-json").onclick = () => save("clusters.json", jsonOf(run));
  button("copy").onclick = copyCall;
}
