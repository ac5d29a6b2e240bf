import type { Steps } from "../common/steps";
import type { Band } from "../wasm/band";
import type { Bridges } from "../wasm/bridges";

/** Builds bands, and remembers which clusters' prices have needed a wider one. */
export class Reach {
  /** Per cluster, at least 1. */
  private readonly stretch: Float64Array;

  constructor(private readonly band: Band) {
    this.stretch = new Float64Array(band.reach.length).fill(1);
  }

  reset(): void {
    this.stretch.fill(1);
  }

  get longestStretch(): number {
    return this.stretch.reduce((a, b) => Math.max(a, b));
  }

  /** Multiplies each cluster's stretch by a factor, which may depend on it. */
  scale(factorOf: (cluster: number, stretch: number) => number): void {
    const { stretch } = this;
    for (let j = 0; j < stretch.length; j++)
      stretch[j] = Math.max(1, Math.min(stretch[j] * factorOf(j, stretch[j]), 1e24));
  }

  /** Labels the points, and keeps their options within `width` margins, times each cluster's stretch. */
  *scan(
    width: number,
    optionLimit: number,
    { margins = this.band.margins.view, bridges = null }: Extras = {},
  ): Steps<void> {
    const { band, stretch } = this;
    const reach = band.reach.view;
    for (let j = 0; j < reach.length; j++) reach[j] = width * margins[j] * stretch[j];
    band.space.spend(2000 + 20 * band.space.k);
    yield* band.scan(optionLimit, bridges);
  }
}

interface Extras {
  readonly margins?: Float64Array;
  readonly bridges?: Bridges | null;
}
