// Centers on candidates where no rule ties the points together: every pair is read once, and only the near ones again.
import { reachOf } from "../model/tolerance";
import type { Clock } from "../common/clock";
import { costOf } from "../model/cost";
import type { Problem, Solution } from "../model/problem";
import { Random } from "../common/random";
import type { Steps } from "../common/steps";
import type { Effort } from "../common/types";
import { Annealer } from "../wasm/annealer";
import { Core } from "../wasm/core";
import { WORK_PER_PAUSE } from "../wasm/pieces";
import { Space } from "../wasm/space";
import type { SearchResult } from "./start";

const FEWEST_PAIRS = 1e5;
/** The lists hold about twice a cluster's share of the pairs. Ties can make them longer, up to the second limit. */
const PAIRS_PER_CLUSTER = 1.3e7;
const MOST_ENTRIES = 4e7;
/** An entry has 22 bits for its point. */
const MOST_POINTS = 4e6;
/** The first centers come from so many points for each, so that the others can be listed near good centers only. */
const SAMPLE_PER_CLUSTER = 50;
/** With outliers, whose prices change as the centers move, a descent need not end by itself. */
const MOST_SWEEPS = 50;

/** Coolings that follow one without a gain start hotter. */
const REHEATING = [1, 1, 3, 10];

interface Plan {
  /** The work that measuring all pairs may take. A matrix has been read in full already, so it has no limit. */
  readonly listing: number;
  /** The work of annealing: so much, and so much more for each pair. */
  readonly fixed: number;
  readonly perPair: number;
  /** The sweeps of one cooling for each cluster, and how many coolings in a row may bring no gain. */
  readonly sweeps: number;
  readonly patience: number;
}

const PLANS: Record<Effort, Plan> = {
  fast: { listing: 4e8, fixed: 5e6, perPair: 1.5, sweeps: 1.5, patience: 8 },
  standard: { listing: 2e9, fixed: 2e8, perPair: 12, sweeps: 4, patience: 12 },
  thorough: { listing: 8e9, fixed: 8e8, perPair: 40, sweeps: 10, patience: 20 },
};

function suits(problem: Problem): boolean {
  const { n, k, geometry, fixed, outliers, traits, matroid, effort } = problem;
  const { candidateCount, matrix, norm, points } = geometry;
  const pairs = n * candidateCount;
  const free = traits.nearestIsBest && !matroid;
  const listing = pairs * (matrix ? 2 : 5 + 0.3 * (points?.dimensions ?? 0));
  // Nothing comes of a listing that is cut short.
  const timely = listing < problem.timeLimit * 2.5e5;
  const readable = timely && (matrix !== null || (norm !== null && listing <= PLANS[effort].listing));
  const sized = pairs > FEWEST_PAIRS && pairs / k <= PAIRS_PER_CLUSTER && n <= MOST_POINTS;
  return free && readable && sized && k > Math.max(1, fixed.length) && k < candidateCount && outliers < n / 2;
}

class Annealing {
  private readonly annealer: Annealer;
  private pause = 0;
  private best: { cost: number; sites: number[] } | null = null;

  constructor(
    private readonly space: Space,
    private readonly problem: Problem,
    random: Random,
    private readonly clock: Clock,
  ) {
    this.annealer = new Annealer(space, problem, random);
  }

  /** `null` if the lists outgrow their memory, or take over half of the time, or no feasible centers are found. */
  *run(): Steps<SearchResult | null> {
    const { space, annealer, problem } = this;
    const { n, k, effort } = problem;
    const sample = Math.min(n, SAMPLE_PER_CLUSTER * k);
    const wanted = (2.5 * space.siteCount) / k + 4;
    const listing = this.clock.part(0, 0, 0.5);
    if (!(yield* this.list(0, sample, wanted, 0, listing))) return null;
    if (sample < n && !(yield* this.list(sample, n, Math.min(200, wanted), 0.6, listing))) return null;
    // With many clusters, a swap has to pay for moving the neighbors too.
    const heat = Math.min(0.3, Math.max(0.1, 0.03 * Math.sqrt(k))) * annealer.typicalSlack;
    // Every effort begins as the fast one does, so that none can do worse.
    let converged = yield* this.improve(PLANS.fast, heat, effort === "fast" ? 0.9 : 0.1);
    if (effort !== "fast") converged = yield* this.improve(PLANS[effort], heat, 0.9);
    const solution = annealer.entries > MOST_ENTRIES ? null : yield* this.solution();
    return solution && { solution, exact: true, converged };
  }

  private get halted(): boolean {
    return this.annealer.entries > MOST_ENTRIES || this.clock.expired;
  }

  private get due(): boolean {
    const { work } = this.space;
    if (work < this.pause) return false;
    this.pause = work + WORK_PER_PAUSE;
    return true;
  }

  /** Takes in more points, and roughly fits the centers to them. Returns false if it had to give up. */
  private *list(from: number, to: number, wanted: number, share: number, clock: Clock): Steps<boolean> {
    for (let i = from; i < to; i++) {
      if (this.halted || clock.expired) return false;
      this.annealer.widen(i, wanted, share);
      if (this.due) yield;
    }
    this.space.narrow(to);
    for (let round = 0; round < 2; round++) yield* this.sweep(0, Infinity);
    return true;
  }

  /** Cools again and again, and ends on the best centers, which no swap improves. Says if it ran out of ideas. */
  private *improve({ fixed, perPair, sweeps, patience }: Plan, heat: number, progress: number): Steps<boolean> {
    const { space, clock } = this;
    const allowance = fixed + perPair * space.count * space.siteCount;
    const stop = space.work + allowance;
    let failures = 0;
    // A cooling that is cut very short is no use.
    while (space.work < stop - allowance / 8 && failures < patience && !this.halted) {
      const [from, timed] = [space.work, clock.part(0, 1, 0.7)];
      const hottest = heat * REHEATING[failures % REHEATING.length];
      for (let sweep = 1, done = 0; done < 1 && !timed.expired; sweep++) {
        yield* this.sweep(hottest * (1 - done), hottest);
        done = Math.max(sweep / (10 + sweeps * space.k), (space.work - from) / (stop - from));
      }
      failures = (yield* this.quench(heat)) ? 0 : failures + 1;
      const cost = this.best && this.best.cost < space.penalty ? this.best.cost : Infinity;
      clock.report(progress * (1 - (stop - space.work) / allowance), cost);
    }
    this.restoreBest();
    yield* this.quench(Infinity);
    this.restoreBest();
    return failures >= patience;
  }

  private restoreBest(): void {
    if (this.best) this.annealer.restore(this.best.sites);
  }

  /** Goes down to a local optimum, and says if that is the best yet. */
  private *quench(drift: number): Steps<boolean> {
    const { annealer, best } = this;
    for (let sweep = 0; sweep < MOST_SWEEPS && (yield* this.sweep(0, drift)); sweep++);
    // While a point is capped, the cost is not known.
    if (this.halted) return false;
    const cost = annealer.audit();
    if (best && cost >= best.cost) return false;
    this.best = { cost, sites: [...annealer.sites.view] };
    return true;
  }

  /** Offers each site that is due a swap, then lists the points that have lost all centers. Says if anything changed. */
  private *sweep(temperature: number, drift: number): Steps<boolean> {
    const { space, annealer } = this;
    const piece = Math.ceil((WORK_PER_PAUSE * space.siteCount) / (10 * annealer.entries + space.siteCount * space.k));
    let changes = 0;
    annealer.audit();
    for (let from = 0; from < space.siteCount && !this.halted; from += piece) {
      changes += annealer.sweep(from, Math.min(space.siteCount, from + piece), temperature, drift);
      if (this.due) yield;
    }
    for (let i = annealer.nextCapped(0); i < space.count && !this.halted; i = annealer.nextCapped(i + 1), changes++) {
      annealer.widen(i, 0, 1);
      if (this.due) yield;
    }
    return changes > 0;
  }

  /** `null` if too many points are out of reach. */
  private *solution(): Steps<Solution | null> {
    const { space, annealer, problem } = this;
    const { n, geometry, outliers, weights, z, maxRadius } = problem;
    const centers = [...annealer.sites.view];
    const labels = new Int32Array(n);
    const costs = new Float64Array(n);
    for (let i = 0; i < n; i++) {
      const user = space.order.view[i];
      const known = annealer.nearest(i);
      let least = Infinity;
      for (const j of known < 0 ? centers.keys() : [known]) {
        const distance = geometry.distance(user, centers[j]);
        if (distance < least) [least, labels[user]] = [distance, j];
      }
      const reached = least <= reachOf(maxRadius);
      costs[user] = reached ? (weights?.[user] ?? 1) * least * (z === 2 ? least : 1) : Number.MAX_VALUE;
      space.spend(known < 0 ? 50 * centers.length : 200);
      if (this.due) yield;
    }
    const least = outliers > 0 ? costs.slice().sort()[n - outliers] : Infinity;
    const dearest = [...costs.keys()]
      .filter((i) => costs[i] >= least && costs[i] > 0)
      .sort((a, b) => costs[b] - costs[a]);
    for (const i of dearest.slice(0, outliers)) labels[i] = -1;
    const stranded = costs.some((cost, i) => cost === Number.MAX_VALUE && labels[i] >= 0);
    return stranded ? null : { centers, labels, cost: costOf(problem, centers, labels) };
  }
}

/** `null` where the problem is not of this kind, or annealing fails on it. */
export function* anneal(problem: Problem, index: number, clock: Clock): Steps<SearchResult | null> {
  if (!suits(problem)) return null;
  const random = new Random(problem.seed, index);
  return yield* Core.use(function* (core) {
    const space = new Space(core, problem);
    yield* space.load(random.bits(), []);
    return yield* new Annealing(space, index === 0 ? problem : { ...problem, initial: [] }, random, clock).run();
  });
}
