// The descent of `cluster` on one workspace, which keeps its distances and prices from one instance to the next.
import { costOf, cutoffFor } from "../model/cost";
import { violations } from "../rules";
import { memoize } from "../metrics/custom";
import type { Center, Problem, Solution } from "../model/problem";
import { inWhole, onPoints, type Sited } from "../model/sites";
import { Random } from "../common/random";
import { Explorer } from "../search/explore";
import { leaveSites } from "../search/host-centers";
import { Workspace } from "../assign/workspace";
import type { Steps } from "../common/steps";
import { leaveOut, type Method, type Preparation } from "./method";

const STREAM = 0x5c;
/** A descent ends when a step gains less than this share of the cost. */
const LEAST_GAIN = 1e-7;
/** What one instance may take, in passes over all points and centers and in fixed work. */
const PASSES = 50;
const FIXED_WORK = 1e7;
const OVERHEAD = 5e4;

/** A problem for the kernels, its starting centers, and its sites where they stand in for free centers. */
interface KernelProblem extends Partial<Sited> {
  readonly problem: Problem;
  readonly given: readonly Center[];
}

const known = new WeakMap<Preparation, KernelProblem>();

/** Coordinates that the kernels cannot measure themselves are dear, so their distances are kept from batch to batch. */
function forKernels(whole: Problem, { warm }: Preparation): KernelProblem {
  const { n, fixed, geometry } = whole;
  const initial = warm?.centers.slice(fixed.length) ?? whole.initial;
  if (geometry.norm || !geometry.points) return { problem: whole, given: [...fixed, ...initial] };
  const { problem, ...sited } =
    geometry.candidateCount > 0 ? { problem: { ...whole, initial } } : onPoints(whole, initial);
  const remembered = memoize(problem.geometry.distance, n, problem.geometry.candidateCount);
  const distance = (point: number, site: Center): number => remembered(point, site as number);
  const given = [...problem.fixed, ...problem.initial];
  return { ...sited, problem: { ...problem, geometry: { ...problem.geometry, distance } }, given };
}

export const search: Method = {
  name: "search",

  *prepare(_, warm) {
    yield;
    return { warm, factor: null, failureProbability: 0 };
  },

  *open(problem, preparation, core, clock) {
    const { n, k, fixed, seed } = problem;
    if (!known.has(preparation)) known.set(preparation, forKernels(problem, preparation));
    const { given, ...sited } = known.get(preparation) as KernelProblem;
    const workspace = yield* Workspace.open(core, sited.problem, new Random(seed, STREAM));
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
        : explorer.mover.descend({ tolerance: LEAST_GAIN, cutoff, stop, settled: true }, clock);
      priced ||= cost < Infinity;
      return cost;
    }

    function* checked(found: Solution): Steps<Solution | null> {
      const { centers, labels } = inWhole(found, sited);
      space.spend(60 * n);
      if (violations(problem, centers, labels).length > 0) return null;
      const solution = { centers, labels, cost: costOf(problem, centers, labels) };
      return sited.sites ? yield* leaveSites(problem, solution, clock) : solution;
    }

    return function* (removed, cutoff) {
      leaveOut(workspace, removed);
      const cost = yield* descend(cutoff);
      const solution = cost < cutoffFor(cutoff) ? yield* checked(workspace.solution(cost)) : null;
      const work = space.spend(OVERHEAD) - counted;
      counted += work;
      return { solution, proven: false, work };
    };
  },
};
