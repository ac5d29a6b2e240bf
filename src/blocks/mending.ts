// What the caller does after a pass: it mends the counts on the border, and moves the centers within it.
import { addTo, pick, sum } from "../common/arrays";
import type { Steps } from "../common/steps";
import type { Problem } from "../model/problem";
import { balance, type Balanced, Balancer, type Limits, limitsFor, mostOutliers } from "./balance";
import { type Listed, stratify } from "./border";
import { countsOf, doubles, type Frame, ints, joined, joinedRows, type Rows, rowsAt, type State } from "./rows";
import { type Scan, scan } from "./scan";
import type { Sums } from "./sums";
import type { Plan } from "./task";
import { DESCENT, PASSES, STRAYS } from "./tuning";

/** What a pass brings back. */
export interface Pass {
  readonly plan: Plan;
  readonly border: Listed;
  readonly cutoffs: Float64Array;
  /** Of the points outside the border, and of all. */
  readonly settled: Sums;
  readonly all: Sums;
}

/** Rows with the labels that the pass gave them. */
type Labelled = Rows & Pick<Listed, "labels">;

/**
 * Rows of the sample stand for the points outside the border. Those whose labels change are strays: they show what the
 * border was too narrow for.
 */
export class Mending {
  /** The centers, with the prices and labels that keep the limits. */
  state: State & Balanced;
  /** The sample under that state. */
  seen: Scan;
  /** The rows whose labels may change, each for 1 / `rate` points. */
  private rows: Labelled;
  private rate: number;
  /** The moves that it takes to mend a count by one point. */
  private chain = 1;
  private limits: Limits | null = null;
  private balancer: Balancer | null = null;
  /** Whether those rows stand for a row of the sample. */
  private readonly covered: Uint8Array;
  private readonly share: number;
  private readonly frame: Frame;

  /** `before` is the sample under the centers and prices of the pass. */
  constructor(
    private readonly whole: Problem,
    private readonly pass: Pass,
    private readonly sample: Rows,
    private readonly before: Scan,
  ) {
    const { plan, border, cutoffs } = pass;
    const { strata, gaps } = stratify(before, plan.strata, plan.prices);
    this.covered = new Uint8Array(gaps.length).map((_, i) => Number(gaps[i] < cutoffs[strata[i]]));
    this.share = sample.indices.length / whole.n;
    this.state = { centers: plan.centers, prices: plan.prices, labels: border.labels };
    [this.seen, this.rows, this.rate, this.frame] = [before, border, plan.rate, plan.frame];
  }

  /** Returns whether the border alone can keep the limits. If not, the sample helps out, or else takes its place. */
  *begin(): Steps<boolean> {
    const needed = this.fromOverfull();
    const fits = yield* this.load(this.with(needed));
    if (!fits) {
      this.rate = this.share;
      this.covered.fill(1);
      yield* this.load({ ...this.sample, labels: this.before.labels });
    }
    const moved = [...this.rows.labels.keys()].filter((i) => this.rows.labels[i] !== this.state.labels[i]);
    this.chain = Math.max(1, moved.length / (netChange(moved, this.rows.labels, this.state.labels, this.frame.k) || 1));
    return fits && needed.length === 0;
  }

  /** Follows a `begin` that was true. The coordinate that breaks ties could cost the last labels their optimality. */
  *lastLabels(): Steps<Int32Array> {
    const { rows, limits, frame, state } = this;
    this.close();
    if (!limits || frame.tieBreak === 0) return state.labels;
    return (yield* balance(rows, limits, { ...frame, tieBreak: 0 }, state)).labels;
  }

  /** What the strays would save: an estimate of a bound on how far the labels are from the best for these centers. */
  get regret(): number {
    const { before, seen, state, pass } = this;
    const saving = (i: number, label = before.labels[i]): number =>
      before.values[i] - pass.plan.prices[label] + state.prices[label] - seen.values[i];
    return sum(this.strays().map((i) => saving(i))) / this.share;
  }

  /** About how many points the next pass will have to move. */
  get misplaced(): number {
    const { rows, rate, share, state, whole, pass } = this;
    const inBorder = rate === pass.plan.rate ? pass.border.labels.length : 0;
    // A count is off by about the root of the rows that have moved, each at its weight, and by a row for rounding.
    let variance = 0;
    for (const [i, label] of state.labels.entries())
      if (label !== rows.labels[i]) variance += (i < inBorder ? 1 / rate - 1 : 1 / share) / rate;
    const noise = Math.sqrt(2 * whole.k * variance) + whole.k / (rows.labels.length > inBorder ? share : rate);
    return this.chain * (noise + this.drift(this.strays()));
  }

  /**
   * Where a border is too narrow, its prices run away. Then the first strays between each two clusters join the rows, in
   * as many copies as they stand for, until the rest change the counts by no more than `allowed` points.
   */
  *widen(allowed: number): Steps<void> {
    const { before, pass, frame, copies } = this;
    const room = (STRAYS.room * pass.border.labels.length) / copies;
    for (let round = 0, strays; round < STRAYS.rounds && this.drift((strays = this.strays())) > allowed; round++) {
      const { labels, values } = this.seen;
      const byPair = new Map<number, number[]>();
      for (const i of strays) addTo(byPair, before.labels[i] * (frame.k + 1) + labels[i], i);
      const gap = (i: number): number => values[i] - before.values[i];
      const each = Math.ceil(room / byPair.size);
      const first = [...byPair.values()].flatMap((list) => list.sort((a, b) => gap(a) - gap(b)).slice(0, each));
      yield* this.load(this.with(first.slice(0, Math.ceil(room))));
    }
  }

  /** Lloyd's alternation on all but the first `locked` centers. Returns false if its first step would gain too little. */
  *descend(locked: number, tolerance: number): Steps<boolean> {
    const { rows, rate, whole, pass, balancer } = this;
    const steps = Math.min(PASSES.steps, Math.ceil((PASSES.stepsShare * whole.n) / rows.labels.length));
    let step = 0;
    for (; step < steps; step++) {
      const sums = pass.all.copy();
      for (const [i, label] of this.state.labels.entries()) {
        if (label === rows.labels[i]) continue;
        sums.add(rows.values, i, label, 1 / rate);
        sums.add(rows.values, i, rows.labels[i], -1 / rate);
      }
      const { centers, gain } = sums.means(this.state.centers, locked);
      if (!(gain > (step === 0 ? tolerance : DESCENT[whole.effort].tolerance / PASSES.steps) * sums.cost)) break;
      this.state = { ...this.state, ...(balancer && (yield* balancer.solve(centers))), centers };
    }
    if (step > 0) this.seen = yield* scan(this.sample, this.state, this.frame);
    return step > 0;
  }

  close(): void {
    this.balancer?.close();
    this.balancer = null;
  }

  private get copies(): number {
    return Math.max(1, Math.round(this.rate / this.share));
  }

  /** The rows, and copies of these rows of the sample. */
  private with(taken: readonly number[]): Labelled {
    const { rows, sample, before, frame } = this;
    if (taken.length === 0) return rows;
    for (const i of taken) this.covered[i] = 1;
    const places = ints(taken.length * this.copies).map((_, at) => taken[at % taken.length]);
    return {
      ...joinedRows([rows, rowsAt(sample, places, frame.dimensions)]),
      labels: joined([rows.labels, pick(before.labels, places)], ints),
    };
  }

  /** The next rows of the sample in the clusters that have to lose more points than they have in the border. */
  private fromOverfull(): number[] {
    const { whole, pass, before, covered, rate } = this;
    const own = countsOf(this.rows.labels, whole.k);
    const lacking = pass.all.counts.map(
      (count, j) => (count - (whole.sizeMax[j] ?? mostOutliers(whole))) * rate - own[j],
    );
    const byCluster = new Map<number, number[]>();
    for (const [i, j] of before.labels.entries()) if (lacking[j] > 0 && !covered[i]) addTo(byCluster, j, i);
    return [...byCluster].flatMap(([j, list]) =>
      list.sort((a, b) => before.gaps[a] - before.gaps[b]).slice(0, 1 + Math.ceil((2 * lacking[j]) / this.copies)),
    );
  }

  /** Solves for these rows, unless they are too few. */
  private *load(rows: Labelled): Steps<boolean> {
    const { whole, pass, frame } = this;
    const { centers } = this.state;
    const own = countsOf(rows.labels, whole.k);
    const limits = limitsFor(whole, rows.labels.length, this.rate, pass.all.counts, own);
    if (!limits || rows.labels.length === 0) return limits !== null && this.rate === 1;
    this.close();
    [this.rows, this.limits] = [rows, limits];
    this.balancer = yield* Balancer.open(rows, limits, frame, { centers, prices: pass.plan.prices });
    this.state = { ...(yield* this.balancer.solve(centers)), centers };
    const same = centers === pass.plan.centers && this.state.prices.every((price, j) => price === pass.plan.prices[j]);
    this.seen = same ? this.before : yield* scan(this.sample, this.state, frame);
    return true;
  }

  private strays(): number[] {
    const { covered, before, seen } = this;
    const strays: number[] = [];
    for (let i = 0; i < covered.length; i++) if (!covered[i] && before.labels[i] !== seen.labels[i]) strays.push(i);
    return strays;
  }

  /** By how many points the strays change the counts. */
  private drift(strays: readonly number[]): number {
    return netChange(strays, this.before.labels, this.seen.labels, this.frame.k) / this.share;
  }
}

/** The sum of the changes in the counts, when some rows change their labels. */
function netChange(rows: readonly number[], from: Int32Array, to: Int32Array, k: number): number {
  const changes = doubles(k + 1);
  for (const i of rows) {
    changes[from[i]]--;
    changes[to[i]]++;
  }
  return sum(changes.map(Math.abs));
}
