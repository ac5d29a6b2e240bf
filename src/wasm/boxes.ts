import { upTo } from "../common/arrays";
import type { Block } from "./core";
import { runPieces } from "./passes";
import type { Range } from "./pieces";
import type { Space } from "./space";

/** A run of `Boxes.points`. */
export type Box = Range;

export const halvesOf = ({ from, to }: Box, cut: number): Box[] => [
  { from, to: cut },
  { from: cut, to },
];

/** Cuts the current points into ever smaller boxes (see assembly/search/boxes.ts). */
export class Boxes {
  readonly points: Block<Int32Array>;
  /** Beside `points`, after `cost`: what each costs. */
  readonly costs: Block<Float64Array>;
  /** The direction across the last cut. */
  readonly direction: Block<Float64Array>;
  private readonly pointer: number;

  constructor(private readonly space: Space) {
    const { core, count, pointer } = space;
    this.points = core.ints(upTo(count));
    this.costs = core.doubles(count);
    this.direction = core.doubles(space.dimensions);
    this.pointer = core.kernels.createBoxes(pointer, this.points.pointer, this.costs.pointer, this.direction.pointer);
  }

  release(): void {
    for (const block of [this.points, this.costs, this.direction]) block.release();
  }

  /** Where the second of two natural halves begins. The box needs two points. */
  cut({ from, to }: Box): number {
    return this.space.core.kernels.cutBox(this.pointer, from, to);
  }

  /** For boxes that share no point: the `cut` or the `cost` of each. Cutting several leaves `direction` unknown. */
  each(kernel: "cutBox" | "boxCost", boxes: readonly Box[]): number[] {
    return runPieces(this.space, { kernel, object: this.pointer, fork: this.space.core.kernels.forkBoxes }, boxes);
  }

  /** Follows `cut`: a parallel cut before which the points' values have about this total. */
  shift({ from, to }: Box, values: Block<Float64Array>, total: number): number {
    return this.space.core.kernels.shiftCut(this.pointer, from, to, values.pointer, total);
  }

  /** Writes how many points of each class the box has. */
  count({ from, to }: Box, classOf: Block<Int32Array>, counts: Block<Int32Array>): void {
    this.space.core.kernels.countBox(this.pointer, from, to, classOf.pointer, counts.length, counts.pointer);
  }

  /** Cuts about across `direction`, so that the first box has so many points of each class. */
  deal({ from, to }: Box, classOf: Block<Int32Array>, quotas: Block<Int32Array>): void {
    this.space.core.kernels.dealBox(this.pointer, from, to, classOf.pointer, quotas.length, quotas.pointer);
  }

  total({ from, to }: Box, values: Block<Float64Array>): number {
    return this.space.core.kernels.boxTotal(this.pointer, from, to, values.pointer);
  }

  /** At its mean. */
  cost({ from, to }: Box): number {
    return this.space.core.kernels.boxCost(this.pointer, from, to);
  }

  /** Puts center j at the mean of a box, and returns a point near it. */
  center({ from, to }: Box, j: number): number {
    return this.space.core.kernels.centerOnBox(this.pointer, from, to, j);
  }
}
