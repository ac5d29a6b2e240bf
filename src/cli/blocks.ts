// The command on .npy files as blocks. Their rows are never all in memory, so it writes only labels and centers.
import { existsSync, statSync } from "node:fs";
import { locate, useFile } from "../blocks/node/files";
import { largest, smallest } from "../common/arrays";
import type { Data, Options, Progress, Result } from "../common/types";
import { endsWithTotals } from "../io/read/columns";
import { MOST_BYTES } from "../io/read/limits";
import { type Format, subset, type Table, tidy } from "../io/read/table";
import { readNumbers } from "../io/read/values";
import { counted, figure, indices, refuse } from "../io/text";
import type { Pieces } from "../io/write/blocks";
import { formatFor, writeSheet } from "../io/write/sheet";
import { MAX_INPUT_BYTES } from "../parallel/node/keys";
import { flagOf, type Flags } from "./flags";
import { defined } from "./job/defined";
import { inClusterOrder, startsTellK } from "./job/initial";
import { directOptions } from "./job/options";
import { venueOf } from "./job/venue";
import type { Reader } from "./read/open";
import { isNpyName, labelsAsNpy } from "./write/npy";

const TAKEN: readonly string[] = [
  ...["k", "size", "minSize", "maxSize", "sizeTolerance", "outliers", "metric", "objective", "assign", "fixed"],
  ...["initial", "effort", "seed", "timeLimit", "workers", "redis", "queue", "config", "encoding", "decimal"],
  ...["output", "format", "labelColumn", "centers", "json", "quiet"],
];
const FORMATS: readonly Format[] = ["csv", "tsv", "json", "jsonl"];
const BATCH = 1 << 14;
const OPTION_BYTES = 1 << 20;

function isLarge(path: string): boolean {
  try {
    return statSync(path).size > MOST_BYTES;
  } catch {
    return false;
  }
}

/** A table travels in double precision, beside its options. What cannot be read here, the workers may still have. */
function isForWorkers(path: string): boolean {
  try {
    const values = useFile(locate(path), path, undefined, ({ count, dimensions }) => count * dimensions);
    return 8 * values + OPTION_BYTES > MAX_INPUT_BYTES;
  } catch {
    return !existsSync(path);
  }
}

/** Several files are blocks, and so is one .npy file that cannot be a table, or cannot go on the queue as one. */
export function areBlocks(paths: readonly string[], { redis }: Pick<Flags, "redis"> = {}): boolean {
  if (paths.length < 2)
    return paths.some((path) => isNpyName(path) && (isLarge(path) || (redis !== undefined && isForWorkers(path))));
  const other = paths.find((path) => !isNpyName(path));
  if (other === undefined) return true;
  return refuse(`Too many arguments: give one table, or several .npy files, which ${other} is not.`);
}

/** The coordinates in a file of centers: where `--centers` has written it, the columns 1, 2 and so on. */
async function readCenters(reader: Reader, path: string | undefined, flags: Flags): Promise<[Data, Table] | []> {
  if (path === undefined) return [];
  const whole = await reader.table(path, { encoding: flags.encoding, decimal: flags.decimal });
  const totals = endsWithTotals(whole);
  if (totals) reader.note(`${whole.source.name}, ${whole.place(whole.count - 1)} is a totals row, and is no center.`);
  const table = inClusterOrder(totals ? subset(whole, indices(whole.count - 1)) : whole);
  const named = (pattern: RegExp): number[] =>
    indices(table.names.length).filter((column) => pattern.test(tidy(table.names[column])));
  const numbered = table.named ? named(/^\d+$/) : [];
  const columns = numbered.length > 0 ? numbered : named(/^(?!(cluster|size)$)/i);
  return [{ values: readNumbers(table, columns), dimensions: columns.length }, table];
}

/** Refuses the flags that blocks do not take. */
export async function readBlockOptions(flags: Flags, config: Options, reader: Reader): Promise<Options> {
  const other = Object.keys(flags).find((key) => !TAKEN.includes(key));
  if (other) refuse(`${flagOf(other)} does not combine with .npy files as blocks.`, "unsupported");
  const k = flags.k ?? config.k;
  if (typeof k === "object") refuse("A range for -k does not combine with .npy files as blocks.", "unsupported");
  for (const format of [flags.format ?? formatFor(flags.output, "csv"), formatFor(flags.centers, "csv")]) {
    if (!FORMATS.includes(format)) refuse(`Blocks cannot be written as ${format}. Write CSV, JSON or FILE.npy.`);
  }
  const [fixed, given] = await readCenters(reader, flags.assign ?? flags.fixed, flags);
  const [initial, starts] = await readCenters(reader, flags.initial, flags);
  const options = {
    ...config,
    ...defined({ ...directOptions(flags, config), metric: flags.metric, k, fixed, initial }),
  };
  if (flags.assign && k !== undefined && k !== given?.count) refuse(`-k is ${k}, but --assign gives ${given?.count}.`);
  if (flags.assign) options.k = given?.count;
  else if (k === undefined && starts && !fixed && startsTellK(options as Options<unknown>, starts))
    options.k = starts.count;
  return options;
}

export async function solveBlocks(
  paths: readonly string[],
  options: Options,
  flags: Flags,
  signal: AbortSignal,
  onProgress: ((progress: Progress) => void) | undefined,
): Promise<Result> {
  const { clusterAsync } = await import("../parallel");
  const venue = await venueOf(flags);
  return clusterAsync({ blocks: paths }, { ...options, ...venue, signal, onProgress } as Options & {
    metric?: "cosine";
  });
}

/** In batches, as one string could not hold them all. */
function* joinedBy(labels: Int32Array | number[], between: string): Iterable<string> {
  for (let at = 0; at < labels.length; at += BATCH)
    yield (at ? between : "") + labels.slice(at, at + BATCH).join(between);
}

/** The library's result. */
export function* blockRecord({ labels, outliers, ...rest }: Result): Iterable<string> {
  yield '{"labels":[';
  yield* joinedBy(labels, ",");
  yield '],"outliers":[';
  yield* joinedBy(outliers, ",");
  yield `],${JSON.stringify(rest).slice(1)}\n`;
}

/** What `writeSheet` needs of an input. */
const plainLike = (note: Reader["note"]): Table =>
  ({ delimiter: ",", decimal: ".", source: { name: "", text: "", marked: false, note } }) as Table;

/** One column, with a line for each row of the blocks. */
export async function blockLabels({ labels }: Result, flags: Flags, note: Reader["note"]): Promise<Pieces> {
  if (isNpyName(flags.output)) return labelsAsNpy(labels);
  const format = flags.format ?? formatFor(flags.output, "csv");
  function* rows(): Iterable<number[]> {
    for (const label of labels) yield [label];
  }
  const json = format.includes("json");
  const sheet = await writeSheet(
    { names: [flags.labelColumn ?? "cluster"], rows: json ? rows() : [] },
    format,
    plainLike(note),
  );
  function* lines(): Pieces {
    yield* sheet;
    yield* joinedBy(labels, "\n");
    yield "\n";
  }
  return json ? sheet : lines();
}

export function blockCenters(result: Result, flags: Flags, note: Reader["note"]): Promise<Pieces> {
  const centers = result.centers as number[][];
  const names = ["cluster", ...centers[0].map((_, column) => String(column + 1)), "size"];
  const rows = centers.map((center, j) => [j, ...center, result.sizes[j]]);
  return writeSheet({ names, rows }, formatFor(flags.centers, "csv"), plainLike(note));
}

export function blockSummary(paths: readonly string[], result: Result, milliseconds: number): string {
  const { labels, centers, sizes, outliers, cost, stopped } = result;
  const [least, most] = [smallest(sizes), largest(sizes)].map(figure);
  const lines = [
    `${counted(paths.length, "block")}: ${counted(labels.length, "row")} of ${counted(centers?.[0].length ?? 0, "column")}`,
    "",
    `Clusters: ${figure(sizes.length)}, of ${least === most ? most : `${least} to ${most}`} rows`,
    `Outliers: ${figure(outliers.length)}`,
    `Cost: ${figure(cost)} (sum of squared distances)`,
    ...(stopped === "timeLimit" ? ["Stopped at the time limit: this is the best feasible result so far"] : []),
    `Time: ${(milliseconds / 1000).toFixed(2)} s on the WebAssembly SIMD core`,
  ];
  return `${lines.join("\n")}\n`;
}
