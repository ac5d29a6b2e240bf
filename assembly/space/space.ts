import { Doubles, Floats, Ints } from "../vec";
import { distance, Norm, planarSquare, squaredDistance } from "./norm";

/**
 * The points, the k current centers and the cost of serving one from the other. Points stand in random order, so the
 * first `count` of them are a sample. A site is a place where a center may be put: a candidate, or else a point.
 */
@unmanaged
export class Space {
  norm: Norm;
  squared: bool;
  /** Whether the cost is the squared Euclidean distance between rows, so that a cluster's mean is its best center. */
  quadratic: bool;
  dimensions: i32;
  total: i32;
  count: i32;
  points: Doubles;
  /** Optional, in place of `points`: rows that came in single precision, each to be multiplied by its factor. */
  singles: Floats;
  factors: Doubles;
  /** Two rows of `singles` in double precision, and which points they are. */
  widened: Doubles;
  widenedPoints: Ints;
  /** The user's index of each point, and the inverse. */
  order: Ints;
  position: Ints;
  /** Optional. */
  weights: Doubles;
  /** Optional, and padded to whole tiles: what each point costs as an outlier. */
  outlierCosts: Doubles;

  k: i32;
  centers: Doubles;
  siteCount: i32;
  /** Absent where the sites are the points, under the user's indices. */
  sites: Doubles;

  /** A pair whose unweighted cost is above `limit` is forbidden, and costs `penalty` on top: more than any solution. */
  limit: f64;
  penalty: f64;
  /** A difference of costs above this comes from a penalty, or from outliers that are dearer than any distance. */
  wild: f64;

  /** Optional: the costs of all points at center j, from `j * stride`. Where it exists, it is the truth. */
  table: Doubles;
  stride: i32;

  /** Effort spent, counted in units of very roughly a nanosecond. It depends on the input alone. */
  work: f64;

  /** Valid until another point is asked for, which `cost` does too. */
  @inline point(i: i32): Doubles {
    return this.singles.exists ? this.widen(i, 0) : this.points.from(i * this.dimensions);
  }

  /** Like `point`, for a second row: valid until the next call of this or of `site`. */
  @inline otherPoint(i: i32): Doubles {
    return this.singles.exists ? this.widen(i, 1) : this.points.from(i * this.dimensions);
  }

  @inline coordinate(i: i32, t: i32): f64 {
    const at = i * this.dimensions + t;
    return this.singles.exists ? <f64>this.singles[at] * this.factors[i] : this.points[at];
  }

  private widen(i: i32, slot: i32): Doubles {
    const dimensions = this.dimensions;
    const row = this.widened.from(slot * dimensions);
    if (this.widenedPoints[slot] == i) return row;
    this.widenedPoints[slot] = i;
    const factor = this.factors.splat(i);
    let source = this.singles.from(i * dimensions);
    let target = row;
    for (const end = row.from(dimensions & ~3); target != end; target = target.from(4), source = source.from(4)) {
      target.setQuad(0, f64x2.mul(f64x2.promote_low_f32x4(v128.load64_zero(source.address(0))), factor));
      target.setQuad(1, f64x2.mul(f64x2.promote_low_f32x4(v128.load64_zero(source.address(0), 8)), factor));
    }
    for (let t = dimensions & ~3; t < dimensions; t++) row[t] = this.coordinate(i, t);
    return row;
  }

  @inline center(j: i32): Doubles {
    return this.centers.from(j * this.dimensions);
  }

  @inline site(f: i32): Doubles {
    return this.sites.exists ? this.sites.from(f * this.dimensions) : this.otherPoint(this.position[f]);
  }

  @inline weight(i: i32): f64 {
    return this.weights.exists ? this.weights[i] : 1;
  }

  @inline raised(distance: f64): f64 {
    return this.squared ? distance * distance : distance;
  }

  /** The cost of point i, given its distance raised to z. */
  @inline charge(i: i32, raised: f64): f64 {
    if (raised <= this.limit) return this.weight(i) * raised;
    return raised < Infinity ? this.penalty + this.weight(i) * raised : this.penalty;
  }

  @inline between(a: Doubles, b: Doubles): f64 {
    if (this.quadratic && this.dimensions == 2) return planarSquare(a, b);
    if (this.quadratic) return squaredDistance(a, b, this.dimensions);
    return this.raised(distance(this.norm, a, b, this.dimensions));
  }

  @inline costAt(i: i32, row: Doubles): f64 {
    return this.charge(i, this.between(this.point(i), row));
  }

  /** Nothing for -1, which stands for no point. */
  @inline outlierCost(i: i32): f64 {
    return this.outlierCosts.exists && i >= 0 ? this.outlierCosts[i] : 0;
  }

  /** Cluster k holds the outliers. */
  cost(i: i32, j: i32): f64 {
    if (j == this.k) return this.outlierCost(i);
    return this.table.exists ? this.table[j * this.stride + i] : this.costAt(i, this.center(j));
  }

  /** The work of measuring one pair. */
  get pairWork(): f64 {
    return this.norm == Norm.Arc ? 12 : 3 + 0.25 * <f64>this.dimensions;
  }

  /** The work of one call of `cost`. */
  get costWork(): f64 {
    return this.table.exists ? 1.5 : this.pairWork;
  }
}

/** The cost of labels from 0 to k. */
export function totalCost(space: Space, labels: Ints): f64 {
  let sum: f64 = 0;
  for (let i = 0, count = space.count; i < count; i++) sum += space.cost(i, labels[i]);
  space.work += <f64>space.count * space.costWork;
  return sum;
}

/** The cost of each of points `from` to `to` under labels from 0 to k. */
export function pointCosts(space: Space, from: i32, to: i32, labels: Ints, costs: Doubles): void {
  for (let i = from; i < to; i++) costs[i] = space.cost(i, labels[i]);
}

export function allCosts(space: Space, costs: Doubles): void {
  const count = space.count;
  const bins = space.k + <i32>space.outlierCosts.exists;
  for (let j = 0; j < bins; j++) for (let i = 0; i < count; i++) costs[j * count + i] = space.cost(i, j);
  space.work += <f64>count * space.k * space.costWork;
}
