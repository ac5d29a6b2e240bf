// Rounds a nearly feasible table to one that keeps every rule. A step moves one point into or out of a cluster that
// breaks a rule, if that lowers the cost plus the weighted faults; where none does, the broken rules gain weight.
// The band's offers price the steps. Any other step is taken in the table alone, at a flat cost, for a flow to carry out.
import { create } from "../arena";
import { Doubles, Ints, Vec } from "../vec";
import { Ledger, SLACK } from "./ledger";
import { Offer, Offers } from "./offers";
import { SharePricing } from "./pricing";

const GROWTH: f64 = 1.5;
/** Past this many flat costs, weights grow by equal steps: cost no longer counts, and old faults are not forgotten. */
const HEAVY: f64 = 30;

@unmanaged
export class Repair {
  ledger: Ledger;
  pricing: SharePricing;
  offers: Offers;
  /** Per size, as far as `gapCount`: above 0 if no cluster can have it, and the more the farther from one that can be. */
  gaps: Doubles;
  gapCount: i32;
  flatCost: f64;
  /** Per slot. */
  weights: Doubles;
  /** Per cell: what one point more, or less, would add to the weighted faults and the waste. */
  joining: Doubles;
  leaving: Doubles;
  extras: Doubles;
  broken: Ints;
  brokenCount: i32;
  turn: i32;
  seed: u32;

  /** Outside a cluster's limits, which are possible sizes, those alone show the way. */
  @inline private gap(j: i32, size: i32): f64 {
    const ledger = this.ledger;
    const within = j < ledger.clusters - 1 && ledger.excess(j * ledger.rules, <f64>size) == 0;
    return within && size < this.gapCount ? this.gaps[size] : 0;
  }

  @inline private charge(slot: i32, rule: i32, value: f64, gap: f64): f64 {
    const miss = abs(this.ledger.excess(slot, value));
    const fault = (miss > SLACK ? miss + 0.25 : 0) + (rule == 0 ? gap : 0);
    return this.weights[slot] * fault + this.ledger.waste(slot, value, this.pricing.multipliers[slot]);
  }

  private quote(j: i32, sign: i32, quotes: Doubles): void {
    const ledger = this.ledger;
    const gap = this.gap(j, ledger.sizes[j]);
    const nextGap = this.gap(j, ledger.sizes[j] + sign);
    let base: f64 = 0;
    for (let rule = 0, slot = j * ledger.rules; rule < ledger.rules; rule++, slot++) {
      const value = ledger.value(j, rule);
      const stranger = value - <f64>sign * ledger.shares[rule];
      const without = this.charge(slot, rule, stranger, nextGap);
      base += without - this.charge(slot, rule, value, gap);
      this.extras[rule] = this.charge(slot, rule, stranger + <f64>sign, nextGap) - without;
    }
    ledger.spread(base, this.extras, quotes.from(j * ledger.classes));
  }

  refresh(j: i32): void {
    const broken = <i32>!this.ledger.holds(j);
    this.brokenCount += broken - this.broken[j];
    this.broken[j] = broken;
    this.quote(j, 1, this.joining);
    this.quote(j, -1, this.leaving);
    this.offers.band.space.work += <f64>(30 * this.ledger.rules + 4 * this.ledger.classes);
  }

  /** At an impossible size some share has to be a little off. Its weight must not bar the way to a possible size. */
  private addWeight(j: i32): void {
    const ledger = this.ledger;
    let heavy = false;
    const impossible = this.gap(j, ledger.sizes[j]) > 0;
    for (let rule = 0, slot = j * ledger.rules; rule < ledger.rules; rule++, slot++) {
      const miss = abs(ledger.excess(slot, ledger.value(j, rule)));
      if (impossible ? rule > 0 && miss <= 1 : miss <= SLACK) continue;
      this.weights[slot] += (GROWTH - 1) * min(this.weights[slot], HEAVY * this.flatCost);
      heavy = heavy || this.weights[slot] > 3 * HEAVY * this.flatCost;
    }
    this.refresh(j);
    if (heavy && this.draw() < 0.2) this.stumble(j);
  }

  /** Uniform in [0, 1). */
  private draw(): f64 {
    this.seed = this.seed * 1664525 + 1013904223;
    return <f64>(this.seed >>> 8) / 0x1000000;
  }

  private transfer(c: i32, from: i32, to: i32): void {
    this.ledger.shift(from, c, -1);
    this.ledger.shift(to, c, 1);
    this.refresh(from);
    this.refresh(to);
  }

  /** Weights can rise in step for ever, so a search that has gone on for long sometimes moves at random. */
  private stumble(j: i32): void {
    const ledger = this.ledger;
    const c = <i32>(this.draw() * ledger.classes);
    const other = <i32>(this.draw() * ledger.clusters);
    const from = this.draw() < 0.5 ? j : other;
    if (ledger.table[from * ledger.classes + c] > 0) this.transfer(c, from, j + other - from);
  }

  step(j: i32): void {
    const ledger = this.ledger;
    const offers = this.offers;
    const classes = ledger.classes;
    let least: f64 = 0;
    let chosen: Offer | null = null;
    let moved = -1;
    let from = 0;
    let to = 0;
    for (let c = 0; c < classes; c++) {
      for (let sign = -1; sign <= 1; sign += 2) {
        const cell = j * classes + c;
        if (sign < 0 && ledger.table[cell] == 0) continue;
        const near = (sign > 0 ? this.joining : this.leaving)[cell];
        if (near >= 0) continue;
        const far = (sign > 0 ? this.leaving : this.joining).from(c);
        const list = offers.list(cell, sign);
        const listed = offers.lengths[list];
        for (let at = 0; at < listed + ledger.clusters; at++) {
          const offer = at < listed ? offers.at(list, at) : null;
          const other = offer ? offer.other : at - listed;
          if (other == j || (offer && !offers.stands(offer))) continue;
          if (sign > 0 && ledger.table[other * classes + c] == 0) continue;
          const change = near + far[other * classes] + (offer ? offer.reduced : this.flatCost * (1 + this.draw()));
          if (!(change < least)) continue;
          least = change;
          chosen = offer;
          moved = c;
          from = sign > 0 ? other : j;
          to = sign > 0 ? j : other;
        }
        offers.band.space.work += 4 * <f64>(listed + ledger.clusters);
      }
    }
    if (moved < 0) return this.addWeight(j);
    if (chosen) offers.band.move(chosen.item, chosen.target);
    this.transfer(moved, from, to);
  }
}

export function createRepair(pricing: SharePricing, offers: Offers, gaps: Doubles, gapCount: i32): Repair {
  const repair = create<Repair>();
  const ledger = pricing.ledger;
  repair.ledger = ledger;
  repair.pricing = pricing;
  repair.offers = offers;
  repair.gaps = gaps;
  repair.gapCount = gapCount;
  repair.weights = Vec.create<f64>(ledger.clusters, ledger.rules);
  repair.joining = Vec.create<f64>(ledger.clusters, ledger.classes);
  repair.leaving = Vec.create<f64>(ledger.clusters, ledger.classes);
  repair.extras = Vec.create<f64>(ledger.rules);
  repair.broken = Vec.create<i32>(ledger.clusters);
  return repair;
}

/** Starts from the ledger's table. */
export function beginRepair(repair: Repair, flatCost: f64, seed: u32): void {
  const ledger = repair.ledger;
  repair.flatCost = flatCost;
  repair.seed = seed;
  repair.turn = seed % ledger.clusters;
  for (let j = 0; j < ledger.clusters; j++) {
    repair.weights.from(j * ledger.rules).fill(0.5 * min(flatCost, repair.pricing.units[j]), ledger.rules);
    repair.refresh(j);
  }
}

/** Takes up to so many steps. Returns whether the table keeps every rule. */
export function runRepair(repair: Repair, steps: i32): bool {
  for (; steps > 0 && repair.brokenCount > 0; steps--) {
    do repair.turn = (repair.turn + 1) % repair.ledger.clusters;
    while (!repair.broken[repair.turn]);
    repair.step(repair.turn);
  }
  return repair.brokenCount == 0;
}
