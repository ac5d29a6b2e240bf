import { create } from "../arena";
import { Ints, Vec } from "../vec";

/** A set of indices with constant-time changes, in no order. */
@unmanaged
export class Bag {
  size: i32;
  items: Ints;
  /** Per index: its place plus one, or 0. */
  private places: Ints;

  static create(indices: i32): Bag {
    const bag = create<Bag>();
    bag.items = Vec.create<i32>(indices);
    bag.places = Vec.create<i32>(indices);
    return bag;
  }

  @inline has(index: i32): bool {
    return this.places[index] > 0;
  }

  add(index: i32): void {
    if (this.has(index)) return;
    this.items[this.size++] = index;
    this.places[index] = this.size;
  }

  remove(index: i32): void {
    const last = this.items[--this.size];
    this.items[this.places[index] - 1] = last;
    this.places[last] = this.places[index];
    this.places[index] = 0;
  }

  clear(): void {
    while (this.size > 0) this.places[this.items[--this.size]] = 0;
  }
}
