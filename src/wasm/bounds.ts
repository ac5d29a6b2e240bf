import { largest, sum, upTo } from "../common/arrays";
import type { Center, Problem } from "../model/problem";
import { Block, type Core } from "./core";

export interface ClusterLimits {
  readonly sizeMin: number;
  readonly sizeMax: number;
  /** For each priced row. */
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

/** Clusters whose centers are yet to be chosen, and limits that each of them keeps. */
export interface Kind {
  readonly clusters: readonly number[];
  readonly limits: ClusterLimits;
}

export interface ClassLimits {
  readonly classOf: Int32Array;
  readonly min: readonly number[];
  readonly max: readonly number[];
}

/** The rules that the relaxation knows. Every solution of the problem must keep them. */
export interface Model {
  /** The fixed centers if there are no others, else all candidates or some sites. Everything below counts in these. */
  readonly places: readonly Center[];
  /** Whether the places only stand for free centers, so that each may be used many times. */
  readonly free: boolean;
  /** How many of its nearest places are listed for each point. */
  readonly width: number;
  readonly fixed: readonly { readonly place: number; readonly limits: ClusterLimits }[];
  readonly kinds: readonly Kind[];
  /** `null` where a cluster may hold any points. */
  readonly clusters: {
    /** Two for each priced row: the points' coefficients against its lower limit, and against its upper one. */
    readonly rows: readonly Float64Array[];
    /** Whether to search for clusters that split no point under the first row, which then has demands. */
    readonly unsplit: boolean;
    readonly sizeCapacity: readonly number[];
    /** By place, then by row. */
    readonly rowCapacity: readonly number[];
    readonly classes: ClassLimits | null;
  } | null;
  /** How low a reward may have to be, if lower than the point's cost at its nearest place. */
  readonly lowestReward: number | null;
  /** As many as the clusters' minimums leave over. */
  readonly outliers: number;
  readonly outlierClasses: ClassLimits | null;
  /** Each place's category, and the room that the fixed centers leave in each. One category if there are none. */
  readonly categoryOf: Int32Array;
  readonly room: Int32Array;
}

/** The Lagrangian relaxation in the kernels. A relaxed solution is `begin`, an `open` per cluster, and `finish`. */
export class CenterRelaxation {
  /** Whether all costs are integers. */
  whole: boolean;
  readonly pointer: number;
  private readonly kernels: Core["kernels"];
  private readonly rowLimits: Block<Float64Array>;
  private readonly row: Block<Float64Array>;
  private readonly values: Block<Float64Array>;

  constructor(
    private readonly core: Core,
    private readonly problem: Problem,
    private readonly model: Model,
  ) {
    const { n } = problem;
    const { classOf } = problem.classes;
    const { places, categoryOf, room } = model;
    const kernels = (this.kernels = core.kernels);
    const order = upTo(n);
    if (classOf) order.sort((a, b) => classOf[a] - classOf[b] || a - b);
    const needs = problem.faultTolerance ?? new Int32Array(n).fill(1);
    // How often each place, and then each category, may be opened.
    const openings = model.kinds.length > 1 && !model.free ? [...places.map(() => 1), ...room] : [];
    // At the top, a point's reward reaches about one center, and so most of a k-th of the places.
    const firstRank = Math.floor((0.8 * places.length) / problem.k);
    this.pointer = kernels.boundCreate(
      n,
      places.length,
      model.width,
      this.ints(order),
      this.ints(needs),
      openings.length,
      firstRank,
    );
    if (openings.length) kernels.boundPriceOpenings(this.pointer, this.ints(categoryOf), this.ints(openings));
    const { outlierCosts } = problem;
    const costs = outlierCosts ? core.doubles(outlierCosts).pointer : 0;
    this.whole = outlierCosts?.every(Number.isInteger) ?? true;
    kernels.boundAllowOutliers(this.pointer, model.outliers, costs, ...this.classes(model.outlierClasses));
    this.rowLimits = core.doubles(model.clusters?.rows.length ?? 0);
    this.row = core.doubles(places.length);
    this.values = new Block<Float64Array>(
      core,
      Float64Array,
      kernels.boundMultipliers(this.pointer),
      n + openings.length,
    );
  }

  /** Takes a point's distances to the places. Points come in order. */
  addRow(point: number, distances: ArrayLike<number>, radius: number): void {
    const { weights, z } = this.problem;
    this.row.view.set(distances);
    if (!this.kernels.boundAddRow(this.pointer, point, this.row.pointer, weights?.[point] ?? 1, z, radius))
      this.whole = false;
  }

  /** Call after the last row. */
  limitClusters(): void {
    const { core, problem } = this;
    const { clusters, kinds, lowestReward } = this.model;
    if (lowestReward !== null) this.kernels.boundLowerRewards(this.pointer, lowestReward);
    if (!clusters) return;
    const { rows, classes } = clusters;
    const coefficients = core.doubles(rows.length * problem.n);
    rows.forEach((row, r) => coefficients.view.set(row, r * problem.n));
    this.kernels.boundLimitClusters(
      this.pointer,
      kinds.length,
      largest(problem.sizeMax),
      this.ints(clusters.sizeCapacity),
      rows.length / 2,
      coefficients.pointer,
      this.rowLimits.pointer,
      core.doubles(clusters.rowCapacity).pointer,
      Number(clusters.unsplit),
      ...this.classes(classes),
      sum(classes?.min ?? []),
    );
  }

  begin(): void {
    this.kernels.boundBegin(this.pointer);
  }

  /** These hold for `rank`, `next` and `open` from here on. */
  setLimits({ sizeMin, sizeMax, lower, upper }: ClusterLimits): void {
    if (!this.model.clusters) return;
    this.rowLimits.view.set(lower);
    this.rowLimits.view.set(upper, lower.length);
    this.kernels.boundSetLimits(this.pointer, sizeMin, sizeMax);
  }

  rank(kind: Kind): void {
    this.kernels.boundRank(this.pointer, this.model.kinds.indexOf(kind));
  }

  /** The best place not yet returned since `rank`, or -1. */
  next(): number {
    return this.kernels.boundNext(this.pointer);
  }

  /** The net cost at the place that `next` returned last. */
  get net(): number {
    return this.kernels.boundLastKey(this.pointer);
  }

  open(place: number, fixed: boolean, share = 1): void {
    this.kernels.boundOpen(this.pointer, place, Number(fixed), share);
  }

  /** Adds to the value, such as for clusters that stand elsewhere than on the places. */
  add(net: number): void {
    this.kernels.boundAdd(this.pointer, net);
  }

  /** A lower bound, if the places opened were the best allowed. */
  finish(): number {
    return this.kernels.boundFinish(this.pointer, this.problem.k);
  }

  /** Takes the value of a relaxed solution. False if further steps are not worth taking. */
  record(value: number): boolean {
    return !!this.kernels.boundRecord(this.pointer, value);
  }

  /** Moves the multipliers against what the last relaxed solution broke. False if it broke nothing. */
  move(target: number): boolean {
    return !!this.kernels.boundMove(this.pointer, target);
  }

  require(place: number, required: boolean): void {
    this.kernels.boundRequire(this.pointer, place, Number(required));
  }

  /** The multipliers may be those of a larger problem, with opening prices that this one has no use for. */
  restart(multipliers: Float64Array, patience: number): void {
    this.values.view.set(multipliers.subarray(0, this.values.length));
    this.kernels.boundRestart(this.pointer, patience);
  }

  /** The best since `restart`. A view, not a copy. */
  get multipliers(): Float64Array {
    return this.values.view;
  }

  /** Roughly the number of pairs read so far. */
  get work(): number {
    return this.kernels.boundWork(this.pointer);
  }

  private classes(limits: ClassLimits | null): [classOf: number, min: number, max: number] {
    return limits ? [this.ints(limits.classOf), this.ints(limits.min), this.ints(limits.max)] : [0, 0, 0];
  }

  private ints(values: ArrayLike<number>): number {
    return this.core.ints(values).pointer;
  }
}
