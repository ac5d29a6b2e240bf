import { create } from "../arena";
import { Space } from "../space/space";
import { Doubles, Ints, Vec } from "../vec";
import { Model, NONE } from "./model";

/** Squared Euclidean distances: each center is always its cluster's mean, and every change is exact (Hartigan). */
@unmanaged
export class Means extends Model {
  private labels: Ints;
  /** `Infinity` for a locked center, which no point can then move. */
  private masses: Doubles;
  private saved: Doubles;

  static create(space: Space, locked: i32, labels: Ints): Means {
    const means = create<Means>();
    means.space = space;
    means.locked = locked;
    means.labels = labels;
    means.masses = Vec.create<f64>(space.k);
    means.saved = Vec.create<f64>(space.k, space.dimensions);
    return means;
  }

  reset(): void {
    const space = this.space;
    this.masses.fill(0, space.k).fill(Infinity, this.locked);
    for (let i = 0; i < space.count; i++) if (<u32>this.labels[i] < <u32>space.k) this.apply(this.labels[i], i, NONE);
  }

  save(): void {
    this.saved.copy(this.space.centers, this.space.k * this.space.dimensions);
  }

  restore(): void {
    this.space.centers.copy(this.saved, this.space.k * this.space.dimensions);
  }

  @inline cost(i: i32, j: i32): f64 {
    const space = this.space;
    return space.weight(i) * space.between(space.point(i), space.center(j));
  }

  @inline rough(i: i32, j: i32): f64 {
    return this.cost(i, j);
  }

  @inline change(j: i32, entering: i32, leaving: i32): f64 {
    const space = this.space;
    const added = entering == NONE ? 0 : space.weight(entering);
    const removed = leaving == NONE ? 0 : space.weight(leaving);
    const near = entering == NONE ? 0 : this.cost(entering, j);
    const far = leaving == NONE ? 0 : this.cost(leaving, j);
    // The mean moves by the weighted offsets over the new mass, and the law of cosines gives their squared length.
    let pull = (added - removed) * (near - far);
    if (entering != NONE && leaving != NONE) {
      pull += added * removed * space.between(space.point(entering), space.otherPoint(leaving));
    }
    const mass = this.masses[j] + added - removed;
    return mass > 1e-9 * removed ? near - far - pull / mass : near - far;
  }

  apply(j: i32, entering: i32, leaving: i32): void {
    if (entering != NONE) this.add(j, entering, this.space.weight(entering));
    if (leaving != NONE) this.add(j, leaving, -this.space.weight(leaving));
  }

  @inline private add(j: i32, i: i32, weight: f64): void {
    const space = this.space;
    const center = space.center(j);
    const point = space.point(i);
    const mass = this.masses[j] + weight;
    // What is left of an emptied cluster is rounding.
    const emptied = mass <= 1e-9 * abs(weight);
    const share = emptied ? 0 : weight / mass;
    this.masses[j] = emptied ? 0 : mass;
    if (share == 1) center.copy(point, space.dimensions);
    else for (let t = 0; t < space.dimensions; t++) center[t] += share * (point[t] - center[t]);
  }

  open(j: i32, i: i32): void {
    this.space.center(j).copy(this.space.point(i), this.space.dimensions);
  }

  @inline recenter(_iterations: i32): void {}

  get pairWork(): f64 {
    return this.space.pairWork - 1;
  }
}
