// Local search across infeasible ground: chains lower the cost plus penalties, and where they stall, the weights of the
// broken limits rise. Only the clusters that have changed are looked at again, so a disturbance costs the same however
// many clusters there are.
import { create } from "../arena";
import { Doubles, Ints, Vec } from "../vec";
import { Chains, createChains } from "./chains";
import { Choices, createChoices } from "./choices";
import { Random } from "../random";
import { Activities } from "./activities";
import { Penalties } from "./penalties";
import { createRescue, Rescue } from "./rescue";

const enum Outcome {
  Unfinished,
  Feasible,
  /** The cost plus penalties has passed what was allowed. */
  TooDear,
  /** The weights have been raised as often as was allowed. */
  Stuck,
}

const QUEUED: u8 = 1;
const SUSPECT: u8 = 2;
/** How often the weights may rise after a kick, and the work after which its ripples have gone too far. */
const RAISES_PER_KICK = 30;
const WORK_PER_KICK: f64 = 2e5;
/** In spacings for a typical point. */
const LEAST_WEIGHT: f64 = 0.25;

@unmanaged
export class Packing {
  activities: Activities;
  choices: Choices;
  penalties: Penalties;
  chains: Chains;
  rescue: Rescue;
  random: Random;
  /** Per cluster: about what its price has to change by to move one point. */
  spacings: Doubles;

  /** A ring of the clusters to look at, and a list that holds all those with a broken limit. */
  queue: Ints;
  head: i32;
  queued: i32;
  suspects: Ints;
  suspectCount: i32;
  flags: Vec<u8>;
  raises: i32;

  /** The entries that were given up since the last feasible state, and the change in cost since then. */
  journal: Ints;
  journalLength: i32;
  journalRoom: i32;
  recording: bool;
  change: f64;
  /** Gains below this may be rounding. */
  noise: f64;

  touch(j: i32): void {
    const flags = this.flags[j];
    const broken = this.penalties.assess(j) > 0;
    if (!(flags & QUEUED)) this.queue[(this.head + this.queued++) % (this.activities.k + 1)] = j;
    if (broken && !(flags & SUSPECT)) this.suspects[this.suspectCount++] = j;
    this.flags[j] = flags | QUEUED | (broken ? SUSPECT : 0);
  }

  @inline private dequeue(): i32 {
    const j = this.queue[this.head];
    this.head = (this.head + 1) % (this.activities.k + 1);
    this.queued--;
    this.flags[j] &= ~QUEUED;
    return j;
  }

  take(entry: i32): void {
    const band = this.choices.band;
    const held = band.held[this.choices.itemOf[entry]];
    if (this.recording) {
      if (this.journalLength == this.journalRoom) {
        this.journalRoom = 2 * this.journalRoom + 64;
        this.journal = this.journal.grown(this.journalLength, this.journalRoom);
      }
      this.journal[this.journalLength++] = held;
    }
    this.change += band.costs[entry] - band.costs[held];
    this.choices.move(entry);
    this.touch(band.clusters[held]);
    this.touch(band.clusters[entry]);
    band.space.work += 60 * this.activities.effort;
  }

  /** Goes back to the state before the last kick. */
  undo(): void {
    this.recording = false;
    while (this.journalLength > 0) this.take(this.journal[--this.journalLength]);
    this.rest();
  }

  rest(): void {
    while (this.queued > 0) this.dequeue();
  }

  /** Runs until the labels are feasible, or the change in cost plus penalties stalls above `allowed`. */
  settle(allowed: f64, stop: f64): Outcome {
    const chains = this.chains;
    while (this.activities.band.space.work < stop) {
      if (this.queued > 0) {
        const j = this.dequeue();
        if (!chains.find(j, this.noise + 1e-12 * this.penalties.waste[j])) continue;
        for (let step = 0; step < chains.length; step++) this.take(chains.best[step]);
        // Next to huge costs, rounding can make a circle of moves look gainful.
        if (this.random.fraction() < 1e-3 && this.raises-- < 0) return Outcome.Stuck;
        continue;
      }
      const penalties = this.review();
      if (this.suspectCount == 0) return Outcome.Feasible;
      if (this.change + penalties > allowed) return Outcome.TooDear;
      if (this.raises-- <= 0) return Outcome.Stuck;
      for (let at = 0; at < this.suspectCount; at++) this.raise(this.suspects[at]);
    }
    return Outcome.Unfinished;
  }

  /** Clears the suspects that keep their limits, and returns the penalties of the others. */
  review(): f64 {
    let total: f64 = 0;
    let kept = 0;
    for (let at = 0; at < this.suspectCount; at++) {
      const j = this.suspects[at];
      const paid = this.penalties.assess(j);
      total += paid;
      if (paid > 0) this.suspects[kept++] = j;
      else this.flags[j] &= ~SUSPECT;
    }
    this.suspectCount = kept;
    return total;
  }

  /** Weights grow by a share at first, and then by steps, which lets those of long ago keep their say. */
  private raise(j: i32): void {
    const activities = this.activities;
    for (let row = 0; row < activities.width; row++) {
      const penalty = this.penalties.of(j, row);
      if (penalty.paid == 0) continue;
      const step =
        activities.band.reach[j] / activities.units[row] + abs(activities.multipliers[j * activities.width + row]);
      const share = 0.2 + 0.6 * this.random.fraction();
      this.penalties.setWeight(j, row, penalty.weight + share * min(penalty.weight, step));
    }
    this.touch(j);
  }

  private relent(j: i32): void {
    for (let row = 0; row < this.activities.width; row++) {
      const least = (LEAST_WEIGHT * this.spacings[j]) / this.activities.units[row];
      this.penalties.setWeight(j, row, max(least, this.penalties.of(j, row).weight * this.random.fraction()));
    }
    this.touch(j);
  }

  /** From feasible labels: forces a point into cluster j, and repairs. Returns whether that did no harm, else undoes it. */
  kick(j: i32): bool {
    const choices = this.choices;
    const band = choices.band;
    const outside = choices.firsts[j + 1] - choices.splits[j];
    band.space.work += 50;
    if (outside == 0) return false;
    let entry = 0;
    let least = Infinity;
    for (let draw = 0; draw < 3; draw++) {
      const drawn = choices.slots[choices.splits[j] + this.random.below(outside)];
      const loss = choices.values[drawn] - choices.values[band.held[choices.itemOf[drawn]]];
      if (draw == 0 || loss < least) entry = drawn;
      least = min(least, loss);
    }
    const item = choices.itemOf[entry];
    this.recording = true;
    this.journalLength = 0;
    this.change = 0;
    this.raises = RAISES_PER_KICK;
    this.relent(j);
    this.relent(band.clusters[band.held[item]]);
    this.take(entry);
    this.chains.tabu = item;
    const outcome = this.settle(0, band.space.work + WORK_PER_KICK * this.activities.effort);
    this.chains.tabu = -1;
    if (outcome == Outcome.Feasible && this.change <= 0) return true;
    this.undo();
    return false;
  }
}

export function createPacking(activities: Activities, spacings: Doubles, seed: u32): Packing {
  const packing = create<Packing>();
  packing.activities = activities;
  packing.choices = createChoices(activities);
  packing.spacings = spacings;
  packing.penalties = Penalties.create(activities);
  packing.chains = createChains(packing.choices, packing.penalties);
  packing.rescue = createRescue(packing.choices, packing.penalties);
  packing.random = Random.create(seed);
  packing.queue = Vec.create<i32>(activities.k + 1);
  packing.suspects = Vec.create<i32>(activities.k + 1);
  packing.flags = Vec.create<u8>(activities.k + 1);
  return packing;
}

/** Starts from the band and its prices, which have to be published; see `Choices.select`. Follow with `setPenaltyWeights`. */
export function beginPacking(packing: Packing, depth: i32, former: Ints): void {
  packing.choices.select(depth, former);
  packing.activities.recount();
  packing.flags.clear(packing.activities.k + 1);
  packing.queued = packing.suspectCount = 0;
  packing.change = 0;
  packing.recording = false;
  packing.chains.tabu = -1;
}

/** The weight for a typical point becomes so many of its cluster's spacings. */
export function setPenaltyWeights(packing: Packing, spacings: f64): void {
  const activities = packing.activities;
  packing.noise = Infinity;
  for (let j = 0; j <= activities.k; j++) {
    for (let row = 0; row < activities.width; row++) {
      packing.penalties.setWeight(j, row, (spacings * packing.spacings[j]) / activities.units[row]);
    }
    packing.noise = min(packing.noise, 1e-7 * packing.spacings[j]);
    packing.touch(j);
  }
  activities.band.space.work += 30 * <f64>(activities.k + 1) * activities.effort;
}

/** Lets the weights rise so many more times. */
export function allowRaises(packing: Packing, raises: i32): void {
  packing.raises = raises;
}

export function settlePacking(packing: Packing, allowed: f64, work: f64): i32 {
  return packing.settle(allowed, packing.activities.band.space.work + work);
}

export function isBroken(packing: Packing, j: i32): bool {
  return packing.penalties.assess(j) > 0;
}

/** Brings cluster j nearer to its limits at no harm to any other. Returns false if it finds no way. */
export function rescueCluster(packing: Packing, j: i32): bool {
  const rescue = packing.rescue;
  let entry = rescue.find(j, false);
  if (entry < 0 && rescue.frontier.reachedCount == 0) entry = rescue.find(j, true);
  if (entry < 0) return false;
  for (; entry >= 0; entry = rescue.cause[packing.choices.itemOf[entry]]) packing.take(entry);
  return true;
}

/** Kicks clusters, drawn from the first `count` of a list, so many times. Returns the change in cost. */
export function kickPacking(packing: Packing, clusters: Ints, count: i32, kicks: i32): f64 {
  let change: f64 = 0;
  packing.rest();
  for (let kick = 0; kick < kicks; kick++)
    if (packing.kick(clusters[packing.random.below(count)])) change += packing.change;
  return change;
}
