// The assignment without its rows, which have a multiplier in each bin instead.
import { Multipliers } from "../bounds/multipliers";
import { selectRank } from "../select";
import { Doubles, Ints, Vec } from "../vec";
import { Activities } from "./activities";

/** Steps without a better bound before they get shorter. */
const PATIENCE = 8;
/** Aiming a little past the cutoff lets the bound reach it in finitely many steps. */
const OVERSHOOT = 1.01;
/** A cutoff beyond this multiple of the bound says nothing about the optimum, and would make the steps too long. */
const REACH = 2;

@unmanaged
export class Lagrangian {
  activities: Activities;
  /** At `bin * points + point`. Infinity forbids the pair. */
  costs: Doubles;
  /** Likewise. Labels that keep the rows cost at least the value of `solve` plus the reduced costs of their pairs. */
  reduced: Doubles;
  /** By point: its best bin, and the reduced cost of the next best. */
  labels: Ints;
  margins: Doubles;
  /** At `inequality * bins + bin`, for the inequality scaled to unit length. */
  multipliers: Multipliers;

  /** Starts from the multipliers that are best if only the number of outliers is limited. */
  begin(): void {
    const activities = this.activities;
    const points = activities.points;
    const multipliers = this.multipliers;
    multipliers.values.clear(multipliers.count);
    if (activities.bins > activities.k) {
      const row = activities.inequalities[0];
      const nearest = this.reduced.fill(Infinity, points);
      for (let bin = 0; bin < activities.k; bin++) {
        for (let i = 0; i < points; i++) nearest[i] = min(nearest[i], this.costs[bin * points + i]);
      }
      const kept = points - <i32>activities.outliers;
      if (kept > 0)
        multipliers.values[activities.k] = selectRank(nearest, Vec.none<i32>(), points, kept - 1) / row.scale;
    }
    multipliers.restart(PATIENCE);
  }

  /** Gives each point its best bin. Returns the bound that this proves, less all that rounding may add. */
  private solve(): f64 {
    const activities = this.activities;
    const points = activities.points;
    const bins = activities.bins;
    const reduced = this.reduced;
    let value: f64 = 0;
    let magnitude: f64 = 0;
    reduced.copy(this.costs, bins * points);
    for (let r = 0; r < activities.count; r++) {
      const row = activities.inequalities[r];
      const coefficients = row.coefficients;
      for (let bin = 0; bin < bins; bin++) {
        const multiplier = this.multipliers.values[r * bins + bin] * row.scale;
        if (multiplier == 0) continue;
        const column = reduced.from(bin * points);
        for (let i = 0; i < points; i++) column[i] += multiplier * coefficients[i];
        value -= multiplier * row.limits[bin];
        magnitude += multiplier * (abs(row.limits[bin]) + row.magnitude);
      }
    }
    for (let i = 0; i < points; i++) {
      let best = 0;
      let least = reduced[i];
      for (let bin = 1; bin < bins; bin++) {
        const own = reduced[bin * points + i];
        best = select(bin, best, own < least);
        least = select(own, least, own < least);
      }
      this.labels[i] = best;
      value += least;
      magnitude += abs(least);
    }
    // Multipliers so large that they overflow prove nothing.
    return magnitude < Infinity ? value - activities.rounding * magnitude : -Infinity;
  }

  /** One step of the ascent. False if it was the last. */
  step(cutoff: f64): bool {
    const value = this.solve();
    const labels = this.labels;
    const activities = this.activities;
    for (let r = 0; r < activities.count; r++) {
      const row = activities.inequalities[r];
      const slope = this.multipliers.slope.from(r * activities.bins);
      for (let bin = 0; bin < activities.bins; bin++) slope[bin] = -row.limits[bin];
      for (let i = 0; i < activities.points; i++) slope[labels[i]] += row.coefficients[i];
      for (let bin = 0; bin < activities.bins; bin++) slope[bin] = slope[bin] > -Infinity ? slope[bin] * row.scale : 0;
    }
    const multipliers = this.multipliers;
    if (!multipliers.record(value) || value >= cutoff) return false;
    return multipliers.move(min(OVERSHOOT * cutoff, multipliers.best > 0 ? REACH * multipliers.best : Infinity));
  }

  /** Returns the best bound, and makes `reduced`, `labels` and `margins` go with it. */
  finish(): f64 {
    const multipliers = this.multipliers;
    const points = this.activities.points;
    multipliers.values.copy(multipliers.bestValues, multipliers.count);
    const bound = this.solve();
    for (let i = 0; i < points; i++) {
      const least = this.reduced[this.labels[i] * points + i];
      let margin = Infinity;
      for (let bin = 0; bin < this.activities.bins; bin++) {
        this.reduced[bin * points + i] -= least;
        if (bin != this.labels[i]) margin = min(margin, this.reduced[bin * points + i]);
      }
      this.margins[i] = margin;
    }
    return bound;
  }
}
