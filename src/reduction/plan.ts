// The driver: Algorithm 1 of Jaiswal and Kumar, "Clustering What Matters in Constrained Settings".
import { type Certificate, lowerBound } from "../bounds";
import type { Clock } from "../common/clock";
import { costOf, cutoffFor, leftOut } from "../model/cost";
import { violations } from "../rules";
import { lowest, membersOf } from "../model/rows";
import { exceeds } from "../model/tolerance";
import { plural } from "../common/words";
import { ClusterError } from "../common/errors";
import type { Problem, Solution } from "../model/problem";
import { show } from "../common/read";
import { resultOf } from "../api/result";
import { fillEmptyClusters } from "../search/fill";
import type { Preparation } from "./method";
import { assignedToInitial } from "../stages";
import { beats } from "../stages/initial";
import { forBounds } from "../stages/outlier-prices";
import type { Steps } from "../common/steps";
import { REDUCTION } from "../common/tuning";
import type { Effort } from "../common/types";
import { Core } from "../wasm/core";
import type { Batch, BatchOutcome } from "./batch";
import { SAMPLE_FAILURE } from "./far";
import { bestGuarantee, type Guarantee, isMetric, withListBound } from "./guarantee";
import type { OutlierSets } from "./sets";
import type { Settings } from "./settings";
import { Sieve } from "./sieve";
import { findSets } from "./stream";
import type { ReduceResult } from "./types";
import { warmStart } from "./warm";

const BATCH_SIZE = 32;
/** Without `maxInstances`, a run ends after this much work. */
const DEFAULT_WORK: Record<Effort, number> = { fast: 1.5e8, standard: 1.2e9, thorough: 1.2e10 };
/** Guesses that gave nothing new, for each instance that is allowed. */
const IDLE_GUESSES = 1000;
const DEFAULT_IDLE_GUESSES = 200_000;
/** A solver's own tolerance may put its cost this share above what its factor allows. */
const PLUGIN_PRECISION = 1e-6;

/** What is known of a run before its first instance. */
interface Groundwork {
  readonly sets: OutlierSets;
  /** Whether the far threshold rests on a true lower bound. */
  readonly proven: boolean;
  readonly core: Core;
  readonly sieve: Sieve;
  /** On the optimum; left out if none was sought. */
  readonly bound?: number | null;
}

/**
 * One run. Take batches from `nextBatch`, as far ahead as you like, solve them anywhere with `solveBatch`, and `merge`
 * the outcomes in the order of the batches until it returns false.
 */
export class Reduction {
  private best: Solution | null;
  private readonly cutoff: number;
  /** For the guesses and instances. */
  private readonly clock: Clock;
  /** The first set of the next batch, taken early to learn whether there is one. */
  private next: Int32Array | null = null;
  private ended = false;
  private idle = 0;
  private issued = 0;
  private instances = 0;
  private work = 0;
  private proven = true;
  private stopped = false;

  private constructor(
    private readonly settings: Settings,
    /** With the number of clusters settled. */
    readonly problem: Problem,
    readonly preparation: Preparation,
    private readonly groundwork: Groundwork,
    private readonly callClock: Clock,
  ) {
    const boundsLast = problem.bound && groundwork.bound === undefined;
    this.clock = callClock.part(0.2, 1, boundsLast ? REDUCTION.timeBeforeLastBound : 1);
    // The built-in solvers go on from the warm solution. It may break a plug-in's own rules, unless it has no points.
    this.best = settings.builtIn || preparation.warm?.labels.every((label) => label < 0) ? preparation.warm : null;
    this.cutoff = this.best?.cost ?? Infinity;
  }

  static *plan(settings: Settings, clock: Clock): Steps<Reduction> {
    const { method, epsilon, builtIn } = settings;
    const { problem, warm: searched } = yield* warmStart(settings.problem, builtIn, clock.part(0, 0.2, 0.6));
    const known = builtIn ? yield* assignedToInitial(problem, clock) : null;
    const warm = known && beats(problem, known, searched) ? known : searched;
    const core = Core.open();
    const bounding = warm && problem.outliers > 0 && !clock.expired;
    const boundClock = clock.part(0.2, 0.2, REDUCTION.timeForBound);
    const certificates: Certificate[] = [];
    const keep = (certificate: Certificate): unknown => certificates.push(certificate);
    let bound = bounding ? yield* lowerBound(forBounds(problem, warm), warm.cost, boundClock, keep) : undefined;
    const outOfTime = (found: Solution): Reduction => {
      const preparation = { warm: found, factor: null, failureProbability: 0 };
      const groundwork = { sets: stalled(), proven: false, core, sieve: new Sieve(null, null, null), bound };
      const reduction = new Reduction(settings, problem, preparation, groundwork, clock);
      reduction.next = Int32Array.from(leftOut(found));
      return reduction;
    };
    if (warm && clock.expired) return outOfTime(warm);
    const preparing = method.prepare(problem, warm, epsilon, clock);
    const preparation = yield* warm ? clock.within(preparing) : preparing;
    if (!preparation) return outOfTime(warm as Solution);
    if (bound !== undefined) bound = withListBound(bound, problem, preparation);
    const [highest] = certificates.sort((a, b) => b.value - a.value);
    const sieve = new Sieve(bound ?? null, preparation.certificate ?? highest ?? null, warm);
    const prove = preparation.factor !== null && problem.traits.pointsInterchangeable;
    const guide = { warm, bound: bound ?? 0, prove, sieve };
    const stream = yield* findSets({ ...settings, problem }, guide, core, clock.part(0.2, 0.2, 0.5));
    const reduction = new Reduction(settings, problem, preparation, { ...stream, core, sieve, bound }, clock);
    yield* reduction.advance();
    // The first guess is always solved. Batches may be taken ahead, so those of built-in solvers have one cost to beat.
    sieve.beat(reduction.cutoff);
    return reduction;
  }

  /** `null` once there are no more, or no more are allowed. */
  *nextBatch(): Steps<Batch | null> {
    const { builtIn, maxInstances } = this.settings;
    if (this.next && this.best && this.clock.expired) return null;
    // A plug-in's last answer came after this set was taken.
    if (this.next && this.issued > 0 && !this.groundwork.sieve.admits(this.next)) yield* this.advance();
    const size = Math.min(builtIn ? BATCH_SIZE : 1, (maxInstances ?? Infinity) - this.issued);
    const sets: Int32Array[] = [];
    while (this.next && sets.length < size) {
      sets.push(this.next);
      yield* this.advance();
    }
    this.issued += sets.length;
    return sets.length > 0 ? { sets, cutoff: this.cutoff, workLimit: this.workLimit } : null;
  }

  /** Returns whether the run goes on. If not, the outcomes of later batches are ignored. */
  merge({ best, instances, whole, proven, work }: BatchOutcome): boolean {
    if (this.stopped) return false;
    if (best && best.cost < (this.best?.cost ?? Infinity)) this.best = best;
    if (best && !this.settings.builtIn) this.groundwork.sieve.beat(best.cost);
    this.instances += instances;
    // Generating a guess takes work quadratic in the outliers.
    this.work += work + 10 * instances * this.problem.outliers * this.problem.outliers;
    this.proven &&= proven;
    const share = Math.max(this.instances / (this.settings.maxInstances ?? Infinity), this.work / this.workLimit);
    this.clock.report(share, this.best?.cost);
    this.stopped = this.complete || !whole || share >= 1 || this.clock.expired;
    return !this.stopped;
  }

  *finish(): Steps<ReduceResult<unknown>> {
    const { problem, complete, instances, callClock: clock } = this;
    this.groundwork.core.close();
    if (!this.best) throw this.failure();
    const best = this.settings.builtIn ? yield* filled(problem, this.best) : this.best;
    const [broken] = violations(problem, best.centers, best.labels);
    if (broken) throw new ClusterError("not-found", `The best solution found breaks a rule. ${broken}`);
    const cost = costOf(problem, best.centers, best.labels);
    const { bound, guarantee } = yield* this.prove(cost);
    clock.report(1, cost);
    const stopped = clock.cut ? "timeLimit" : complete ? "converged" : "budget";
    const result = yield* resultOf({
      problem,
      solution: { ...best, cost },
      stopped,
      lowerBound: problem.bound ? bound : null,
    });
    return { ...result, reduction: { instances, complete, ...guarantee } };
  }

  private get workLimit(): number {
    return this.settings.maxInstances === null ? DEFAULT_WORK[this.problem.effort] : Infinity;
  }

  private get complete(): boolean {
    return this.ended && this.instances === this.issued;
  }

  /** Whether k is that of the optimum. Where it was left out, only counting can show that. */
  private get rightK(): boolean {
    const { k, openK } = this.settings.problem;
    return this.problem.k === k && (openK?.extreme ?? true);
  }

  /** Whether the solver spoke for every instance that the theorem needs, short of the triangle inequality. */
  private get exhaustive(): boolean {
    const { problem } = this;
    const covered = problem.outliers === 0 || problem.traits.pointsInterchangeable;
    return this.complete && this.proven && this.preparation.factor !== null && covered && this.rightK;
  }

  private *prove(cost: number): Steps<{ bound: number | null; guarantee: Guarantee }> {
    const { problem, settings, preparation } = this;
    const factor = yield* this.theoremsFactor(cost);
    const sampled = settings.far === "sample" && problem.outliers > 0;
    const failureProbability = preparation.failureProbability + (sampled ? SAMPLE_FAILURE : 0);
    // A bound speaks of the k and the weight of outliers that were found, which need not be the best.
    const comparable = this.rightK && !problem.fewestOutliers;
    let { bound } = this.groundwork;
    if (bound === undefined) {
      const wanted = problem.bound || (comparable && factor !== 1 && !settings.alone);
      bound = wanted ? withListBound(yield* lowerBound(problem, cost, this.callClock), problem, preparation) : null;
    }
    const claim = { factor, failureProbability };
    return {
      bound: bound && Math.min(bound, cost),
      guarantee: comparable ? bestGuarantee(claim, cost, bound) : { ...claim, proof: null },
    };
  }

  private *theoremsFactor(cost: number): Steps<number | null> {
    const { problem, preparation } = this;
    // An instance keeps at least one point, although the optimum may keep none.
    const empty = problem.outliers === problem.n && cost > 0;
    if (!this.exhaustive || preparation.factor === null || !this.groundwork.proven || empty) return null;
    const needsMetric = problem.outliers > 0 || (this.settings.builtIn && preparation.factor > 1);
    if (needsMetric && !(yield* isMetric(problem, this.callClock))) return null;
    const factor = preparation.factor * (problem.outliers > 0 ? 1 + this.settings.epsilon : 1);
    // A plug-in's factor is only its word, and the warm solution can refute it.
    return preparation.warm && cost > factor * preparation.warm.cost * (1 + PLUGIN_PRECISION) ? null : factor;
  }

  private failure(): ClusterError {
    const { problem, instances, complete, settings } = this;
    const tried = `Solver ${show(settings.method.name)} found no solution in ${plural(instances, "outlier-free instance")}`;
    if (this.preparation.warm && complete) {
      return new ClusterError("not-found", `${tried}, although cluster finds one. Mend the solver, or use another.`);
    }
    const alike =
      (problem.outliers === 0 && this.preparation.factor === 1) ||
      (!problem.geometry.mayForbid && problem.outliers < problem.n);
    if (this.exhaustive && alike && !problem.openK) {
      return new ClusterError("infeasible", `${tried}, which cover every way to leave points out. ${LOOSEN}`);
    }
    const wayOut = complete ? LOOSEN : `Raise ${this.clock.cut ? "timeLimit" : "maxInstances"}, or loosen a rule.`;
    return new ClusterError("not-found", `${tried}. ${wayOut}`);
  }

  private *advance(): Steps<void> {
    const { maxInstances } = this.settings;
    const { mustLink, pinned, fewestOutliers } = this.problem;
    const { warm } = this.preparation;
    // These rules can refuse nearly every guess, and only once it is complete, which takes a step for each outlier.
    const steps = (warm && (mustLink || pinned || fewestOutliers) && leftOut(warm).length) || 1;
    const patience = Math.max(DEFAULT_IDLE_GUESSES / steps, IDLE_GUESSES * (maxInstances ?? 0));
    this.next = null;
    for (;;) {
      const { done, value } = this.groundwork.sets.next();
      this.ended = !!done;
      if (done) return;
      if (value && this.groundwork.sieve.admits(value) && !emptiesNeededGroup(this.problem, value)) {
        this.next = value;
        return yield;
      }
      if (++this.idle > patience) return;
      if (this.idle % 64 > 0) continue;
      yield;
      if (this.clock.expired) return;
    }
  }
}

/** There was no time to find the guesses. */
function* stalled(): OutlierSets {
  for (;;) yield null;
}

/** The factor must not depend on a tidying step, so that is kept only if it costs nothing. */
function* filled(problem: Problem, solution: Solution): Steps<Solution> {
  const tidy = yield* fillEmptyClusters(problem, { ...solution, labels: solution.labels.slice() });
  return cutoffFor(tidy.cost) <= solution.cost ? tidy : solution;
}

const LOOSEN = "Loosen a rule, or raise outliers.";

/** Such an instance is infeasible, and could not even be stated: an option may not name a label that no point has. */
function emptiesNeededGroup({ rows, classes }: Problem, removed: Int32Array): boolean {
  const left = classes.sizes.slice();
  for (const point of removed) left[classes.classOf?.[point] ?? 0]--;
  if (!left.includes(0)) return false;
  // With no member left, each point adds `offset` to its cluster, and some cluster has a point.
  return rows.some(
    (row) => row.members.length > 0 && membersOf(row, left) === 0 && exceeds(lowest(row.lower), row.offset),
  );
}
