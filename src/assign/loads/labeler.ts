import type { Steps } from "../../common/steps";
import { EFFORTS } from "../../common/tuning";
import type { Workspace } from "../workspace";
import { searchAllLabels } from "./exhaustive";
import { pinGiants } from "./giants";
import type { Limits } from "./limits";
import { type Opening, OPENINGS, type Packer } from "./packer";
import type { Pricing } from "./pricing";
import { TableSearch } from "./tables";

/** Up to this many labelings, branch and bound is all that is needed. */
const TINY = 3e5;
/** Up to this many points it gets a try where the local search has failed, or has the last word. */
const FEW_POINTS = 40;
/** Kicks may close about this share of a packing's gap to the Lagrangian value. */
const HOPE = 0.3;
/** Packings near the best one are polished, with up to this share of all work. */
const POLISHING_SHARE = 0.15;
/** The least work that goes into finding any packing at all, and what each point adds to it. */
const PERSISTENCE = 1e8;
const PERSISTENCE_PER_POINT = 1e4;

/** Finds labels for all points that keep every rule, and decides how much work the current centers deserve. */
export class Labeler {
  /** Whether the last search was exhaustive. */
  complete = false;
  /** The least cost that the level has seen. */
  record = Infinity;
  /** The work that the effort allows a search of centers. */
  readonly work: number;
  private readonly tables: TableSearch;
  /** How often it has failed to find any labels, and the work that has gone into polishing. */
  private failures = 0;
  private polishing = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly limits: Limits,
    private readonly pricing: Pricing,
    private readonly packer: Packer,
  ) {
    this.tables = new TableSearch(workspace, limits, (cutoff) => this.pack(OPENINGS.cold, cutoff, 0));
    this.work = EFFORTS[workspace.problem.effort].work.fixed;
  }

  /** Returns the cost, or `Infinity` if it found no labels or gave up at the cutoff. */
  *search(opening: Opening, cutoff: number): Steps<number> {
    const { workspace, pricing, packer, work } = this;
    const { space, problem, locked } = workspace;
    this.complete = false;
    if (this.tiny) {
      yield* pricing.relax(pricing.width);
      return yield* this.exhaust(cutoff, Infinity);
    }
    const final = locked === problem.k;
    // Until there are labels, each failure makes do with less, so that other centers get their turn.
    const lost = this.record === Infinity && cutoff === Infinity;
    const persistence =
      (Math.max(work, PERSISTENCE) + PERSISTENCE_PER_POINT * space.count) / (final ? 1 : 4 + 4 * this.failures);
    let cost = yield* this.pack(opening, cutoff, lost ? persistence : cutoff === Infinity ? work / 100 : 0);
    if (cost < Infinity && final) cost = yield* packer.improve(packer.lumpy ? 300 : 20, work / 4);
    if (cost < Infinity && !workspace.passesCheck()) {
      cost = cost < cutoff ? yield* this.tables.run(cutoff, lost ? persistence : work / 100) : Infinity;
    }
    const failed = lost && cost === Infinity;
    this.failures += Number(failed);
    if (space.count > FEW_POINTS || !(final || failed)) return cost;
    return Math.min(cost, yield* this.exhaust(cost, persistence / 1000));
  }

  /** Prices, packs, and kicks the more the nearer the cost is to the best. */
  private *pack(opening: Opening, cutoff: number, patience: number): Steps<number> {
    const { pricing, packer, work } = this;
    const { space } = this.workspace;
    packer.remember();
    // Prices that find no end suggest that there are no labels, but only a search can tell.
    if (!(yield* this.price(opening, cutoff)) && cutoff < Infinity) return Infinity;
    const hope = cutoff + HOPE * (cutoff - pricing.bound);
    let cost = yield* packer.pack(opening, hope, patience);
    this.limits.ledger.unpin();
    if (cost < hope) cost = yield* packer.improve(2, work / 10, opening.loyalty > 0 ? packer.changed() : undefined);
    const promising = cost < hope && cost - this.record < (HOPE / 3) * (cost - pricing.bound);
    if (!promising || this.polishing > POLISHING_SHARE * space.work) return cost;
    const before = space.work;
    cost = yield* packer.improve(6, work / 50);
    this.polishing += space.work - before;
    return cost;
  }

  /** Returns whether the prices settled below the cutoff. Giants may be pinned afterwards. */
  private *price(opening: Opening, cutoff: number): Steps<boolean> {
    const { pricing, limits } = this;
    function* settle(): Steps<boolean> {
      return (yield* pricing.settle(cutoff)) === "settled";
    }
    if (!(yield* settle())) return false;
    if (opening !== OPENINGS.cold || this.packer.lumpy) return true;
    if (yield* pinGiants(this.workspace, limits.ledger, settle)) return true;
    limits.ledger.unpin();
    return cutoff === Infinity && (yield* settle());
  }

  private get tiny(): boolean {
    const { space, level } = this.workspace;
    let labelings = 1;
    for (let i = 0; i < Math.min(space.count, FEW_POINTS); i++) labelings *= space.k + Number(level.outliers > 0);
    return space.count <= FEW_POINTS && labelings <= TINY;
  }

  private *exhaust(cutoff: number, nodes: number): Steps<number> {
    const { cost, complete } = yield* searchAllLabels(this.workspace, this.limits, cutoff, nodes);
    this.complete = complete;
    return cost;
  }
}
