// Lower bounds on the net cost of each candidate's best cluster, carried over from earlier steps: it falls by no more
// than the rewards of its members rise. They spare most candidates a new look once the steps are small.
import { create } from "../arena";
import { Doubles, Vec } from "../vec";

/** Far more than the rounding in a net cost or in these sums. */
const MARGIN = 1e-8;

@unmanaged
export class CachedBounds {
  /** By kind of cluster, then by candidate. */
  values: Doubles;
  private count: i32;
  private points: i32;
  private largestSize: i32;
  private rewards: Doubles;

  static create(count: i32, points: i32, largestSize: i32): CachedBounds {
    const cached = create<CachedBounds>();
    cached.values = Vec.create<f64>(count).fill(-Infinity, count);
    cached.count = count;
    cached.points = points;
    cached.largestSize = largestSize;
    cached.rewards = Vec.create<f64>(points);
    return cached;
  }

  lowerFor(rewards: Doubles): void {
    let rise: f64 = 0;
    let largest: f64 = 0;
    let mass: f64 = 0;
    for (let point = 0; point < this.points; point++) {
      const change = rewards[point] - this.rewards[point];
      mass += abs(change) + abs(rewards[point]);
      rise += (change + abs(change)) / 2;
      if (change > largest) largest = change;
    }
    this.rewards.copy(rewards, this.points);
    const fall = min(rise, largest * this.largestSize) + MARGIN * mass;
    for (let i = 0; i < this.count; i++) this.values[i] -= fall;
  }
}
