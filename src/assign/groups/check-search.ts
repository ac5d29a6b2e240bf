// The search for a cheap table that the user's rule accepts. The rule only says yes or no, and a table's cost takes a
// flow to find. But cost is convex in the table, so each flow's prices give a plane that no table's cost is below, and
// only tables that all planes leave promising are shown to the rule and solved.
import type { Steps } from "../../common/steps";
import type { Checkpoint, Workspace } from "../workspace";
import { between, shake, shapes } from "./guesses";
import type { Toolkit } from "./toolkit";

const PLANES = 24;
/** How many accepted tables are solved before the descent, and how many steps it may fail in a row. */
const STARTS = 4;
const PATIENCE = 12;

interface Plane {
  readonly height: number;
  readonly prices: Float64Array;
}

export class CheckSearch {
  /** The last table that the rule accepted. */
  private accepted: Int32Array | null = null;
  private best: { readonly state: Checkpoint; readonly table: Int32Array } | null = null;
  private planes: Plane[] = [];
  /** Above 0 while the rule seems to care for sizes alone. */
  private bySizes = 2;

  constructor(
    private readonly workspace: Workspace,
    private readonly toolkit: Toolkit,
  ) {}

  forget(): void {
    this.accepted = null;
  }

  private get cost(): number {
    return this.best?.state.cost ?? Infinity;
  }

  /** The band holds the best labels without the rule. `kept` is a table to start from. Returns the cost. */
  *run(cutoff: number, kept: Int32Array | null): Steps<number> {
    const { band, problem, locked, space } = this.workspace;
    const free = band.counts.view.slice();
    const prices = band.prices.view.slice();
    const thorough = locked === problem.k;
    const stop = this.toolkit.stopAfter(thorough ? 3e8 + 3000 * space.count : 3e6 + 300 * space.count);
    this.best = null;
    this.planes = [];
    yield* this.toolkit.moves.list(0);
    const known = kept ?? this.accepted;
    if (known && this.toolkit.accepts(known)) yield* this.solve(known);
    if (!(kept && this.best)) yield* this.findStarts(free, thorough || (!this.accepted && cutoff === Infinity));
    yield* this.descend(free, cutoff, stop, thorough ? 5 * PATIENCE : PATIENCE);
    return this.settle(prices);
  }

  private settle(prices: Float64Array): number {
    this.best?.state.restore();
    this.accepted = this.best?.table ?? this.accepted;
    this.workspace.band.prices.view.set(prices);
    return this.cost;
  }

  /** Offers the rule the neighbours of the free table, and other shapes with theirs. */
  private *findStarts(free: Int32Array, persistent: boolean): Steps<void> {
    const { toolkit } = this;
    const { band, random, space } = this.workspace;
    const others = shapes(free, band.classes, random);
    const stop = space.work + (persistent ? 1e8 : 3e6) + 300 * space.count;
    const usual = 40 + 4 * space.k;
    for (let tried = 0, found = 0; found < STARTS && space.work < stop && !(this.best && tried > usual); tried++) {
      let shape = tried % 8 === 0 ? free : others.next().value;
      space.spend(2000 + 60 * free.length);
      if (!toolkit.ledger.load(shape) && (yield* toolkit.repair(0.05))) shape = toolkit.ledger.table.view.slice();
      const table = shape.slice();
      const shakes = shape === free ? 40 : tried < usual ? 0 : 8;
      for (let shaken = 0; shaken <= shakes; shaken++) {
        if (this.floor(table) < this.cost && toolkit.accepts(table)) {
          yield* this.solve(table);
          found++;
          break;
        }
        if (random.below(3) === 0) table.set(shape);
        shake(table, band.classes, 1 + (tried >> 5), random);
      }
      yield;
    }
  }

  private *descend(free: Int32Array, cutoff: number, stop: number, patience: number): Steps<void> {
    const { band, space } = this.workspace;
    let stride = Math.ceil(space.count / band.counts.length / 4);
    for (let failures = 0, pace = this.cost; this.best && failures < patience && space.work < stop;) {
      const before = this.cost;
      const table = this.propose(this.best.table, free, stride);
      if (table) yield* this.solve(table);
      const gain = before - this.cost;
      failures = gain > 1e-7 * (before % space.penalty) ? 0 : failures + (table ? 1 : 4);
      stride = Math.min(space.count, Math.max(2, Math.ceil(stride * (gain > 0 || !table ? 1.5 : 0.6))));
      pace = 0.7 * Math.min(pace, 0.02 * before) + gain;
      if (this.cost - 5 * pace > cutoff) return;
      yield;
    }
  }

  /** An accepted table near the best one, or on the way to the free one, that the planes leave promising. */
  private propose(best: Int32Array, free: Int32Array, stride: number): Int32Array | null {
    const { band, random } = this.workspace;
    let [chosen, least] = [best, this.cost * (1 - 1e-9)];
    const consider = (table: Int32Array): boolean => {
      const floor = this.floor(table, least);
      if (floor >= least || !this.toolkit.accepts(table)) return false;
      [chosen, least] = [table.slice(), floor];
      return true;
    };
    for (let share = 1 - 0.5 * random.fraction(); share > 0.03; share /= 2) {
      if (consider(between(best, free, band.classes, share))) return chosen;
    }
    const table = best.slice();
    const longest = 1 + random.below(Math.ceil(best.length / 4));
    for (let trial = 0, taken = 0; trial < 100 + 15 * best.length && taken < longest; trial++) {
      table.set(chosen);
      shake(table, band.classes, stride, random);
      taken += Number(consider(table));
    }
    return chosen === best ? null : chosen;
  }

  /** No table costs less than this. It stops at the first plane that reaches `enough`. */
  private floor(table: Int32Array, enough = Infinity): number {
    let floor = -Infinity;
    let at = this.planes.length;
    while (at > 0 && floor < enough) {
      const { height, prices } = this.planes[--at];
      let value = height;
      for (let cell = 0; cell < table.length; cell++) if (table[cell] > 0) value -= prices[cell] * table[cell];
      floor = Math.max(floor, value);
    }
    this.workspace.space.spend(150 + 2 * table.length * (this.planes.length - at));
    return floor;
  }

  /** Finds the best labels for an accepted table, or for its sizes if the rule accepts those too. */
  private *solve(table: Int32Array): Steps<void> {
    const { toolkit, workspace } = this;
    const { band, random } = workspace;
    if (band.classes > 1 && (this.bySizes > 0 || random.below(16) === 0)) {
      const cost = yield* this.flow(table, "sizes");
      const accepted = cost < Infinity && toolkit.accepts(band.counts.view.slice());
      this.bySizes = accepted ? Math.min(4, this.bySizes + 1) : Math.max(0, this.bySizes - 2);
      if (accepted) return this.record(cost);
    }
    this.record(yield* this.flow(table, "table"));
  }

  private record(cost: number): void {
    const { workspace } = this;
    if (cost < this.cost) this.best = { state: workspace.checkpoint(cost), table: workspace.band.counts.view.slice() };
  }

  private *flow(table: Int32Array, kept: "sizes" | "table"): Steps<number> {
    const { band } = this.workspace;
    const cost = yield* this.toolkit.label(table, kept);
    if (cost === Infinity) return cost;
    const prices = band.prices.view.slice(0, table.length).map((price) => (price < Infinity ? price : 0));
    const height = band.counts.view.reduce((sum, count, cell) => sum + count * prices[cell], cost);
    this.planes = [...this.planes.slice(1 - PLANES), { height, prices }];
    return cost;
  }
}
