// Labels that keep links and rows, from labels that keep the rows alone. Whatever is broken pays a weight, which rises
// with every round that leaves it so (Morris's breakout method). Once nothing is, only moves that keep it so are made.
import { create } from "../arena";
import { Bag } from "../cover/bag";
import { Ranks } from "../flow/ranks";
import { Activities } from "../rows/activities";
import { selectRank } from "../select";
import { Doubles, Ints, Vec } from "../vec";
import { Bundles, NONE } from "./bundles";
import { Chains } from "./chains";
import { BinOffers } from "./offers";
import { Placement } from "./placement";

@unmanaged
export class LinkSearch {
  placement: Placement;
  offers: BinOffers;
  chains: Chains;
  /** The bundles of the current sweep. */
  queue: Bag;
  /** For each bin, the last place in a list whose bundle is there. */
  seen: Ints;
  leads: Doubles;

  /**
   * Queues the bundles in conflict, and counts the conflicts. The weights of their lists are multiplied by a factor, and
   * the others go a share of the way to the mean, so that old conflicts are forgotten (Hutter, Tompkins and Hoos).
   */
  findConflicts(factor: f64, smoothing: f64): i32 {
    const placement = this.placement;
    const bundles = placement.bundles;
    const k = placement.activities.k;
    const seen = this.seen.fill(NONE, k);
    const weights = placement.listWeights;
    let count = 0;
    let mean: f64 = 0;
    for (let list = 0; smoothing > 0 && list < bundles.listCount; list++) mean += weights[list];
    mean /= <f64>max(1, bundles.listCount);
    for (let list = 0; list < bundles.listCount; list++) {
      const before = count;
      const start = bundles.peerStarts[list];
      for (let place = start, end = bundles.peerStarts[list + 1]; place < end; place++) {
        const bundle = bundles.peers[place];
        const bin = bundle == NONE ? k : placement.bins[bundle];
        if (bin == k) continue;
        if (seen[bin] >= start) {
          this.queue.add(bundles.peers[seen[bin]]);
          this.queue.add(bundle);
          count++;
        }
        seen[bin] = place;
      }
      weights[list] = count > before ? weights[list] * factor : weights[list] + smoothing * (mean - weights[list]);
    }
    placement.activities.band.space.work += 5 * <f64>bundles.peerStarts[bundles.listCount] + <f64>k;
    return count;
  }

  /** Queues about so many bundles, those that would lose least by a move. The ranks have to be current. */
  queueBorder(ranks: Ranks, wanted: i32): void {
    const bundles = this.placement.bundles;
    let widest = Infinity;
    for (let choosing = <i32>(wanted >= bundles.count); choosing < 2; choosing++) {
      for (let bundle = 0; bundle < bundles.count; bundle++) {
        const point = bundles.membersOf(bundle)[0];
        const lead = wanted >= bundles.count ? 0 : ranks.seconds[point] - ranks.firsts[point];
        if (!choosing) this.leads[bundle] = lead;
        else if (lead <= widest) this.queue.add(bundle);
      }
      if (!choosing) widest = selectRank(this.leads, Vec.none<i32>(), bundles.count, wanted);
    }
  }
}

/** For up to so many bundles and lists. */
export function createLinkSearch(activities: Activities, capacity: i32, lists: i32): LinkSearch {
  const search = create<LinkSearch>();
  search.placement = Placement.create(activities, capacity, lists);
  search.offers = BinOffers.create(activities.k + 1, capacity);
  search.chains = Chains.create(search.placement, search.offers);
  search.queue = Bag.create(capacity);
  search.seen = Vec.create<i32>(activities.k);
  search.leads = Vec.create<f64>(capacity);
  return search;
}

/**
 * Puts the bundles where the band has their points, or those with links where `former` has, if that exists. Queues
 * those that are not where all their points would be by themselves, and `border` more. Returns 0 if the
 * band's labels keep every link and stay as they are.
 */
export function beginLinks(
  search: LinkSearch,
  bundles: Bundles,
  former: Ints,
  ranks: Ranks,
  border: i32,
  partial: bool,
  leastOptions: i32,
  mostOptions: i32,
  listWeight: f64,
  rowWeight: f64,
): i32 {
  const placement = search.placement;
  const options = placement.options;
  const band = placement.activities.band;
  let displaced = 0;
  placement.bundles = bundles;
  placement.limited = border > 0 || partial;
  placement.partial = partial;
  options.clear(bundles, leastOptions, mostOptions);
  search.queue.clear();
  for (let bundle = 0; bundle < bundles.count; bundle++) {
    const members = bundles.membersOf(bundle);
    const pin = bundles.pins[bundle];
    const warm = former.exists && !bundles.isLoose(bundle);
    let bin = pin != NONE ? pin : warm ? former[members[0]] : band.labels[members[0]];
    let agreed = true;
    for (let at = bundles.size(bundle) - 1; at >= 0; at--) agreed = agreed && band.labels[members[at]] == bin;
    if (!agreed && !warm && pin == NONE) {
      options.list(bundle, NONE);
      bin = options.bins[options.held[bundle]];
    }
    placement.bins[bundle] = bin;
    if (!agreed) search.queue.add(bundle);
    displaced += <i32>!agreed;
  }
  placement.reset(listWeight, rowWeight);
  displaced += search.findConflicts(1, 0);
  if (border > 0) search.queueBorder(ranks, border);
  search.offers.starts.clear(placement.activities.k + 3);
  search.chains.strict = false;
  band.space.work += 8 * <f64>band.space.count;
  return displaced;
}

/** Goes through the queue from a place, for about so much work, and returns where to go on, or -1 at the end. */
export function sweepLinks(search: LinkSearch, from: i32, work: f64, deep: bool, bold: bool, least: f64): i32 {
  const space = search.placement.activities.band.space;
  const chains = search.chains;
  chains.bold = bold;
  chains.least = least;
  if (from == 0) chains.gain = 0;
  for (const stop = space.work + work; from < search.queue.size; from++) {
    if (space.work > stop) return from;
    chains.improve(search.queue.items[from], deep);
  }
  return NONE;
}

export function linkGain(search: LinkSearch): f64 {
  return search.chains.gain;
}

/** Raises the weights of what is broken, and queues what could mend it. Returns whether anything is. */
export function reweighLinks(search: LinkSearch, factor: f64, smoothing: f64): bool {
  const placement = search.placement;
  const activities = placement.activities;
  const offers = search.offers;
  search.queue.clear();
  const conflicts = search.findConflicts(factor, smoothing);
  let broken = false;
  for (let bundle = 0; placement.partial && bundle < placement.bundles.count; bundle++) {
    if (placement.paid[placement.bins[bundle]] > 0 && !placement.bundles.isSingle(bundle)) search.queue.add(bundle);
  }
  for (let bin = 0; bin <= activities.k; bin++) {
    if (placement.paid[bin] == 0) continue;
    if (!broken) offers.collect(placement);
    broken = true;
    placement.reweighRows(bin, factor, 1);
    for (let at = offers.starts[bin]; at < offers.starts[bin + 1]; at++) search.queue.add(offers.bundles[at]);
  }
  return broken || conflicts > 0;
}

/** Once nothing is broken: queues every listed bundle for a sweep that keeps it so. */
export function requeueLinks(search: LinkSearch): void {
  const placement = search.placement;
  const options = placement.options;
  placement.reset(1, 1);
  search.chains.strict = true;
  search.offers.collect(placement);
  search.queue.clear();
  for (let at = 0; at < options.listedCount; at++) search.queue.add(options.listed[at]);
}

/**
 * Follows a partial placement. Gives a home, which is their bin plus one, to the points that are not single. So it does
 * to a single one that a conflict keeps from the band's label, or that has that home already, as far as the rows have room.
 */
export function holdBundles(search: LinkSearch, homes: Ints): void {
  const placement = search.placement;
  const bundles = placement.bundles;
  const band = placement.activities.band;
  const width = placement.activities.width;
  for (let bundle = 0; bundle < bundles.count; bundle++) {
    const members = bundles.membersOf(bundle);
    const bin = placement.bins[bundle];
    const single = bundles.isSingle(bundle);
    const sums = placement.sums.from(bin * width);
    const coefficients = bundles.coefficients.from(bundle * width);
    let held = !single || homes[members[0]] == bin + 1 || bin != band.labels[members[0]];
    for (let row = 0; single && held && row < width; row++) {
      held = sums[row] + coefficients[row] <= placement.activities.highs[bin * width + row];
    }
    for (let row = 0; single && held && row < width; row++) sums[row] += coefficients[row];
    for (let at = bundles.size(bundle) - 1; at >= 0; at--) homes[members[at]] = held ? bin + 1 : 0;
  }
  band.space.work += 8 * <f64>bundles.count;
}

/** Writes the band's labels and counts. */
export function finishLinks(search: LinkSearch): void {
  search.placement.write();
}
