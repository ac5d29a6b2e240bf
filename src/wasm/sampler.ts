import type { Random } from "../common/random";
import type { Block } from "./core";
import type { Space } from "./space";

/** Draws points in proportion to their capped cost (see assembly/search/sampler.ts). */
export class Sampler {
  private readonly pointer: number;

  constructor(private readonly space: Space) {
    this.pointer = space.core.kernels.createSampler(space.columns);
  }

  clear(): void {
    this.space.core.kernels.clearSampler(this.pointer);
  }

  /** Lowers the costs to those at center j. */
  add(j: number, outliers: number): void {
    this.space.core.kernels.addToSampler(this.pointer, j, outliers);
  }

  /** Takes the costs from an assignment. */
  weigh(labels: Block<Int32Array>): void {
    this.space.core.kernels.weighByLabels(this.pointer, labels.pointer);
  }

  draw(random: Random): number {
    return this.space.core.kernels.drawPoint(this.pointer, random.fraction());
  }

  /** A point's capped cost over the mean. */
  relativeCost(point: number): number {
    return this.space.core.kernels.relativeCost(this.pointer, point);
  }

  costWith(site: number): number {
    return this.space.core.kernels.costWithSite(this.pointer, site);
  }
}
