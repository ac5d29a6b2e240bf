import { loadRow } from "../model/compile";
import type { ClassLimits, Kind, Limits, Model } from "../bounds/model";
import type { Problem } from "../model/problem";
import { Block, type Core } from "./core";

/** The Lagrangian relaxation in the kernels. A relaxed solution is `begin`, an `open` per cluster, and `finish`. */
export class Relaxation {
  /** Whether all costs are integers. */
  whole = true;
  private readonly kernels: Core["kernels"];
  private readonly pointer: number;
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
    const order = Int32Array.from({ length: n }, (_, point) => point);
    if (classOf) order.sort((a, b) => classOf[a] - classOf[b] || a - b);
    const needs = problem.faultTolerance ?? new Int32Array(n).fill(1);
    const tolls = model.kinds.length > 1 ? [...places.map(() => 1), ...room] : [];
    // At the top, a point's reward reaches about one center, and so most of a k-th of the places.
    const firstRank = Math.floor((0.8 * places.length) / problem.k);
    this.pointer = kernels.boundCreate(
      n,
      places.length,
      model.width,
      this.ints(order),
      this.ints(needs),
      tolls.length,
      firstRank,
    );
    if (tolls.length) kernels.boundChargeTolls(this.pointer, this.ints(categoryOf), this.ints(tolls));
    kernels.boundAllowOutliers(this.pointer, model.outliers, ...this.classes(model.outlierClasses));
    this.row = core.doubles(places.length);
    this.values = new Block<Float64Array>(core, Float64Array, kernels.boundMultipliers(this.pointer), n + tolls.length);
  }

  /** Takes a point's distances to the places. Points come in order. */
  addRow(point: number, distances: ArrayLike<number>, radius: number): void {
    const { weights, z } = this.problem;
    this.row.view.set(distances);
    this.whole = !!this.kernels.boundAddRow(this.pointer, point, this.row.pointer, weights?.[point] ?? 1, z, radius);
  }

  /** Call after the last row. */
  limitClusters(): void {
    if (!this.model.clusters) return;
    const { sizeCapacity, loadCapacity, classes, fills } = this.model.clusters;
    const { sizeMax } = this.problem;
    const loads = loadRow(this.problem);
    this.kernels.boundLimitClusters(
      this.pointer,
      this.model.kinds.length,
      sizeMax.reduce((a, b) => Math.max(a, b)),
      this.ints(sizeCapacity),
      this.core.doubles(loadCapacity).pointer,
      loads ? this.core.doubles(loads.demands).pointer : 0,
      ...this.classes(classes),
      Number(!!classes?.min.some((least) => least > 0)),
      Number(fills),
    );
  }

  begin(): void {
    this.kernels.boundBegin(this.pointer);
  }

  /** These hold for `rank`, `next` and `open` from here on. */
  setLimits({ sizeMin, sizeMax, loadMin, loadMax }: Limits): void {
    this.kernels.boundSetLimits(this.pointer, sizeMin, sizeMax, loadMin, loadMax);
  }

  rank(kind: Kind): void {
    this.kernels.boundRank(this.pointer, this.model.kinds.indexOf(kind));
  }

  /** The best place not yet returned since `rank`, or -1. */
  next(): number {
    return this.kernels.boundNext(this.pointer);
  }

  open(place: number, fixed: boolean): void {
    this.kernels.boundOpen(this.pointer, place, Number(fixed));
  }

  /** A lower bound, if the places opened were the best allowed. */
  finish(): number {
    return this.kernels.boundFinish(this.pointer, this.problem.k);
  }

  /** Moves the multipliers against what the last relaxed solution broke. False if it broke nothing. */
  move(rise: number): boolean {
    return !!this.kernels.boundMove(this.pointer, rise);
  }

  require(place: number, required: boolean): void {
    this.kernels.boundRequire(this.pointer, place, Number(required));
  }

  restart(multipliers: Float64Array): void {
    this.values.view.set(multipliers);
    this.kernels.boundRestart(this.pointer);
  }

  /** A view, not a copy. */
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
