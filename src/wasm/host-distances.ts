import type { Geometry } from "../model/problem";
import type { Steps } from "../common/steps";
import type { Block, Distances } from "./core";

/** Measuring pauses after this many milliseconds, and looks at the time after so many pairs. */
const PAUSE = 2;
const PAIRS_PER_LOOK = 32;

/** Answers the kernels for a matrix, a metric function or orderings. Points are in the space's order. */
export class HostDistances implements Distances {
  /** The work of one pair. That of a function is a guess, because timing it would keep results from repeating. */
  readonly work: number;
  private prepared: { site: number; column: Float64Array } | null = null;

  constructor(
    private readonly geometry: Geometry,
    private readonly order: Block<Int32Array>,
  ) {
    this.work = geometry.matrix ? 30 : geometry.points ? 60 + 15 * geometry.points.dimensions : 200;
  }

  /** Measures the column that the next `fill` will ask for. */
  *prepare(site: number, length: number): Steps<void> {
    const column = new Float64Array(length);
    for (let from = 0, due = performance.now() + PAUSE; from < length; from += PAIRS_PER_LOOK) {
      this.fill(site, from, Math.min(length, from + PAIRS_PER_LOOK), column);
      if (performance.now() < due) continue;
      yield;
      due = performance.now() + PAUSE;
    }
    yield;
    this.prepared = { site, column };
  }

  // The geometry may use kernels of its own, but never these, so the views stay valid.
  fill(site: number, from: number, to: number, column: Float64Array): void {
    const { geometry, prepared } = this;
    const users = this.order.view;
    this.prepared = null;
    if (prepared?.site === site) column.set(prepared.column);
    else for (let i = from; i < to; i++) column[i] = geometry.distance(users[i], site);
  }

  pair(point: number, site: number): number {
    return this.geometry.distance(this.order.view[point], site);
  }
}
