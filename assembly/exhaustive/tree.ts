// Depth-first branch and bound over the points' bins. It can stop at any node and go on from there.
//
// Each pass tries the labels whose reduced costs sum to at most an allowance. A narrow pass is quick, and what it finds
// lowers the cutoff for the next.
import { makeHeap, popHeap } from "../bounds/order";
import { Doubles, Ints } from "../vec";
import { Activities } from "./activities";
import { Lagrangian } from "./lagrangian";
import { States } from "./states";

/** A cost must be lower by this share to count as lower. That is above the bound's rounding, so ties are pruned. */
const GAIN = 1e-12;
/** Ends an ascent that keeps making small gains. */
const MOST_STEPS = 400;
/** The first allowance as a share of the gap between bound and cutoff, and its growth from pass to pass. */
const FIRST_SHARE = 1.0 / 4096;
const WIDENING = 4;

export enum Status {
  Complete,
  Paused,
  /** The totals are those of labels that keep the rows and beat the cutoff. Call `accept` if `check` agrees. */
  Asking,
}

@unmanaged
export class Tree {
  activities: Activities;
  lagrangian: Lagrangian;
  /** Of two ways to the same totals, the cheaper will do. */
  states: States;
  /** The tables that `check` has seen; its key is empty if there is no `check`. */
  asked: States;

  /** The point of each depth, and from `point * bins` its bins by reduced cost. */
  order: Ints;
  ranked: Ints;
  /** By depth: how many bins have been tried, and the sums over the points before it. */
  tried: Ints;
  costSums: Doubles;
  reducedSums: Doubles;
  labels: Ints;
  /** -1 between passes. */
  depth: i32;
  pass: i32;
  allowance: f64;
  stepsLeft: i32;

  bound: f64;
  cutoff: f64;
  bestLabels: Ints;
  bestCost: f64;
  work: f64;

  begin(cutoff: f64): void {
    const points = this.activities.points;
    const bins = this.activities.bins;
    let ceiling: f64 = 0;
    for (let i = 0; i < points; i++) {
      let dearest = -Infinity;
      for (let bin = 0; bin < bins; bin++) {
        const cost = this.lagrangian.costs[bin * points + i];
        if (cost < Infinity) dearest = max(dearest, cost);
      }
      ceiling += dearest;
    }
    // A bound above what any labels cost proves that none keep the rows.
    this.cutoff = min(cutoff * (1 - GAIN), ceiling == 0 ? 1 : 2 * ceiling);
    this.stepsLeft = this.cutoff > 0 ? MOST_STEPS : 0;
    this.bestCost = this.bound = this.allowance = Infinity;
    this.depth = -1;
    this.work = this.stepWork;
    this.lagrangian.begin();
  }

  /** Goes on until `work` reaches a limit. */
  run(limit: f64): Status {
    while (this.stepsLeft > 0) {
      if (this.work >= limit) return Status.Paused;
      this.work += this.stepWork;
      if (this.lagrangian.step(this.labels, this.cutoff) && --this.stepsLeft > 0) continue;
      this.stepsLeft = 0;
      if (this.lagrangian.multipliers.best < this.cutoff) this.plant();
    }
    while (this.depth >= 0 || this.widen()) {
      if (this.work >= limit) return Status.Paused;
      if (!this.advance()) continue;
      if (this.asked.keyLength == 0) {
        this.accept();
        continue;
      }
      // Costs are never negative, so that is free to mark a refusal.
      const verdict = this.asked.find(0, this.activities.totals);
      if (verdict.cost == Infinity) {
        verdict.cost = -1;
        return Status.Asking;
      }
      if (verdict.cost >= 0) this.accept();
    }
    return Status.Complete;
  }

  /** Takes the labels of the current leaf as the best. */
  accept(): void {
    const points = this.activities.points;
    this.bestCost = this.costSums[points];
    this.cutoff = this.bestCost * (1 - GAIN);
    this.bestLabels.copy(this.labels, points);
    if (this.asked.keyLength > 0) this.asked.find(0, this.activities.totals).cost = this.bestCost;
  }

  @inline get stepWork(): f64 {
    const activities = this.activities;
    return <f64>(activities.points + 8) * (2 * activities.bins + activities.count * (activities.bins + 2));
  }

  @inline get nodeWork(): f64 {
    const activities = this.activities;
    return 20 + 4 * activities.bins * (activities.count + activities.width);
  }

  /** Orders the points, the clearest preference first, and each point's bins. */
  private plant(): void {
    const points = this.activities.points;
    const bins = this.activities.bins;
    const reduced = this.lagrangian.reduced;
    const margins = this.costSums;
    this.bound = this.lagrangian.finish(this.labels);
    for (let i = 0; i < points; i++) {
      const own = this.ranked.from(i * bins);
      for (let bin = 0; bin < bins; bin++) {
        let at = bin;
        for (; at > 0 && reduced[own[at - 1] * points + i] > reduced[bin * points + i]; at--) own[at] = own[at - 1];
        own[at] = bin;
      }
      margins[i] = bins > 1 ? reduced[own[1] * points + i] : 0;
      this.order[i] = i;
    }
    makeHeap(margins, this.order, points);
    for (let left = points; left > 1; left--) popHeap(margins, this.order, left);
    this.costSums[0] = 0;
    this.activities.begin(this.order);
    this.states.clear();
    this.asked.clear();
    this.allowance = (FIRST_SHARE / WIDENING) * (this.cutoff - this.bound);
    this.work += 4 * this.stepWork + 50 * points;
  }

  /** Starts the next pass, unless the last one had all that can beat the cutoff. */
  private widen(): bool {
    if (!(this.allowance < this.cutoff - this.bound)) return false;
    this.allowance = this.allowance > 0 ? WIDENING * this.allowance : Infinity;
    this.pass++;
    this.depth = 0;
    this.tried[0] = 0;
    return true;
  }

  /** Tries the next bin at the current depth, or backs up. Returns whether that gave labels that beat the cutoff. */
  @inline private advance(): bool {
    const activities = this.activities;
    const points = activities.points;
    const bins = activities.bins;
    const reduced = this.lagrangian.reduced;
    const depth = this.depth;
    if (points == 0) {
      this.depth = -1;
      return activities.viable(0) && this.cutoff > 0;
    }
    const point = this.order[depth];
    const own = this.ranked.from(point * bins);
    const rank = this.tried[depth];
    if (rank > 0) activities.undo(depth, this.labels[point]);
    const reducedSum = rank < bins ? this.reducedSums[depth] + reduced[own[rank] * points + point] : Infinity;
    if (!(reducedSum <= this.allowance && reducedSum < this.cutoff - this.bound)) {
      this.depth--;
      return false;
    }
    const bin = own[rank];
    const cost = this.costSums[depth] + this.lagrangian.costs[bin * points + point];
    this.tried[depth] = rank + 1;
    this.labels[point] = bin;
    activities.add(depth, point, bin);
    this.costSums[depth + 1] = cost;
    this.reducedSums[depth + 1] = reducedSum;
    this.work += this.nodeWork;
    if (cost >= this.cutoff || !activities.viable(depth + 1)) return false;
    if (depth + 1 == points) return true;
    // Until some point has a choice, there is only one way to get here.
    if (bins > 1 && reduced[own[1] * points + point] <= this.allowance) {
      const state = this.states.find(depth, activities.totals);
      if (cost > state.cost || (cost == state.cost && state.pass == this.pass)) return false;
      state.cost = cost;
      state.pass = this.pass;
    }
    this.tried[++this.depth] = 0;
    return false;
  }
}
