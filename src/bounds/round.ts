// One round of the bound for free centers: an ascent on a list of sites, and a proof for all of space.
import { sum } from "../common/arrays";
import type { Steps } from "../common/steps";
import { FREE_BOUND } from "../common/tuning";
import type { Problem } from "../model/problem";
import type { CenterRelaxation, Kind, Model } from "../wasm/bounds";
import { BoxSearch, type Embedding, type Site } from "../wasm/box-search";
import type { Core } from "../wasm/core";
import { capped } from "./candidates";
import type { Budget } from "./budget";

const WORK_PER_PAUSE = 1e6;
/** Measuring and listing a pair takes as long as reading this many. */
const PAIR_WORK = 10;

export class Round {
  /** For each site, whether the ascent has opened it. */
  readonly used: Uint8Array;
  /** The least net cost of a cluster in the last proof, for the last kind. */
  least = 0;
  private readonly search: BoxSearch;
  private readonly relaxation: CenterRelaxation;
  private counted = 0;
  private softness = 0;

  constructor(
    core: Core,
    private readonly problem: Problem,
    private readonly model: Model,
    embedding: Embedding,
    sites: readonly Site[],
    private readonly budget: Budget,
  ) {
    this.search = new BoxSearch(core, problem, model, embedding, sites);
    this.relaxation = this.search.relaxation;
    this.used = new Uint8Array(sites.length);
  }

  /** Comes first. `start` is the multipliers, or else what they are to add up to. False if the budget ran out. */
  *measure(start: Float64Array | number): Steps<boolean> {
    const rowWork = PAIR_WORK * this.used.length;
    const rowsPerPause = Math.ceil(WORK_PER_PAUSE / rowWork);
    for (let point = 0; point < this.problem.n; point++) {
      this.search.addRow(point);
      this.budget.spend(rowWork);
      if ((point + 1) % rowsPerPause === 0 && (yield* this.pause())) return false;
    }
    this.relaxation.limitClusters();
    this.relaxation.restart(typeof start === "number" ? this.guess(start) : start, FREE_BOUND.patience);
    return true;
  }

  /** Raises the value on the sites, which is thought to be `gap` below its top. Returns the best, which proves nothing. */
  *climb(upper: number, gap: number, steps: number): Steps<number> {
    const { relaxation } = this;
    this.softness = (FREE_BOUND.softness * gap) / this.problem.k;
    let top = -Infinity;
    for (let step = 0; step < steps; step++) {
      this.begin();
      for (const kind of this.model.kinds) this.open(kind);
      const value = relaxation.finish();
      top = Math.max(top, value);
      if (!relaxation.record(value) || value >= upper || !relaxation.move(Math.min(upper, top + gap))) break;
      if (yield* this.pause()) break;
    }
    return top;
  }

  /**
   * The bound that `multipliers` prove, short of their full value by about `slack`; -Infinity if the budget ran out.
   * `expected` is the net cost of the best cluster, where the sites do not tell.
   */
  *prove(slack: number, expected?: number): Steps<number> {
    const { relaxation, search } = this;
    relaxation.restart(this.multipliers, 0);
    this.begin();
    for (const kind of this.model.kinds) {
      // Any place below the level would get a share, and so is worth listing.
      const { level } = this.spread(kind);
      search.start(expected ?? level, slack / this.problem.k);
      do {
        if (yield* this.pause()) return -Infinity;
        this.least = search.run(WORK_PER_PAUSE);
      } while (Number.isNaN(this.least));
      relaxation.add(this.least * kind.clusters.length);
    }
    return relaxation.finish();
  }

  /** A copy of the best. */
  get multipliers(): Float64Array {
    return this.relaxation.multipliers.slice();
  }

  /** The best places that the proof met. */
  found(): Site[] {
    return this.search.found();
  }

  /** Half is shared evenly, and half by how far each point is from the sites, since remote points need high rewards. */
  private guess(total: number): Float64Array {
    const costs = capped(this.multipliers, this.problem, Infinity);
    const all = sum(costs) || 1;
    return costs.map((cost) => (total / 2) * (1 / costs.length + cost / all));
  }

  private begin(): void {
    const { relaxation } = this;
    relaxation.begin();
    for (const { place, limits } of this.model.fixed) {
      relaxation.setLimits(limits);
      relaxation.open(place, true);
    }
  }

  /**
   * Free centers may coincide, so the relaxation would put all of a kind on the one best site, and a step would learn of
   * that site alone. A quadratic penalty (Nesterov's smoothing) spreads them over all sites whose net cost is below a
   * level, each by how far below it is.
   */
  private spread(kind: Kind): { best: [place: number, net: number][]; level: number } {
    const { relaxation, softness } = this;
    relaxation.setLimits(kind.limits);
    relaxation.rank(kind);
    const best: [place: number, net: number][] = [];
    let [total, level] = [softness * kind.clusters.length, Infinity];
    for (let place = relaxation.next(); place >= 0 && relaxation.net < level; place = relaxation.next()) {
      best.push([place, relaxation.net]);
      total += relaxation.net;
      level = total / best.length;
    }
    return { best, level };
  }

  private open(kind: Kind): void {
    const { relaxation } = this;
    const { best, level } = this.spread(kind);
    if (best.length === 0) relaxation.add(Infinity);
    for (const [place, net] of best) {
      const share = (level - net) / this.softness;
      relaxation.open(place, false, share);
      relaxation.add((this.softness * share * (share - 1)) / 2);
      this.used[place] = 1;
    }
  }

  /** Returns whether to stop. */
  private *pause(): Steps<boolean> {
    this.budget.spend(this.relaxation.work - this.counted);
    this.counted = this.relaxation.work;
    yield;
    return this.budget.exhausted;
  }
}
