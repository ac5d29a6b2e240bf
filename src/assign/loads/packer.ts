import type { Steps } from "../../common/steps";
import { type Ledger, Packing } from "../../wasm/loads";
import type { Workspace } from "../workspace";
import type { Pricing } from "./pricing";

/** Up to this many points for each cluster, a good packing is worth more than the prices that it strays from. */
const SMALL_CLUSTER = 40;
/** The moves that are offered between two clusters, at first. */
const DEPTH = 12;
/** The reach, in margins, with which small clusters offer each point its few best options. */
const WIDE = 3;
const MOST_ROUNDS = 4;
const KICKS_PER_PAUSE = 16;

/** Where a packing starts: how dear a remembered label may be to be taken (see `Packing.begin`), and the first fines. */
export interface Opening {
  readonly loyalty: number;
  readonly firmness: number;
}

export const OPENINGS = {
  /** From the rounded flow. */
  cold: { loyalty: 0, firmness: 1 },
  /** From the last packing, but for the points that a move of the centers has put far from theirs. */
  warm: { loyalty: 1, firmness: 4 },
  /** From the last packing, which only a center that has jumped will upset. */
  firm: { loyalty: Infinity, firmness: 100 },
  /** From the last packing, without ever breaking a limit. */
  strict: { loyalty: Infinity, firmness: 1e60 },
} satisfies Record<string, Opening>;

/** Turns prices into labels that keep every limit. */
export class Packer {
  /** Whether a packing has needed the last resort. One that is found is then too precious to be given up. */
  hard = false;
  private readonly packing: Packing;

  constructor(
    private readonly workspace: Workspace,
    private readonly ledger: Ledger,
    private readonly pricing: Pricing,
  ) {
    this.packing = new Packing(ledger, workspace.random.bits());
  }

  get lumpy(): boolean {
    const { count, k } = this.workspace.space;
    return count <= SMALL_CLUSTER * k;
  }

  /** Notes the current labels as those to start from. */
  remember(): void {
    const { band, space } = this.workspace;
    this.packing.former.view.set(band.labels.view.subarray(0, space.count));
  }

  /**
   * Follows the pricing. A round that fails gives the next a wider band and more time, and the last resort gets `work`.
   * Returns the cost, or `Infinity` if it failed or stalled above `cutoff`.
   */
  *pack(opening: Opening, cutoff: number, work: number): Steps<number> {
    const { packing, pricing, lumpy } = this;
    const { space, band } = this.workspace;
    const stop = space.work + work / 4;
    pricing.forgetStretch();
    if (lumpy && cutoff === Infinity) yield* pricing.scan(WIDE, 5);
    for (let round = 0; round < 2 || (round < MOST_ROUNDS && space.work < stop); round++) {
      const scope = 2 ** round;
      if (round > 0) yield* this.rescan(16 * scope);
      packing.begin(DEPTH * (1 + round), round > 0 ? Infinity : opening.loyalty);
      packing.setFines(round > 0 ? 16 : opening.firmness);
      const allowed = cutoff < Infinity ? cutoff - space.cost(band.labels) : cutoff;
      const outcome = yield* packing.settle(allowed, (lumpy ? 40 : 6) * scope);
      if (outcome === "too dear") return Infinity;
      const broken = outcome === "feasible" ? [] : yield* packing.rescue();
      if (broken.length === 0) return space.cost(band.labels);
      for (let j = 0; j <= space.k; j++) pricing.stretch[j] *= 2;
      for (const j of broken) pricing.stretch[j] *= 2;
    }
    if (cutoff < Infinity) return Infinity;
    this.hard = true;
    if (!(yield* packing.refit(work))) return Infinity;
    yield* this.rescan(16);
    packing.begin(DEPTH, Infinity);
    packing.setFines(OPENINGS.strict.firmness);
    yield* packing.settle(Infinity, DEPTH);
    return (yield* packing.rescue()).length === 0 ? space.cost(band.labels) : Infinity;
  }

  /** Builds the band again, for a packing that goes on from the current labels. */
  private *rescan(options: number): Steps<void> {
    this.remember();
    this.ledger.unpin();
    yield* this.pricing.scan(this.lumpy ? WIDE : this.pricing.width, options);
  }

  /** The clusters that have won or lost a point since `remember`. */
  changed(): number[] {
    const { band, space } = this.workspace;
    const [before, now] = [this.packing.former.view, band.labels.view];
    const clusters = new Set<number>();
    for (let i = 0; i < space.count; i++) if (before[i] !== now[i]) clusters.add(before[i]).add(now[i]);
    space.spend(1000 + 2 * space.count);
    return [...clusters];
  }

  /** Follows a `pack` that succeeded. Kicks each of some clusters about so many times, and returns the cost. */
  *improve(times: number, work: number, clusters = [...this.pricing.stretch.keys()]): Steps<number> {
    const { space, band } = this.workspace;
    // Large clusters have little to gain: their packing is within a point or so of the flow.
    const stop = space.work + (this.lumpy ? work : Math.min(work, times * (1e6 + 10 * space.count)));
    this.packing.aim(clusters);
    this.packing.setFines(8);
    for (let left = clusters.length * times; left > 0 && space.work < stop; left -= KICKS_PER_PAUSE) {
      this.packing.kick(Math.min(left, KICKS_PER_PAUSE));
      yield;
    }
    return space.cost(band.labels);
  }
}
