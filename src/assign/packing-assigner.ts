import type { Steps } from "../common/steps";
import { EFFORTS, REPACKING } from "../common/tuning";
import { type Opening, Packer } from "./packer";
import { RowAssigner } from "./rows";
import type { Kept } from "./table-flow";

/** Rows with demands, beside any others: packs the points by ejection chains, for as long as the centers deserve. */
export class PackingAssigner extends RowAssigner {
  /** Only nearly: a packing pays prices on a little less than the limits. */
  readonly bounding = true;
  private readonly packer = new Packer(this.workspace, this.limits.activities, this.relaxation);
  /** The work that the effort allows a search of centers. */
  private readonly work = EFFORTS[this.workspace.problem.effort].work.fixed;
  /** Whether the band's labels come from a packing, and whether a center has left its cluster since. */
  private packed = false;
  private jumped = false;
  /** For `relax`: the least cost since the labels were last packed, and how often `follow` may be used. */
  private relaxedCost = Infinity;
  private followsLeft = 0;
  /** How often no labels were found, and the work that has gone into polishing. */
  private failures = 0;
  private polishing = 0;

  override adopt(afresh?: boolean): Steps<void> {
    this.packed = false;
    this.relaxedCost = Infinity;
    return super.adopt(afresh);
  }

  override inherit(j: number, host: number): void {
    super.inherit(j, host);
    this.jumped = true;
  }

  override checkpoint(): () => void {
    const [restore, packed] = [super.checkpoint(), this.packed];
    return () => {
      restore();
      [this.packed, this.jumped] = [packed, false];
    };
  }

  /** Small clusters are packed once their centers have nearly arrived, lest those go on where no packing can follow. */
  override *relax(width: number): Steps<boolean> {
    const { packer } = this;
    const { space, band, level } = this.workspace;
    const small = packer.smallClusters && level.share === 1;
    const fits = this.limits.fit();
    this.packed &&= fits && (small || packer.hard);
    if (!this.packed) {
      const balanced = yield* super.relax(width);
      const [before, cost] = [this.relaxedCost, small ? this.relaxation.lagrangian(space.cost(band.labels)) : 0];
      this.relaxedCost = Math.min(before, cost);
      this.followsLeft = !fits ? 0 : small ? REPACKING.follows : Infinity;
      if (!fits || !small || !balanced || cost < REPACKING.arrived * before || packer.hard) return balanced;
    }
    const opening = !this.packed ? "cold" : this.jumped && !packer.hard ? "firm" : "strict";
    this.jumped = false;
    packer.remember();
    if (this.packed && !small) yield* this.relaxation.scan(width);
    this.followsLeft = 0;
    this.packed = yield* packer.pack(opening, Infinity, REPACKING.work.lastResort * this.work);
    return true;
  }

  override *follow(): Steps<boolean> {
    return this.followsLeft-- > 0 && (yield* super.follow());
  }

  override *solve(cutoff?: number, keep = false): Steps<number> {
    const cost = yield* super.solve(cutoff, keep || this.packed);
    this.packed = cost < Infinity && this.workspace.level.share === 1;
    this.relaxedCost = Infinity;
    return cost;
  }

  protected *round(cutoff: number, kept: boolean): Steps<number> {
    const { packer, work } = this;
    const { space, locked } = this.workspace;
    const given = locked === space.k;
    // Until there are labels, each failure makes do with less, so that other centers get their turn.
    const lost = this.record === Infinity && cutoff === Infinity;
    const persistence =
      (Math.max(work, REPACKING.persistence.fixed) + REPACKING.persistence.perPoint * space.count) /
      (given ? 1 : (1 + this.failures) / REPACKING.movingShare);
    const opening = kept && packer.hard ? "strict" : "cold";
    const lastResort = cutoff === Infinity ? REPACKING.work.lastResort * work : 0;
    const cost = yield* this.search(opening, cutoff, lost ? persistence : lastResort);
    this.failures += Number(lost && cost === Infinity);
    const kicks = REPACKING.kicks[packer.smallClusters ? "givenSmall" : "givenLarge"];
    return cost < Infinity && given ? yield* packer.improve(kicks, REPACKING.work.given * work) : cost;
  }

  /** Labels with the sizes of a table, or all its counts, or only within the rows. */
  label(table: Int32Array, kept: Kept, cutoff: number): Steps<number> {
    const work = this.search("cold", cutoff, 0);
    return kept === "rows" ? work : this.limits.imposing(table, kept === "table", work);
  }

  /** Prices, rounds, and kicks the more the nearer the cost is to the best. */
  private *search(opening: Opening, cutoff: number, persistence: number): Steps<number> {
    const { relaxation, packer, work } = this;
    const { space, band } = this.workspace;
    packer.remember();
    let worthKicking: number;
    try {
      // Prices that find no end suggest that there are no labels, but only a search can tell.
      if (!(yield* this.price(opening, cutoff)) && cutoff < Infinity) return Infinity;
      worthKicking = cutoff + REPACKING.kicksClose * (cutoff - relaxation.bound);
      if (!(yield* packer.pack(opening, worthKicking, persistence))) return Infinity;
    } finally {
      relaxation.heavy.release();
    }
    let cost = space.cost(band.labels);
    if (cost < worthKicking)
      cost = yield* packer.improve(REPACKING.kicks.close, REPACKING.work.close * work, opening !== "cold");
    const promising = cost < worthKicking && cost - this.record < REPACKING.promisingWithin * (cost - relaxation.bound);
    if (!promising || this.polishing > REPACKING.polishingShare * space.work) return cost;
    const before = space.work;
    cost = yield* packer.improve(REPACKING.kicks.promising, REPACKING.work.promising * work);
    this.polishing += space.work - before;
    return cost;
  }

  /** Returns whether the relaxation was solved below the cutoff. Heavy points may be held afterwards. */
  private *price(opening: Opening, cutoff: number): Steps<boolean> {
    const { relaxation, tolerance } = this;
    function* solve(): Steps<boolean> {
      return (yield* relaxation.solve(cutoff, tolerance)) === "solved";
    }
    if (!(yield* solve())) return false;
    if (opening !== "cold" || this.packer.smallClusters || (yield* relaxation.heavy.hold(solve))) return true;
    relaxation.heavy.release();
    return cutoff === Infinity && (yield* solve());
  }
}
