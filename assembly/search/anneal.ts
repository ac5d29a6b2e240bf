// Simulated annealing over swaps, for points that simply go to their nearest center. It keeps the losses of losses.ts on
// the capped costs of nearby.ts, so that weighing a site, or opening it, only meets the points near it.
//
// It cannot afford to meet all points where a change is uncertain, as swaps.ts does. The ceilings of `auditAnnealer` keep
// rounding to 4 n² ε times the cost at worst instead, so no factor may rest on the centers that it ends with.
import { create } from "../arena";
import { Random } from "../random";
import { selectRank } from "../select";
import { Space } from "../space/space";
import { Doubles, Ints, Vec } from "../vec";
import { greater, lesser } from "./lanes";
import { Losses } from "./losses";
import { costOf, Nearby, pointOf, ROUNDING } from "./nearby";

const LINKS_PER_SLAB = 1024;
/** A loss of more than so many times the temperature is not worth a draw. */
const RAREST: f64 = 12;
/** A loss counts this many times if the center only shifts within its cluster: such swaps are many, and lead nowhere. */
const SHIFT_PENALTY: f64 = 10;

/** One of the centers within a point's radius. */
@unmanaged
class Link {
  cost: f64;
  center: i32;
  next: Link | null;
}

@unmanaged
class Client {
  /** Its two best costs, which are loaded as one vector. */
  first: f64;
  second: f64;
  /** It pays no more than its cost at its radius, nor than what it would take to leave it out. */
  cap: f64;
  ceiling: f64;
  /** k for a point that pays one of those. */
  winner: i32;
  links: Link | null;
}

@unmanaged
export class Annealer {
  space: Space;
  nearby: Nearby;
  clients: usize;
  spareLinks: Link | null;
  /** The first centers, which are never replaced. */
  locked: i32;
  /** The site of each center; and the center on each site plus one, or 0. */
  sites: Ints;
  centerAt: Ints;
  /** The sites in random order. */
  order: Ints;
  cost: f64;
  losses: Losses;
  /** Per site: the change that its best swap made when it was last weighed, less the drift since. */
  slacks: Doubles;
  /** The center of the last site's best swap. */
  leaving: i32;
  random: Random;
  values: Doubles;

  @inline client(i: i32): Client {
    return changetype<Client>(this.clients + <usize>i * offsetof<Client>());
  }

  @inline link(client: Client, center: i32, cost: f64): void {
    if (!this.spareLinks) this.addSlab();
    const link = changetype<Link>(this.spareLinks);
    this.spareLinks = link.next;
    link.cost = cost;
    link.center = center;
    link.next = client.links;
    client.links = link;
  }

  addSlab(): void {
    const slab = Vec.create<u8>(LINKS_PER_SLAB, offsetof<Link>());
    for (let at = 0; at < LINKS_PER_SLAB; at++) this.spare(changetype<Link>(slab.from(at * offsetof<Link>())));
  }

  @inline spare(link: Link): void {
    link.next = this.spareLinks;
    this.spareLinks = link;
  }

  @inline unlink(client: Client, center: i32): void {
    const head = changetype<Link>(client.links);
    let link = head;
    while (link.center != center) link = changetype<Link>(link.next);
    link.cost = head.cost;
    link.center = head.center;
    client.links = head.next;
    this.spare(head);
  }

  /** Finds a point's two best centers, and returns the change in what it pays. */
  rank(client: Client): f64 {
    const before = client.first;
    let first = lesser(client.cap, client.ceiling);
    let second = first;
    let winner = this.space.k;
    let link = client.links;
    while (link) {
      const cost = link.cost;
      second = lesser(second, greater(first, cost));
      winner = select(link.center, winner, cost < first);
      first = lesser(first, cost);
      link = link.next;
    }
    this.losses.remove(client.winner, before, client.second);
    this.losses.add(winner, first, second);
    client.first = first;
    client.second = second;
    client.winner = winner;
    return first - before;
  }

  /** Opens or closes center j on its site. Returns the change in cost. */
  toggle(j: i32, opening: bool): f64 {
    const list = this.nearby.of(this.sites[j]);
    let change: f64 = 0;
    for (let at = 0; at < list.size; at++) {
      const client = this.client(pointOf(list.entries[at]));
      const cost = costOf(list.entries[at]);
      if (opening) this.link(client, j, cost);
      else this.unlink(client, j);
      if (cost <= client.second) change += this.rank(client);
    }
    this.centerAt[this.sites[j]] = opening ? j + 1 : 0;
    this.space.work += 20 + 16 * <f64>list.size;
    return change;
  }

  /** Returns the change that the site's best swap would make, and notes its center. */
  weigh(site: i32): f64 {
    const list = this.nearby.of(site);
    const entries = list.entries;
    const losses = this.losses;
    const clients = this.clients;
    let gain: f64 = 0;
    losses.beginSite();
    for (let at = 0, size = list.size; at < size; at++) {
      const entry = entries[at];
      const client = changetype<Client>(clients + <usize>pointOf(entry) * offsetof<Client>());
      gain += losses.offer(client.winner, v128.load(changetype<usize>(client)), costOf(entry));
    }
    const k = this.space.k;
    let least = Infinity;
    let leaving = this.locked;
    for (let j = leaving; j < k; j++) {
      let change = losses.change(j, gain);
      if (change >= least) continue;
      if (change > 0 && losses.reliefs[j] > losses.removal[j] / 2) change *= SHIFT_PENALTY;
      if (change >= least) continue;
      least = change;
      leaving = j;
    }
    this.leaving = leaving;
    this.space.work += 60 + 2 * <f64>list.size + 0.8 * <f64>k;
    return least;
  }

  /** Exponentially distributed, with a mean of 1. */
  @inline noise(): f64 {
    return -Math.log(1 - this.random.fraction());
  }
}

/** `sites` holds the first centers. Each site starts with `room` for so many points. */
export function createAnnealer(
  space: Space,
  row: Doubles,
  room: i32,
  sites: Ints,
  order: Ints,
  locked: i32,
  seed: u32,
): Annealer {
  const annealer = create<Annealer>();
  annealer.space = space;
  annealer.nearby = Nearby.create(space, row, room);
  annealer.clients = changetype<usize>(Vec.create<u8>(space.total, offsetof<Client>()));
  annealer.locked = locked;
  annealer.sites = sites;
  annealer.order = order;
  annealer.random = Random.create(seed);
  annealer.centerAt = Vec.create<i32>(space.siteCount);
  annealer.slacks = Vec.create<f64>(space.siteCount);
  annealer.losses = Losses.create(space.k);
  annealer.values = Vec.create<f64>(max(space.total, space.siteCount));
  for (let i = 0; i < space.total; i++) annealer.client(i).ceiling = Infinity;
  for (let j = 0; j < space.k; j++) annealer.centerAt[sites[j]] = j + 1;
  return annealer;
}

/**
 * Raises a point's radius: to take in about `wanted` sites, and to reach past its nearest center by a `share` of the way
 * to its second. Either may be 0 for no such demand. Returns the number of new entries.
 */
export function widenPoint(annealer: Annealer, i: i32, wanted: i32, share: f64): i32 {
  const nearby = annealer.nearby;
  const row = nearby.row;
  nearby.measure(i);
  let radius = wanted > 0 ? nearby.radiusFor(wanted, annealer.order) : 0;
  if (share > 0) {
    let first = Infinity;
    let second = Infinity;
    for (let j = 0; j < annealer.space.k; j++) {
      second = lesser(second, greater(first, row[annealer.sites[j]]));
      first = lesser(first, row[annealer.sites[j]]);
    }
    const past = max(
      first * (1 + ROUNDING) + f64.MIN_VALUE,
      second < Infinity ? first + share * (second - first) : second,
    );
    radius = max(radius, past);
  }
  const client = annealer.client(i);
  const found = nearby.extend(i, max(radius, nearby.radii[i]));
  for (let at = 0; at < found; at++) {
    const site = nearby.added[at];
    if (annealer.centerAt[site]) annealer.link(client, annealer.centerAt[site] - 1, costOf(nearby.entry(i, row[site])));
  }
  client.cap = costOf(nearby.entry(i, nearby.radii[i]));
  annealer.rank(client);
  return found;
}

/** The first point from `from` on that may pay more than its cap, or the number of points. */
export function nextCapped(annealer: Annealer, from: i32): i32 {
  const space = annealer.space;
  for (let i = from; i < space.count; i++) {
    const client = annealer.client(i);
    if (!client.links && client.cap <= client.ceiling && client.cap < space.penalty * (1 - ROUNDING)) return i;
  }
  return space.count;
}

/**
 * Sets the ceilings and sums the losses afresh, so that rounding does not pile up. Returns the capped cost without the
 * `outliers` dearest points.
 *
 * To serve an outlier frees a place for the dearest point that is served. To leave out another point takes the place of
 * the cheapest outlier. And no point is priced far above all together, so that wild costs do not drown the others.
 */
export function auditAnnealer(annealer: Annealer, outliers: i32): f64 {
  const space = annealer.space;
  const served = space.count - outliers;
  const values = annealer.values;
  for (let i = 0; i < space.count; i++) {
    const client = annealer.client(i);
    const binding = client.second >= client.ceiling;
    client.ceiling = Infinity;
    if (binding) annealer.rank(client);
    values[i] = client.first;
  }
  const dearestServed = outliers > 0 ? selectRank(values, Vec.none<i32>(), space.count, served - 1) : Infinity;
  let cost: f64 = 0;
  for (let at = 0; at < served; at++) cost += values[at];
  let highest = 4 * cost;
  for (let at = served; at < space.count; at++) highest = lesser(highest, values[at]);
  for (let i = 0; i < space.count; i++) {
    const client = annealer.client(i);
    client.ceiling = client.first > dearestServed ? dearestServed : highest;
    if (client.second >= client.ceiling) annealer.rank(client);
  }
  annealer.losses.clear();
  for (let i = 0; i < space.count; i++) {
    const client = annealer.client(i);
    annealer.losses.add(client.winner, client.first, client.second);
  }
  space.work += <f64>space.count * (outliers > 0 ? 30 : 8);
  return (annealer.cost = cost);
}

/** Puts center j on a site that is free. Returns the change in cost. */
export function moveAnnealed(annealer: Annealer, j: i32, site: i32): f64 {
  const change = annealer.toggle(j, false);
  annealer.slacks[annealer.sites[j]] = 0;
  annealer.sites[j] = site;
  return change + annealer.toggle(j, true);
}

/**
 * Offers the sites `from` to `to` of the order their best swaps, and returns how many took them. A site is passed over
 * until the drift of several sweeps has used up its slack.
 */
export function sweepSites(annealer: Annealer, from: i32, to: i32, temperature: f64, drift: f64): i32 {
  const slacks = annealer.slacks;
  let swaps = 0;
  for (let at = from; at < to; at++) {
    const site = annealer.order[at];
    slacks[site] -= drift;
    if (slacks[site] > 0 || annealer.centerAt[site]) continue;
    const change = annealer.weigh(site);
    slacks[site] = change;
    if (change > RAREST * temperature) continue;
    const allowed = temperature > 0 ? temperature * annealer.noise() : -1e-11 * annealer.cost;
    if (!(change < allowed)) continue;
    const j = annealer.leaving;
    const previous = annealer.sites[j];
    // Once a sweep has got rid of a penalty or a wild cost, its rounding is left in the losses until the next audit.
    if (moveAnnealed(annealer, j, site) < allowed) swaps++;
    else moveAnnealed(annealer, j, previous);
  }
  annealer.space.work += 3 * <f64>(to - from);
  return swaps;
}

/** After a sweep that weighed all sites: the median of the changes that are losses, or 0. */
export function typicalSlack(annealer: Annealer): f64 {
  let count = 0;
  for (let site = 0; site < annealer.space.siteCount; site++) {
    if (annealer.slacks[site] > 0) annealer.values[count++] = annealer.slacks[site];
  }
  return count ? selectRank(annealer.values, Vec.none<i32>(), count, count / 2) : 0;
}

/** The center that serves a point at a cost clearly below that of any other, or -1. */
export function clearWinner(annealer: Annealer, i: i32): i32 {
  const client = annealer.client(i);
  return client.first < client.second * (1 - ROUNDING) ? client.winner : -1;
}
