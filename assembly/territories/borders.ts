// Simulated annealing on the borders between connected clusters. No move cuts a cluster in two. Rows and links may be
// broken on the way, at weights that rise while they are and fall while they hold. Here each point is a bundle by itself.
import { create } from "../arena";
import { Bag } from "../cover/bag";
import { Bundles, NONE } from "../links/bundles";
import { Placement } from "../links/placement";
import { Random } from "../random";
import { Activities } from "../rows/activities";
import { Doubles, Ints, Vec } from "../vec";
import { Graph } from "./graph";
import { connect } from "./pieces";

/** A point looks for one to trade places with among so many others on the borders. */
const PARTNERS = 96;
/** A corridor does not grow back once its link is broken. So links weigh this much more, but in half of the small coolings. */
const FIRM_LINKS = 1e6;

@unmanaged
export class Borders {
  placement: Placement;
  graph: Graph;
  random: Random;
  /** The points that may be on a border. */
  active: Bag;
  /** By bin. */
  sizes: Ints;
  /** A cluster without points, which any may found; or `NONE`. */
  empty: i32;
  mayLeave: bool;
  /** Whether the objective has the prices in it. */
  priced: bool;
  /** Whether only those moves are tried that could mend something. */
  mending: bool;
  /** By bin and row: what is added to the prices, which were found for clusters in pieces. */
  surcharges: Doubles;
  /** Whether points trade places, and whether each move is looked at for being the best so far. */
  small: bool;
  /** The cost, less that at the start; and how many bins break a row. */
  cost: f64;
  broken: i32;
  moved: i32;
  /** The cheapest labels that kept everything since `publishBorders`, if `bestCost` is finite. */
  best: Ints;
  bestCost: f64;

  private value(i: i32, bin: i32): f64 {
    const activities = this.placement.activities;
    const pricing = activities.band.pricing;
    let price = this.priced ? pricing.price(i, bin) : 0;
    for (let row = 0, width = activities.width; this.priced && row < width; row++) {
      price += this.surcharges[bin * width + row] * this.placement.bundles.coefficients[i * width + row];
    }
    return pricing.space.cost(i, bin) + (price < Infinity ? price : 0);
  }

  /** What a move would change in the penalty. */
  private penalty(i: i32, to: i32): f64 {
    const placement = this.placement;
    placement.meet(i, 1);
    const penalty = placement.leaving(i) + placement.entering(i, to);
    placement.meet(i, 0);
    return penalty;
  }

  private mayGo(i: i32): bool {
    const activities = this.placement.activities;
    if (this.placement.bins[i] == activities.k) return true;
    const length = this.graph.detour(i, this.placement.bins);
    activities.band.space.work += 10 * <f64>abs(length);
    return length > 0;
  }

  private shift(i: i32, to: i32): void {
    const placement = this.placement;
    const space = placement.activities.band.space;
    const from = placement.bins[i];
    this.broken -= <i32>(placement.paid[from] > 0) + <i32>(placement.paid[to] > 0);
    this.cost += space.cost(i, to) - space.cost(i, from);
    placement.shift(i, to);
    this.broken += <i32>(placement.paid[from] > 0) + <i32>(placement.paid[to] > 0);
    this.sizes[from] -= 1;
    this.sizes[to] += 1;
    space.work += 50;
  }

  /** Follows a move that stays. */
  private wake(i: i32): void {
    const graph = this.graph;
    for (let at = graph.starts[i]; at < graph.starts[i + 1]; at++) this.active.add(graph.neighbors[at]);
    this.moved++;
  }

  private touches(i: i32, bin: i32): bool {
    const graph = this.graph;
    let at = graph.starts[i];
    while (at < graph.starts[i + 1] && this.placement.bins[graph.neighbors[at]] != bin) at++;
    return at < graph.starts[i + 1] || bin == this.placement.activities.k || this.sizes[bin] == 0;
  }

  /** Moves a point, and the best other one back, if together they change the objective by less than `allowed`. */
  private trade(i: i32, to: i32, allowed: f64): bool {
    const placement = this.placement;
    const from = placement.bins[i];
    const count = min(PARTNERS, this.active.size);
    let best = NONE;
    this.shift(i, to);
    for (let step = 0, at = this.random.below(this.active.size); step < count; step++) {
      const other = this.active.items[at];
      at = at + 1 == this.active.size ? 0 : at + 1;
      if (placement.bins[other] != to || other == i || placement.bundles.pins[other] != NONE) continue;
      if (!this.touches(other, from)) continue;
      const change = this.value(other, from) - this.value(other, to) + this.penalty(other, from);
      placement.activities.band.space.work += 40;
      if (change >= allowed || !this.mayGo(other)) continue;
      allowed = change;
      best = other;
    }
    this.shift(best == NONE ? i : best, from);
    if (best != NONE) this.wake(best);
    placement.activities.band.space.work += 4 * <f64>count;
    return best != NONE;
  }

  /** Offers a point to the bins beside it. Returns whether it has any to go to. */
  visit(i: i32, temperature: f64, least: f64): bool {
    const placement = this.placement;
    const graph = this.graph;
    const space = placement.activities.band.space;
    const own = placement.bins[i];
    const degree = graph.starts[i + 1] - graph.starts[i];
    const first = this.random.below(degree + 2);
    let onBorder = false;
    let last = own;
    space.work += 15 + 3 * <f64>degree;
    for (let step = 0; step < degree + 2 && placement.bundles.pins[i] == NONE; step++) {
      const at = first + step - (first + step < degree + 2 ? 0 : degree + 2);
      const to =
        at < degree ? placement.bins[graph.neighbors[graph.starts[i] + at]] : at == degree ? space.k : this.empty;
      if (to == own || to == last || to == NONE) continue;
      if (at <= degree ? to == space.k && !this.mayLeave : this.sizes[to] > 0) continue;
      last = to;
      if (this.mending && placement.paid[own] + placement.paid[to] == 0 && placement.bundles.isLoose(i)) {
        onBorder = true;
        continue;
      }
      const stay = this.value(i, own);
      const value = this.value(i, to) - stay;
      onBorder = onBorder || at != degree || this.small || value < abs(stay);
      const allowed = -temperature * Math.log(1 - this.random.fraction()) - least;
      const penalty = this.penalty(i, to);
      const alone = value + penalty < allowed;
      const hindered = this.small && penalty > 0 && value < allowed + placement.paid[own] + placement.paid[to];
      space.work += 40 + 2 * space.costWork;
      if (!(alone || hindered) || !this.mayGo(i)) continue;
      if (alone) this.shift(i, to);
      else if (!this.trade(i, to, allowed - value - penalty)) continue;
      this.wake(i);
      if (this.small) this.record();
      break;
    }
    return onBorder;
  }

  /** Multiplies the weights of the broken links by a factor, and returns whether there are any. */
  reweighLinks(factor: f64): bool {
    const placement = this.placement;
    const bundles = placement.bundles;
    let any = false;
    for (let list = 0; list < bundles.listCount; list++) {
      const attracts = list >= bundles.listCount - bundles.attracting;
      let bins = 0;
      let shared = false;
      // The second pass empties `clashes` again.
      for (let filling = 1; filling >= 0; filling--) {
        for (let place = bundles.peerStarts[list]; place < bundles.peerStarts[list + 1]; place++) {
          if (bundles.peers[place] == NONE) continue;
          const bin = placement.bins[bundles.peers[place]];
          if (filling && placement.clashes[bin] == 0) bins++;
          else if (filling && bin != placement.activities.k) shared = true;
          placement.clashes[bin] = filling;
        }
      }
      const broken = attracts ? bins > 1 : shared;
      if (broken) placement.listWeights[list] *= factor;
      any = any || broken;
    }
    placement.activities.band.space.work += 5 * <f64>bundles.peerStarts[bundles.listCount];
    return any;
  }

  record(): void {
    if (this.broken > 0 || this.cost >= this.bestCost || this.reweighLinks(1)) return;
    this.bestCost = this.cost;
    this.best.copy(this.placement.bins, this.graph.count);
  }
}

/** For up to so many points and lists. */
export function createBorders(activities: Activities, capacity: i32, lists: i32, seed: u32): Borders {
  const borders = create<Borders>();
  borders.placement = Placement.create(activities, capacity, lists);
  borders.graph = Graph.create(capacity);
  borders.random = Random.create(seed);
  borders.active = Bag.create(capacity);
  borders.best = Vec.create<i32>(capacity);
  borders.surcharges = Vec.create<f64>(activities.k + 1, activities.width);
  borders.sizes = Vec.create<i32>(activities.k + 1);
  return borders;
}

/** Takes the band's labels. Unless they are `connected`, it mends their pieces. */
export function beginBorders(
  borders: Borders,
  bundles: Bundles,
  starts: Ints,
  neighbors: Ints,
  connected: bool,
  small: bool,
  weight: f64,
): void {
  const placement = borders.placement;
  const activities = placement.activities;
  const graph = borders.graph;
  const count = (graph.count = bundles.count);
  graph.starts = starts;
  graph.neighbors = neighbors;
  graph.marks.clear(count);
  graph.mark = 0;
  placement.bundles = bundles;
  placement.limited = true;
  for (let i = 0; i < count; i++)
    placement.bins[i] = bundles.pins[i] == NONE ? activities.band.labels[i] : bundles.pins[i];
  if (!connected) connect(graph, placement);
  placement.reset(small && borders.random.below(2) ? weight : FIRM_LINKS * weight, weight);
  borders.sizes.clear(activities.k + 1);
  borders.surcharges.clear((activities.k + 1) * activities.width);
  borders.active.clear();
  for (let i = 0; i < count; i++) {
    borders.sizes[placement.bins[i]] += 1;
    borders.active.add(i);
  }
  borders.mayLeave = activities.mostOutliers >= 1;
  borders.small = small;
  publishBorders(borders);
  activities.band.space.work += 20 * <f64>count;
}

/** Writes the band's labels, so that the centers can follow them, and forgets the best ones. */
export function publishBorders(borders: Borders): void {
  borders.placement.write();
  borders.cost = 0;
  borders.bestCost = Infinity;
}

/**
 * One sweep, which with prices and without heat only mends. After it, the weights of what is broken are multiplied by `rise`, and those of the rows that hold by
 * `fall`. Returns how many points moved; or less than 0 while something is broken.
 */
export function sweepBorders(borders: Borders, priced: bool, temperature: f64, least: f64, rise: f64, fall: f64): i32 {
  const placement = borders.placement;
  const k = placement.activities.k;
  borders.priced = priced;
  borders.mending = priced && temperature == 0;
  borders.moved = 0;
  borders.empty = NONE;
  borders.broken = 0;
  for (let bin = 0; bin <= k; bin++) {
    // The limits may have changed with the centers.
    placement.reweighRows(bin, 1, 1);
    borders.broken += <i32>(placement.paid[bin] > 0);
    if (bin < k && borders.sizes[bin] == 0) borders.empty = bin;
  }
  if (borders.bestCost == Infinity) borders.record();
  for (let at = borders.active.size - 1; at >= 0; at--) {
    const i = borders.active.items[at];
    if (!borders.visit(i, temperature, least) && !borders.small) borders.active.remove(i);
  }
  borders.record();
  for (let bin = 0; bin <= k; bin++) placement.reweighRows(bin, rise, fall);
  placement.activities.band.space.work += 20 * <f64>k;
  return borders.reweighLinks(rise) || borders.broken > 0 ? -1 : borders.moved;
}

/**
 * Raises the price of each broken row by a step, or by less if it is broken by fewer than `points`. Prices pass a miss on
 * through clusters that are at their limits, where weights only push it back and forth. Returns the worst miss, in points.
 */
export function repriceBorders(borders: Borders, step: f64, points: f64): f64 {
  const placement = borders.placement;
  const activities = placement.activities;
  let worst: f64 = 0;
  for (let slot = 0; slot < (activities.k + 1) * activities.width; slot++) {
    const unit = activities.units[slot % activities.width];
    const miss = activities.excess(slot, placement.sums[slot]) / unit;
    borders.surcharges[slot] += (step * miss) / max(points, abs(miss)) / unit;
    worst = max(worst, abs(miss));
  }
  return worst;
}

/** Writes the best labels to the band, or failing those the last. Returns whether they keep everything. */
export function endBorders(borders: Borders): bool {
  const found = borders.bestCost < Infinity;
  if (found) borders.placement.bins.copy(borders.best, borders.graph.count);
  borders.placement.write();
  return found;
}
