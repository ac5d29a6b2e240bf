import { CommanderError } from "commander";
import { ClusterError } from "../common/errors";
import type { Options, Progress } from "../common/types";
import {
  areBlocks,
  blockCenters,
  blockLabels,
  blockRecord,
  blockSummary,
  readBlockOptions,
  solveBlocks,
} from "./blocks";
import { choose, type Choice } from "./choice";
import { moreClustersHint } from "./choice/more-clusters";
import { choiceLines, choiceRecord } from "./choice/report";
import { readConfig } from "./flags/config";
import { command, flagOf, withDefaultRule, type Flags } from "./flags";
import { readJob, type Job } from "./job";
import { areasOf } from "./job/neighbors";
import { checkFlags } from "./job/options";
import { Reader } from "./read/open";
import { solve, solveRange, usesThreads, type Outcome } from "./job/solve";
import { InputError, printable, refuse } from "../io/text";
import { inFlagTerms, type Subject } from "./write/messages";
import { blocks, markedLike, type Pieces } from "../io/write/blocks";
import { checkTargets, writeFiles } from "./write/files";
import { isNpyName, labelsAsNpy } from "./write/npy";
import { outliersNote } from "./write/outliers";
import { ProgressBar } from "./write/progress";
import { writeCenters, writeResult, writeRows } from "./write/results";
import { checkFitsWorkbook, checkFormat, formatFor, writeSheet } from "../io/write/sheet";
import { summary } from "./write/summary";

/** What the command needs of its process. */
export interface Host {
  stdin(): AsyncIterable<Buffer> & { isTTY?: boolean };
  /** Resolves when the text is taken, with `false` if nobody reads any more. */
  out(text: string): Promise<boolean>;
  err: { write(text: string): unknown; isTTY?: boolean; columns?: number };
  /** From this call on, Ctrl-C aborts the signal and does not end the process. */
  catchInterrupt(): AbortSignal;
}

/** Runs the command and returns its exit code. */
export async function run(argv: string[], host: Host): Promise<number> {
  const notes = new Set<string>();
  const printNotes = (): void => {
    for (const note of notes) host.err.write(`Note: ${printable(note)}\n`);
    notes.clear();
  };
  const subject: Subject = {};
  try {
    return await work(argv, host, new Reader(host.stdin, (note) => notes.add(note)), printNotes, subject);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (!(error instanceof ClusterError)) throw error;
    printNotes();
    host.err.write(
      `kcorral: ${printable(error instanceof InputError ? error.message : inFlagTerms(error.message, subject))}\n`,
    );
    return error.code === "infeasible" || error.code === "not-found" ? 1 : error.code === "unavailable" ? 3 : 2;
  }
}

/** Fills in `subject` as it reads, for the message of any error. */
async function work(
  argv: string[],
  host: Host,
  reader: Reader,
  printNotes: () => void,
  subject: Subject,
): Promise<number> {
  const started = performance.now();
  const { paths, flags, config } = await readFlags(argv, host, reader);
  Object.assign(subject, { flags, config });
  const output = flags.output === "-" ? undefined : flags.output;
  const inBlocks = areBlocks(paths, flags);
  checkOutputs(paths, output, flags);
  if (inBlocks)
    return workOnBlocks(paths, flags, await readBlockOptions(flags, config, reader), host, printNotes, reader);
  const [path] = paths as (string | undefined)[];

  const asked = [flags.format ?? formatFor(output, "csv"), formatFor(flags.centers, "csv")];
  const job = await readJob(path, flags, config, reader, asked.includes("geojson"));
  Object.assign(subject, job);
  const format = flags.format ?? formatFor(output, job.table.format);
  const centersFormat = formatFor(
    flags.centers,
    job.table.format === "geojson" && !job.space.onMap ? "json" : job.table.format,
  );
  checkFormat(format, job.space.onMap || job.table.places !== undefined);
  if (format === "xlsx") checkFitsWorkbook(job.table);
  if (flags.territories && !areasOf(job.rows)) {
    refuse(
      `--territories dissolves polygons, and ${job.table.source.name} has none. --centers writes a point for each cluster.`,
    );
  }
  if (isNpyName(output) && job.used) refuse("Some rows get no cluster, which .npy cannot say. Write CSV.");
  if (flags.centers) checkFormat(centersFormat, job.space.onMap);
  const reading = performance.now() - started;

  const stop = host.catchInterrupt();
  printNotes();
  const bar = host.err.isTTY && !flags.quiet ? new ProgressBar(host.err, !usesThreads(job, flags)) : null;
  const { result, choice } = await solveJob(job, flags, stop, bar && ((progress) => bar.draw(progress))).finally(() =>
    bar?.clear(),
  );
  if (!result) return stoppedEarly(host);
  const interrupted = stop.aborted;
  const spent = performance.now() - started - reading;
  const hint = flags.quiet ? null : await moreClustersHint(job, result, spent, stop);
  const solving = performance.now() - started - reading;
  const warning = outliersNote(job, result);
  if (warning) reader.note(warning);

  const rows = async (toFile: boolean): Promise<Pieces> => {
    if (isNpyName(output)) return labelsAsNpy(result.labels);
    const pieces = await writeRows(job, result, format, flags.labelColumn);
    return toFile ? markedLike(job.table, format, pieces) : pieces;
  };
  const record = (): Iterable<string> => writeResult(job, result, choice ? choiceRecord(job, choice) : {});
  const files: [string, Pieces][] = [];
  if (flags.centers)
    files.push([flags.centers, markedLike(job.table, centersFormat, await writeCenters(job, result, centersFormat))]);
  if (flags.territories) {
    const { territories } = await import("./write/territories");
    files.push([flags.territories, await writeSheet(territories(job, result), "geojson", job.table)]);
  }
  if (flags.plot) files.push([flags.plot, [(await import("./plot/plot")).plot(job, result, choice)]]);
  await deliver(host, flags, { rows, record }, files);
  printNotes();
  if (flags.quiet) return 0;
  const chosen = choice ? choiceLines(job, choice).map(printable) : [];
  host.err.write(summary(job, result, { reading, solving, interrupted, choice: chosen, hint }));
  return 0;
}

function stoppedEarly(host: Host): number {
  host.err.write(
    "kcorral: Stopped by Ctrl-C, and nothing was written. With --workers, use --time-limit to get the best result so far.\n",
  );
  return 130;
}

/** With --json, a file that is named as a table still gets the rows. */
const getsRows = (output: string, flags: Flags): boolean =>
  !flags.json || isNpyName(output) || formatFor(output, "json") !== "json";

/** Writes the rows or the record to the output, and the other files; then prints what is left to print. */
async function deliver(
  host: Host,
  flags: Flags,
  content: { rows(toFile: boolean): Promise<Pieces>; record(): Iterable<string> },
  others: [string, Pieces][],
): Promise<void> {
  const output = flags.output === "-" ? undefined : flags.output;
  const rowsToFile = output && getsRows(output, flags);
  if (output) others.unshift([output, rowsToFile ? await content.rows(true) : content.record()]);
  writeFiles(others);
  const printed = flags.json
    ? output && !rowsToFile
      ? []
      : content.record()
    : output
      ? []
      : await content.rows(false);
  // The formats that are not text need -o.
  for (const block of blocks(printed as Iterable<string>)) if (!(await host.out(block))) break;
}

async function workOnBlocks(
  paths: string[],
  flags: Flags,
  options: Options,
  host: Host,
  printNotes: () => void,
  { note }: Reader,
): Promise<number> {
  const started = performance.now();
  const stop = host.catchInterrupt();
  printNotes();
  const bar = host.err.isTTY && !flags.quiet ? new ProgressBar(host.err, false) : null;
  const result = await solveBlocks(paths, options, flags, stop, bar?.draw.bind(bar))
    .catch((error) => (stop.aborted && error === stop.reason ? null : Promise.reject(error)))
    .finally(() => bar?.clear());
  if (!result) return stoppedEarly(host);
  const solving = performance.now() - started;
  const content = { rows: () => blockLabels(result, flags, note), record: () => blockRecord(result) };
  await deliver(host, flags, content, flags.centers ? [[flags.centers, await blockCenters(result, flags, note)]] : []);
  printNotes();
  if (!flags.quiet) host.err.write(blockSummary(paths, result, solving));
  return 0;
}

/** Refuses, before anything is read, what cannot be written. */
function checkOutputs(paths: readonly string[], output: string | undefined, flags: Flags): void {
  const { centers, plot, territories } = flags;
  if (plot && /\.(png|jpe?g|pdf|html?)$/i.test(plot)) refuse("--plot writes SVG. Name the file FILE.svg.");
  if (centers === "-" || plot === "-") refuse("--centers and --plot need the name of a file.");
  const [sheets, maps] = [/\.(xls[mb]?|ods|parquet)$/i, /\.(topojson|shp|zip|gpkg|kml)$/i];
  if (
    territories &&
    (territories === "-" || maps.test(territories) || formatFor(territories, "geojson") !== "geojson")
  ) {
    refuse("--territories writes GeoJSON. Name the file FILE.geojson.");
  }
  for (const name of [output ?? "", centers ?? ""]) {
    const advice = sheets.test(name) ? "FILE.xlsx or FILE.csv" : maps.test(name) && "FILE.geojson";
    if (advice) refuse(`Cannot write ${name} in that format. Name it ${advice}.`);
  }
  if (isNpyName(centers)) refuse(`Cannot write ${centers} in that format. Name it FILE.csv or FILE.json.`);
  if (isNpyName(output) && (flags.format || flags.distances))
    refuse(`${output} holds only the labels, and does not combine with --format or --distances.`);
  if (flags.format === "xlsx" && !output) refuse("--format xlsx needs a file to write. Add -o FILE.xlsx.");
  const { edges, pairs, config, candidates, assign, fixed, initial, links, neighbors } = flags;
  const main = paths.length > 0 || (edges ?? pairs) ? paths : ["-"];
  const present = (...paths: (string | undefined)[]): string[] => paths.filter((name) => name !== undefined);
  checkTargets(
    present(output, centers, plot, territories),
    present(...main, config, edges, pairs, candidates, assign, fixed, initial, links, neighbors),
  );
}

/** For a range of k, the result is that of the recommended one. */
async function solveJob(
  job: Job,
  flags: Flags,
  stop: AbortSignal,
  onProgress: ((progress: Progress) => void) | null,
): Promise<{ result: Outcome | null; choice: Choice | null }> {
  if (!job.range) return { result: await solve(job, flags, stop, onProgress), choice: null };
  const choice = choose(job, await solveRange(job, job.range, flags, stop, onProgress));
  return { result: choice.best.result, choice };
}

async function readFlags(
  argv: string[],
  host: Host,
  reader: Reader,
): Promise<{ paths: string[]; flags: Flags; config: Options }> {
  const fresh = (): ReturnType<typeof command> =>
    command(
      (text) => void host.out(text),
      (text) => host.err.write(text),
    );
  let program = fresh().parse(withDefaultRule(argv), { from: "user" });
  const file = program.opts<Flags>().config;
  const config = file ? readConfig(await reader.source(file), program) : { argv: [], options: {} };
  if (file) program = fresh().parse(withDefaultRule([...config.argv, ...argv]), { from: "user" });
  const flags = program.opts<Flags>();
  const paths = program.args;
  if (!paths[0] && !flags.edges && !flags.pairs && host.stdin().isTTY) {
    if (argv.length === 0) program.help({ error: true });
    refuse("Name a file, or pipe a table in. See kcorral --help.");
  }
  checkFlags(flags, config.options);
  for (const key of ["minSize", "maxSize", "minLoad", "maxLoad"] as const) {
    for (const limits of [flags[key], ...Object.values(flags[key] ?? {})].filter(Array.isArray)) {
      if (!/^[1-9]\d{0,2},\d{3}$/.test(String(limits)) || !argv.some((arg) => arg.includes(String(limits)))) continue;
      reader.note(
        `${flagOf(key)} ${limits} is two limits, one per cluster. For ${limits.join("")}, leave out the comma.`,
      );
    }
  }
  return { paths, flags, config: config.options };
}
