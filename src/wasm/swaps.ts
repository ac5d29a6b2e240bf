import type { Steps } from "../common/steps";
import type { Band } from "./band";
import type { Block } from "./core";
import { inPieces } from "./pieces";
import type { Space } from "./space";

export interface SizeLimits {
  readonly lows: Block<Int32Array>;
  readonly highs: Block<Int32Array>;
  readonly capacities: Block<Float64Array> | null;
}

/** Without prices and on exact ranks, an estimate near 0 is off by no more than this share of the cost. */
export const swapRounding = (points: number): number => 2 * (points + 3) * Number.EPSILON;

/** Where costs are not read from a table, which points get their two best centers in double precision. */
export type Refinement = "none" | "inaccurate" | "all";

/** What replacing a center by a site would change (see assembly/search/swaps.ts). */
export class Swaps {
  /** Per center, as of the last `estimate`. */
  readonly changes: Block<Float64Array>;
  private readonly pointer: number;
  private readonly space: Space;

  /** `limits` is for problems whose only limits are on sizes. */
  constructor(
    private readonly band: Band,
    locked: number,
    limits: SizeLimits | null,
  ) {
    this.space = band.space;
    const { core, columns, k } = band.space;
    this.changes = core.doubles(k + 1);
    this.pointer = core.kernels.createSwaps(
      band.ranks,
      columns,
      locked,
      limits?.lows.pointer ?? 0,
      limits?.highs.pointer ?? 0,
      limits?.capacities?.pointer ?? 0,
      this.changes.pointer,
    );
  }

  /** Call when centers or prices have changed. Returns the value that the estimates are changes of. */
  *prepare(priced: boolean, refinement: Refinement = "none"): Steps<number> {
    const { core, count, k, pairWork, tabled } = this.space;
    yield* this.band.rank();
    if (!tabled && refinement !== "none") {
      yield* inPieces(count, k * (4 + 2 * pairWork), (from, to) =>
        core.kernels.refineRanks(this.pointer, from, to, Number(refinement === "all")),
      );
    }
    return core.kernels.prepareSwaps(this.pointer, this.band.labels.pointer, Number(priced));
  }

  /** Fills `changes`, and returns the center that the site would replace best. */
  estimate(site: number): number {
    return this.space.core.kernels.estimateSwaps(this.pointer, site);
  }

  /** A closer estimate of one swap; only with `limits`. */
  tighten(site: number, j: number): number {
    return this.space.core.kernels.tightenSwap(this.pointer, site, j);
  }

  /** The cluster in whose territory a site lies. */
  host(site: number): number {
    return this.space.core.kernels.swapHost(this.pointer, site);
  }

  /** The place in a list of the first free site with an estimate below a change, or `to`. */
  next(sites: Block<Int32Array>, from: number, to: number, below: number): number {
    return this.space.core.kernels.nextSwap(this.pointer, sites.pointer, this.space.taken.pointer, from, to, below);
  }

  /** Without prices: carries out a swap, stays prepared, and returns the new cost. */
  apply(j: number, site: number): number {
    this.space.note(j, site);
    return this.space.core.kernels.applySwap(this.pointer, j, site);
  }
}
