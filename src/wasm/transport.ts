import type { Steps } from "../common/steps";
import type { Band } from "./band";
import type { Block } from "./core";
import { untilDone } from "./pieces";

/** In the order of the kernels' `Outcome`, from 1. */
const OUTCOMES = ["proven", "balanced", "unbalanced"] as const;

export type Balance = (typeof OUTCOMES)[number];

/** Mends the band's counts at least cost (see assembly/flow/transport.ts). Its nodes are numbered like the prices. */
export class Transport {
  readonly lows: Block<Int32Array>;
  readonly highs: Block<Int32Array>;
  /** Per cluster: the points that `balance` could not move for lack of reach. */
  readonly shortfalls: Block<Int32Array>;
  private readonly pointer: number;

  constructor(private readonly band: Band) {
    const { core } = band.space;
    const nodes = band.prices.length - 1;
    this.lows = core.ints(nodes);
    this.highs = core.ints(nodes);
    this.shortfalls = core.ints(band.space.k + 1);
    this.pointer = core.kernels.createTransport(
      band.pointer,
      this.lows.pointer,
      this.highs.pointer,
      this.shortfalls.pointer,
    );
  }

  /** Returns by how many points the counts miss what the limits and prices demand. 0 proves the labels optimal. */
  begin(trustRadius = 1): number {
    return this.band.space.core.kernels.beginTransport(this.pointer, trustRadius);
  }

  /** Follows `begin`: the lower bound on the cost that the prices prove. */
  dualValue(): number {
    return this.band.space.core.kernels.transportDual(this.pointer);
  }

  /** Follows a `begin` that was not 0. */
  *balance(): Steps<Balance> {
    const { kernels } = this.band.space.core;
    return OUTCOMES[(yield* untilDone((work) => kernels.runTransport(this.pointer, work))) - 1];
  }
}
