// Branch and bound on the centers. A branch holds the solutions that use some candidates and avoid some others.
import type { Steps } from "../common/steps";
import { BRANCHING } from "../common/tuning";
import { cutoffFor } from "../model/cost";
import type { Problem } from "../model/problem";
import type { Ascent, Restriction } from "./ascent";
import type { OnCertificate } from "./certificate";
import type { Budget } from "./budget";

export interface Search {
  /** Where the ascent starts, if not from its own guess. */
  readonly multipliers?: Float64Array;
  /** The most steps of the ascent on the whole problem. */
  readonly rootSteps: number;
  readonly onCertificate?: OnCertificate;
  /** No further branch is bounded after this many, or after this much work. */
  readonly branches: number;
  readonly branchingWork: number;
  /**
   * Finds the best solution whose free centers are these, in any order, and returns the lower of its cost and `upper`.
   * With it, the search goes depth first to the optimum. Without it, the search raises the least bound.
   */
  readonly solveAt?: (centers: readonly number[], upper: number) => Steps<number>;
}

interface Branch extends Required<Restriction> {
  readonly bound: number;
  /** The candidates that its relaxed solutions opened, the best to branch on first. */
  readonly suggested: readonly number[];
  /** Until this much work is spent, it is split without a bound of its own. */
  readonly due: number;
}

/** A cost that no solution beats, at most `upper`. */
export function* branchAndBound(
  problem: Problem,
  ascent: Ascent,
  upper: number,
  { multipliers = ascent.multipliers, rootSteps, branches, branchingWork, solveAt, onCertificate }: Search,
  budget: Budget,
): Steps<number> {
  const free = problem.k - problem.fixed.length;
  const { tailingOff } = BRANCHING;
  let stopped = false;

  function* bounded(branch: Branch, root: boolean): Steps<Branch> {
    const before = budget.spent;
    const shares = new Map<number, number>();
    let [total, earlier] = [0, 0];
    ascent.restart(branch);
    for (let step = 1; step <= (root ? rootSteps : BRANCHING.steps) && !ascent.done && !stopped; step++) {
      if (solveAt && !root && step % tailingOff.steps === 2) {
        if (step > 2 && ascent.bound + (ascent.bound - earlier) * tailingOff.horizon < upper) break;
        earlier = ascent.bound;
      }
      const { work } = ascent;
      ascent.step(upper);
      const centers = budget.spent < branchingWork ? (ascent.centers() as number[] | null) : null;
      // Later steps are nearer the top, so they count for more.
      if (centers) total += step * step;
      for (const center of centers ?? []) shares.set(center, (shares.get(center) ?? 0) + step * step);
      if (!budget.spend(ascent.work - work + 10 * problem.n + 1000)) continue;
      yield;
      stopped = budget.exhausted;
    }
    // A dive for solutions follows the surest candidate. To raise a bound, both halves must rule out relaxed solutions.
    const merit = (share: number): number => (solveAt ? share : Math.min(share, total - share));
    const ranked = [...shares].filter(([, share]) => merit(share) > 0).sort((a, b) => merit(b[1]) - merit(a[1]));
    return {
      ...branch,
      multipliers: ascent.multipliers,
      bound: Math.max(branch.bound, ascent.bound),
      suggested: ranked.map(([center]) => center),
      // A bound is taken again only when the enumeration has cost as much as it did.
      due: solveAt && !root ? 2 * budget.spent - before : 0,
    };
  }

  const frontier: Branch[] = [{ open: [], closed: [], multipliers, bound: 0, suggested: [], due: 0 }];
  /** The least bound of the branches that are closed without being solved. */
  let least = Infinity;
  for (let count = 0; frontier.length > 0 && !stopped; count++) {
    if (!solveAt) frontier.sort((a, b) => b.bound - a.bound);
    let branch = frontier[frontier.length - 1];
    // After the root, halves come in pairs, and the bound rises only once both are done.
    if (count % 2 === 1 && (count >= branches || budget.spent > branchingWork)) break;
    if (!solveAt && branch.bound >= least) break;
    frontier.pop();
    const { open, closed } = branch;
    if (solveAt && open.length === free) {
      upper = yield* solveAt(open, upper);
      stopped = budget.spend(0) && budget.exhausted;
      continue;
    }
    if (budget.spent >= branch.due) branch = yield* bounded(branch, count === 0);
    if (count === 0) onCertificate?.(ascent.certificate);
    const next = branch.bound < cutoffFor(upper) ? nextCandidate(problem, branch, !!solveAt) : undefined;
    if (next === undefined) least = Math.min(least, branch.bound);
    else frontier.push({ ...branch, closed: [...closed, next] }, { ...branch, open: [...open, next], due: 0 });
  }
  return frontier.reduce((lowest, { bound }) => Math.min(lowest, bound), Math.min(least, upper));
}

/** A suggested candidate that may join the open ones; failing that, if `any` will do, the first that may. */
function nextCandidate(problem: Problem, { open, closed, suggested }: Branch, any: boolean): number | undefined {
  const { fixed, matroid, geometry } = problem;
  const taken = [...(fixed as number[]), ...open];
  const barred = new Set([...taken, ...closed]);
  const admits = (candidate: number): boolean =>
    !barred.has(candidate) && (!matroid || matroid.independent([...taken, candidate]));
  return suggested.find(admits) ?? (any ? [...Array(geometry.candidateCount).keys()].find(admits) : undefined);
}
