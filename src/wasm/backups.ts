import type { Steps } from "../common/steps";
import type { Band } from "./band";
import type { Block } from "./core";
import type { Members } from "./members";
import { inPieces } from "./pieces";

/** Assignment under fault tolerance (see assembly/search/backups.ts). */
export class Backups {
  private readonly pointer: number;
  private room: Block<Int32Array> | null = null;

  /** `needs` is per point, in the user's order. `quotasOfClass` lists the quotas that an outlier counts against. */
  constructor(
    private readonly band: Band,
    members: Members,
    needs: Int32Array,
    quotasOfClass: readonly (readonly number[])[],
  ) {
    const { core } = band.space;
    const starts = new Int32Array(band.classes + 1);
    for (const [c, own] of quotasOfClass.entries()) starts[c + 1] = starts[c] + own.length;
    this.pointer = core.kernels.createBackups(
      members.pointer,
      band.pointer,
      core.ints(needs).pointer,
      core.ints(starts).pointer,
      core.ints(quotasOfClass.flat()).pointer,
    );
  }

  /** Labels the points, with at most so many outliers in all and in each quota. Returns the cost. */
  *assign(outliers: number, quotas: ArrayLike<number>): Steps<number> {
    const { core, sites, count, k, pairWork } = this.band.space;
    yield* inPieces(count, 20 * k * pairWork, (from, to) =>
      core.kernels.serveByNearest(this.pointer, sites.pointer, from, to),
    );
    this.room ??= core.ints(quotas.length);
    this.room.view.set(quotas);
    return core.kernels.leaveOutCostliest(this.pointer, outliers, this.room.pointer);
  }
}
