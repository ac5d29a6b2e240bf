// The stages of a run: passes for the starting centers, a search with its passes, and another for far points.
import type { Clock } from "../common/clock";
import { Random } from "../common/random";
import type { Fields } from "../common/read";
import type { FlatData, Result, Stopped } from "../common/types";
import { limitsFor } from "./balance";
import { withFarPoints } from "./far";
import { type Found, Passes, type Run } from "./passes";
import { centerRows, flatCenters } from "./rows";
import { PASSES, RESTARTS } from "./tuning";

/** Clusters rows in memory under the call's options, overlaid with these. It reports its cost times `scale`. */
export type SearchRows = (data: FlatData, options: Fields, clock: Clock, scale: number) => Promise<Result>;

/** Of the reported progress: where the stages begin, and the share of a search in its stage. */
const PROGRESS = { search: 0.1, far: 0.9, searching: 0.3 } as const;

/** The best of a few searches. Only the first gets the options in `first`. */
async function bestSearch(
  { whole: { n, k, seed } }: Run,
  search: SearchRows,
  data: FlatData,
  options: Fields,
  first: Fields,
  clock: Clock,
): Promise<Result> {
  const count = k * data.dimensions <= RESTARTS.mostCoordinates && k <= RESTARTS.mostClusters ? RESTARTS.count : 1;
  const scale = (n * data.dimensions) / data.values.length;
  const seeds = new Random(seed);
  let best: Result | null = null;
  for (let at = 0; !best || (at < count && !clock.expired); at++) {
    const part = clock.part(at / count, (at + 1) / count, at + 1 < count ? 0.5 : 1);
    const result = await search(data, { ...options, ...(at === 0 && first), seed: seeds.bits() }, part, scale);
    // Marks the call as cut short.
    if (result.stopped === "timeLimit") clock.lacks(Infinity);
    if (!best || result.cost < best.cost) best = result;
  }
  return best;
}

export async function solveInPasses(run: Run, search: SearchRows, clock: Clock): Promise<[Found, Stopped]> {
  const { whole, sample, reader } = run;
  const { n, k, fixed, initial, geometry } = whole;
  const { dimensions } = reader;
  let best = null as Found | null;
  let stopped: Stopped = "converged";
  async function passesFrom(rows: readonly ArrayLike<number>[], locked: number, part: Clock): Promise<void> {
    const centers = flatCenters(rows, geometry.metric === "cosine");
    const found = await new Passes(run, locked, part, best !== null).from(centers);
    if (found && found.cost < (best?.cost ?? Infinity)) best = found;
  }
  async function searchAndPass(data: FlatData, options: Fields, first: Fields, part: Clock): Promise<void> {
    const searching = part.part(0, PROGRESS.searching, PASSES.searchTime);
    const result = await bestSearch(run, search, data, options, first, searching);
    stopped = result.stopped;
    await passesFrom(result.centers as number[][], fixed.length, part.part(PROGRESS.searching, 1));
  }

  const start = [...fixed, ...initial] as Float64Array[];
  const free = fixed.length < k;
  // No result may cost more than the assignment to a full list of starting centers.
  if (start.length === k) await passesFrom(start, k, clock.part(0, free ? PROGRESS.search : 1));
  if (free && !(best && clock.expired)) {
    const size = sample.indices.length;
    const limits = { ...limitsFor(whole, size, size / n) };
    await searchAndPass({ values: sample.values, dimensions }, limits, {}, clock.part(PROGRESS.search, PROGRESS.far));
  }
  const far = free && withFarPoints(run, best as Found);
  if (far && !clock.expired) {
    const first = { initial: centerRows((best as Found).centers, dimensions).slice(fixed.length) };
    await searchAndPass(far.data, far.options, first, clock.part(PROGRESS.far, 1));
  }
  const found = best as Found;
  return [found, clock.cut ? "timeLimit" : found.converged ? stopped : "budget"];
}
