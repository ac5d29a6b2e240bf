// Chooses the regions of a round. They share no cluster, so they can be visited in any order, or at once.
import { sum } from "../common/arrays";
import { Random } from "../common/random";
import type { Steps } from "../common/steps";
import { REGIONS, SPLITTING, type Tactic, TACTICS } from "../common/tuning";
import { allRows, clusterKinds } from "../model/compile";
import type { Problem } from "../model/problem";
import { coefficientOf, limitAt, type LinearRow } from "../model/rows";
import { exceeds } from "../model/tolerance";
import { canAnneal } from "../wasm/region-annealer";
import type { Partition } from "./partition";
import type { Region } from "./region";
import { type Account, accountFor, Tactics } from "./tactics";
import type { Visit } from "./visit";

const STREAM = 0x7e9;

export interface Plan {
  readonly visit: Visit;
  readonly account: Account;
  /** The clusters as they stand, and what they cost. */
  readonly chosen: readonly number[];
  readonly cost: number;
  /** Whether the visit makes an offer, and the cluster that it does without, or -1. */
  readonly offers: boolean;
  readonly closed: number;
  /** The work that it is likely to take. */
  readonly expected: number;
}

export class Planner {
  readonly tactics: Tactics;
  /** For each cluster, about how often it has been visited since it changed. */
  private readonly visits: Float64Array;
  private readonly random: Random;
  private readonly rows: readonly LinearRow[];
  /** Whether a cluster's center is free and none of its points is pinned, so that it may be closed. */
  private readonly closable: boolean[];
  /** Of the round being planned. */
  private readonly busy: Uint8Array;
  /** Clusters that are empty, or so small that their points could be outliers instead. */
  private spare: number[] = [];
  /** For a cluster, the last version that was to be split. */
  private readonly tried: number[] = [];

  constructor(
    private readonly problem: Problem,
    private readonly partition: Partition,
  ) {
    const { k, seed, fixed, outliers, traits, sizeMin, sizeMax } = problem;
    this.random = new Random(seed, STREAM);
    this.rows = allRows(problem);
    this.visits = new Float64Array(k);
    this.busy = new Uint8Array(k);
    const withPins = new Set(problem.pinned);
    this.closable = Array.from({ length: k }, (_, j) => j >= fixed.length && !withPins.has(j));
    const kinds = new Set(clusterKinds(problem).filter((_, j) => this.closable[j]));
    const alike = traits.clustersInterchangeable && kinds.size === 1;
    const any = this.closable.indexOf(true);
    const applies = { near: true, trade: alike && sizeMin[any] < sizeMax[any], apart: !alike || outliers > 0 };
    const solvable = (tactic: Tactic): boolean =>
      tactic.solver === "search" ||
      canAnneal(problem, (this.sizeOf(tactic) * problem.n) / k, tactic.solver === "cycles");
    this.tactics = new Tactics(TACTICS.filter((tactic) => applies[tactic.shape] && solvable(tactic)));
  }

  /** Plans up to about so much work, on costly clusters first unless `evenly`. `bestGain` is what a further center gains. */
  *round(work: number, bestGain: number, evenly: boolean): Steps<Plan[]> {
    const { partition, problem, random, visits, tactics } = this;
    const { costs, members } = partition;
    const all = [...costs.keys()];
    // Costly clusters have most to gain, small ones are quick to visit, and those that have just changed may again.
    const urgencies = (evenly ? costs.map(Math.sign) : costs).map(
      (cost, j) => (cost * (0.5 + random.fraction())) / (1 + visits[j]) ** 2 / Math.sqrt(members[j].length + 1),
    );
    const seeds = all.filter((j) => members[j].length > 0).sort((a, b) => urgencies[b] - urgencies[a]);
    this.busy.fill(0);
    const few = Math.min(problem.outliers, (REGIONS.spareSize * problem.n) / problem.k);
    this.spare = random.shuffle(all.slice(problem.fixed.length).filter((j) => members[j].length <= few));
    const plans: Plan[] = [];
    for (const seed of seeds.slice(0, Math.ceil(REGIONS.seedShare * problem.k))) {
      if (work <= 0) break;
      const account = tactics.next();
      const chosen = this.busy[seed] ? null : this.choose(seed, account.tactic);
      const plan = chosen && this.plan(chosen, account, bestGain);
      if (!plan) continue;
      plans.push(plan);
      plan.account.planned += plan.expected;
      work -= plan.expected;
      yield;
    }
    return plans;
  }

  /** Pairs the empty clusters with the costliest of those that have not been tried as they now are. */
  *splits(): Steps<Plan[]> {
    const { costs, members, versions } = this.partition;
    const all = [...costs.keys()];
    const empty = all.slice(this.problem.fixed.length).filter((j) => members[j].length === 0);
    const untried = all.filter((j) => costs[j] > 0 && this.tried[j] !== versions[j]);
    const plans: Plan[] = [];
    for (const j of untried.sort((a, b) => costs[b] - costs[a])) {
      if (plans.length === empty.length) break;
      this.tried[j] = versions[j];
      const plan = this.plan([j, empty[plans.length]], accountFor(SPLITTING), 0);
      if (plan) plans.push(plan);
      yield;
    }
    return plans;
  }

  /** Takes note of clusters that have changed. */
  revisit(clusters: readonly number[]): void {
    for (const j of clusters) this.visits[j] *= REGIONS.visitsKept;
  }

  private sizeOf({ clusters, points }: Tactic): number {
    return Math.max(clusters, (points * this.problem.k) / this.problem.n);
  }

  /** The clusters of a region, which are then busy; `null` if too many of them are already. */
  private choose(seed: number, tactic: Tactic): number[] | null {
    const { problem, random, busy, visits } = this;
    const count = Math.round(this.sizeOf(tactic) * (1 + REGIONS.sizeSpread * (2 * random.fraction() - 1)));
    const chosen = this.around(seed, count);
    if (chosen.length < REGIONS.leastFree * Math.min(count, problem.k)) return null;
    for (const [rank, j] of chosen.entries()) {
      busy[j] = 1;
      visits[j] += (1 - rank / chosen.length) * Math.min(1, REGIONS.covered / count);
    }
    // A spare cluster may be near nothing, and of use anywhere.
    const further =
      tactic.shape === "apart" ? this.farClusters(count) : tactic.shape === "near" ? this.spare.splice(0, 1) : [];
    for (const j of further.filter((each) => !busy[each])) {
      busy[j] = 1;
      chosen.push(j);
    }
    // A region needs a point for each cluster, so it leaves out the empty ones that are too many.
    const { members } = this.partition;
    let room = sum(chosen.map((j) => members[j].length - Math.sign(members[j].length)));
    return chosen.filter((j) => members[j].length > 0 || room-- > 0);
  }

  private plan(chosen: number[], account: Account, bestGain: number): Plan | null {
    const { partition, problem, random } = this;
    const { shape, solver, work: perPoint } = account.tactic;
    const cost = sum(chosen.map((j) => partition.costs[j]));
    const free = chosen.filter((j) => this.closable[j]);
    const closing = shape === "trade" && bestGain > 0 && free.length > 0 && chosen.length > 1 && random.below(2) === 0;
    const closed = closing ? free[random.below(Math.min(free.length, REGIONS.closable))] : -1;
    const opened = shape === "trade" && !closing ? this.outside(chosen) : -1;
    const region = partition.region(chosen, closed, opened);
    const work = perPoint * (region.points.length + REGIONS.pointsBesides);
    if (!this.mayHold(region) || (shape === "trade" && closed < 0 && opened < 0)) {
      account.work += REGIONS.overhead.fixed;
      return null;
    }
    const cutoff = closing ? cost + REGIONS.lossOverGain * bestGain : cost * (1 - REGIONS.leastGain);
    // Clusters differ in size, so a region may be far larger than its tactic expects.
    const suited =
      solver === "splitting" ||
      canAnneal(problem, region.points.length / (1 + REGIONS.sizeSpread) / 2, solver === "cycles");
    const visit = { region, solver: suited ? solver : "search", cutoff, work, seed: random.bits() } as const;
    const expected = account.visits > 0 ? account.work / account.visits : work;
    return { visit, account, chosen, cost, offers: shape === "trade", closed, expected };
  }

  /** The seed, and those of the nearest clusters that are not busy. */
  private around(seed: number, count: number): number[] {
    const { partition, random, busy } = this;
    const members = partition.members[seed];
    // Rules can draw a cluster's points from far away, and its neighbors are then also those of the points.
    const near = partition.near(count, members[random.below(members.length)], random.below(2) ? seed : undefined);
    return [seed, ...near.filter((j) => j !== seed && !busy[j])];
  }

  /** Some clusters elsewhere, to share a budget with: half of the time around an outlier. */
  private farClusters(count: number): number[] {
    const { partition, problem, random } = this;
    const anywhere = random.below(problem.n);
    const outlier = problem.outliers > 0 && random.below(2) === 0 ? partition.labels.indexOf(-1, anywhere) : -1;
    return partition.near(count, outlier < 0 ? anywhere : outlier);
  }

  /** A free cluster to stand for the one that a trade will bring, or -1. */
  private outside(chosen: readonly number[]): number {
    return this.closable.findLastIndex((closable, j) => closable && !chosen.includes(j));
  }

  /** False if the totals of a row show that the clusters cannot hold the points that are served. */
  private mayHold({ clusters, points, labels, sites }: Region): boolean {
    if (clusters.length > Math.min(points.length, sites?.length ?? Infinity)) return false;
    return this.rows.every((row) => {
      let total = 0;
      for (let at = 0; at < points.length; at++)
        if (labels[at] !== -1) total += coefficientOf(row, this.problem.classes, points[at]);
      const [least, most] = [row.lower, row.upper].map((limit) => sum(clusters.map((j) => limitAt(limit, j))));
      return !exceeds(total, most) && !exceeds(least, total);
    });
  }
}
