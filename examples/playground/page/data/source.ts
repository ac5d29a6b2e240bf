// Where the points come from: a sample of the page's own, or the visitor's file.
import { readTable, type Table } from "kcorral/io";
import { Complaint } from "../common/complaint";
import { button, input, painted, part, select } from "../common/dom";
import { counted, listed, quoted } from "../common/format";
import { guessChoice, readChoice, showChoice } from "./columns";
import { doubtsOn, NEEDS_DEGREES } from "./notes";
import { pointsOf, type Points } from "./points";
import { offerLayers, readingComplaint, readOptions, resetReading } from "./reading";

export interface Source {
  title: string;
  /** The name of the file. */
  name: string;
  file?: File;
  credit?: string;
  /** Of a sample: the columns to cluster by, and values for the controls of the rules. */
  columns?: string[];
  rules?: Record<string, string>;
}

export interface Listener {
  /** A new table, before its points. `again` if it is the same file with the same columns, read another way. */
  onTable(table: Table, source: Source, again: boolean): void;
  /** `null` while there is nothing to cluster. */
  onPoints(points: Points | null): void;
}

/** The table, the points and the picture all have to fit in one tab. */
const MOST_MEGABYTES = 200;

const picker = select("dataset");

async function bytesOf({ file, name }: Source): Promise<ArrayBuffer> {
  if (file && file.size > 1e6 * MOST_MEGABYTES) {
    throw new Complaint(`${name} is over ${MOST_MEGABYTES} MB. The kcorral command takes larger files.`);
  }
  const body = file ?? (await fetch(`data/${name}`));
  return body.arrayBuffer();
}

function describe({ rows, table, columns, globe, scaled, shapes }: Points, { credit = "" }: Source): void {
  const names = listed(columns.map((column) => quoted(table.names[column])));
  const unit = globe ? "km over the globe" : scaled ? "standard deviations (SD)" : "the units of these columns";
  const placed = shapes ? `at ${rows.length === 1 ? "its centroid" : "their centroids"}` : `by ${names}`;
  part("#about").textContent = `${counted(rows.length, "row")}, placed ${placed}. Distances are in ${unit}. ${credit}`;
}

/** No `Complaint`, so that the controls open which may mend it. */
function withoutNumbers({ names, kinds }: Table, { name }: Source): Error {
  const lack = kinds.includes("id") ? "no numbers but ids or codes, in" : "no column of numbers, only";
  return new Error(`${name} has ${lack} ${listed(names.map(quoted))}. ${NEEDS_DEGREES}`);
}

function watchDrops(open: (file?: File) => void): void {
  const mark = (on: boolean): boolean => document.body.classList.toggle("dropping", on);
  document.ondragover = (event) => {
    event.preventDefault();
    mark(Boolean(event.dataTransfer?.types.includes("Files")));
  };
  document.ondragleave = (event) => event.relatedTarget || mark(false);
  document.ondrop = (event) => {
    event.preventDefault();
    mark(false);
    open(event.dataTransfer?.files[0]);
  };
}

export async function watchSource({ onTable, onPoints }: Listener): Promise<void> {
  const sources = (await (await fetch("data/index.json")).json()) as Source[];
  const own = sources.length;
  let table: Table | null = null;
  let latest = 0;
  /** Of the last table that this file gave. */
  let header: string | null = null;

  /** Nothing of an earlier file stays on show beside a complaint about this one. */
  function complain(error: unknown): void {
    part("#data-error").textContent = readingComplaint(error).message;
    part("#about").textContent = "";
    onPoints(null);
  }

  function place(fallback = false): void {
    if (!table) return;
    try {
      const source = sources[picker.selectedIndex];
      const points = pointsOf(table, { ...readChoice(), fallback });
      if (source.file) points.doubts.push(...doubtsOn(points));
      part("#data-error").textContent = "";
      describe(points, source);
      onPoints(points);
    } catch (error) {
      complain(error);
    }
  }

  async function load(): Promise<void> {
    const source = sources[picker.selectedIndex];
    const ticket = ++latest;
    table = null;
    onPoints(null);
    part("#data").ariaBusy = "true";
    part("#data-error").textContent = "";
    part("#about").textContent = `Reading ${source.name}…`;
    part("#reading").hidden = !source.file;
    try {
      const [bytes] = await Promise.all([bytesOf(source), painted()]);
      const read = await readTable(bytes, { name: source.name, ...readOptions() });
      if (ticket !== latest) return;
      const guess = guessChoice(read);
      offerLayers(read);
      showChoice(read, { ...guess, columns: source.columns?.map((name) => read.names.indexOf(name)) ?? guess.columns });
      onTable((table = read), source, header === String(read.names));
      header = String(read.names);
      if (read.kinds.includes("number") || guess.columns.length > 0) place(guess.fallback);
      else complain(withoutNumbers(read, source));
    } catch (error) {
      if (ticket !== latest) return;
      complain(error);
    }
    part("#columns").hidden = !table;
    part("#data").ariaBusy = "false";
  }

  function choose(): Promise<void> {
    resetReading();
    header = null;
    return load();
  }

  function open(file?: File): void {
    if (!file) return;
    sources[own] = { title: file.name, name: file.name, file };
    picker.options[own] = new Option(file.name);
    picker.selectedIndex = own;
    // A file may be dropped while the place for its notes is scrolled away.
    picker.scrollIntoView({ block: "center" });
    void choose();
  }

  picker.append(...sources.map(({ title }) => new Option(title)));
  picker.onchange = choose;
  button("open").onclick = () => input("file").click();
  input("file").onchange = () => {
    open(input("file").files?.[0]);
    input("file").value = "";
  };
  part("#columns").onchange = () => place();
  part("#reading-form").onchange = load;
  watchDrops(open);
  await load();
}
