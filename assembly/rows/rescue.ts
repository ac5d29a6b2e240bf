// Where weights are slow to push a miss through many full clusters: Dijkstra's search for the cheapest ejection chain,
// of any length, that lowers one cluster's penalties and raises nobody's. Its nodes are the items, once ejected.
// With the short chains of chains.ts alone, clusters on uneven data cost up to 80% more, and 2.4% on average.
import { create } from "../arena";
import { Frontier } from "../frontier";
import { Doubles, Ints, Vec } from "../vec";
import { Choices } from "./choices";
import { Penalties } from "./penalties";

@unmanaged
export class Rescue {
  choices: Choices;
  penalties: Penalties;
  frontier: Frontier;
  /** Per item: the entry whose taking ejects it, or -1 where the chain starts. */
  cause: Ints;
  /** Per cluster: the least loss and the least demand that it has been entered with, and how often it has been. */
  cheapest: Doubles;
  lightest: Doubles;
  entered: Ints;
  /** Per cluster: the item being placed, if the cluster lies on the chain to it. */
  passed: Ints;

  /** Returns the last entry of a chain out of cluster `root`, or, if `inward`, into it; -1 if there is none. */
  find(root: i32, inward: bool): i32 {
    const penalties = this.penalties;
    const choices = this.choices;
    const band = choices.band;
    const frontier = this.frontier;
    const k = band.space.k;
    frontier.clear();
    this.entered.clear(k + 1);
    this.passed.fill(-1, k + 1);
    for (let j = inward ? 0 : root; j <= (inward ? k : root); j++) {
      if (inward && j == root) continue;
      for (let slot = choices.firsts[j]; slot < choices.splits[j]; slot++) {
        const held = choices.slots[slot];
        const change = penalties.change(j, -1, band.points[choices.itemOf[held]]);
        if (inward ? change <= 0 : change < 0) this.eject(held, -1, max(0, this.price(held)));
      }
    }
    band.space.work += 100 + <f64>k + (inward ? 20 * <f64>band.items : 0);

    let last = -1;
    for (let least = Infinity; frontier.size > 0;) {
      const item = frontier.pop();
      const distance = frontier.distances[item];
      if (distance >= least) break;
      for (let at = item; ; at = choices.itemOf[this.cause[at]]) {
        this.passed[band.labels[band.points[at]]] = item;
        if (this.cause[at] < 0) break;
      }
      const i = band.points[item];
      for (let entry = band.starts[item]; entry < band.starts[item + 1]; entry++) {
        const j = band.clusters[entry];
        const loss = distance + max(0, choices.values[entry] - choices.values[band.held[item]]);
        if (loss >= least || this.passed[j] == item) continue;
        const change = penalties.change(j, i, -1);
        if (inward ? j == root && change < 0 : change <= 0) {
          least = loss;
          last = entry;
        } else if (j != root) {
          this.enter(entry, loss);
        }
      }
      band.space.work += 100 + 10 * <f64>(band.starts[item + 1] - band.starts[item]);
    }
    return last;
  }

  @inline private price(entry: i32): f64 {
    return this.choices.values[entry] - this.choices.band.costs[entry];
  }

  /** Ejects each member that would make room for an entry's point, unless that is unlikely to show anything new. */
  private enter(entry: i32, loss: f64): void {
    const penalties = this.penalties;
    const choices = this.choices;
    const band = choices.band;
    const j = band.clusters[entry];
    const i = band.points[choices.itemOf[entry]];
    const demand = band.pricing.demand(i, 0);
    const times = this.entered[j];
    if (
      times > 2 * (choices.activities.simple ? 1 : choices.activities.width) &&
      loss >= this.cheapest[j] &&
      demand >= this.lightest[j]
    )
      return;
    this.entered[j] = times + 1;
    this.cheapest[j] = times ? min(this.cheapest[j], loss) : loss;
    this.lightest[j] = times ? min(this.lightest[j], demand) : demand;
    for (let slot = choices.firsts[j]; slot < choices.splits[j]; slot++) {
      const held = choices.slots[slot];
      if (penalties.change(j, i, band.points[choices.itemOf[held]]) > 0) continue;
      this.eject(held, entry, loss + max(0, this.price(held) - this.price(entry)));
    }
    band.space.work += 10 * choices.activities.effort * <f64>(choices.splits[j] - choices.firsts[j]);
  }

  private eject(held: i32, cause: i32, distance: f64): void {
    const item = this.choices.itemOf[held];
    if (!(distance < this.frontier.distances[item])) return;
    this.frontier.lower(item, distance);
    this.cause[item] = cause;
  }
}

export function createRescue(choices: Choices, penalties: Penalties): Rescue {
  const space = choices.band.space;
  const rescue = create<Rescue>();
  rescue.choices = choices;
  rescue.penalties = penalties;
  rescue.frontier = Frontier.create(space.total + 1);
  rescue.cause = Vec.create<i32>(space.total);
  rescue.cheapest = Vec.create<f64>(space.k + 1);
  rescue.lightest = Vec.create<f64>(space.k + 1);
  rescue.entered = Vec.create<i32>(space.k + 1);
  rescue.passed = Vec.create<i32>(space.k + 1);
  return rescue;
}
