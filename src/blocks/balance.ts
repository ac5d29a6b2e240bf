// The caller's transportation problem: some rows are labelled so that the counts of all points keep their limits.
import { levelCounts } from "../assign/levels";
import { Workspace } from "../assign/workspace";
import { sum } from "../common/arrays";
import { Random } from "../common/random";
import type { Steps } from "../common/steps";
import { SAMPLE } from "../common/tuning";
import { parseProblem } from "../input";
import type { Problem } from "../model/problem";
import { Core } from "../wasm/core";
import { doubles, type Frame, lifted, liftedCenter, type Rows, type State } from "./rows";
import { SPARE_OUTLIERS } from "./tuning";

/** As options. */
export interface Limits {
  readonly k: number;
  readonly size: { readonly min: Float64Array; readonly max: Float64Array };
  readonly outliers: number;
}

/** The outliers that the sizes leave room for. */
export const mostOutliers = ({ n, outliers, sizeMin }: Problem): number => Math.min(outliers, n - sum(sizeMin));

/**
 * The limits for `size` rows, each of which stands for 1 / `rate` points. Where the counts of all points are known, and
 * those of the rows under the same labels, only the difference is scaled. `null` if at a rate of 1 the rows are too few.
 */
export function limitsFor(
  whole: Problem,
  size: number,
  rate: number,
  all = doubles(whole.k + 1),
  own = doubles(whole.k + 1),
): Limits | null {
  const { k } = whole;
  const scaled = (limit: number, j: number): number => own[j] + (limit - all[j]) * rate;
  let min = Float64Array.from(whole.sizeMin, (least, j) => Math.max(0, Math.floor(scaled(least, j))));
  let max = Float64Array.from(whole.sizeMax, (most, j) => Math.min(size, Math.ceil(scaled(most, j))));
  const most = mostOutliers(whole);
  let outliers = Math.ceil(scaled(most, k));
  if (rate === 1) {
    const fits = outliers >= 0 && sum(min) <= size && max.every((room, j) => room >= min[j]);
    return fits ? { k, size: { min, max }, outliers } : null;
  }
  const deviation = Math.sqrt(Math.abs(most - all[k]) * rate * (1 - rate));
  const spare = most > 0 ? Math.ceil(SPARE_OUTLIERS.deviations * deviation) + SPARE_OUTLIERS.points : 0;
  outliers = Math.min(size, Math.max(0, outliers) + spare);
  const share = (size - outliers) / sum(min);
  if (share < 1) min = min.map((least) => Math.floor(least * share));
  max = max.map((room, j) => Math.max(room, min[j]));
  return { k, size: { min, max }, outliers };
}

/** Labels from 0 to k, and the prices that explain them. */
export interface Balanced {
  readonly labels: Int32Array;
  readonly prices: Float64Array;
}

/** Some rows in the kernels' memory, to be labelled for one set of centers after another. */
export class Balancer {
  private constructor(
    private readonly workspace: Workspace,
    private readonly frame: Frame,
    private readonly outlierPrice: number,
  ) {}

  /** Without prices to start from, they come from ever larger samples. Close it when done. */
  static *open(
    rows: Rows,
    limits: Limits,
    frame: Frame,
    start: Partial<State> & Pick<State, "centers">,
  ): Steps<Balancer> {
    const problem = parseProblem(lifted(rows, frame), limits);
    const counts = start.prices ? [problem.n] : levelCounts(problem, SAMPLE.leastForPrices);
    const workspace = yield* Workspace.open(Core.open(), problem, new Random(0), counts);
    const balancer = new Balancer(workspace, frame, start.prices?.[frame.k] ?? Infinity);
    balancer.place(start.centers);
    if (start.prices && !workspace.plain) workspace.band.prices.view.set(start.prices);
    yield* workspace.assigner.adopt();
    for (const count of counts.slice(1)) {
      if (!workspace.plain) yield* workspace.assigner.solve();
      yield* workspace.enter(count);
    }
    return balancer;
  }

  *solve(centers: Float64Array): Steps<Balanced> {
    const { space, band, assigner } = this.workspace;
    const { k } = this.frame;
    this.place(centers);
    yield* assigner.solve();
    const prices = band.prices.view.slice(0, k + 1);
    // Other points may be outliers, although none of these rows may.
    if (prices[k] === Infinity) prices[k] = this.outlierPrice;
    return { labels: space.userLabels(band.labels).map((label) => (label < 0 ? k : label)), prices };
  }

  close(): void {
    this.workspace.space.core.close();
  }

  private place(centers: Float64Array): void {
    for (let j = 0; j < this.frame.k; j++) this.workspace.space.place(j, liftedCenter(centers, j, this.frame));
  }
}

/** Labels some rows once. */
export function* balance(
  rows: Rows,
  limits: Limits,
  frame: Frame,
  start: Partial<State> & Pick<State, "centers">,
): Steps<Balanced> {
  const balancer = yield* Balancer.open(rows, limits, frame, start);
  const balanced = yield* balancer.solve(start.centers);
  balancer.close();
  return balanced;
}
