// The controls under "How the file is read", and the reader's messages in their words.
import type { ReadOptions, Table } from "kcorral/io";
import { Complaint } from "../common/complaint";
import { input, part, select } from "../common/dom";
import { quoted } from "../common/format";

const form = part<HTMLFormElement>("#reading-form");
const details = part<HTMLDetailsElement>("#reading");
const layer = select("layer");
/** Which option the list of sheets or layers sets. */
let layerOption = "sheet";

export function resetReading(): void {
  form.reset();
  details.open = false;
  layer.replaceChildren();
  part("#of-layers").hidden = true;
}

export function readOptions(): ReadOptions {
  const value = (id: string): string | undefined => select(id).value || undefined;
  return {
    encoding: value("encoding"),
    delimiter: value("delimiter"),
    decimal: value("decimal") as ReadOptions["decimal"],
    header: value("header") ? value("header") === "yes" : undefined,
    skip: value("skip") ? input("skip").valueAsNumber : undefined,
    [layerOption]: value("layer"),
  };
}

export function offerLayers({ layers, format }: Table): void {
  if (layers.length < 2 || layer.length > 0) return;
  layerOption = format === "xlsx" ? "sheet" : "layer";
  layer.append(new Option("automatic", ""), ...layers.map((name) => new Option(name, name)));
  part("#of-layers").hidden = false;
}

const PHRASES: [RegExp, string][] = [
  [/: windows-1250, .* or another\./, "."],
  [/, or call the library with a typed array/, ""],
];

export function inReadingTerms(message: string): string {
  const labelOf = (option: string): string => part(`[for=${option === "sheet" ? "layer" : option}]`).textContent;
  return PHRASES.reduce((text, [from, to]) => text.replace(from, to), message).replace(
    /"[^"]*"|[Tt]he option (encoding|delimiter|decimal|header|skip|sheet|layer)\b/g,
    (all, option?: string) => (option ? quoted(labelOf(option)) : all),
  );
}

/** A refusal of the reader's. The controls that it may name are opened. */
export function readingComplaint(error: unknown): Complaint {
  if (error instanceof Complaint) return error;
  details.open = true;
  return new Complaint(inReadingTerms((error as Error).message));
}
