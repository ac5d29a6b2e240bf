import { create } from "../arena";
import { Band, createBand } from "../flow/band";
import { insertEntry } from "../select";
import { Doubles, Ints, Vec } from "../vec";
import { Activities } from "./activities";

/**
 * The moves that the packing may make: from each cluster to each other, the band's few cheapest. They form a band of
 * their own over the same labels, whose entries are also listed by cluster, those that are held first.
 *
 *   slots | cluster 0: held ... | not held ... | cluster 1: held ... |
 *           firsts[0]             splits[0]      firsts[1]
 */
@unmanaged
export class Choices {
  activities: Activities;
  band: Band;
  firsts: Ints;
  splits: Ints;
  slots: Ints;
  /** Per entry: its slot, its item, and its cost plus price, by which an item's entries ascend. */
  slotOf: Ints;
  itemOf: Ints;
  values: Doubles;
  room: i32;

  move(entry: i32): void {
    const item = this.itemOf[entry];
    const held = this.band.held[item];
    const from = this.band.clusters[held];
    const to = this.band.clusters[entry];
    this.splits[from] -= 1;
    this.seat(held, this.splits[from]);
    this.seat(entry, this.splits[to]);
    this.splits[to] += 1;
    this.activities.move(this.band, item, entry);
  }

  @inline private seat(entry: i32, slot: i32): void {
    const other = this.slots[slot];
    this.slots.swap(slot, this.slotOf[entry]);
    this.slotOf.swap(entry, other);
  }

  /** Takes `depth` moves for each pair of clusters and each class. Where `former` exists, those labels are taken up. */
  select(depth: i32, former: Ints): void {
    const source = this.activities.band;
    const band = this.band;
    const space = source.space;
    const chosen = cheapestMoves(source, depth);
    band.items = band.entries = 0;
    this.reserve(min(source.entries, 2 * depth * (space.k + 1) * min(space.k, 16)));
    for (let i = 0, item = 0; i < space.count; i++) {
      const listed = item < source.items && source.points[item] == i;
      const label = source.labels[i];
      const start = former.exists ? former[i] : label;
      if (!listed && start == label) continue;
      const first = band.entries;
      this.reserve(listed ? source.starts[item + 1] - source.starts[item] + 1 : 2);
      const cost = listed ? source.costs[source.held[item]] : space.cost(i, label);
      this.insert(first, i, label, cost);
      if (start != label) this.insert(first, i, start, space.cost(i, start));
      if (listed) {
        for (let entry = source.starts[item], end = source.starts[++item]; entry < end; entry++) {
          const j = source.clusters[entry];
          if (chosen[entry] && j != start) this.insert(first, i, j, source.costs[entry]);
        }
      }
      if (band.entries == first + 1) band.entries = first;
      else this.closeRow(first, i, start);
    }
    chosen.release();
    this.list();
    space.work += 2 * <f64>space.count + 12 * <f64>source.entries + 20 * <f64>band.entries;
  }

  private reserve(more: i32): void {
    const used = this.band.entries;
    this.band.reserve(more);
    if (this.room == this.band.entryRoom) return;
    this.room = this.band.entryRoom;
    this.values = this.values.grown(used, this.room);
    this.itemOf = this.itemOf.grown(used, this.room);
    this.slots = this.slots.grown(0, this.room);
    this.slotOf = this.slotOf.grown(0, this.room);
  }

  private insert(first: i32, i: i32, j: i32, cost: f64): void {
    const band = this.band;
    const value = cost + band.pricing.price(i, j);
    insertEntry(this.values, band.clusters, band.costs, first, band.entries++, value, j, cost);
  }

  private closeRow(first: i32, i: i32, label: i32): void {
    const band = this.band;
    const item = band.items++;
    band.points[item] = i;
    band.starts[item + 1] = band.entries;
    band.relabel(i, label);
    for (let entry = first; entry < band.entries; entry++) {
      this.itemOf[entry] = item;
      if (band.clusters[entry] == label) band.held[item] = entry;
    }
  }

  private list(): void {
    const band = this.band;
    const k = band.space.k;
    const firsts = this.firsts;
    firsts.clear(k + 2);
    for (let entry = 0; entry < band.entries; entry++) firsts[band.clusters[entry]] += 1;
    for (let j = 0; j <= k; j++) firsts[j + 1] += firsts[j];
    for (let pass = 0; pass < 2; pass++) {
      this.splits.copy(firsts, k + 1);
      for (let entry = 0; entry < band.entries; entry++) {
        if (<i32>(band.held[this.itemOf[entry]] == entry) != pass) continue;
        const slot = firsts[band.clusters[entry]] - 1;
        firsts[band.clusters[entry]] = this.slotOf[entry] = slot;
        this.slots[slot] = entry;
      }
    }
  }
}

/** Marks the entries that are among the `depth` cheapest moves from one cluster to another. Release the result. */
function cheapestMoves(band: Band, depth: i32): Vec<u8> {
  const k = band.space.k;
  const chosen = Vec.create<u8>(band.entries);
  const heads = Vec.create<i32>(k + 1).fill(-1, k + 1);
  const next = Vec.create<i32>(band.items);
  const members = Vec.create<i32>(k + 1);
  for (let item = 0; item < band.items; item++) {
    const j = band.clusters[band.held[item]];
    next[item] = heads[j];
    heads[j] = item;
    members[j] += 1;
  }
  // Per destination and class: the cluster that the list is for, plus one; then the list, by ascending loss.
  const cells = (k + 1) * band.pricing.classes;
  const owners = Vec.create<i32>(cells);
  const lengths = Vec.create<i32>(cells);
  const entries = Vec.create<i32>(cells, min(depth, band.items));
  const losses = Vec.create<f64>(cells, min(depth, band.items));
  for (let j = 0; j <= k; j++) {
    for (let item = heads[j]; item >= 0; item = next[item]) {
      const i = band.points[item];
      const held = band.held[item];
      const own = band.costs[held] + band.pricing.price(i, j);
      for (let entry = band.starts[item], end = band.starts[item + 1]; entry < end; entry++) {
        chosen[entry] = <u8>(entry != held);
        if (entry == held || members[j] <= depth) continue;
        const cell = band.pricing.cell(i, band.clusters[entry]);
        const loss = band.costs[entry] + band.pricing.price(i, band.clusters[entry]) - own;
        const first = cell * depth;
        if (owners[cell] != j + 1) lengths[cell] = 0;
        owners[cell] = j + 1;
        let at = first + lengths[cell];
        if (lengths[cell] < depth) {
          lengths[cell] += 1;
        } else {
          const cheaper = loss < losses[--at];
          chosen[cheaper ? entries[at] : entry] = 0;
          if (!cheaper) continue;
        }
        for (; at > first && losses[at - 1] > loss; at--) {
          losses[at] = losses[at - 1];
          entries[at] = entries[at - 1];
        }
        losses[at] = loss;
        entries[at] = entry;
      }
    }
  }
  heads.release();
  next.release();
  members.release();
  owners.release();
  lengths.release();
  entries.release();
  losses.release();
  return chosen;
}

export function createChoices(activities: Activities): Choices {
  const source = activities.band;
  const choices = create<Choices>();
  choices.activities = activities;
  choices.band = createBand(source.locales, source.labels, source.counts, source.reach);
  choices.firsts = Vec.create<i32>(activities.k + 2);
  choices.splits = Vec.create<i32>(activities.k + 1);
  return choices;
}
