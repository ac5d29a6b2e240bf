// From centers to labels for all points. A pass labels every point by cost plus price, and brings back sums and the
// border. The caller mends the counts on the border, and moves the centers within it.
//
// Where more points are out of place than a border could mend, it takes only a random share of them, its `rate`. Such a
// pass gives better prices and centers, but no labels.
import { movesRoughly } from "../assign";
import { sum } from "../common/arrays";
import type { Clock } from "../common/clock";
import { Random } from "../common/random";
import type { Steps } from "../common/steps";
import type { Problem } from "../model/problem";
import { balance, type Limits, limitsFor } from "./balance";
import { Border, type Listed, planStrata } from "./border";
import { Mending, type Pass } from "./mending";
import type { Host, Reader } from "./reader";
import { countsOf, doubles, type Frame, type Rows, type State } from "./rows";
import { type Scan, scan } from "./scan";
import { Sums } from "./sums";
import { farPoints, type Labels, labelsFor, type Plan } from "./task";
import { DESCENT, FAR, PASSES, ROUGH_TOLERANCE, STRATA, STRAYS, TIE_BREAK, TIES } from "./tuning";

/** What the passes work on. */
export interface Run {
  /** Its geometry is a stand-in. */
  readonly whole: Problem;
  readonly reader: Reader;
  readonly host: Host;
  readonly sample: Rows;
  readonly borderSize: number;
}

/** Labels from 0 to k that keep every limit. */
export interface Found {
  readonly centers: Float64Array;
  readonly labels: Labels;
  readonly cost: number;
  readonly converged: boolean;
  /** The costliest of the served points, with their negated costs as gaps. */
  readonly far: Listed;
}

/** With what only its result needs. */
interface WholePass extends Pass {
  readonly far: Listed;
  readonly labels: Labels | null;
}

/** What decides whether a pass is the last. */
interface Ending {
  /** Whether its border holds every point that could move. */
  readonly complete: boolean;
  readonly mayMove: boolean;
  /** The share of the cost that a move has to gain. */
  readonly tolerance: number;
  /** Whether another pass would end after the time limit. */
  late(): boolean;
}

const tieBreakCosting = (most: number): number => 2 ** Math.floor(Math.log2(most) / 2);

export class Passes {
  private readonly random: Random;
  /** The share of all points that the sample holds. */
  private readonly share: number;
  private readonly limited: boolean;
  private frame: Frame;
  private farCost = Infinity;
  private best: Found | null = null;

  /** The first `locked` centers stay. With `optional`, there is a result already, so these passes may end without one. */
  constructor(
    private readonly run: Run,
    private readonly locked: number,
    private readonly clock: Clock,
    private readonly optional: boolean,
  ) {
    const { whole, reader, sample } = run;
    this.random = new Random(whole.seed);
    this.share = sample.indices.length / whole.n;
    this.limited = whole.outliers > 0 || !whole.traits.nearestIsBest;
    this.frame = { k: whole.k, dimensions: reader.dimensions, cosine: whole.geometry.metric === "cosine", tieBreak: 0 };
  }

  async from(centers: Float64Array): Promise<Found | null> {
    const { clock, locked } = this;
    const { whole, host, sample } = this.run;
    const { n, k, effort } = whole;
    const tolerance = effort === "fast" && movesRoughly(whole) ? ROUGH_TOLERANCE : DESCENT[effort].tolerance;
    let state = await host.run(this.begin(centers));
    let seen = await host.run(scan(sample, state, this.frame));
    let misplaced = this.limited ? Math.sqrt((k * n) / this.share) : 0;
    let size = this.run.borderSize;
    for (let index = 0, moves = 0, still = 0; ; index++) {
      if (this.limited && this.lengthenTieBreak(seen, state)) {
        state = await host.run(this.priced(state.centers));
        seen = await host.run(scan(sample, state, this.frame));
      }
      const started = performance.now();
      const rate = Math.min(1, size / Math.min(n, STRATA.cover * misplaced));
      const strata = planStrata(seen, state.prices, size < n ? size : 2 * n * sample.indices.length, this.share / rate);
      const plan = {
        centers: state.centers,
        prices: state.prices,
        frame: this.frame,
        strata,
        rate,
        salt: this.random.bits(),
        farCost: this.farCost,
        rare: this.rare(seen),
      };
      const pass = await this.pass(plan, clock.part(1 - 0.6 ** index, 1 - 0.6 ** (index + 1)));
      if (!pass) return this.best;

      const end = {
        complete: size >= n,
        mayMove: locked < k && moves < DESCENT[effort].passes,
        tolerance: index === 0 ? PASSES.firstTolerance : tolerance,
        late: () => clock.lacks(performance.now() - started),
      };
      const mending = new Mending(whole, pass, sample, seen);
      const mended = await host.run(mending.begin());
      if (mended && rate === 1 && (await host.run(this.keep(pass, mending, end)))) return this.best;

      const allowed = this.limited ? STRAYS.allowed * size : Infinity;
      await host.run(mending.widen(allowed));
      const moved = end.mayMove && !end.late() && (await host.run(mending.descend(locked, end.tolerance)));
      if (moved) await host.run(mending.widen(allowed));
      mending.close();
      ({ state, seen } = mending);
      if (this.limited) misplaced = mending.misplaced;
      if (moved) moves++;
      else if (++still >= PASSES.mostStill && this.best) return this.best;
      else if (still >= PASSES.patience && !(this.best && size >= PASSES.mostGrowth * this.run.borderSize)) size *= 2;
    }
  }

  /** Chooses the scale on which ties are broken, and finds prices on the sample. */
  private *begin(centers: Float64Array): Steps<State> {
    const { whole, sample } = this.run;
    const count = sample.indices.length;
    const prices = doubles(whole.k + 1).fill(Infinity, whole.k);
    const { values, gaps } = yield* scan(sample, { centers, prices }, this.frame);
    values.sort();
    const served = Math.max(1, count - (limitsFor(whole, count, this.share) as Limits).outliers);
    this.farCost = (FAR.cost * sum(values.subarray(0, served))) / served;
    if (!this.limited) return { centers, prices };

    // Where most points lie on a center, but for rounding, the distances between centers give the scale.
    const apart = gaps.filter((gap) => gap > 0 && gap < Infinity).sort();
    const typical = Math.max(values[count >> 1], TIE_BREAK * (apart[apart.length >> 1] ?? 0)) || values[count - 1] || 1;
    this.frame = { ...this.frame, tieBreak: tieBreakCosting(TIE_BREAK * typical) };
    return yield* this.priced(centers);
  }

  /** Finds prices on the sample. */
  private *priced(centers: Float64Array): Steps<State> {
    const { whole, sample } = this.run;
    const limits = limitsFor(whole, sample.indices.length, this.share) as Limits;
    return { centers, prices: (yield* balance(sample, limits, this.frame, { centers })).prices };
  }

  /** Where several centers share a heap, costs say nothing of how large prices get. Returns whether it was too short. */
  private lengthenTieBreak({ labels, values, gaps }: Scan, { prices }: State): boolean {
    const { k } = this.frame;
    let [ties, largest] = [0, 0];
    for (let i = 0; i < labels.length; i++) {
      const size = Math.abs(values[i]) + Math.abs(prices[labels[i]]);
      if (gaps[i] > TIES.within * size) continue;
      ties++;
      largest = Math.max(largest, size);
    }
    const tieBreak = tieBreakCosting(TIES.priceShare * k * largest);
    if (ties <= Math.max(TIES.perCluster * k, TIES.share * labels.length) || tieBreak <= this.frame.tieBreak)
      return false;
    this.frame = { ...this.frame, tieBreak };
    return true;
  }

  /** The clusters that rest on so few rows of the sample that it may have overrated them. */
  private rare({ labels }: Scan): Uint8Array {
    const { k } = this.frame;
    const few = Math.min(FAR.rareRows, (FAR.rareShare * labels.length) / k);
    return Uint8Array.from(countsOf(labels, k), (count, j) => Number(j < k && count < few));
  }

  /** `null` if the time ran out, and there is a result. */
  private async pass(plan: Plan, clock: Clock): Promise<WholePass | null> {
    const { whole, reader, host } = this.run;
    const settled = new Sums(plan.centers, plan.frame);
    const [near, far] = [new Border(plan.strata, reader.dimensions, settled), farPoints(plan)];
    const labels = plan.rate < 1 ? null : labelsFor(whole.k, whole.n);
    const whollyRead = await reader.scan(
      plan,
      (output, first, share) => {
        settled.merge(output.settled);
        near.add(output.border);
        far.add(output.far);
        if (output.labels) labels?.set(output.labels, first);
        clock.report(share);
      },
      () => (this.optional || this.best !== null) && clock.expired,
    );
    if (!whollyRead) return null;
    const border = near.close();
    const all = await host.run(settled.plus(border.values, border.labels));
    return { plan, border, cutoffs: near.cutoffs, far: far.close(), labels, settled, all };
  }

  /** Keeps the labels of a pass at a rate of 1, if they are the best so far. Returns whether they end the passes. */
  private *keep(pass: WholePass, mending: Mending, end: Ending): Steps<boolean> {
    const { plan, settled, border, far } = pass;
    const sums = yield* settled.plus(border.values, mending.state.labels);
    const rounding = TIE_BREAK * this.run.whole.n * plan.frame.tieBreak ** 2;
    const optimal = end.complete || mending.regret <= PASSES.regret * sums.cost + rounding;
    const converged = sums.means(plan.centers, this.locked).gain <= end.tolerance * sums.cost;
    const last = (optimal && (converged || !end.mayMove)) || end.late();
    const mended = last ? yield* mending.lastLabels() : mending.state.labels;
    const { cost } = last ? yield* settled.plus(border.values, mended) : sums;
    if (!this.best || cost <= this.best.cost) {
      const labels = pass.labels as Labels;
      for (let i = 0; i < mended.length; i++) labels[border.indices[i]] = mended[i];
      this.best = { centers: plan.centers, labels, cost, converged, far };
    }
    this.clock.report(0, this.best.cost);
    return last;
  }
}
