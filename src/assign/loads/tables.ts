// The user's rule says yes or no to a table of counts. So tables are offered to it, which is cheap, and those that it
// accepts are imposed as limits and packed.
import type { Steps } from "../../common/steps";
import type { Checkpoint, Workspace } from "../workspace";
import { between, shake, shapes } from "../groups/guesses";
import type { Limits } from "./limits";

/** The shakes of the free table that are offered, the tables that a step compares, and the steps that may fail. */
const NEIGHBOURS = 60;
const OFFERS = 60;
const PATIENCE = 6;

/** Packs under the current limits. Returns `Infinity` if it does not get below the cutoff. */
export type Pack = (cutoff: number) => Steps<number>;

export class TableSearch {
  /** The last table that led to labels. */
  private known: Int32Array | null = null;
  private best: { readonly state: Checkpoint; readonly table: Int32Array; readonly tolls: Float64Array } | null = null;
  private cutoff = Infinity;

  constructor(
    private readonly workspace: Workspace,
    private readonly limits: Limits,
    private readonly pack: Pack,
  ) {}

  /** The band holds labels that keep all but the user's rule. Returns the cost of labels that keep that too. */
  *run(cutoff: number, work: number): Steps<number> {
    const { workspace, limits } = this;
    const { band, space } = workspace;
    limits.ledger.recount();
    const free = band.counts.view.slice();
    const prices = limits.ledger.prices.view.slice();
    const stop = space.work + work;
    this.best = null;
    this.cutoff = cutoff;
    if (this.known?.reduce((sum, count) => sum + count) === space.count) yield* this.attempt(this.known);
    yield* this.findStarts(free, this.known ? space.work + work / 4 : stop);
    yield* this.descend(free, stop);
    limits.pin(null, false);
    const cost = this.restoreBest();
    limits.ledger.setPrices(prices);
    return cost;
  }

  private restoreBest(): number {
    this.best?.state.restore();
    this.known = this.best?.table ?? this.known;
    return this.best?.state.cost ?? Infinity;
  }

  /** The neighbours of the free table, then other shapes, each taken as far towards the free table as it passes. */
  private *findStarts(free: Int32Array, stop: number): Steps<void> {
    const { band, random, space } = this.workspace;
    const others = shapes(free, band.classes, random);
    for (let tried = 0, found = 0; tried < NEIGHBOURS + 8 || (space.work < stop && found < 2); tried++) {
      if (tried < NEIGHBOURS && found > 0) continue;
      const shaking = tried < NEIGHBOURS || tried % 2 === 1;
      const table = shaking ? free.slice() : others.next().value;
      for (let shakes = shaking ? 1 + random.below(1 + (tried >> 4)) : 0; shakes > 0; shakes--) {
        shake(table, band.classes, 1 + (tried >> 6), random);
      }
      if (this.limits.accepts(table) && (yield* this.attempt(this.towards(table, free)))) found++;
      if (this.best && tried > 8 * NEIGHBOURS) return;
      if (tried % 32 === 0) yield;
    }
  }

  private towards(table: Int32Array, free: Int32Array): Int32Array {
    for (let share = 0.5; share > 0.01; share /= 2) {
      const nearer = between(table, free, this.workspace.band.classes, share);
      if (this.limits.accepts(nearer)) table = nearer;
    }
    return table;
  }

  /** Tries the accepted neighbour that the best table's tolls favor most: a dear cell is one that wants more points. */
  private *descend(free: Int32Array, stop: number): Steps<void> {
    const { band, random, space } = this.workspace;
    let stride = Math.ceil(space.count / free.length / 8);
    for (let failures = 0; this.best && failures < PATIENCE && space.work < stop;) {
      const { table, tolls } = this.best;
      let [chosen, most] = [table, 0];
      for (let offer = 0; offer < OFFERS; offer++) {
        const next = (offer % 2 === 0 ? table : chosen).slice();
        shake(next, band.classes, stride + 1, random);
        const gain = next.reduce(
          (sum, count, cell) => sum + (count === table[cell] ? 0 : (count - table[cell]) * tolls[cell]),
          0,
        );
        if (gain > most && this.limits.accepts(next)) [chosen, most] = [next, gain];
        if (chosen !== table && random.below(OFFERS / 4) === 0) break;
      }
      space.spend(OFFERS * (200 + 10 * free.length));
      const gained = chosen !== table && (yield* this.attempt(chosen));
      failures = gained ? 0 : failures + 1;
      stride = Math.ceil(gained ? 1.5 * stride : stride / 2);
      yield;
    }
  }

  /** Imposes a table's sizes, and, if the rule cares for more, all of it. Returns whether that gave the best labels. */
  private *attempt(table: Int32Array): Steps<boolean> {
    const { workspace, limits } = this;
    const { band } = workspace;
    for (const exactly of band.classes > 1 ? [false, true] : [false]) {
      const cutoff = this.best?.state.cost ?? this.cutoff;
      limits.pin(table, exactly);
      const cost = yield* this.pack(cutoff);
      if (!(cost < cutoff)) return false;
      if (!workspace.passesCheck()) continue;
      const tolls = band.prices.view.slice(0, table.length).map((toll) => (toll < Infinity ? toll : 0));
      this.best = { state: workspace.checkpoint(cost), table: band.counts.view.slice(), tolls };
      return true;
    }
    return false;
  }
}
