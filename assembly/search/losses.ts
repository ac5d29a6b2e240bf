// The bookkeeping of Schubert and Rousseeuw's FasterPAM: from each point's two best options, what replacing a center by
// a site would change, for all centers at once and from the points near the site alone.
//
//   change(j) = removal[j] - reliefs[j] - gain
//
// Where second options are far, the first two terms are huge and cancel. See `isUncertain`.
import { allocate } from "../arena";
import { Doubles, Vec } from "../vec";

/** A change is certain if it is this many times its greatest possible error. */
const CERTAINTY: f64 = 1024;

@unmanaged
export class Losses {
  /** The centers, and one more cluster for the points that none serves. */
  clusters: i32;
  /** Per cluster: what its points would pay more if it closed with nothing in its place. */
  removal: Doubles;

  static create(k: i32): Losses {
    const losses = changetype<Losses>(allocate(<f64>offsetof<Losses>() + 8 * <f64>(k + 1)));
    losses.clusters = k + 1;
    losses.removal = Vec.create<f64>(k + 1);
    return losses;
  }

  /** Per cluster: what the site at hand would take off that. It follows the fields, so that `offer` loads no address. */
  @inline get reliefs(): Doubles {
    return changetype<Doubles>(changetype<usize>(this) + offsetof<Losses>());
  }

  @inline clear(): void {
    this.removal.clear(this.clusters);
  }

  @inline add(winner: i32, first: f64, second: f64): void {
    this.removal[winner] += second - first;
  }

  @inline remove(winner: i32, first: f64, second: f64): void {
    this.removal[winner] -= second - first;
  }

  @inline beginSite(): void {
    this.reliefs.clear(this.clusters);
  }

  /**
   * Offers a point the site at a value, and returns what it gains with no center closed. `options` holds its first and
   * second values, both finite. A point to which the site is no better than its second need not be offered it.
   */
  @inline offer(winner: i32, options: v128, value: f64): f64 {
    const savings = f64x2.pmax(f64x2.sub(options, f64x2.splat(value)), f64x2.splat(0));
    const gain = f64x2.extract_lane(savings, 0);
    this.reliefs[winner] += f64x2.extract_lane(savings, 1) - gain;
    return gain;
  }

  /** `gain` is the sum of what `offer` returned. */
  @inline change(j: i32, gain: f64): f64 {
    return this.removal[j] - this.reliefs[j] - gain;
  }

  /** Bounds the rounding in a change of cluster j, over `count` points whose first values add up to `total`. */
  @inline error(j: i32, count: i32, total: f64): f64 {
    return <f64>(count + 3) * f64.EPSILON * (this.removal[j] + abs(total));
  }

  /** Whether a change of cluster j can hold more rounding than any sum of the costs would. */
  @inline cancels(j: i32, total: f64): bool {
    return this.removal[j] > abs(total);
  }

  /** Whether a change may be mostly such rounding. */
  @inline isUncertain(j: i32, change: f64, count: i32, total: f64): bool {
    return this.cancels(j, total) && abs(change) < CERTAINTY * this.error(j, count, total);
  }
}
