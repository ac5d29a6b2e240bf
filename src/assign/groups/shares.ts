import type { Steps } from "../../common/steps";
import type { Effort } from "../../common/types";
import type { ChainEffort } from "../../wasm/groups";
import type { Workspace } from "../workspace";
import type { Assigner } from "../assigner";
import { allowanceOf, Relaxation } from "./relaxation";
import { spareTables } from "./tables";
import type { Toolkit } from "./toolkit";

const CHAINS: readonly ChainEffort[] = [
  { longest: 3, trials: 30 },
  { longest: 8, trials: 60 },
];
/** How often to round afresh at most, for how much work, and the gap to the bound that will do. */
const ROUNDINGS: Record<Effort, { times: number; work: number; gap: number }> = {
  fast: { times: 1, work: 0, gap: 0 },
  standard: { times: 10, work: 5e7, gap: 1e-3 },
  thorough: { times: 100, work: 1e9, gap: 1e-5 },
};
/** How dear each rounding takes it to be to stray from the relaxation. At 0 it only repairs the relaxation's table. */
const CAUTIONS = [2, 1, 4, 0, 0.5];

/**
 * Rules that tie the classes together: shares, and counts of groups that overlap. It prices the linear relaxation,
 * rounds its table to one that keeps every rule, solves a flow around that table, and improves it by chains of moves.
 */
export class ShareAssigner implements Assigner {
  readonly exact = false;
  readonly bounding = false;
  readonly bySize = null;
  private readonly relaxation: Relaxation;
  /** The last table that kept every rule. */
  private proven: Int32Array | null = null;
  /** The share of the cost that the bound has lately fallen short by, at the least. */
  private gap = 0;
  /** The least cost at this level. */
  private record = Infinity;
  /** Whether the last rounding used up its allowance, so that a fast search cannot afford one for each small step. */
  private dear = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly toolkit: Toolkit,
  ) {
    this.relaxation = new Relaxation(workspace.band, toolkit.ledger, toolkit.pricing);
  }

  adopt(): Steps<void> {
    this.proven = null;
    this.gap = 0;
    this.record = Infinity;
    return this.relaxation.adopt();
  }

  reset(): Steps<void> {
    return this.relaxation.reset();
  }

  *relax(width: number): Steps<boolean> {
    const { toolkit, relaxation } = this;
    // Where the capacities fall short, the labels only have to serve for moving the centers.
    const fits = toolkit.fit();
    const met = yield* relaxation.approach(Math.max(width, Math.min(1, 2 * toolkit.flow.width)));
    return met || !fits;
  }

  follow(): Steps<boolean> {
    return this.relaxation.follow();
  }

  /** Call `toolkit.fit` first. */
  *solve(cutoff = Infinity, keep = false): Steps<number> {
    const { workspace, toolkit, relaxation } = this;
    const { band, space, level, problem, locked } = workspace;
    const width = Math.min(1, 2 * toolkit.flow.width + 0.02);
    const tolerance = Math.max(1e-5, 0.02 * toolkit.noise);
    if (level.share < 1) {
      const bound = yield* relaxation.solve(width, tolerance, cutoff);
      return bound < cutoff ? Math.max(0, bound) : Infinity;
    }
    let best = keep && toolkit.ledger.load(band.counts) ? workspace.checkpoint(space.cost(band.labels)) : null;
    if (best && this.dear && problem.effort === "fast") return best.cost;
    const given = locked === problem.k;
    const { times, work, gap } = ROUNDINGS[given || problem.effort === "fast" ? problem.effort : "standard"];
    for (let time = 0, stop = toolkit.stopAfter(work); time < times && (time === 0 || space.work < stop); time++) {
      const start = space.work;
      // Whole numbers will cost a good part of what they have cost lately.
      const hopeless = cutoff * (1 - 0.5 * this.gap);
      const bound = yield* relaxation.solve(width, tolerance, hopeless);
      if (bound >= hopeless) break;
      const cost = (yield* this.round(CAUTIONS[time % CAUTIONS.length])) ? yield* this.polish(bound, cutoff) : Infinity;
      this.dear = space.work - start > allowanceOf(band);
      if (cost > 0 && cost < space.penalty)
        this.gap = Math.min(Math.max(0, 1 - bound / cost), 1.2 * this.gap + 2e-4, 0.5);
      if (cost >= (best?.cost ?? Infinity)) {
        if (cost === Infinity || (!given && time === 0)) break;
        continue;
      }
      // While centers move, only the best so far are worth a second rounding.
      const last = time === times - 1 || (!given && cost >= this.record && time === 0);
      this.record = Math.min(this.record, cost);
      if (last || cost - bound <= gap * cost) return cost;
      best = workspace.checkpoint(cost);
    }
    best?.restore();
    return best?.cost ?? Infinity;
  }

  inherit(j: number, host: number): void {
    const { ledger, pricing } = this.toolkit;
    pricing.multipliers.view.copyWithin(j * ledger.rules, host * ledger.rules, (host + 1) * ledger.rules);
  }

  checkpoint(): () => void {
    const { multipliers } = this.toolkit.pricing;
    const copy = multipliers.view.slice();
    return () => multipliers.view.set(copy);
  }

  /** Leaves in the ledger a table that keeps every rule, near the band's if it can. */
  private *round(caution: number): Steps<boolean> {
    const { toolkit } = this;
    const { ledger, moves } = toolkit;
    const { band, problem, random } = this.workspace;
    if (ledger.load(band.counts)) return true;
    const relaxed = band.counts.view.slice();
    yield* moves.list();
    if (
      caution > 0 &&
      new Set([...new Set(problem.rows.map((row) => row.members))].flat()).size ===
        [...new Set(problem.rows.map((row) => row.members))].flat().length
    ) {
      // Among many clusters, neighbors round alike, and the points for that come from farther than the offers show.
      yield* moves.snap(caution * Math.sqrt(Math.max(1, ledger.clusters / 12)), random.below(ledger.clusters));
      if (ledger.load(ledger.table) || (yield* toolkit.repair())) return true;
      ledger.load(relaxed);
    }
    if (yield* toolkit.repair()) return true;
    yield* moves.list(0);
    for (const table of spareTables(relaxed, band.classes, this.proven)) {
      if (ledger.load(table) || (yield* toolkit.repair())) return true;
    }
    return false;
  }

  /** Labels the points by the ledger's table, and improves on it. Returns the cost. */
  private *polish(bound: number, cutoff: number): Steps<number> {
    const { band, space } = this.workspace;
    const { ledger, pricing, moves } = this.toolkit;
    let cost = yield* this.toolkit.label(ledger.table.view.slice(), "rules");
    pricing.publish();
    if (cost === Infinity) return cost;
    ledger.load(band.counts);
    const stop = space.work + 1e7 + 100 * space.count;
    for (const effort of CHAINS) {
      for (let gain = Infinity; gain > 1e-6 * (cost % space.penalty) && space.work < stop; cost -= gain) {
        if (bound + 0.5 * (cost - bound) >= cutoff && effort !== CHAINS[0]) break;
        yield* moves.list();
        gain = yield* moves.improve(effort, 1e-12 * cost, stop);
      }
    }
    this.proven = band.counts.view.slice();
    return space.cost(band.labels);
  }
}
