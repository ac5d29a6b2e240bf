import type { Classes } from "../model/classes";
import { type LinearRow, rowsByClass } from "../model/rows";
import type { Band } from "./band";
import type { Block, Core } from "./core";
import type { Transport } from "./transport";

/**
 * The rows of every cluster, with their limits and multipliers (see assembly/rows/activities.ts). A slot is one row in
 * one cluster, numbered `cluster * width + row`.
 */
export class Activities {
  readonly pointer: number;
  readonly width: number;
  /** Per slot. */
  readonly lows: Block<Float64Array>;
  readonly highs: Block<Float64Array>;
  readonly multipliers: Block<Float64Array>;
  /** Per row: what a typical point adds. */
  readonly units: Block<Float64Array>;
  /** Per cluster: about what its price has to change by to move one point. */
  readonly spacings: Block<Float64Array>;
  /** The last table given to `tableHolds`, as a repair has changed it. */
  readonly table: Block<Int32Array>;
  private readonly kernels: Core["kernels"];

  /** The rows with demands come first, and the size last. `simple` says that clusters limit the first row alone. */
  constructor(
    readonly band: Band,
    rows: readonly LinearRow[],
    classes: Classes,
    simple: boolean,
  ) {
    const { core, k } = band.space;
    const ofClass = rowsByClass(rows, classes);
    const starts = [0];
    for (const [c, own] of ofClass.entries()) starts.push(starts[c] + own.length);
    this.kernels = core.kernels;
    this.width = rows.length;
    this.lows = core.doubles((k + 1) * this.width);
    this.highs = core.doubles((k + 1) * this.width);
    this.multipliers = core.doubles((k + 1) * this.width);
    this.units = core.doubles(rows.map(() => 1));
    this.spacings = core.doubles(k + 1);
    this.table = core.ints(band.counts.length);
    this.pointer = this.kernels.createActivities(
      band.pointer,
      this.width,
      Number(simple),
      core.doubles(rows.map(({ offset }) => offset)).pointer,
      this.units.pointer,
      core.ints(starts).pointer,
      core.ints(ofClass.flat()).pointer,
      this.lows.pointer,
      this.highs.pointer,
      this.multipliers.pointer,
    );
  }

  /** The slot that limits the size of a cluster, or for cluster k the number of outliers. */
  sizeSlot(cluster: number): number {
    return (cluster + 1) * this.width - 1;
  }

  /** Follows the band's labels and counts, and says whether they keep every row. */
  labelsHold(): boolean {
    return this.kernels.labelsHold(this.pointer) !== 0;
  }

  /** Follows a table in place of the labels, and says whether it keeps the rows on classes. */
  tableHolds(table: Int32Array): boolean {
    this.table.view.set(table);
    return this.kernels.tableHolds(this.pointer, this.table.pointer) !== 0;
  }

  /** By how many points all rows together are broken. */
  get violation(): number {
    return this.kernels.totalViolation(this.pointer);
  }

  /** Writes the band's prices from the multipliers. */
  publish(): void {
    this.kernels.publishPrices(this.pointer);
  }

  /** Limits a transport to tables near the last one that keep every row; with `sized`, to those of the same sizes. */
  confine({ lows, highs }: Transport, sized: boolean): void {
    this.kernels.writeBox(this.pointer, lows.pointer, highs.pointer, Number(sized));
  }
}
