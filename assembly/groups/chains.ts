// Improves labels that keep every rule by chains of moves: any move may start one, and each further move has to help
// a rule that the chain has broken, until none is. At the relaxation's prices,
//
//   the change in cost = the moves' reduced costs + the change in what the room left by the rules is worth
//
// and neither part can fall far below 0, so a chain is dropped as soon as their sum is no longer promising.
import { create } from "../arena";
import { Doubles, Ints, Vec } from "../vec";
import { Ledger, SLACK } from "./ledger";
import { Offer, Offers } from "./offers";
import { SharePricing } from "./pricing";

const LONGEST = 32;

@unmanaged
export class Chains {
  ledger: Ledger;
  pricing: SharePricing;
  offers: Offers;
  /** Per cluster: the worth of its room, and the rule that it misses most, or -1. */
  wastes: Doubles;
  faults: Ints;
  brokenCount: i32;
  /** The clusters that the chain has touched, two for each move. */
  touched: Ints;
  length: i32;
  longest: i32;
  /** What the current start may still try, and what each gets. */
  trials: i32;
  trialsEach: i32;
  /** The least gain that is not rounding. */
  noise: f64;
  gain: f64;

  assess(j: i32): void {
    const ledger = this.ledger;
    let waste: f64 = 0;
    let worst = SLACK;
    let fault = -1;
    for (let rule = 0, slot = j * ledger.rules; rule < ledger.rules; rule++, slot++) {
      const value = ledger.value(j, rule);
      const miss = abs(ledger.excess(slot, value));
      waste += ledger.waste(slot, value, this.pricing.multipliers[slot]);
      fault = select(rule, fault, miss > worst);
      worst = select(miss, worst, miss > worst);
    }
    this.record(j, waste, fault);
    this.offers.band.space.work += <f64>(15 + 5 * ledger.rules);
  }

  @inline private record(j: i32, waste: f64, fault: i32): void {
    this.brokenCount += <i32>(fault >= 0) - <i32>(this.faults[j] >= 0);
    this.wastes[j] = waste;
    this.faults[j] = fault;
  }

  /** Tries each way for cluster j to gain (+1) or lose (-1) a point of class c. Keeps the first chain that gains. */
  extend(j: i32, c: i32, sign: i32, promise: f64, change: f64): bool {
    const ledger = this.ledger;
    const offers = this.offers;
    const list = offers.list(j * ledger.classes + c, sign);
    if (offers.lengths[list] == 0) return false;
    const waste = this.wastes[j];
    const fault = this.faults[j];
    ledger.shift(j, c, sign);
    this.assess(j);
    promise += this.wastes[j] - waste;
    // Only the cheapest offer to each cluster is worth a try.
    let seen: u64 = 0;
    for (let rank = 0; rank < offers.lengths[list]; rank++) {
      const offer = offers.at(list, rank);
      const bit = (<u64>1) << offer.other;
      if (seen & bit || !offers.stands(offer)) continue;
      seen |= bit;
      if (promise + offer.reduced - this.wastes[offer.other] >= 0) continue;
      if (this.length == 0) this.trials = this.trialsEach;
      if (this.trials-- <= 0) break;
      if (this.take(offer, j, c, sign, promise + offer.reduced, change)) return true;
    }
    offers.band.space.work += 3 * <f64>offers.lengths[list];
    ledger.shift(j, c, -sign);
    this.record(j, waste, fault);
    return false;
  }

  private take(offer: Offer, j: i32, c: i32, sign: i32, promise: f64, change: f64): bool {
    const band = this.offers.band;
    const other = offer.other;
    const waste = this.wastes[other];
    const fault = this.faults[other];
    this.ledger.shift(other, c, -sign);
    this.assess(other);
    promise += this.wastes[other] - waste;
    change += band.costs[offer.target] - band.costs[offer.source];
    if (this.brokenCount == 0 && change < -this.noise) {
      band.move(offer.item, offer.target);
      this.gain -= change;
      return true;
    }
    const left = this.longest - this.length - 1;
    if (this.brokenCount > 0 && this.brokenCount <= 2 * left && promise < 0) {
      band.move(offer.item, offer.target);
      this.touched[2 * this.length] = other;
      this.touched[2 * this.length++ + 1] = j;
      const found = this.mend(promise, change);
      this.length--;
      if (found) return true;
      band.move(offer.item, offer.source);
    }
    this.ledger.shift(other, c, sign);
    this.record(other, waste, fault);
    return false;
  }

  /** Branches on the moves that help the worst rule of the cluster broken last. */
  private mend(promise: f64, change: f64): bool {
    const ledger = this.ledger;
    let last = 2 * this.length - 1;
    while (this.faults[this.touched[last]] < 0) last--;
    const j = this.touched[last];
    const rule = this.faults[j];
    const excess = ledger.excess(j * ledger.rules + rule, ledger.value(j, rule));
    for (let c = 0; c < ledger.classes && this.trials > 0; c++) {
      let effect = -ledger.shares[rule];
      for (let at = ledger.starts[c]; at < ledger.starts[c + 1]; at++) effect += <f64>(ledger.rulesOf[at] == rule);
      if (effect != 0 && this.extend(j, c, effect * excess < 0 ? 1 : -1, promise, change)) return true;
    }
    return false;
  }
}

export function createChains(pricing: SharePricing, offers: Offers): Chains {
  const chains = create<Chains>();
  const clusters = pricing.ledger.clusters;
  chains.ledger = pricing.ledger;
  chains.pricing = pricing;
  chains.offers = offers;
  chains.wastes = Vec.create<f64>(clusters);
  chains.faults = Vec.create<i32>(clusters).fill(-1, clusters);
  chains.touched = Vec.create<i32>(2 * LONGEST);
  return chains;
}

/** The ledger holds the band's table, and the offers are listed at the multipliers' prices. */
export function beginChains(chains: Chains, longest: i32, trials: i32, noise: f64): void {
  chains.longest = min(longest, LONGEST);
  chains.trialsEach = trials;
  chains.noise = noise;
  for (let j = 0; j < chains.ledger.clusters; j++) chains.assess(j);
}

/** Tries the chains that start by taking a point from a cell. Returns what they gained. */
export function runChains(chains: Chains, cell: i32): f64 {
  const classes = chains.ledger.classes;
  chains.gain = 0;
  while (chains.extend(cell / classes, cell % classes, -1, 0, 0));
  return chains.gain;
}
