import type { Steps } from "../../common/steps";
import type { Workspace } from "../workspace";
import type { Assigner, AssignerKind } from "../assigner";
import { Labeler } from "./labeler";
import { Limits } from "./limits";
import { type Opening, OPENINGS, Packer } from "./packer";
import { Pricing } from "./pricing";

/** Small clusters: their centers have nearly arrived when a round leaves this share of the value, and so many steps. */
const ARRIVED = 0.995;
const SMALL_FOLLOWS = 5;

/** Limits on sums of unequal demands, with any other rules: prices from the splittable problem, then a packing. */
class LoadAssigner implements Assigner {
  /** Of the last `solve`. */
  exact = false;
  /** Only nearly: a rounded packing pays tolls on a little less than the limits. */
  readonly bounding = true;
  readonly bySize = null;
  private readonly limits: Limits;
  private readonly pricing: Pricing;
  private readonly packer: Packer;
  private readonly labeler: Labeler;
  /** Whether the band's labels come from a packing. */
  private packed = false;
  /** Whether `relax` has packed them since the last `solve`, so that they suit the centers. */
  private adapted = false;
  /** Whether a center has left its cluster since the last `relax`. */
  private jumped = false;
  /** For `relax`: the least Lagrangian value since the labels were last packed, and how often `follow` may be used. */
  private relaxedValue = Infinity;
  private followsLeft = 0;

  constructor(private readonly workspace: Workspace) {
    this.limits = new Limits(workspace);
    this.pricing = new Pricing(workspace, this.limits.ledger);
    this.packer = new Packer(workspace, this.limits.ledger, this.pricing);
    this.labeler = new Labeler(workspace, this.limits, this.pricing, this.packer);
  }

  *adopt(afresh = false): Steps<void> {
    this.packed = false;
    this.relaxedValue = Infinity;
    if (this.limits.adopt()) this.labeler.record = Infinity;
    this.limits.fitCapacities();
    yield* this.pricing.adopt(afresh);
  }

  reset(): Steps<void> {
    return this.adopt(true);
  }

  inherit(j: number, host: number): void {
    const { prices, width } = this.limits.ledger;
    prices.view.copyWithin(j * width, host * width, (host + 1) * width);
    this.jumped = true;
  }

  /** Small clusters are packed once their centers have nearly arrived, lest those go on where no packing can follow. */
  *relax(width: number): Steps<boolean> {
    const { limits, pricing, packer } = this;
    const small = packer.lumpy && this.workspace.level.share === 1;
    const fits = limits.fitCapacities();
    this.followsLeft = 0;
    this.packed &&= fits && (small || packer.hard);
    if (!fits) {
      yield* pricing.scan(width);
      return true;
    }
    if (!this.packed) {
      const balanced = yield* pricing.relax(width);
      const [before, value] = [this.relaxedValue, small ? limits.ledger.bound() : 0];
      this.relaxedValue = Math.min(before, value);
      this.followsLeft = small ? SMALL_FOLLOWS : Infinity;
      if (!small || !balanced || value < ARRIVED * before || packer.hard) return balanced;
    }
    const opening = !this.packed ? OPENINGS.cold : this.jumped && !packer.hard ? OPENINGS.firm : OPENINGS.strict;
    this.jumped = false;
    packer.remember();
    if (this.packed && !small) yield* pricing.scan(width);
    this.followsLeft = 0;
    this.adapted = this.packed = (yield* packer.pack(opening, Infinity, this.labeler.work / 100)) < Infinity;
    return true;
  }

  *follow(): Steps<boolean> {
    return this.followsLeft-- > 0 && (yield* this.pricing.follow());
  }

  checkpoint(): () => void {
    const { prices } = this.limits.ledger;
    const [copy, packed] = [prices.view.slice(), this.packed];
    return () => {
      prices.view.set(copy);
      this.packed = packed;
      this.adapted = this.jumped = false;
    };
  }

  *solve(cutoff = Infinity, keep = false): Steps<number> {
    const { workspace, limits, labeler } = this;
    const { space, band, level } = workspace;
    this.exact = !limits.fitCapacities();
    if (this.exact) return Infinity;
    if (level.share < 1) return yield* this.estimate(cutoff);
    const holds = (keep || this.packed) && limits.ledger.recount() && workspace.passesCheck();
    const kept = holds ? { labels: band.labels.view.slice(0, space.count), cost: space.cost(band.labels) } : null;
    let cost = yield* labeler.search(this.openingFor(keep || this.adapted), Math.min(cutoff, kept?.cost ?? Infinity));
    this.exact = labeler.complete;
    this.adapted = false;
    this.relaxedValue = Infinity;
    if (kept && !(cost <= kept.cost)) {
      band.labels.view.set(kept.labels);
      cost = kept.cost;
    }
    // The counts have to follow labels that were put back or came from branch and bound.
    this.packed = cost < Infinity && limits.ledger.recount();
    labeler.record = Math.min(labeler.record, cost);
    space.spend(5000);
    return cost;
  }

  /** A sample's packing says nothing about the problem's, whereas the value of its prices does. */
  private *estimate(cutoff: number): Steps<number> {
    const { space, band } = this.workspace;
    const outcome = yield* this.pricing.settle(cutoff);
    if (outcome === "too dear") return Infinity;
    const cost = space.cost(band.labels);
    // Centers whose prices find no end should not look cheap for breaking the limits.
    if (outcome === "endless") return cost * (1 + this.limits.ledger.totalMiss);
    // A Lagrangian value would blur the penalties, by which the search tells how many points are out of reach.
    return cost >= space.penalty ? cost : Math.max(this.pricing.bound, cost / 2);
  }

  private openingFor(keep: boolean): Opening {
    const { lumpy, hard } = this.packer;
    if (!this.packed || !(lumpy || hard)) return OPENINGS.cold;
    return keep || hard ? OPENINGS.strict : OPENINGS.warm;
  }
}

export const loads: AssignerKind = {
  handles: ({ rows }) => Boolean(rows[0]?.demands),
  create: (workspace) => new LoadAssigner(workspace),
};
