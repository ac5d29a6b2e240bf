// Without demands: rounds a nearly feasible table to one that keeps every row. A step moves one point into or out of a
// cluster that breaks a row, if that lowers the cost plus the weighted violations; where none does, the broken rows
// gain weight. The band's offers price the steps. Any other step is taken in the table alone, at a flat cost, for a
// flow to carry out.
import { create } from "../arena";
import { Random } from "../random";
import { Doubles, Ints, Vec } from "../vec";
import { Activities } from "./activities";
import { Offer, Offers } from "./offers";

const GROWTH: f64 = 1.5;
/** Past this many flat costs, weights grow by equal steps: cost no longer counts, and old faults are not forgotten. */
const HEAVY: f64 = 30;

@unmanaged
export class Repair {
  activities: Activities;
  offers: Offers;
  random: Random;
  /** Per size, as far as `gapCount`: above 0 if no cluster can have it, and the more the farther from one that can be. */
  gaps: Doubles;
  gapCount: i32;
  flatCost: f64;
  /** Per slot. */
  weights: Doubles;
  /** Per cell: what one point more, or less, would add to the weighted violations and the worth of unused room. */
  joining: Doubles;
  leaving: Doubles;
  extras: Doubles;
  broken: Ints;
  brokenCount: i32;
  turn: i32;

  /** Outside a cluster's limits, which are possible sizes, those alone show the way. */
  @inline private gap(j: i32, size: i32): f64 {
    const activities = this.activities;
    const within = j < activities.k && activities.excess((j + 1) * activities.width - 1, <f64>size) == 0;
    return within && size >= 0 && size < this.gapCount ? this.gaps[size] : 0;
  }

  @inline private charge(slot: i32, value: f64, gap: f64): f64 {
    const miss = abs(this.activities.excess(slot, value));
    return this.weights[slot] * ((miss > 0 ? miss + 0.25 : 0) + gap) + max(0, -this.activities.term(slot, value));
  }

  private quote(j: i32, sign: i32, quotes: Doubles): void {
    const activities = this.activities;
    let base: f64 = 0;
    for (let row = 0, slot = j * activities.width; row < activities.width; row++, slot++) {
      const onSize = row == activities.width - 1;
      const nextGap = onSize ? this.gap(j, activities.sizes[j] + sign) : 0;
      const value = activities.value(j, row);
      const stranger = value + <f64>sign * activities.offsets[row];
      const without = this.charge(slot, stranger, nextGap);
      base += without - this.charge(slot, value, onSize ? this.gap(j, activities.sizes[j]) : 0);
      this.extras[row] = this.charge(slot, stranger + <f64>sign, nextGap) - without;
    }
    activities.spread(base, this.extras, quotes.from(j * activities.classes));
  }

  refresh(j: i32): void {
    const broken = <i32>!this.activities.holds(j, 0);
    this.brokenCount += broken - this.broken[j];
    this.broken[j] = broken;
    this.quote(j, 1, this.joining);
    this.quote(j, -1, this.leaving);
    this.activities.band.space.work += <f64>(30 * this.activities.width + 4 * this.activities.classes);
  }

  /** At an impossible size some share has to be a little off. Its weight must not bar the way to a possible size. */
  private addWeight(j: i32): void {
    const activities = this.activities;
    let heavy = false;
    const impossible = this.gap(j, activities.sizes[j]) > 0;
    for (let row = 0, slot = j * activities.width; row < activities.width; row++, slot++) {
      const miss = abs(activities.excess(slot, activities.value(j, row)));
      if (impossible ? row < activities.width - 1 && miss <= 1 : miss == 0) continue;
      this.weights[slot] += (GROWTH - 1) * min(this.weights[slot], HEAVY * this.flatCost);
      heavy = heavy || this.weights[slot] > 3 * HEAVY * this.flatCost;
    }
    this.refresh(j);
    if (heavy && this.random.fraction() < 0.2) this.stumble(j);
  }

  private transfer(c: i32, from: i32, to: i32): void {
    this.activities.shift(from, c, -1);
    this.activities.shift(to, c, 1);
    this.refresh(from);
    this.refresh(to);
  }

  /** Weights can rise in step for ever, so a search that has gone on for long sometimes moves at random. */
  private stumble(j: i32): void {
    const activities = this.activities;
    const c = this.random.below(activities.classes);
    const other = this.random.below(activities.k + 1);
    const from = this.random.below(2) ? j : other;
    if (activities.table[from * activities.classes + c] > 0) this.transfer(c, from, j + other - from);
  }

  step(j: i32): void {
    const activities = this.activities;
    const offers = this.offers;
    const classes = activities.classes;
    let least: f64 = 0;
    let chosen: Offer | null = null;
    let moved = -1;
    let from = 0;
    let to = 0;
    for (let c = 0; c < classes; c++) {
      for (let sign = -1; sign <= 1; sign += 2) {
        const near = (sign > 0 ? this.joining : this.leaving)[j * classes + c];
        if (near >= 0) continue;
        const far = (sign > 0 ? this.leaving : this.joining).from(c);
        const list = offers.list(j * classes + c, sign);
        const listed = offers.lengths[list];
        for (let at = 0; at <= listed + activities.k; at++) {
          const offer = at < listed ? offers.at(list, at) : null;
          const other = offer ? offer.other : at - listed;
          const source = sign > 0 ? other : j;
          if (other == j || activities.table[source * classes + c] == 0 || (offer && !offers.stands(offer))) continue;
          const change =
            near + far[other * classes] + (offer ? offer.reduced : this.flatCost * (1 + this.random.fraction()));
          if (!(change < least)) continue;
          least = change;
          chosen = offer;
          moved = c;
          from = source;
          to = j + other - source;
        }
        activities.band.space.work += 4 * <f64>(listed + activities.k);
      }
    }
    if (moved < 0) return this.addWeight(j);
    if (chosen) offers.band.move(chosen.item, chosen.target);
    this.transfer(moved, from, to);
  }
}

export function createRepair(activities: Activities, offers: Offers, gaps: Doubles, gapCount: i32, seed: u32): Repair {
  const repair = create<Repair>();
  const clusters = activities.k + 1;
  repair.activities = activities;
  repair.offers = offers;
  repair.random = Random.create(seed);
  repair.gaps = gaps;
  repair.gapCount = gapCount;
  repair.weights = Vec.create<f64>(clusters, activities.width);
  repair.joining = Vec.create<f64>(clusters, activities.classes);
  repair.leaving = Vec.create<f64>(clusters, activities.classes);
  repair.extras = Vec.create<f64>(activities.width);
  repair.broken = Vec.create<i32>(clusters);
  return repair;
}

/** Starts from the activities' table. */
export function beginRepair(repair: Repair, spacings: Doubles, flatCost: f64): void {
  const activities = repair.activities;
  repair.flatCost = flatCost;
  repair.turn = repair.random.below(activities.k + 1);
  for (let j = 0; j <= activities.k; j++) {
    repair.weights.from(j * activities.width).fill(0.5 * min(flatCost, spacings[j]), activities.width);
    repair.refresh(j);
  }
}

/** Takes up to so many steps. Returns whether the table keeps every row. */
export function runRepair(repair: Repair, steps: i32): bool {
  for (; steps > 0 && repair.brokenCount > 0; steps--) {
    do repair.turn = (repair.turn + 1) % (repair.activities.k + 1);
    while (!repair.broken[repair.turn]);
    repair.step(repair.turn);
  }
  return repair.brokenCount == 0;
}
