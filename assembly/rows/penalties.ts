import { allocate, create } from "../arena";
import { Doubles, Vec } from "../vec";
import { Activities } from "./activities";

/** What breaking one slot's limits costs the local search. */
@unmanaged
export class Penalty {
  /** Copies of the slot's, side by side for speed. */
  low: f64;
  high: f64;
  value: f64;
  /** The slopes beyond the limits, the jump at them, and the penalty at `value`. */
  over: f64;
  under: f64;
  jump: f64;
  paid: f64;
  /** What a unit beyond a limit costs on top of the multiplier. */
  weight: f64;

  @inline at(value: f64): f64 {
    if (value > this.high) return this.over * (value - this.high) + this.jump;
    return value < this.low ? this.under * (this.low - value) + this.jump : 0;
  }

  @inline changeBy(amount: f64): f64 {
    return this.at(this.value + amount) - this.paid;
  }
}

@unmanaged
export class Penalties {
  activities: Activities;
  slots: usize;
  /** Per cluster: its penalties less its terms in the Lagrangian, which is never negative. */
  waste: Doubles;
  /** Per row; 0 between calls. */
  amounts: Doubles;

  static create(activities: Activities): Penalties {
    const penalties = create<Penalties>();
    penalties.activities = activities;
    penalties.slots = allocate(<f64>(activities.k + 1) * <f64>activities.width * <f64>offsetof<Penalty>());
    penalties.waste = Vec.create<f64>(activities.k + 1);
    penalties.amounts = Vec.create<f64>(activities.width);
    return penalties;
  }

  @inline of(j: i32, row: i32): Penalty {
    return changetype<Penalty>(this.slots + <usize>(j * this.activities.width + row) * offsetof<Penalty>());
  }

  /** The jump makes a miss by a hair worth mending. Follow with `assess`. */
  setWeight(j: i32, row: i32, weight: f64): void {
    const activities = this.activities;
    const slot = j * activities.width + row;
    const penalty = this.of(j, row);
    penalty.low = activities.lows[slot];
    penalty.high = activities.highs[slot];
    penalty.weight = weight;
    penalty.over = max(activities.multipliers[slot], 0) + weight;
    penalty.under = max(-activities.multipliers[slot], 0) + weight;
    penalty.jump = 0.1 * activities.units[row] * weight;
  }

  /** Call when a cluster's activities or weights have changed. Returns its penalties. */
  assess(j: i32): f64 {
    const activities = this.activities;
    let paid: f64 = 0;
    let terms: f64 = 0;
    for (let row = 0, end = j < activities.simple ? 1 : activities.width; row < end; row++) {
      const penalty = this.of(j, row);
      penalty.value = activities.value(j, row);
      paid += penalty.paid = penalty.at(penalty.value);
      terms += activities.term(j * activities.width + row, penalty.value);
    }
    this.waste[j] = paid - terms;
    return paid;
  }

  /** The change in cluster j's penalties if one point comes and another goes. Either may be -1. */
  @inline change(j: i32, comes: i32, goes: i32): f64 {
    if (j >= this.activities.simple) return this.changeAll(j, comes, goes);
    const demands = this.activities.band.pricing.demands;
    return this.of(j, 0).changeBy((comes < 0 ? 0 : demands[comes]) - (goes < 0 ? 0 : demands[goes]));
  }

  private changeAll(j: i32, comes: i32, goes: i32): f64 {
    const activities = this.activities;
    const pricing = activities.band.pricing;
    const amounts = this.amounts;
    let change: f64 = 0;
    for (let row = 0; row < activities.loads; row++) {
      const arriving = comes < 0 ? 0 : pricing.demand(comes, row);
      change += this.of(j, row).changeBy(arriving - (goes < 0 ? 0 : pricing.demand(goes, row)));
    }
    const growth = <i32>(comes >= 0) - <i32>(goes >= 0);
    if (growth == 0 && activities.classOf(comes) == activities.classOf(goes)) return change;
    if (comes >= 0) this.count(activities.classOf(comes), 1);
    if (goes >= 0) this.count(activities.classOf(goes), -1);
    for (let row = activities.loads; row < activities.width; row++) {
      const amount = amounts[row] + <f64>growth * activities.offsets[row];
      amounts[row] = 0;
      if (amount != 0) change += this.of(j, row).changeBy(amount);
    }
    return change;
  }

  @inline private count(c: i32, sign: f64): void {
    const activities = this.activities;
    for (let at = activities.starts[c]; at < activities.starts[c + 1]; at++) {
      const row = activities.rowsOf[at];
      this.amounts[row] = this.amounts[row] + sign;
    }
  }
}
