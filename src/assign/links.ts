import type { Steps } from "../common/steps";
import { LEAST_GAIN, LINKS } from "../common/tuning";
import type { Block } from "../wasm/core";
import { LinkSearch } from "../wasm/links";
import type { Assigner } from "./assigner";
import type { Labeler } from "./check-search";
import type { Level } from "./levels";
import type { Limits } from "./limits";
import { stageWork } from "./relaxation";
import type { Workspace } from "./workspace";

/**
 * Links and pins, on top of the assigner of the rows. That one ignores them, and its labels and prices are where a
 * search on bundles starts. A sample would lose most of its links, so there they do not count.
 */
export class LinkAssigner implements Assigner {
  /** Whether the last `solve` was optimal. */
  exact = false;
  readonly bounding = false;
  readonly bySize = null;
  private readonly search: LinkSearch;
  /** The labels before the current solve, and whether the band's keep the links. */
  private readonly former: Block<Int32Array>;
  private linked = false;
  private homes: Block<Int32Array> | null = null;
  private level: Level | null = null;
  /** The mean cost of a point. */
  private scale = 0;
  /** By what factor the current attempt has more options, a wider border and more work than the first. */
  private widening = 1;

  constructor(
    private readonly workspace: Workspace,
    private readonly limits: Limits,
    private readonly rows: Assigner,
  ) {
    this.search = new LinkSearch(limits.activities, workspace.problem);
    this.former = workspace.space.core.ints(workspace.problem.n);
  }

  get noise(): number {
    return Math.max(this.rows.noise ?? 0, this.sampled ? 0 : LINKS.noise);
  }

  adopt(): Steps<void> {
    this.linked = false;
    return this.rows.adopt();
  }

  reset(): Steps<void> {
    this.linked = false;
    return this.rows.reset();
  }

  inherit(j: number, host: number): void {
    this.rows.inherit?.(j, host);
  }

  checkpoint(): () => void {
    const { band } = this.workspace;
    const [restore, linked, homes] = [this.rows.checkpoint?.(), this.linked, band.homes];
    return () => {
      restore?.();
      // Work that the time limit drops half done ends here.
      [this.linked, band.homes] = [linked, homes];
    };
  }

  *repair(table: Int32Array): Steps<Int32Array | null> {
    return this.rows.repair ? yield* this.rows.repair(table) : null;
  }

  private get sampled(): boolean {
    return this.workspace.level.share < 1;
  }

  *relax(width: number): Steps<boolean> {
    if (this.sampled) return yield* this.rows.relax(width);
    const warm = this.remember();
    const balanced = yield* this.rows.relax(width);
    yield* this.begin({ warm });
    if (yield* this.mend(LINKS.rounds.relax)) yield* this.improve(1);
    this.search.finish();
    this.linked = true;
    return balanced;
  }

  *follow(): Steps<boolean> {
    return this.sampled && (yield* this.rows.follow());
  }

  *solve(cutoff = Infinity, keep = false): Steps<number> {
    const { workspace, rows } = this;
    if (this.sampled) return yield* rows.solve(cutoff, keep);
    const { space, band, locked } = workspace;
    const kept = keep && this.linked ? workspace.checkpoint(space.cost(band.labels)) : null;
    const warm = this.remember();
    const bound = yield* rows.solve(cutoff);
    this.exact = rows.exact && bound === Infinity;
    const attempts = kept || cutoff < Infinity ? 1 : LINKS.attempts[locked === space.k ? "given" : "moving"];
    const cost = bound < cutoff ? yield* this.link(warm, attempts, rows.exact ? bound : null) : Infinity;
    if (!kept || cost <= kept.cost) return cost;
    // The search has strayed, so it only improves the labels that it had.
    kept.restore();
    yield* this.takeOver();
    const improved = yield* this.finish();
    if (improved <= kept.cost) return improved;
    kept.restore();
    this.linked = true;
    return kept.cost;
  }

  /** The same labeler, with the links kept too. */
  around(labeler: Labeler): Labeler {
    const { limits } = this;
    const linking = (): Steps<number> => this.link(false, 1, null);
    return {
      repair: labeler.repair?.bind(labeler),
      *label(table, kept, cutoff) {
        if ((yield* labeler.label(table, kept, cutoff)) >= cutoff) return Infinity;
        return yield* kept === "rows" ? linking() : limits.imposing(table, kept === "table", linking());
      },
    };
  }

  /**
   * Follows labels that keep the rows, at the `optimum` of a flow if that is given. Returns the cost of some that keep
   * the links too, or `Infinity`.
   */
  private *link(warm: boolean, attempts: number, optimum: number | null): Steps<number> {
    const byFlow = optimum !== null && this.border > 0;
    for (let attempt = 0; attempt < attempts; attempt++) {
      const opening = { warm: warm && attempt === 0, widening: LINKS.options.widening ** attempt, partial: byFlow };
      if ((yield* this.begin(opening)) && attempt === 0 && optimum !== null) {
        this.exact = this.linked = true;
        return optimum;
      }
      const mended = yield* byFlow ? this.mendByFlow() : this.mend(LINKS.rounds.attempt);
      const cost = mended ? yield* this.finish() : Infinity;
      if (cost < Infinity) return cost;
    }
    return Infinity;
  }

  /** Notes the labels, and returns whether they are worth starting from. */
  private remember(): boolean {
    const { band, space } = this.workspace;
    const { linked } = this;
    if (linked) this.former.view.set(band.labels.view.subarray(0, space.count));
    this.linked = false;
    return linked;
  }

  /** How many bundles may move for the rows' sake; 0 if those cannot be broken. */
  private get border(): number {
    const { k, count } = this.workspace.space;
    const { lows, highs } = this.limits.activities;
    const last = highs.length - 1;
    // No bundle is listed among outliers that have no room.
    const binds = (high: number, slot: number): boolean =>
      slot === last ? high > 0 && high < count : high < Infinity || lows.view[slot] > -Infinity;
    const { least, perCluster, share } = LINKS.border;
    return highs.view.some(binds) ? Math.ceil(Math.max(least, perCluster * k, share * count)) : 0;
  }

  /** `firm` is for labels that are nearly right, which the first rounds must not upset. Returns whether all links hold. */
  private *begin({ warm = false, widening = 1, partial = false, firm = false }): Steps<boolean> {
    const { space, band, level } = this.workspace;
    const { options, weight } = LINKS;
    this.widening = widening;
    if (level !== this.level) this.search.load();
    this.level = level;
    const scale = (this.scale = space.withoutPenalty(space.cost(band.labels)) / space.count || this.scale || 1);
    return yield* this.search.begin({
      former: warm ? this.former : null,
      border: partial ? 0 : Math.min(space.count, widening * this.border),
      partial,
      leastOptions: Math.min(space.k + 1, widening * options.least),
      mostOptions: Math.min(space.k + 1, widening * options.most),
      listWeight: scale * weight[warm || firm ? "warm" : "cold"],
      rowWeight: scale * weight[firm ? "warm" : "rows"],
    });
  }

  /** Starts from the band's labels, which keep links and rows, and moves nothing. */
  private *takeOver(): Steps<void> {
    yield* this.begin({});
    yield* this.search.sweep(false, false, Infinity, 0);
  }

  /** Returns whether links and rows hold. Chains are dear, so they are for few bundles, or where `little` is broken. */
  private *mend(rounds: number, little = false): Steps<boolean> {
    const { search } = this;
    const { space } = this.workspace;
    const { slow, after, fast } = LINKS.rise;
    const stop = space.work + this.stageWork;
    const deep = little || search.count <= LINKS.fewBundles;
    for (let round = 0; round <= rounds && (round < after || space.work < stop); round++) {
      yield* search.sweep(round > 0 && deep, false, LEAST_GAIN.summed * this.scale, stop);
      if (!(round < after ? search.reweigh(slow, 0) : search.reweigh(fast, LINKS.smoothing))) return true;
      if (space.count > 10_000) yield;
    }
    return false;
  }

  /**
   * Like `mend`, from a partial start: the linked points settle and are held, and the flow finds the best labels for the
   * others. That can break further links, which hold further points.
   */
  private *mendByFlow(): Steps<boolean> {
    const { workspace, search, widening } = this;
    const { space, band, problem } = workspace;
    const homes = (this.homes ??= space.core.ints(problem.n));
    homes.view.fill(0);
    for (let flows = 0, solved = true; solved && flows < LINKS.flows; flows++) {
      solved = yield* this.mend(LINKS.rounds.attempt);
      if (solved) search.hold(homes);
      search.finish();
      const settled = workspace.checkpoint(0);
      band.homes = homes;
      try {
        solved &&= (yield* this.flow()) < Infinity;
      } finally {
        band.homes = null;
      }
      if (!solved) settled.restore();
      if (!solved || !(yield* this.begin({ widening, partial: true, firm: true }))) continue;
      yield* this.takeOver();
      return true;
    }
    const firm = this.limits.activities.labelsHold();
    yield* this.begin({ widening, firm });
    return yield* this.mend(LINKS.rounds.attempt, firm);
  }

  /** With few points free, a flow may have to go very far. It is given up then. */
  private *flow(): Steps<number> {
    const { space } = this.workspace;
    const stop = space.work + this.stageWork;
    for (const steps = this.rows.solve(); space.work < stop; yield) {
      const step = steps.next();
      if (step.done) return step.value;
    }
    return Infinity;
  }

  private get stageWork(): number {
    return Math.min(this.widening, LINKS.mostWork) * stageWork(this.workspace.space);
  }

  private *improve(passes: number): Steps<void> {
    const { search } = this;
    const { space } = this.workspace;
    const stop = space.work + stageWork(space);
    const least = LEAST_GAIN.summed * this.scale * space.count;
    for (let pass = 0, gain = Infinity; pass < passes && gain > 0 && space.work < stop; pass++) {
      search.requeue();
      gain = yield* search.sweep(true, passes > 1 && search.count <= LINKS.fewBundles, least, stop);
    }
  }

  /** Improves labels that keep links and rows, and returns their cost; `Infinity` if rounding has let a row slip. */
  private *finish(): Steps<number> {
    const { space, band } = this.workspace;
    yield* this.improve(LINKS.passes);
    this.search.finish();
    this.linked = this.limits.activities.labelsHold();
    return this.linked ? space.cost(band.labels) : Infinity;
  }
}
