// The descent of `cluster` on one workspace, which keeps its distances and prices from one instance to the next.
import { restrict } from "../model/compile";
import { costOf } from "../model/cost";
import { violations } from "../rules";
import { memoize } from "../metrics/custom";
import type { Center, Geometry, Problem, Solution } from "../model/problem";
import { Random } from "../common/random";
import { Explorer } from "../search/explore";
import { Workspace } from "../assign/workspace";
import type { Steps } from "../common/steps";
import { leaveOut, type Method, type Start } from "./method";
import { improveByMoves, siteAt } from "./sites";

const STREAM = 0x5c;
const TOLERANCE = 1e-7;
/** What one instance may take, in passes over all points and centers and in fixed work. */
const PASSES = 50;
const FIXED_WORK = 1e7;
const OVERHEAD = 5e4;

/** A problem for the kernels, and the row of each of its candidates where the user's centers are free. */
interface Sited {
  readonly sited: Problem;
  readonly rows: readonly Center[] | null;
}

const known = new WeakMap<Start, Sited>();

/**
 * Coordinates that the kernels cannot measure themselves are dear, so their distances are kept from batch to batch. A free
 * center then stands on a point, or where it started.
 */
function onSites(problem: Problem, first: readonly Center[]): Sited {
  const { n, k, geometry, fixed } = problem;
  if (geometry.norm || !geometry.points) return { sited: problem, rows: null };
  const remembering = (own: Geometry): Geometry => {
    const remembered = memoize(own.distance, n, own.candidateCount);
    return { ...own, distance: (point, site) => remembered(point, site as number) };
  };
  if (geometry.candidateCount > 0) return { sited: { ...problem, geometry: remembering(geometry) }, rows: null };
  const rows = [...first, ...Array.from({ length: Math.max(n, k) }, (_, i) => siteAt(problem, i % n))];
  const sites = [...fixed, ...rows.slice(fixed.length)];
  const sited = restrict(problem, { geometry: remembering(geometry.withCandidates(rows as Float64Array[])), sites });
  return { sited, rows };
}

export const search: Method = {
  name: "search",

  *prepare(_, warm) {
    yield;
    return { warm, factor: null, failureProbability: 0 };
  },

  *open(problem, start, core, clock) {
    const { n, k, fixed, initial, seed } = problem;
    const first = start.warm?.centers ?? [...fixed, ...initial];
    if (!known.has(start)) known.set(start, onSites(problem, first));
    const { sited, rows } = known.get(start) as Sited;
    const given = rows ? [...first.keys()] : first;
    const workspace = yield* Workspace.open(core, sited, new Random(seed, STREAM));
    const { space, assigner } = workspace;
    const explorer = new Explorer(workspace);
    const allowance = FIXED_WORK + PASSES * n * (10 + k * space.pairWork);
    let priced = false;
    let counted = 0;

    function* descend(cutoff: number): Steps<number> {
      const stop = space.work + allowance;
      if (given.length < k) return yield* explorer.begin(given, stop, clock);
      for (const [j, center] of given.entries()) if (center !== space.sites.view[j]) space.place(j, center);
      yield* priced ? assigner.adopt() : assigner.reset();
      const cost = yield* fixed.length === k
        ? assigner.solve(cutoff)
        : explorer.mover.descend({ tolerance: TOLERANCE, cutoff, stop, settled: true }, clock);
      priced ||= cost < Infinity;
      return cost;
    }

    function* checked({ labels, ...found }: Solution): Steps<Solution | null> {
      const centers = rows ? found.centers.map((site) => rows[site as number]) : found.centers;
      space.spend(60 * n);
      if (violations(problem, centers, labels).length > 0) return null;
      const solution = { centers, labels, cost: costOf(problem, centers, labels) };
      return rows ? yield* improveByMoves(problem, solution, clock) : solution;
    }

    return function* (removed, cutoff) {
      leaveOut(workspace, removed);
      const cost = yield* descend(cutoff);
      const solution = cost < cutoff * (1 - 1e-12) ? yield* checked(workspace.solution(cost)) : null;
      const work = space.spend(OVERHEAD) - counted;
      counted += work;
      return { solution, proven: false, work };
    };
  },
};
