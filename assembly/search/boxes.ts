import { create } from "../arena";
import { copyOf, scratch } from "../scratch";
import { selectRank } from "../select";
import { isSpherical, normalize } from "../space/norm";
import { Space } from "../space/space";
import { Doubles, Ints, Vec } from "../vec";

/** Rounds of 2-means that turn a first guess at a cut into one along a gap. */
const ROUNDS = 3;

/** Cuts runs of a list of points, the boxes, in two. */
@unmanaged
export class Boxes {
  space: Space;
  points: Ints;
  /** Beside `points`: how far each lies beyond the last cut of its box. */
  keys: Doubles;
  near: Doubles;
  far: Doubles;

  /** Writes the mean of a box to a row, and returns what the box costs there. */
  center(from: i32, to: i32, row: Doubles): f64 {
    const space = this.space;
    this.mean(from, to, row);
    if (isSpherical(space.norm) && !normalize(row, space.dimensions)) {
      row.copy(space.point(this.points[from]), space.dimensions);
    }
    let cost: f64 = 0;
    for (let at = from; at < to; at++) cost += this.keys[at] = space.costAt(this.points[at], row);
    space.work += <f64>(to - from) * space.pairWork;
    return cost;
  }

  mean(from: i32, to: i32, row: Doubles): void {
    const space = this.space;
    const dimensions = space.dimensions;
    let mass: f64 = 0;
    row.clear(dimensions);
    for (let at = from; at < to; at++) {
      const point = space.point(this.points[at]);
      const weight = space.weight(this.points[at]);
      mass += weight;
      let t = 0;
      for (; t + 2 <= dimensions; t += 2)
        row.setLanes(t, f64x2.add(row.lanes(t), f64x2.mul(f64x2.splat(weight), point.lanes(t))));
      if (t < dimensions) row[t] += weight * point[t];
    }
    for (let t = 0; t < dimensions; t++) row[t] = mass > 0 ? row[t] / mass : space.point(this.points[from])[t];
    space.work += <f64>(to - from) * <f64>(2 + dimensions);
  }

  /** Puts the points first that are short of the plane across `direction` at `pivot`. Returns where the rest begin. */
  divide(from: i32, to: i32, pivot: Doubles, direction: Doubles): i32 {
    const space = this.space;
    const dimensions = space.dimensions;
    let cut = from;
    for (let at = from; at < to; at++) {
      const point = space.point(this.points[at]);
      let sums = f64x2.splat(0);
      let t = 0;
      for (; t + 2 <= dimensions; t += 2)
        sums = f64x2.add(sums, f64x2.mul(f64x2.sub(point.lanes(t), pivot.lanes(t)), direction.lanes(t)));
      let key = f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
      if (t < dimensions) key += (point[t] - pivot[t]) * direction[t];
      this.keys[at] = key;
      this.keys.swap(at, cut);
      this.points.swap(at, cut);
      cut += <i32>(key < 0);
    }
    space.work += <f64>(to - from) * <f64>(4 + dimensions);
    return cut;
  }

  /** The place of the largest or the least key of a box. */
  extreme(from: i32, to: i32, sign: f64): i32 {
    let best = from;
    for (let at = from; at < to; at++) if (sign * this.keys[at] > sign * this.keys[best]) best = at;
    return best;
  }
}

export function createBoxes(space: Space, points: Ints, keys: Doubles, direction: Doubles): Boxes {
  const boxes = create<Boxes>();
  boxes.space = space;
  boxes.points = points;
  boxes.keys = keys;
  boxes.near = Vec.create<f64>(space.dimensions);
  boxes.far = direction;
  return boxes;
}

export function forkBoxes(boxes: Boxes, space: Space): Boxes {
  const fork = copyOf(boxes);
  fork.space = space;
  fork.near = scratch<f64>(space.dimensions);
  fork.far = scratch<f64>(space.dimensions);
  return fork;
}

/** Reorders a box of two points or more into two, and returns where the second begins. */
export function cutBox(boxes: Boxes, from: i32, to: i32): i32 {
  const dimensions = boxes.space.dimensions;
  const pivot = boxes.near;
  const direction = boxes.far;
  boxes.center(from, to, pivot);
  const farthest = boxes.space.point(boxes.points[boxes.extreme(from, to, 1)]);
  for (let t = 0; t < dimensions; t++) direction[t] = farthest[t] - pivot[t];
  let cut = boxes.divide(from, to, pivot, direction);
  for (let round = 1; round < ROUNDS && cut > from && cut < to; round++) {
    boxes.mean(from, cut, pivot);
    boxes.mean(cut, to, direction);
    for (let t = 0; t < dimensions; t++) {
      direction[t] -= pivot[t];
      pivot[t] += direction[t] / 2;
    }
    cut = boxes.divide(from, to, pivot, direction);
  }
  return cut > from && cut < to ? cut : (from + to) >> 1;
}

/** Follows `cutBox`: shifts the cut to where the points before it have about this total, and returns its place. */
export function shiftCut(boxes: Boxes, from: i32, to: i32, values: Doubles, total: f64): i32 {
  while (from < to) {
    const middle = (from + to) >> 1;
    selectRank(boxes.keys.from(from), boxes.points.from(from), to - from, middle - from);
    const before = boxTotal(boxes, from, middle, values);
    const own = values[boxes.points[middle]];
    boxes.space.work += 10 * <f64>(to - from);
    if (before + own / 2 > total) {
      to = middle;
    } else {
      total -= before + own;
      from = middle + 1;
    }
  }
  return from;
}

/** Counts the points of each class in a box. */
export function countBox(boxes: Boxes, from: i32, to: i32, classOf: Ints, classes: i32, counts: Ints): void {
  counts.clear(classes);
  for (let at = from; at < to; at++) counts[classOf[boxes.points[at]]] += 1;
}

/**
 * Cuts each class across the direction at a place of its own, so that the first box gets a quota of it. The direction
 * turns towards the line between the two means, and stays there.
 */
export function dealBox(boxes: Boxes, from: i32, to: i32, classOf: Ints, classes: i32, quotas: Ints): void {
  const space = boxes.space;
  const ends = Vec.create<i32>(classes);
  const points = Vec.create<i32>(to - from);
  const keys = Vec.create<f64>(to - from);
  let cut = from;
  for (let c = 0; c < classes; c++) cut += quotas[c];
  for (let round = 0; round < ROUNDS && cut > from && cut < to; round++) {
    boxes.divide(from, to, space.otherPoint(boxes.points[from]), boxes.far);
    countBox(boxes, from, to, classOf, classes, ends);
    for (let c = 0, start = 0; c < classes; c++) {
      const count = ends[c];
      ends[c] = start;
      start += count;
    }
    for (let at = from; at < to; at++) {
      const c = classOf[boxes.points[at]];
      points[ends[c]] = boxes.points[at];
      keys[ends[c]] = boxes.keys[at];
      ends[c] += 1;
    }
    for (let c = 0, start = 0, first = from, second = cut; c < classes; start = ends[c++]) {
      if (quotas[c] < ends[c] - start) selectRank(keys.from(start), points.from(start), ends[c] - start, quotas[c]);
      for (let at = start; at < ends[c]; at++) boxes.points[at < start + quotas[c] ? first++ : second++] = points[at];
    }
    boxes.mean(from, cut, boxes.near);
    boxes.mean(cut, to, boxes.far);
    for (let t = 0; t < space.dimensions; t++) boxes.far[t] -= boxes.near[t];
    space.work += 25 * <f64>(to - from);
  }
  keys.release();
  points.release();
  ends.release();
}

export function boxTotal(boxes: Boxes, from: i32, to: i32, values: Doubles): f64 {
  let total: f64 = 0;
  for (let at = from; at < to; at++) total += values[boxes.points[at]];
  return total;
}

/** What a box costs at its mean. Each point's part of that is left in `keys`. */
export function boxCost(boxes: Boxes, from: i32, to: i32): f64 {
  return boxes.center(from, to, boxes.near);
}

/** Puts center j at the mean of a box, and returns the point that costs least there. */
export function centerOnBox(boxes: Boxes, from: i32, to: i32, j: i32): i32 {
  boxes.center(from, to, boxes.space.center(j));
  return boxes.points[boxes.extreme(from, to, -1)];
}
