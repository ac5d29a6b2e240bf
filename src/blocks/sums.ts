import type { Steps } from "../common/steps";
import { inPieces } from "../wasm/pieces";
import { type Frame, unitScale, type Values } from "./rows";

/** What travels of `Sums`. */
export type Totals = Pick<Sums, "counts" | "offsets" | "cost">;

/** The counts, cost and means of labelled rows. Sums are of offsets from the centers of a pass, which keeps precision. */
export class Sums {
  /** The outliers come last. */
  readonly counts: Float64Array;
  readonly offsets: Float64Array;
  /** At the centers of the pass. */
  cost = 0;

  constructor(
    private readonly anchors: Float64Array,
    private readonly frame: Frame,
  ) {
    this.counts = new Float64Array(frame.k + 1);
    this.offsets = new Float64Array(anchors.length);
  }

  /** Adds a row to a cluster, or with a negative weight takes it out. */
  add(values: Values, row: number, label: number, weight = 1): void {
    const { anchors, offsets } = this;
    const { k, dimensions, cosine } = this.frame;
    this.counts[label] += weight;
    if (label === k) return;
    const from = row * dimensions;
    const scale = cosine ? unitScale(values, from, dimensions) : 1;
    let square = 0;
    for (let t = 0, at = label * dimensions; t < dimensions; t++, at++) {
      const offset = values[from + t] * scale - anchors[at];
      offsets[at] += weight * offset;
      square += offset * offset;
    }
    this.cost += weight * square;
  }

  merge({ counts, offsets, cost }: Totals): this {
    for (let j = 0; j < counts.length; j++) this.counts[j] += counts[j];
    for (let at = 0; at < offsets.length; at++) this.offsets[at] += offsets[at];
    this.cost += cost;
    return this;
  }

  copy(): Sums {
    return new Sums(this.anchors, this.frame).merge(this);
  }

  /** A copy with more rows. */
  *plus(values: Values, labels: Int32Array): Steps<Sums> {
    const sums = this.copy();
    yield* inPieces(labels.length, 3 * this.frame.dimensions, (from, to) => {
      for (let i = from; i < to; i++) sums.add(values, i, labels[i]);
    });
    return sums;
  }

  /** The best centers for these labels, but for the first `locked`, and what going there from `centers` saves. */
  means(centers: Float64Array, locked: number): { centers: Float64Array; gain: number } {
    const { k, dimensions, cosine } = this.frame;
    const moved = centers.slice();
    let gain = 0;
    for (let j = locked; j < k; j++) {
      const [from, count] = [j * dimensions, this.counts[j]];
      if (count < 0.5) continue;
      const mean = this.anchors.slice(from, from + dimensions).map((at, t) => at + this.offsets[from + t] / count);
      const scale = cosine ? unitScale(mean, 0, dimensions) : 1;
      if (scale === Infinity) continue;
      for (let t = 0; t < dimensions; t++) {
        moved[from + t] = mean[t] * scale;
        gain += (count / scale) * (moved[from + t] - centers[from + t]) ** 2;
      }
    }
    return { centers: moved, gain };
  }
}
