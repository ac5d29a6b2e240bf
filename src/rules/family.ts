import type { Center, Problem } from "../model/problem";
import type { Fields } from "../common/read";

/** Shares and loads hold within this much, and a radius within this fraction. */
export const SLACK = 1e-9;

/** A clustering with its counts. */
export interface Outcome {
  readonly centers: readonly Center[];
  readonly labels: Int32Array;
  readonly sizes: readonly number[];
  /** Points of class c in cluster j at `j * classes + c`. */
  readonly table: Int32Array;
}

/** What the proofs need beside the problem, worked out once for all k. */
export interface Facts {
  /** As given, so that advice names what the user wrote. */
  readonly options: Fields;
  /**
   * Candidates that may open together: the fixed ones, then greedily by falling capacity. In a matroid, no other
   * choice is longer or has a larger j-th capacity. `null` where all candidates are alike.
   */
  readonly roomiest: readonly number[] | null;
  /** Ascending; empty where the problem has no `loads`. */
  readonly sortedDemands: Float64Array;
}

/** Says why there is no solution and what to change, or returns `null`. It is never wrong. */
export type Proof = (problem: Problem, facts: Facts) => string | null;

export interface Family {
  /** Proofs that then hold for every smaller k as well, as long as the bounds per cluster stay the same. */
  readonly tooFew?: readonly Proof[];
  /** Likewise for every larger k. */
  readonly tooMany?: readonly Proof[];
  violations(problem: Problem, outcome: Outcome): Iterable<string>;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function largest(values: ArrayLike<number>): number {
  let most = -Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] > most) most = values[i];
  return most;
}
