// A vector of Lagrange multipliers and its projected, deflected subgradient step.
import { create } from "../arena";
import { Doubles, Vec } from "../vec";

/** The share of the last direction that is kept, which damps the zigzag of plain subgradient steps. */
const MOMENTUM = 0.85;
/** Aiming a little past the cutoff lets the value reach it in finitely many steps. */
const OVERSHOOT = 1.01;
/** The ascent ends when a step aims at less than this share of the value. */
const PRECISION = 1e-5;

@unmanaged
export class Multipliers {
  count: i32;
  values: Doubles;
  lowest: Doubles;
  highest: Doubles;
  /** By how much the relaxed solution breaks each rule. */
  slope: Doubles;
  direction: Doubles;

  /** The best value of the relaxation since `restart`, and the multipliers that gave it. */
  best: f64;
  bestValues: Doubles;
  /** How far above `best` a step aims. It halves after `patience` steps in a row without a better value. */
  aim: f64;
  patience: i32;
  stalls: i32;

  static create(count: i32): Multipliers {
    const multipliers = create<Multipliers>();
    multipliers.count = count;
    multipliers.values = Vec.create<f64>(count);
    multipliers.lowest = Vec.create<f64>(count);
    multipliers.highest = Vec.create<f64>(count).fill(Infinity, count);
    multipliers.slope = Vec.create<f64>(count);
    multipliers.direction = Vec.create<f64>(count);
    multipliers.bestValues = Vec.create<f64>(count);
    return multipliers;
  }

  /** Brings the values into their ranges, and forgets all earlier steps. */
  restart(patience: i32): void {
    for (let i = 0; i < this.count; i++) this.place(i, this.values[i]);
    this.direction.clear(this.count);
    this.best = -Infinity;
    this.aim = Infinity;
    this.patience = patience;
    this.stalls = 0;
  }

  /** Takes the relaxation's value at `values`, and steps along `slope`. False once there is next to nothing to gain. */
  advance(value: f64, cutoff: f64): bool {
    if (value > this.best) {
      if (value > this.best + this.aim / 2) this.aim *= 2;
      this.aim = min(min(this.aim, OVERSHOOT * cutoff - value), value > 0 ? value : Infinity);
      this.best = value;
      this.bestValues.copy(this.values, this.count);
      this.stalls = 0;
    } else if (++this.stalls == this.patience) {
      this.aim /= 2;
      this.stalls = 0;
    }
    const rise = this.best + this.aim - value;
    return value < cutoff && this.aim > PRECISION * this.best && rise < Infinity && this.move(rise);
  }

  /** Steps as far as would gain `rise` if the bound were linear. False if the slope is zero: the top is reached. */
  move(rise: f64): bool {
    const values = this.values;
    const direction = this.direction;
    let total: f64 = 0;
    for (let i = 0; i < this.count; i++) total += abs(values[i]);
    // Costs can differ by orders of magnitude between points, so a large multiplier moves faster than a small one.
    const inverseMean = total > 0 ? this.count / total : 0;
    let length: f64 = 0;
    let steepness: f64 = 0;
    for (let i = 0; i < this.count; i++) {
      let slope = this.slope[i];
      if (values[i] == (slope > 0 ? this.highest[i] : this.lowest[i])) slope = 0;
      const heading = slope + MOMENTUM * direction[i];
      const pace = 1 + abs(values[i]) * inverseMean;
      direction[i] = heading;
      length += pace * heading * heading;
      steepness += pace * slope * slope;
    }
    if (steepness < 1e-18) return false;
    const step = rise / max(length, steepness);
    for (let i = 0; i < this.count; i++) {
      this.place(i, values[i] + step * (1 + abs(values[i]) * inverseMean) * direction[i]);
    }
    return true;
  }

  @inline place(index: i32, value: f64): void {
    this.values[index] = min(max(value, this.lowest[index]), this.highest[index]);
  }
}
