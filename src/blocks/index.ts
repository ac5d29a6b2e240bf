// `clusterAsync({ blocks })`: a search on a sample, and then passes over all blocks.
import { withAdvice } from "../api/advice";
import { numbered } from "../api/numbering";
import { upTo } from "../common/arrays";
import { Clock } from "../common/clock";
import { ClusterError } from "../common/errors";
import { type Fields, show } from "../common/read";
import type { Steps } from "../common/steps";
import { EFFORTS } from "../common/tuning";
import type { FlatData, Progress, Result } from "../common/types";
import { readDraft, readOptions } from "../input/draft";
import { readPlaces } from "../input/places";
import { settle } from "../input/settle";
import { readSpace } from "../metrics";
import { leftOut } from "../model/cost";
import type { Problem } from "../model/problem";
import { inPieces } from "../wasm/pieces";
import type { Found } from "./passes";
import { type Host, readBlocks, Reader } from "./reader";
import { centerRows, doubles } from "./rows";
import { type SearchRows, solveInPasses } from "./stages";
import { HELD } from "./tuning";

/** Clusters rows in memory. */
export type Search = (data: FlatData, options: Fields) => Promise<Result>;

const TAKEN = "k size outliers initial fixed metric objective effort seed timeLimit onProgress".split(" ");
/** Where the reported progress stands after the sample is drawn. */
const SAMPLED = 0.1;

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
      `${refused} does not combine with blocks, which take limits on sizes and outliers, for means under ` +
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
function held({ n, k }: Problem, dimensions: number, share: number, forClusters: number): number {
  const wanted = Math.max(HELD.least, Math.min(HELD.most, n * share), forClusters);
  return Math.min(n, Math.ceil(Math.max(Math.min(wanted, HELD.coordinates / dimensions), HELD.leastPerCluster * k)));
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
  const [labels, counts] = [new Int32Array(n), new Int32Array(k)];
  yield* inPieces(n, 4, (from, to) => {
    for (let i = from; i < to; i++) {
      const label = found.labels[i];
      if (label < k) counts[(labels[i] = numbers[label])]++;
      else labels[i] = -1;
    }
  });
  const sizes = Array.from(counts);
  return {
    labels,
    centers: centers.map((row) => Array.from(row as Float64Array)),
    centerIndices: null,
    outliers: leftOut({ labels }),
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
  const { k, effort, seed, geometry } = whole;
  const clock = Clock.start(whole.timeLimit, whole.onProgress, startedAt);
  const size = held(whole, dimensions, HELD.sampleShare, HELD.timesExplored * EFFORTS[effort].sample.perCluster * k);
  const sample = await reader.sample(size, k, seed, geometry.metric === "cosine", (share) =>
    clock.report(SAMPLED * share),
  );
  const searchRows: SearchRows = (rows, own, part, scale) => {
    const onProgress = ({ fraction, cost }: Progress): void => part.report(fraction, scale * cost);
    return search(rows, { ...options, ...own, timeLimit: Math.max(0, part.remaining), onProgress });
  };
  if (size === n) return searchRows({ values: sample.values, dimensions }, {}, clock.part(SAMPLED, 1), 1);

  const forClusters = Math.min(HELD.borderPerCluster * k, HELD.borderMost.points, HELD.borderMost.share * n);
  const run = { whole, reader, host, sample, borderSize: held(whole, dimensions, HELD.borderShare, forClusters) };
  const [found, stopped] = await solveInPasses(run, searchRows, clock.part(SAMPLED, 1));
  const result = await host.run(resultOf(whole, found, dimensions, stopped));
  clock.report(1, result.cost);
  return result;
}
