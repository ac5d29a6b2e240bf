import { create } from "../arena";
import { Doubles, Ints, Vec } from "../vec";

/** Just under what the final check allows. */
export const SLACK: f64 = 0.999e-9;

/**
 * A table of counts (cluster by class) and the linear rules on its items. In every cluster, rule r limits
 *
 *   members of its group - shares[r] * size
 *
 * to between `lows` and `highs`. A count has a share of 0; rule 0 is the size, with no group and a share of -1.
 * The last cluster holds the outliers. A slot is one rule in one cluster, numbered `cluster * rules + rule`.
 */
@unmanaged
export class Ledger {
  clusters: i32;
  classes: i32;
  rules: i32;
  shares: Doubles;
  /** The rules whose group holds class c stand in `rulesOf` from `starts[c]`. */
  starts: Ints;
  rulesOf: Ints;
  /** Per slot. */
  lows: Doubles;
  highs: Doubles;
  members: Ints;
  table: Ints;
  sizes: Ints;

  @inline value(j: i32, rule: i32): f64 {
    return <f64>this.members[j * this.rules + rule] - this.shares[rule] * <f64>this.sizes[j];
  }

  /** By how much a value is above (positive) or below (negative) a slot's limits. */
  @inline excess(slot: i32, value: f64): f64 {
    const high = this.highs[slot];
    const low = this.lows[slot];
    return select(value - high, select(value - low, 0, value < low), value > high);
  }

  /** The fewest members that a rule allows at a size. */
  @inline fewest(j: i32, rule: i32, size: i32): f64 {
    return ceil(this.lows[j * this.rules + rule] + this.shares[rule] * <f64>size - SLACK);
  }

  @inline most(j: i32, rule: i32, size: i32): f64 {
    return floor(this.highs[j * this.rules + rule] + this.shares[rule] * <f64>size + SLACK);
  }

  /** What the room left in a slot is worth at a multiplier. A broken limit leaves no room. */
  @inline waste(slot: i32, value: f64, multiplier: f64): f64 {
    if (multiplier == 0) return 0;
    const worth = multiplier * (select(this.highs[slot], this.lows[slot], multiplier > 0) - value);
    return select(worth, 0, worth > 0);
  }

  shift(j: i32, c: i32, amount: i32): void {
    const members = this.members.from(j * this.rules);
    this.table[j * this.classes + c] += amount;
    this.sizes[j] += amount;
    for (let at = this.starts[c], end = this.starts[c + 1]; at < end; at++) members[this.rulesOf[at]] += amount;
  }

  /** Sums, for each class, `base` and the `extras` of the rules that hold it. */
  spread(base: f64, extras: Doubles, perClass: Doubles): void {
    for (let c = 0, at = 0; c < this.classes; c++) {
      let sum = base;
      for (const end = this.starts[c + 1]; at < end; at++) sum += extras[this.rulesOf[at]];
      perClass[c] = sum;
    }
  }

  holds(j: i32): bool {
    for (let rule = 0; rule < this.rules; rule++) {
      if (abs(this.excess(j * this.rules + rule, this.value(j, rule))) > SLACK) return false;
    }
    return true;
  }
}

export function createLedger(
  clusters: i32,
  classes: i32,
  rules: i32,
  shares: Doubles,
  starts: Ints,
  rulesOf: Ints,
  lows: Doubles,
  highs: Doubles,
  table: Ints,
): Ledger {
  const ledger = create<Ledger>();
  ledger.clusters = clusters;
  ledger.classes = classes;
  ledger.rules = rules;
  ledger.shares = shares;
  ledger.starts = starts;
  ledger.rulesOf = rulesOf;
  ledger.lows = lows;
  ledger.highs = highs;
  ledger.table = table;
  ledger.members = Vec.create<i32>(clusters, rules);
  ledger.sizes = Vec.create<i32>(clusters);
  return ledger;
}

/** Takes over a table, which may be its own. Returns whether it keeps every rule. */
export function loadTable(ledger: Ledger, table: Ints): bool {
  let holds = true;
  ledger.members.clear(ledger.clusters * ledger.rules);
  ledger.sizes.clear(ledger.clusters);
  for (let j = 0, cell = 0; j < ledger.clusters; j++) {
    for (let c = 0; c < ledger.classes; c++, cell++) {
      const count = table[cell];
      ledger.table[cell] = 0;
      ledger.shift(j, c, count);
    }
    holds = holds && ledger.holds(j);
  }
  return holds;
}
