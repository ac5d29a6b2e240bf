// `clusterAsync({ blocks })`: a search on a sample, and then passes over all blocks.
import { withAdvice } from "../api/advice";
import { numbered } from "../api/numbering";
import { upTo } from "../common/arrays";
import { Clock } from "../common/clock";
import { ClusterError } from "../common/errors";
import { Random } from "../common/random";
import { type Fields, show } from "../common/read";
import type { Steps } from "../common/steps";
import { EFFORTS } from "../common/tuning";
import type { FlatData, Progress, Result } from "../common/types";
import { readDraft, readOptions } from "../input/draft";
import { readPlaces } from "../input/places";
import { settle } from "../input/settle";
import { readSpace } from "../metrics";
import type { Problem } from "../model/problem";
import { inPieces } from "../wasm/pieces";
import { limitsFor, mostOutliers } from "./balance";
import { type Found, Passes, type Run } from "./passes";
import { type Host, readBlocks, Reader } from "./reader";
import { doubles, joinedRows, rowsAt, unitScale } from "./rows";
import { FAR, HELD, PASSES, RESTARTS } from "./tuning";

/** Clusters rows in memory. */
export type Search = (data: FlatData, options: Fields) => Promise<Result>;

const TAKEN = "k size outliers initial fixed metric objective effort seed timeLimit onProgress".split(" ");
/** Where the reported progress stands after the sample is drawn, and after the search on it. */
const [SAMPLED, SEARCHED] = [0.1, 0.3];

/** The options that are set, without `callerNames`. Refuses what blocks do not take, before any is read. */
function readBlockOptions(options: unknown, callerNames: readonly string[]): Fields {
  const entries = Object.entries(readOptions(options, callerNames)).filter(([name]) => !callerNames.includes(name));
  for (const [name, value] of entries) {
    const refused =
      (!TAKEN.includes(name) && value !== false && name) ||
      (name === "metric" && value !== "euclidean" && value !== "cosine" && `metric ${show(value)}`) ||
      (name === "objective" && value !== "means" && `objective ${show(value)}`) ||
      (name === "outliers" && value === "fewest" && 'outliers "fewest"') ||
      (name === "outliers" && (value as Fields).perGroup !== undefined && "outliers.perGroup");
    if (!refused) continue;
    throw new ClusterError(
      "unsupported",
      `${refused} does not combine with blocks, which take k, size, outliers, initial and fixed, for means under ` +
        '"euclidean" or "cosine". Leave it out, or give the data in one piece.',
    );
  }
  return Object.fromEntries(entries);
}

/** The problem of all points. No rule of it reads their coordinates, so one row stands in for them. */
function parseWhole({ n, dimensions }: Reader, options: Fields): Problem {
  const space = { ...readSpace({ values: doubles(dimensions).fill(1), dimensions }, options.metric), n };
  return settle(readDraft(options, space, readPlaces(options, space)));
}

/** How many points the caller holds, for a share of all. */
function held({ n, k }: Problem, dimensions: number, share: number, perCluster: number): number {
  const wanted = Math.max(HELD.least, Math.min(HELD.most, n * share), perCluster * k);
  return Math.min(n, Math.ceil(Math.max(Math.min(wanted, HELD.coordinates / dimensions), HELD.leastPerCluster * k)));
}

/** In one array, as the passes take them. */
function flatCenters({ geometry }: Problem, rows: readonly ArrayLike<number>[]): Float64Array {
  const dimensions = rows[0].length;
  const centers = doubles(rows.length * dimensions);
  for (const [j, given] of rows.entries()) {
    const row = Float64Array.from(given);
    const scale = geometry.metric === "cosine" ? unitScale(row, 0, dimensions) : 1;
    centers.set(
      row.map((value) => value * scale),
      j * dimensions,
    );
  }
  return centers;
}

const centerRows = (centers: Float64Array, dimensions: number): Float64Array[] =>
  Array.from({ length: centers.length / dimensions }, (_, j) => centers.slice(j * dimensions, (j + 1) * dimensions));

/**
 * The sample with the far points that a result serves, each at its true weight, and without the result's outliers.
 * `null` if the far points cost too little to deserve a center.
 */
function withFarPoints({ whole, reader, sample }: Run, { far, labels, cost, centers }: Found): [FlatData, Fields] | null {
  const { n, k, fixed, sizeMin, sizeMax } = whole;
  const { dimensions } = reader;
  const served = [...far.indices.keys()].filter((at) => labels[far.indices[at]] < k);
  if (sizeMin.every((least) => least > FAR.smallCluster * n)) return null;
  if (served.reduce((total, at) => total - far.gaps[at], 0) <= FAR.share * cost) return null;
  const listed = new Set(far.indices);
  const others = upTo(sample.indices.length).filter((at) => {
    const index = sample.indices[at];
    return labels[index] < k && !listed.has(index);
  });
  const { values, indices } = joinedRows([rowsAt(sample, others, dimensions), rowsAt(far, served, dimensions)]);
  const weights = doubles(indices.length).fill(1).fill(sample.indices.length / n, others.length);
  const share = indices.length / (n - mostOutliers(whole));
  const size = {
    min: sizeMin.map((least) => Math.floor(least * share)),
    max: sizeMax.map((most) => Math.min(indices.length, Math.ceil(most * share))),
  };
  const initial = centerRows(centers, dimensions).slice(fixed.length);
  return [{ values, dimensions }, { k, size, outliers: 0, weights, initial }];
}

function* resultOf(whole: Problem, found: Found, dimensions: number, stopped: Result["stopped"]): Steps<Result> {
  const { n, k, fixed } = whole;
  const rows = centerRows(found.centers, dimensions).map((row, j) => fixed[j] ?? row);
  // With a point for each cluster, the labels that come back are the new numbers.
  const { centers, labels: numbers } = yield* numbered(
    whole,
    { centers: rows, labels: upTo(k), cost: found.cost },
    stopped === "timeLimit",
  );
  const [labels, counts, outliers] = [new Int32Array(n), new Int32Array(k), [] as number[]];
  yield* inPieces(n, 4, (from, to) => {
    for (let i = from; i < to; i++) {
      const label = found.labels[i];
      if (label < k) counts[(labels[i] = numbers[label])]++;
      else labels[outliers[outliers.push(i) - 1]] = -1;
    }
  });
  const sizes = Array.from(counts);
  return {
    labels,
    centers: centers.map((row) => Array.from(row as Float64Array)),
    centerIndices: null,
    outliers,
    cost: found.cost,
    sizes,
    loads: sizes.slice(),
    groupCounts: sizes.map(() => ({})),
    lowerBound: null,
    stopped,
  };
}

export async function clusterBlocks(
  data: unknown,
  given: unknown,
  callerNames: readonly string[],
  host: Host,
  search: Search,
  startedAt: number,
): Promise<Result> {
  const options = readBlockOptions(given, callerNames);
  const reader = await Reader.open(readBlocks(data), host);
  const { n, dimensions } = reader;
  let whole: Problem;
  try {
    whole = parseWhole(reader, options);
  } catch (error) {
    throw await host.run(withAdvice(error, options, (changed) => parseWhole(reader, changed as Fields), startedAt));
  }
  const { k, fixed, initial, effort, seed, geometry } = whole;
  const clock = Clock.start(whole.timeLimit, whole.onProgress, startedAt);
  const size = held(whole, dimensions, HELD.sampleShare, HELD.timesExplored * EFFORTS[effort].sample.perCluster);
  const sample = await reader.sample(size, k, seed, geometry.metric === "cosine", (share) => clock.report(SAMPLED * share));
  const searchIn = (rows: FlatData, own: Fields, part: Clock, scale: number): Promise<Result> => {
    const onProgress = ({ fraction, cost }: Progress): void => part.report(fraction, scale * cost);
    return search(rows, { ...options, ...own, timeLimit: Math.max(0, part.remaining), onProgress });
  };
  const rows = { values: sample.values, dimensions };
  if (size === n) return searchIn(rows, {}, clock.part(SAMPLED, 1), 1);

  const run = { whole, reader, host, sample, borderSize: held(whole, dimensions, HELD.borderShare, HELD.borderPerCluster) };
  let best = null as Found | null;
  let searched: Result["stopped"] = "converged";
  async function passesFrom(centers: readonly ArrayLike<number>[], locked: number, part: Clock): Promise<void> {
    const found = await new Passes(run, locked, part, best !== null).from(flatCenters(whole, centers));
    if (found && found.cost < (best?.cost ?? Infinity)) best = found;
  }
  async function searchAndPass(some: FlatData, own: Fields, part: Clock): Promise<void> {
    const searches = part.part(0, SEARCHED, PASSES.searchTime);
    const count = k * dimensions <= RESTARTS.mostCoordinates && k <= RESTARTS.mostClusters ? RESTARTS.count : 1;
    const seeds = new Random(seed);
    let least: Result | null = null;
    for (let at = 0; at < count && !(least && searches.expired); at++) {
      const each = searches.part(at / count, (at + 1) / count, at + 1 < count ? 0.5 : 1);
      const result = await searchIn(some, { ...own, seed: seeds.bits() }, each, n / size);
      if (!least || result.cost < least.cost) least = result;
    }
    const { centers, stopped } = least as Result;
    searched = stopped;
    await passesFrom(centers as number[][], fixed.length, part.part(SEARCHED, 1));
  }

  const start = [...fixed, ...initial] as Float64Array[];
  const searching = fixed.length < k;
  // No result may cost more than the assignment to a full list of starting centers.
  if (start.length === k) await passesFrom(start, k, clock.part(SAMPLED, searching ? 2 * SAMPLED : 1));
  if (searching && !(best && clock.expired))
    await searchAndPass(rows, { ...limitsFor(whole, size, size / n) }, clock.part(2 * SAMPLED, 0.9));
  const again = searching && withFarPoints(run, best as Found);
  if (again && !clock.expired) await searchAndPass(...again, clock.part(0.9, 1));

  const found = best as Found;
  const stopped = clock.cut ? "timeLimit" : found.converged || searched !== "converged" ? searched : "budget";
  const result = await host.run(resultOf(whole, found, dimensions, stopped));
  clock.report(1, result.cost);
  return result;
}
