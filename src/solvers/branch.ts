import { clusterKinds } from "../model/compile";
import { Ascent } from "../bounds";
import type { Problem, Solution } from "../model/problem";
import type { Steps } from "../common/steps";
import { Core } from "../wasm/core";
import type { Budget } from "../reduction/budget";
import { cutoffFor } from "../model/cost";
import { type BestAssignment, exactAssignment } from "./assignment";

const ROOT_STEPS = 150;
const BRANCH_STEPS = 40;
/** A branch stops climbing when `HOPE` times the gain of its last few steps would not prune it. */
const PACE_STEPS = 6;
const HOPE = 10;

/**
 * The best solution of an outlier-free problem on candidates, if it costs less than `cutoff`: branch and bound over
 * center sets, pruned by the Lagrangian bound. Exact unless the budget is cut.
 */
export function bestCenters(
  problem: Problem,
  cutoff: number,
  multipliers: Float64Array | undefined,
  budget: Budget,
): Steps<Solution | null> {
  return Core.use(function* (core) {
    const ascent = yield* Ascent.start(core, problem, budget.clock);
    budget.cut ||= !ascent;
    if (!ascent) return null;
    budget.spent += 20 * problem.n * problem.geometry.candidateCount;
    const search = new CenterSearch(problem, ascent, exactAssignment(core, problem, budget), cutoff, budget);
    yield* search.explore([], [], multipliers, ROOT_STEPS);
    return search.best;
  });
}

class CenterSearch {
  best: Solution | null = null;

  constructor(
    private readonly problem: Problem,
    private readonly ascent: Ascent,
    private readonly bestAssignment: BestAssignment,
    private upper: number,
    private readonly budget: Budget,
  ) {}

  /** Settles every center set that has all of `open` and none of `closed`. */
  *explore(open: number[], closed: number[], multipliers: Float64Array | undefined, steps: number): Steps<void> {
    const { problem, ascent, budget } = this;
    if (open.length + problem.fixed.length === problem.k) return yield* this.tryCenters(open);
    let suggested: number[] = [];
    let due = 0;
    for (closed = [...closed]; !budget.cut; steps = BRANCH_STEPS) {
      // The bound is taken again only when the branches have cost as much as it did.
      if (budget.spent >= due) {
        const before = budget.spent;
        ascent.restart({ open, closed, multipliers });
        if (!(yield* this.mayImprove(steps))) return;
        multipliers = ascent.multipliers;
        suggested = (ascent.centers()?.slice(problem.fixed.length) ?? []) as number[];
        due = steps === ROOT_STEPS ? 0 : 2 * budget.spent - before;
      }
      const next = this.nextCandidate(open, closed, suggested);
      if (next === undefined) return;
      yield* this.explore([...open, next], closed, multipliers, BRANCH_STEPS);
      closed.push(next);
    }
  }

  private *mayImprove(steps: number): Steps<boolean> {
    const { ascent, budget, upper, problem } = this;
    let earlier = 0;
    for (let step = 0; step < steps && !ascent.done; step++) {
      // Under shares or `check` the bound can be far too low, and branching is then cheaper than climbing.
      if (step % PACE_STEPS === 1 && steps < ROOT_STEPS) {
        if (step > 1 && ascent.bound + (ascent.bound - earlier) * HOPE < upper) break;
        earlier = ascent.bound;
      }
      const before = ascent.work;
      ascent.step(upper);
      if (ascent.bound >= cutoffFor(upper)) return false;
      if (budget.spend(ascent.work - before + 10 * problem.n + 1000)) {
        yield;
        if (budget.exhausted) return false;
      }
    }
    return true;
  }

  private nextCandidate(open: number[], closed: number[], suggested: number[]): number | undefined {
    const { matroid, geometry } = this.problem;
    const taken = [...(this.problem.fixed as number[]), ...open];
    const barred = new Set([...taken, ...closed]);
    const admits = (candidate: number): boolean =>
      !barred.has(candidate) && (!matroid || matroid.independent([...taken, candidate]));
    return suggested.find(admits) ?? [...Array(geometry.candidateCount).keys()].find(admits);
  }

  private *tryCenters(open: number[]): Steps<void> {
    const { problem, budget } = this;
    for (const centers of orders(problem, problem.fixed as number[], open)) {
      const found = yield* this.bestAssignment(centers, this.upper);
      if (found) [this.best, this.upper] = [found, found.cost];
      if (budget.spend(3000 + 30 * problem.geometry.candidateCount)) {
        yield;
        if (budget.exhausted) return;
      }
    }
  }
}

/** The ways to give the remaining clusters their centers. Clusters that no rule tells apart get them ascending. */
function* orders(problem: Problem, placed: number[], rest: number[]): Generator<number[]> {
  const { traits, fixed, k } = problem;
  if (rest.length === 0) return yield placed;
  const j = placed.length;
  const kinds = clusterKinds(problem);
  const alike = (i: number): boolean => traits.clustersInterchangeable && i >= fixed.length && kinds[i] === kinds[j];
  const floor = Math.max(-1, ...placed.filter((_, i) => alike(i)));
  const later = [...Array(k).keys()].filter((i) => i > j && alike(i)).length;
  const ascending = [...rest].sort((a, b) => a - b);
  for (const center of ascending.slice(0, rest.length - later)) {
    const others = rest.filter((other) => other !== center);
    if (center > floor) yield* orders(problem, [...placed, center], others);
  }
}
