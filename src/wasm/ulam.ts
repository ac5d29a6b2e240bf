// Orderings here are rows of the codes 0 to d - 1.
import type { Coordinates } from "../common/coordinates";
import type { ClusterPoints } from "../model/problem";
import { type Block, Core } from "./core";

let shared: Block<Int32Array> | undefined;
let sharedCore: Core | undefined;

/** For single kernel calls that keep nothing and call nobody back, so that all callers can share one instance. */
function scratch(length: number): [Core, Block<Int32Array>] {
  sharedCore ??= Core.open();
  if (!shared || shared.length < length) {
    sharedCore.kernels.resetArena();
    shared = sharedCore.ints(length);
  }
  return [sharedCore, shared];
}

/** Between the orderings that start at `a[i]` and `b[j]`. */
export function ulamDistance(a: ArrayLike<number>, i: number, b: ArrayLike<number>, j: number, d: number): number {
  const [{ kernels }, { view, pointer }] = scratch(4 * d);
  for (let t = 0; t < d; t++) {
    view[t] = a[i + t];
    view[d + t] = b[j + t];
  }
  return kernels.ulamDistance(pointer, pointer + 4 * d, d, pointer + 8 * d);
}

/** The consensus of exactly five orderings, which may repeat. */
export function reconstruct(five: readonly ArrayLike<number>[]): Float64Array {
  const d = five[0].length;
  const [{ kernels }, { view, pointer }] = scratch(11 * d);
  five.forEach((ordering, voter) => view.set(ordering, voter * d));
  kernels.ulamReconstruct(pointer, d, pointer + 20 * d, pointer + 40 * d);
  return new Float64Array(view.subarray(10 * d, 11 * d));
}

export interface Scored {
  readonly center: Float64Array;
  /** The sum of what the members' distances exceed the radius by. */
  readonly excess: number;
  readonly cost: number;
}

/** A center that is being improved for some members. */
export class MovingCenter {
  private readonly cluster: number;
  private readonly center: Block<Int32Array>;
  private readonly score: Block<Float64Array>;

  /** `radius` is a whole number. */
  constructor(
    private readonly core: Core,
    { values, dimensions: d }: Coordinates,
    { points, weights, z }: ClusterPoints,
    radius: number,
  ) {
    const orderings = core.ints(points.length * d);
    points.forEach((i, m) => orderings.view.set(values.subarray(i * d, (i + 1) * d), m * d));
    const own = core.doubles(Array.from(points, (i) => weights?.[i] ?? 1));
    this.center = core.ints(d);
    this.score = core.doubles(2);
    this.cluster = core.kernels.ulamCreate(
      orderings.pointer,
      own.pointer,
      points.length,
      d,
      z,
      radius,
      this.center.pointer,
    );
  }

  place(center: ArrayLike<number>): this {
    this.center.view.set(center);
    this.core.kernels.ulamLoad(this.cluster);
    return this;
  }

  /** Whether the item had a better place. */
  move(item: number): boolean {
    return this.core.kernels.ulamMove(this.cluster, item) !== 0;
  }

  read(): Scored {
    this.core.kernels.ulamScore(this.cluster, this.score.pointer);
    return { center: new Float64Array(this.center.view), excess: this.score.view[0], cost: this.score.view[1] };
  }
}
