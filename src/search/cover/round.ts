// One set cover: list some points at some sites, choose among the sites, and see which of all points they reach.
import type { Clock } from "../../common/clock";
import type { Random } from "../../common/random";
import type { Steps } from "../../common/steps";
import { COVER } from "../../common/tuning";
import type { Center, Problem } from "../../model/problem";
import { siteCount } from "../../model/sites";
import { Core } from "../../wasm/core";
import { SetCover } from "../../wasm/set-cover";
import { Sites, type Thinning } from "../../wasm/sites";
import { Space } from "../../wasm/space";
import { classOf, quotasForSample } from "./quotas";

/** Centers, the fixed ones first, and whom they reach. */
export interface Reached {
  readonly centers: readonly Center[];
  /** Each point's nearest center within the radius, or -1. */
  readonly labels: Int32Array;
  readonly missed: Int32Array;
}

export interface Round {
  readonly start: Reached;
  /** So many of its centers stay. The others may be replaced. */
  readonly kept: number;
  /** The points that get a row in any case. None is within reach of a center that stays. */
  readonly rows: Int32Array;
  /** Whether those that are missed may be sampled, and whether free centers may leave the points. */
  readonly sampled: boolean;
  readonly offPoints: boolean;
  readonly scale: number;
  /** The longest rows that are known not to overflow. */
  readonly sitesPerRow: number;
}

export interface Outcome extends Reached, Pick<Round, "rows" | "sitesPerRow"> {
  /** Whether nothing was thinned; and if so, whether the reductions left nothing to search. */
  readonly whole: boolean;
  readonly solved: boolean;
  /** The work of listing and labelling. */
  readonly work: number;
}

/** The indices below a count that pass a test. */
export function indicesWhere(count: number, passes: (index: number) => boolean): Int32Array {
  const indices = new Int32Array(count);
  let length = 0;
  for (let index = 0; index < count; index++) if (passes(index)) indices[length++] = index;
  return indices.slice(0, length);
}

function without(indices: Int32Array, others: Iterable<Center>, count: number): Int32Array {
  const marks = new Uint8Array(count);
  for (const other of others) if (typeof other === "number") marks[other] = 1;
  return indices.filter((index) => marks[index] === 0);
}

function inSpace<T>(problem: Problem, work: (space: Space) => Steps<T>): Steps<T> {
  return Core.use(function* (core) {
    const space = new Space(core, problem);
    yield* space.load(problem.seed, []);
    return yield* work(space);
  });
}

function* reachIn(space: Space, problem: Problem, centers: readonly Center[]): Steps<Reached> {
  const labels = yield* new Sites(space, problem, centers).nearest();
  return { centers, labels, missed: indicesWhere(problem.n, (i) => labels[i] < 0) };
}

/** Under a metric of the host, the centers must be candidates. */
export function* reachedBy(problem: Problem, centers: readonly Center[]): Steps<Reached> {
  const { n } = problem;
  if (centers.length > 0) return yield* inSpace(problem, (space) => reachIn(space, problem, centers));
  return { centers, labels: new Int32Array(n).fill(-1), missed: indicesWhere(n, () => true) };
}

function thinningFor({ n, geometry }: Problem, round: Round, points: number): Thinning {
  const { whole, most, perPoint } = COVER.entries;
  const sitesPerRow = Math.min(round.sitesPerRow, Math.max(COVER.sitesPerRow, Math.floor(whole / points)));
  return {
    sitesPerRow,
    work: geometry.matrix ? Infinity : COVER.listing * round.scale,
    perStratum: round.sampled && n * COVER.sitesPerRow > whole ? COVER.perStratum : 0,
    mostEntries: sitesPerRow > 1 ? Math.max(most, perPoint * n) : Infinity,
  };
}

function* sitesFor(space: Space, problem: Problem, round: Round, random: Random): Steps<Sites> {
  const { start, kept, rows, offPoints, scale } = round;
  const count = siteCount(problem);
  const affordable = Math.floor(COVER.pairs.coordinates / (rows.length * (problem.geometry.points?.dimensions ?? 1)));
  const partners = offPoints && rows.length > 0 ? Math.max(1, Math.min(COVER.pairs.perPoint, affordable)) : 0;
  const sites = new Sites(space, problem, start.centers.slice(kept), count + partners * rows.length);
  const all = indicesWhere(count, () => true);
  yield* sites.add(without(all, start.centers, count));
  if (partners > 0) yield* sites.addForPairs(rows, partners, COVER.listing * scale, random);
  return sites;
}

/** The clock can only cut the local search short. */
export function* runRound(problem: Problem, round: Round, random: Random, clock: Clock): Steps<Outcome> {
  const { start, kept, rows, scale } = round;
  const offered = random.shuffle(without(start.missed, rows, problem.n));
  const thinning = thinningFor(problem, round, offered.length + rows.length);
  const outcome = yield* inSpace(problem, function* (space): Steps<Outcome | null> {
    const sites = yield* sitesFor(space, problem, round, random);
    const listed = yield* sites.list(offered, rows, thinning, random);
    if (!listed) return null;
    const { points, whole } = listed;
    const sample = points.filter((i) => start.labels[i] < 0);
    const classes = points.map((i) => classOf(problem, i));
    const quotas = quotasForSample(problem, sample, start.missed);
    const cover = new SetCover(space.core, listed.rows, sites.count, start.centers.length - kept, classes, quotas);
    yield* cover.reduce(COVER.reductionPasses * (cover.entries + sites.count + points.length));
    yield* cover.complete();
    const { fixed, perRow, patience } = COVER.search;
    yield* cover.improve(scale * (fixed + perRow * points.length), scale * patience, random.bits(), clock);
    const centers = [...start.centers.slice(0, kept), ...cover.chosen.map((site) => sites.at(site))];
    const reached = yield* reachIn(space, problem, centers);
    const solved = whole && cover.entries === 0;
    return { ...reached, rows: points, sitesPerRow: round.sitesPerRow, whole, solved, work: space.work };
  });
  return outcome ?? (yield* runRound(problem, { ...round, sitesPerRow: thinning.sitesPerRow >> 1 }, random, clock));
}
