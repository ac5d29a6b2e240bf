import type { Problem, Solution } from "../model/problem";
import type { Steps } from "../common/steps";
import type { Budget } from "../reduction/budget";
import type { Limit } from "./limits";
import { type Packing, type Priced, priceLimits } from "./prices";

/** Shares, loads and the radius hold within this, and a cost must be lower by this share to count as lower. */
export const SLACK = 1e-9;
const WORK_PER_BRANCH = 600;
/** Remembering fewer states only prunes less. The work allowed would reach more than a `Map` can hold. */
const MOST_STATES = 1e6;

/**
 * The cheapest assignment of all points to given candidates that keeps every rule, if it costs less than `cutoff`.
 * Exact unless the budget is cut.
 */
export function* bestPartition(
  problem: Problem,
  limits: readonly Limit[],
  centers: readonly number[],
  cutoff: number,
  budget: Budget,
): Steps<Solution | null> {
  const { n, k } = problem;
  const { costs, ceiling } = costsOf(problem, centers);
  const most = Float64Array.from(limits.flatMap((limit) => centers.map((center, j) => limit.most(j, center) + SLACK)));
  const packing = { n, k, costs, amounts: limits.map(({ amounts }) => amounts), most };
  const upper = Math.min(cutoff * (1 - SLACK), 2 * ceiling || 1);
  const priced = priceLimits(packing, upper, budget);
  if (!priced) return null;

  const tree = new Tree(problem, centers, packing, priced, upper);
  // A narrow search is quick, and what it finds narrows the next.
  for (const share of [1 / 4096, 1 / 256, 1 / 16, 1]) {
    const allowance = share * (upper - priced.bound);
    yield* tree.search(allowance, budget);
    if (budget.cut || tree.upper <= priced.bound + allowance) break;
  }
  return tree.best;
}

/** What each point pays in each cluster, and the most that all can pay. */
function costsOf(problem: Problem, centers: readonly number[]): { costs: Float64Array; ceiling: number } {
  const { n, k, z, geometry, weights, faultTolerance, maxRadius } = problem;
  const costs = new Float64Array(n * k);
  const distances = new Float64Array(k);
  const raised = (distance: number): number => (z === 2 ? distance * distance : distance);
  let ceiling = 0;
  for (let point = 0; point < n; point++) {
    for (let j = 0; j < k; j++) distances[j] = geometry.distance(point, centers[j]);
    const paid = faultTolerance && distances.slice().sort().subarray(0, faultTolerance[point]);
    const total = paid?.reduce((sum, distance) => sum + raised(distance), 0);
    const reach = Math.min(maxRadius * (1 + SLACK), paid?.[0] ?? Infinity);
    let dearest = 0;
    for (let j = 0; j < k; j++) {
      const cost = total ?? raised(distances[j]);
      const allowed = distances[j] <= reach && cost < Infinity;
      costs[point * k + j] = allowed ? cost * (weights?.[point] ?? 1) : Infinity;
      if (allowed) dearest = Math.max(dearest, costs[point * k + j]);
    }
    ceiling += dearest;
  }
  return { costs, ceiling };
}

/** Depth-first search over the points' clusters, the points with the clearest preference first. */
class Tree {
  best: Solution | null = null;
  private readonly order: number[];
  /** Each point's clusters by regret, and the least regret of leaving the first. */
  private readonly ranked: number[][];
  private readonly margins: number[];
  /** For each limit and depth, the sum of the negative amounts from there on. */
  private readonly relief: Float64Array[];
  private readonly used: Float64Array;
  private readonly table: Int32Array;
  private readonly classes: number;

  constructor(
    private readonly problem: Problem,
    private readonly centers: readonly number[],
    private readonly packing: Packing,
    private readonly priced: Priced,
    public upper: number,
  ) {
    const { n, k, amounts, most } = packing;
    const regret = (point: number, j: number): number => priced.regrets[point * k + j];
    this.ranked = Array.from({ length: n }, (_, point) =>
      [...centers.keys()]
        .filter((j) => regret(point, j) < Infinity)
        .sort((a, b) => regret(point, a) - regret(point, b)),
    );
    this.margins = this.ranked.map((row, point) => (row.length > 1 ? regret(point, row[1]) : Number.MAX_VALUE));
    this.order = [...this.margins.keys()].sort((a, b) => this.margins[b] - this.margins[a]);
    this.relief = amounts.map((row) => {
      const sums = new Float64Array(n + 1);
      for (let depth = n - 1; depth >= 0; depth--) sums[depth] = sums[depth + 1] + Math.min(0, row[this.order[depth]]);
      return sums;
    });
    this.used = new Float64Array(most.length);
    this.classes = problem.classes.sizes.length;
    this.table = new Int32Array(k * this.classes);
  }

  /** Tries every assignment whose regrets sum to less than the allowance and leave room below `upper`. */
  *search(allowance: number, budget: Budget): Steps<void> {
    const { n, k, costs } = this.packing;
    const { bound, regrets } = this.priced;
    const labels = new Int32Array(n);
    // By depth: the options tried, and the sums over the points before it.
    const tried = new Int32Array(n + 1);
    const regretSums = new Float64Array(n + 1);
    const costSums = new Float64Array(n + 1);
    const undo = new Float64Array(n * this.relief.length);
    const cheapest = new Map<string, number>();
    budget.spent += 50 * n * k;

    for (let depth = 0; depth >= 0;) {
      const point = this.order[depth];
      if (depth === n) this.offer(labels, costSums[n]);
      else if (tried[depth] > 0) this.remove(depth, labels[point], undo);
      const j = depth < n ? this.ranked[point][tried[depth]++] : undefined;
      const regret = j === undefined ? Infinity : regretSums[depth] + regrets[point * k + j];
      if (j === undefined || !(regret <= allowance && bound + regret < this.upper)) {
        tried[depth--] = 0;
        continue;
      }
      this.add(depth, (labels[point] = j), undo);
      if (!this.mayFit(depth + 1)) continue;
      const cost = costSums[depth] + costs[point * k + j];
      if (this.margins[point] <= allowance) {
        if (budget.spend(WORK_PER_BRANCH)) {
          yield;
          if (budget.exhausted) return;
        }
        // The rules see only counts and loads, so of two ways to the same ones the cheaper will do.
        const state = this.state(depth);
        if (cost >= (cheapest.get(state) ?? Infinity)) continue;
        if (cheapest.size >= MOST_STATES) cheapest.clear();
        cheapest.set(state, cost);
      }
      regretSums[++depth] = regret;
      costSums[depth] = cost;
    }
  }

  private offer(labels: Int32Array, cost: number): void {
    const { problem, centers } = this;
    if (cost >= this.upper || (problem.check && !problem.check(this.table, centers))) return;
    this.best = { centers, labels: labels.slice(), cost };
    this.upper = cost * (1 - SLACK);
  }

  private add(depth: number, j: number, undo: Float64Array): void {
    const { k, amounts } = this.packing;
    for (let limit = 0; limit < amounts.length; limit++) {
      undo[depth * amounts.length + limit] = this.used[limit * k + j];
      this.used[limit * k + j] += amounts[limit][this.order[depth]];
    }
    this.table[this.cell(depth, j)]++;
  }

  private remove(depth: number, j: number, undo: Float64Array): void {
    const { k, amounts } = this.packing;
    for (let limit = 0; limit < amounts.length; limit++)
      this.used[limit * k + j] = undo[depth * amounts.length + limit];
    this.table[this.cell(depth, j)]--;
  }

  private cell(depth: number, j: number): number {
    return j * this.classes + (this.problem.classes.classOf?.[this.order[depth]] ?? 0);
  }

  /** Whether the points from this depth on could still undo every excess. */
  private mayFit(depth: number): boolean {
    const { k, most } = this.packing;
    return this.relief.every((relief, limit) => {
      let excess = 0;
      for (let cell = limit * k; cell < (limit + 1) * k; cell++) excess += Math.max(0, this.used[cell] - most[cell]);
      return excess + relief[depth] <= 0;
    });
  }

  private state(depth: number): string {
    const { check } = this.problem;
    const loads = this.problem.rows.some(({ demands }) => demands);
    return `${depth} ${loads ? this.used.join() : ""} ${check || !loads ? this.table.join() : ""}`;
  }
}
