import { sum } from "../common/arrays";
import { tableOf } from "../model/classes";
import { allRows } from "../model/compile";
import { linkRows } from "../model/links";
import { listCount, piecesOf } from "../model/lists";
import type { Center, Problem } from "../model/problem";
import { binding, limitAt, type LinearRow, sizeRow, upperAt } from "../model/rows";
import { allowanceAt } from "../model/tolerance";
import type { Block, Core } from "./core";

/** In the order of the kernels' `Status`. */
const [COMPLETE, ASKING] = [0, 2];
/** Passes that try only cheap labels may take this share of the work without finding any. */
const NARROW_SHARE = 0.1;

/** The work of asking about one leaf. For `check`, most of it goes into the tally that it is shown. */
export const checkWork = ({ n, check, contiguous, k, classes }: Problem): number =>
  (check ? 1000 + 100 * k * classes.sizes.length : 0) + (contiguous ? 3000 + 200 * n : 0);

/** One side of a row, on two totals of a bin (see assembly/exhaustive/occupancy.ts). */
interface Inequality {
  readonly row: LinearRow;
  readonly sign: 1 | -1;
  readonly terms: readonly [first: number, second: number, factor: number];
}

function sidesOf(row: LinearRow, terms: Inequality["terms"]): Inequality[] {
  const above = row.upper !== Infinity || row.capacity || row.outlierUpper < Infinity;
  const signs = [...(above ? [1 as const] : []), ...(row.lower !== -Infinity ? [-1 as const] : [])];
  return signs.map((sign) => ({ row, sign, terms }));
}

/** What a point adds to one total of its bin. */
type Amount = (point: number) => number;

/**
 * The totals that the rules can see, and the rows in terms of them. No total depends on the order of its terms, so
 * equal sets of points meet in one state, and an activity is the one that the final check computes.
 */
function linearize(problem: Problem): { amounts: Amount[]; inequalities: Inequality[] } {
  const { n, classes, outliers, check, contiguous } = problem;
  const all = [...classes.sizes.keys()];
  const amounts: Amount[] = [];
  const known = new Map<string, number>();
  function countOf(members: readonly number[]): number {
    const [key, set] = [members.join(), new Set(members)];
    if (!known.has(key)) known.set(key, amounts.push((point) => Number(set.has(classes.classOf?.[point] ?? 0))) - 1);
    return known.get(key) as number;
  }
  function termsOf({ demands, members, offset }: LinearRow): Inequality["terms"] {
    if (!demands && members.length === 0) return [countOf(all), countOf(all), offset - 1];
    if (!demands) return [countOf(members), offset ? countOf(all) : 0, offset];
    // Multiples of this add up without rounding, and what they leave over is too small for its rounding to show.
    const unit = 2 ** Math.max(-1074, Math.ceil(Math.log2(sum(demands))) - 52);
    const first = amounts.push((point) => demands[point] - (demands[point] % unit)) - 1;
    if (demands.every((demand) => demand % unit === 0)) return [first, 0, 0];
    return [first, amounts.push((point) => demands[point] % unit) - 1, 1];
  }
  // The first totals are those that a leaf is asked about. To be connected, labels have to be told apart one by one.
  if (contiguous) for (let i = 0; i < n; i++) amounts.push((point) => Number(point === i));
  else if (check) for (const c of all) countOf([c]);
  const rows = allRows(problem).flatMap((row) => binding(row, classes, n, outliers) ?? []);
  if (outliers > 0) rows.unshift({ ...sizeRow({}), outlierUpper: outliers });
  const inequalities = rows.flatMap((row) => sidesOf(row, termsOf(row)));
  for (const { points, others, factor, lower, upper } of linkRows(problem)) {
    const [first, second] = [points, others].map((some) => {
      const set = new Set(Array.from(some));
      return set.size > 0 ? amounts.push((point) => Number(set.has(point))) - 1 : 0;
    });
    inequalities.push(...sidesOf(sizeRow({ lower, upper }), [first, second, factor]));
  }
  return { amounts, inequalities };
}

/** Branch and bound over all labels that keep a problem's rows, links, `contiguous` and `check`. Label k is that of the outliers. */
export class LabelSearch {
  /** To be filled before `begin`: the cost of point i of `count` in cluster j, at `j * count + i`. */
  readonly costs: Block<Float64Array>;
  /** The best since `begin`, if `cost` is finite. */
  readonly labels: Block<Int32Array>;
  private readonly pointer: number;
  private readonly bins: number;
  private readonly rules: ReturnType<typeof linearize>;
  private readonly order: Block<Int32Array>;
  private readonly amounts: Block<Float64Array>;
  private readonly totals: Block<Float64Array>;
  private readonly limits: Block<Float64Array>;
  private readonly table: Int32Array;
  private outliers = 0;
  private centers: readonly Center[] = [];
  private checks = 0;

  constructor(
    private readonly core: Core,
    private readonly problem: Problem,
  ) {
    const { n, k, outliers, classes, check } = problem;
    const { amounts, inequalities } = (this.rules = linearize(problem));
    const bins = (this.bins = k + Number(outliers > 0));
    this.table = new Int32Array(check ? k * classes.sizes.length : 0);
    this.costs = core.doubles(n * bins);
    this.labels = core.ints(n);
    this.order = core.ints(n);
    this.amounts = core.doubles(n * amounts.length);
    this.totals = core.doubles(bins * amounts.length);
    this.limits = core.doubles(bins * inequalities.length);
    this.pointer = core.kernels.createTree(
      n,
      k,
      bins,
      amounts.length,
      problem.contiguous ? n : this.table.length / k,
      inequalities.length,
      this.order.pointer,
      this.amounts.pointer,
      this.totals.pointer,
      this.costs.pointer,
      this.labels.pointer,
    );
    for (const [at, { terms, sign }] of inequalities.entries()) {
      const limits = this.limits.pointer + at * bins * Float64Array.BYTES_PER_ELEMENT;
      core.kernels.addInequality(this.pointer, ...terms, sign, limits);
    }
    this.load([...Array(n).keys()], outliers);
  }

  /** Works on these of the problem's points from now on, in place of all, of which so many may be left out. */
  load(points: ArrayLike<number>, outliers: number): void {
    const { amounts } = this.rules;
    const { view } = this.amounts;
    for (let i = 0, at = 0; i < points.length; i++) for (const amount of amounts) view[at++] = amount(points[i]);
    const { rows, classes } = this.problem;
    // Heavy points come first, as they have the fewest places, and points that are alike stand together.
    const keys = [...rows.flatMap(({ demands }) => (demands ? [demands] : [])), classes.classOf ?? []];
    const compare = (a: number, b: number): number =>
      keys.reduce((gap, key) => gap || key[points[b]] - key[points[a]] || 0, 0);
    this.order.view.set(Array.from(points, (_, i) => i).sort(compare));
    this.costs.view.fill(0);
    this.outliers = outliers;
    this.core.kernels.loadTree(this.pointer, points.length);
  }

  /** Starts to look for the best labels below a cutoff, with so much work in view. */
  begin(centers: readonly Center[], cutoff: number, work: number): void {
    const { k } = this.problem;
    const { view } = this.limits;
    let at = 0;
    for (const { row, sign } of this.rules.inequalities) {
      for (let j = 0; j < this.bins; j++) {
        let limit = j < k ? -limitAt(row.lower, j) : Infinity;
        if (sign > 0) limit = j < k ? upperAt(row, j, centers[j]) : row.outlierUpper;
        view[at++] = limit + allowanceAt(limit);
      }
    }
    if (this.bins > k) view[k] = this.outliers;
    this.centers = centers;
    this.checks = 0;
    this.core.kernels.beginTree(this.pointer, cutoff, NARROW_SHARE * work);
  }

  /** Goes on for about so much work. Returns whether the search is complete. */
  run(work: number): boolean {
    const { kernels } = this.core;
    const { pointer, problem } = this;
    const end = this.work + work;
    for (;;) {
      const status = kernels.runTree(pointer, end - this.checks * checkWork(problem));
      if (status !== ASKING) return status === COMPLETE;
      this.checks++;
      if (this.acceptsLeaf()) kernels.acceptLeaf(pointer);
    }
  }

  private acceptsLeaf(): boolean {
    const { table, bins } = this;
    const { n, k, classes, check, contiguous } = this.problem;
    const totals = this.totals.view;
    if (contiguous) {
      const labels = new Int32Array(n).map((_, i) => totals.subarray(i * bins, i * bins + k).indexOf(1));
      const clusters = new Set(labels).add(-1).size - 1;
      if (listCount(piecesOf(contiguous, labels)) > clusters) return false;
      if (check) table.set(tableOf(classes, k, labels));
    } else {
      const width = classes.sizes.length;
      for (let j = 0; j < k; j++) for (let c = 0; c < width; c++) table[j * width + c] = totals[c * bins + j];
    }
    return check?.(table, this.centers) ?? true;
  }

  /** Of the best labels since `begin`, or `Infinity`. */
  get cost(): number {
    return this.core.kernels.treeCost(this.pointer);
  }

  /** Since `begin`, in the units of `Space.work`. */
  get work(): number {
    return this.core.kernels.treeWork(this.pointer) + this.checks * checkWork(this.problem);
  }
}
