import type { Clock } from "../common/clock";
import type { Steps } from "../common/steps";
import type { Ascent, Restriction } from "./ascent";
import { SLACK } from "./model";

/** A branch starts from its parent's multipliers, which are nearly right. */
const BRANCH_STEPS = 40;

export interface Budget {
  /** The most steps on the whole problem, and the most pairs read in them. */
  readonly steps: number;
  readonly work: number;
  /** Branching goes on until this many pairs have been read in all, or there are this many branches. */
  readonly branchingWork: number;
  readonly branches: number;
}

interface Branch extends Required<Restriction> {
  readonly bound: number;
  /** The candidate that the relaxed solutions were least sure of, or `null` if they all agreed. */
  readonly doubt: number | null;
}

/**
 * The ascent's bound, raised by splitting the solutions into those that use a candidate and those that do not. The
 * least bound of all branches holds for the whole, so it is always that branch which is split.
 */
export function* boundByBranching(ascent: Ascent, upper: number, budget: Budget, clock: Clock): Steps<number> {
  function* climb(open: readonly number[], closed: readonly number[], floor: number, steps: number): Steps<Branch> {
    const shares = new Map<number, number>();
    let total = 0;
    for (let step = 1; ; step++) {
      ascent.step(upper);
      const centers = ascent.work < budget.branchingWork ? (ascent.centers() as number[] | null) : null;
      // Later steps are nearer the top, so they count for more.
      const weight = centers ? step * step : 0;
      total += weight;
      centers?.forEach((center) => shares.set(center, (shares.get(center) ?? 0) + weight));
      if (ascent.done || step === steps || ascent.work > budget.work || clock.expired) break;
      yield;
    }
    let doubt = null;
    let doubtfulness = 0;
    for (const [center, share] of shares) {
      const balance = Math.min(share, total - share);
      if (balance > doubtfulness && !open.includes(center)) [doubt, doubtfulness] = [center, balance];
    }
    return { open, closed, multipliers: ascent.multipliers, bound: Math.max(floor, ascent.bound), doubt };
  }

  const branches = [yield* climb([], [], 0, budget.steps)];
  for (;;) {
    const { open, closed, multipliers, bound, doubt } = branches.sort((a, b) => b.bound - a.bound).pop() as Branch;
    const spent = ascent.work > budget.branchingWork || branches.length + 1 >= budget.branches;
    if (doubt === null || bound >= upper * (1 - SLACK) || spent || clock.expired) return bound;
    for (const half of [
      { open: [...open, doubt], closed },
      { open, closed: [...closed, doubt] },
    ]) {
      ascent.restart({ ...half, multipliers });
      branches.push(yield* climb(half.open, half.closed, bound, BRANCH_STEPS));
    }
  }
}
