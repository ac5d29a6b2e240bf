import type { Steps } from "../common/steps";
import { SITES } from "../common/tuning";
import type { Band } from "./band";
import type { Block } from "./core";
import { WORK_PER_PAUSE } from "./pieces";
import type { Space } from "./space";

/** The points that each center serves. */
export class Members {
  readonly pointer: number;
  /** `depth` labels per point, its own cluster first; the band's labels where the depth is 1. */
  readonly served: Block<Int32Array>;
  private readonly space: Space;
  private readonly found: Block<Int32Array>;

  constructor(
    private readonly band: Band,
    readonly depth: number,
  ) {
    this.space = band.space;
    const { core, pointer, order } = band.space;
    this.served = depth > 1 ? core.ints(order.length * depth) : band.labels;
    this.found = core.ints(Math.max(...Object.values(SITES.trials)));
    this.pointer = core.kernels.createMembers(pointer, this.served.pointer, depth);
  }

  /** Call when the labels have changed. */
  list(): void {
    this.space.core.kernels.listMembers(this.pointer);
  }

  /** Free sites of the `trials` members nearest to center j (one of `SITES.trials`), with the capacity for the cluster and for `room`. */
  nearSites(j: number, trials: number, capacities: Block<Float64Array> | null, room = 0): number[] {
    const { core, columns, taken } = this.space;
    const found = core.kernels.nearSites(
      this.pointer,
      columns,
      j,
      trials,
      taken.pointer,
      capacities?.pointer ?? 0,
      this.band.demands?.pointer ?? 0,
      room,
      this.found.pointer,
    );
    return Array.from({ length: found }, (_, at) => this.found.view[at]);
  }

  /** What cluster j as it stands would cost at each of some sites. */
  *costsAt(j: number, sites: readonly number[]): Steps<number[]> {
    const { space, pointer } = this;
    const { kernels } = space.core;
    const count = kernels.memberCount(pointer, j);
    const piece = Math.ceil(WORK_PER_PAUSE / (30 + 2 * space.hostWork));
    const costs = sites.map(() => 0);
    for (let at = 0; at < sites.length; at++) {
      for (let from = 0; from < count; from += piece) {
        costs[at] += kernels.membersCost(pointer, space.columns, j, sites[at], from, from + piece);
        if (count > piece / 16 || space.lacks(sites[at])) yield;
      }
    }
    return costs;
  }
}
