import { create } from "../arena";
import { Band } from "../flow/band";
import { isSpherical, Norm, normalize, squaredDistance } from "../space/norm";
import { Space } from "../space/space";
import { Doubles, Ints, Vec } from "../vec";
import { confine } from "./confine";
import { weiszfeldStep } from "./geometric-median";
import { manhattanSweep } from "./manhattan-center";
import { Members } from "./members";

/** Moves free centers to where their clusters cost least. */
@unmanaged
export class Centers {
  space: Space;
  members: Members;
  /** The first centers, which never move, and so count as infinitely heavy. */
  locked: i32;

  /** For means: each cluster's weight, and its weighted sum of offsets from an anchor nearby, which keeps precision. */
  anchors: Doubles;
  sums: Doubles;
  masses: Doubles;
  /** The cluster that each item of the band is summed in. */
  summed: Ints;

  /** Where each center aimed at the last step, before momentum. */
  aims: Doubles;
  /** For how many steps in an item each center has kept its direction. */
  streaks: Doubles;
  target: Doubles;
  spare: Doubles;
  otherSpare: Doubles;

  /** Adds a point to a cluster's sums, or with a negative weight takes it out. */
  add(i: i32, j: i32, weight: f64): void {
    const dimensions = this.space.dimensions;
    Centers.pull(
      this.space.point(i),
      this.anchors.from(j * dimensions),
      this.sums.from(j * dimensions),
      weight,
      dimensions,
    );
    this.masses[j] += weight;
  }

  /** Adds a point's weighted offset from an anchor to a sum, and returns its cost at the anchor. */
  @inline static pull(point: Doubles, anchor: Doubles, sum: Doubles, weight: f64, dimensions: i32): f64 {
    const weights = f64x2.splat(weight);
    let squares = f64x2.splat(0);
    let t = 0;
    for (; t + 2 <= dimensions; t += 2) {
      const offset = f64x2.sub(point.lanes(t), anchor.lanes(t));
      const pull = f64x2.mul(offset, weights);
      sum.setLanes(t, f64x2.add(sum.lanes(t), pull));
      squares = f64x2.add(squares, f64x2.mul(pull, offset));
    }
    let cost = f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1);
    if (t < dimensions) {
      const offset = point[t] - anchor[t];
      sum[t] += weight * offset;
      cost += weight * offset * offset;
    }
    return cost;
  }

  /** Sets `target` to the mean of cluster j, and returns what moving there saves. */
  aimAtMean(j: i32): f64 {
    const space = this.space;
    const dimensions = space.dimensions;
    const target = this.target;
    if (!(this.masses[j] > 0)) return 0;
    for (let t = 0; t < dimensions; t++) {
      target[t] = this.anchors[j * dimensions + t] + this.sums[j * dimensions + t] / this.masses[j];
    }
    if (space.norm == Norm.Chord && !normalize(target, dimensions)) target.copy(space.center(j), dimensions);
    return this.masses[j] * squaredDistance(target, space.center(j), dimensions);
  }

  /** Takes `target` towards the best center of cluster j, for any other cost. Returns what that saves at least. */
  aimByIteration(j: i32, iterations: i32): f64 {
    const members = this.members;
    const manhattan = this.space.norm == Norm.Manhattan;
    let gain: f64 = 0;
    if (members.count(j) == 0) return 0;
    for (let round = 0; round < iterations; round++) {
      const step = manhattan
        ? manhattanSweep(members, j, this.target)
        : weiszfeldStep(members, j, this.target, this.spare, this.otherSpare);
      gain += step;
      if (step <= 1e-12 * gain || (manhattan && !this.space.squared)) break;
    }
    return gain;
  }

  /** Goes to `target`, and on in the direction that the aim last moved, unless the center has overshot already. */
  advance(j: i32, momentum: f64): void {
    const dimensions = this.space.dimensions;
    const center = this.space.center(j);
    const aim = this.aims.from(j * dimensions);
    const target = this.target;
    let agreement: f64 = 0;
    for (let t = 0; t < dimensions; t++) agreement += (target[t] - center[t]) * (target[t] - aim[t]);
    const streak = agreement > 0 && momentum > 0 ? this.streaks[j] + 1 : 0;
    const push = min(momentum, streak / (streak + 1.5));
    this.streaks[j] = streak;
    for (let t = 0; t < dimensions; t++) {
      center[t] = target[t] + push * (target[t] - aim[t]);
      aim[t] = target[t];
    }
    if (push > 0 && isSpherical(this.space.norm) && !normalize(center, dimensions)) center.copy(target, dimensions);
  }
}

export function createCenters(members: Members, locked: i32): Centers {
  const space = members.space;
  const centers = create<Centers>();
  centers.space = space;
  centers.members = members;
  centers.locked = locked;
  centers.anchors = Vec.create<f64>(space.k, space.dimensions);
  centers.sums = Vec.create<f64>(space.k, space.dimensions);
  centers.streaks = Vec.create<f64>(space.k);
  centers.aims = Vec.create<f64>(space.k, space.dimensions);
  centers.masses = Vec.create<f64>(space.k + 1);
  centers.summed = Vec.create<i32>(space.total);
  centers.target = Vec.create<f64>(space.dimensions);
  centers.spare = Vec.create<f64>(space.dimensions);
  centers.otherSpare = Vec.create<f64>(space.dimensions);
  return centers;
}

/** Sums points `from` to `to` into their clusters, afresh if `from` is 0. Returns their cost, for means. */
export function sumPoints(centers: Centers, from: i32, to: i32): f64 {
  const space = centers.space;
  const k = space.k;
  const dimensions = space.dimensions;
  const served = centers.members.served;
  const depth = centers.members.depth;
  const weights = space.weights;
  const anchors = centers.anchors;
  const sums = centers.sums;
  const masses = centers.masses;
  if (from == 0) {
    anchors.copy(space.centers, k * dimensions);
    sums.clear(k * dimensions);
    masses.clear(k);
    masses.fill(Infinity, centers.locked);
  }
  let cost: f64 = 0;
  for (let layer = 0; layer < depth; layer++) {
    for (let i = from; i < to; i++) {
      const j = served[i * depth + layer];
      if (j == k) {
        if (layer == 0) cost += space.outlierCost(i);
        continue;
      }
      const weight = weights.exists ? weights[i] : 1;
      cost += Centers.pull(space.point(i), anchors.from(j * dimensions), sums.from(j * dimensions), weight, dimensions);
      masses[j] += weight;
    }
  }
  space.work += <f64>((to - from) * depth) * (2 + 0.4 * <f64>dimensions);
  return cost;
}

/** Notes where the band's points are summed, so that `followBand` can keep the sums up to date. */
export function watchBand(centers: Centers, band: Band): void {
  band.masses = centers.masses;
  for (let item = 0; item < band.items; item++) centers.summed[item] = band.clusters[band.held[item]];
}

export function followBand(centers: Centers, band: Band): void {
  const space = centers.space;
  for (let item = 0; item < band.items; item++) {
    const before = centers.summed[item];
    const now = band.clusters[band.held[item]];
    if (before == now) continue;
    const i = band.points[item];
    const weight = space.weight(i);
    if (now != space.k) centers.add(i, now, weight);
    if (before != space.k) {
      centers.add(i, before, -weight);
      // What is left of an emptied cluster is rounding.
      if (centers.masses[before] < 1e-9 * weight) centers.masses[before] = 0;
    }
    centers.summed[item] = now;
  }
  space.work += 2 * <f64>band.items;
}

/**
 * Moves centers `from` to `to`, and returns the fall in cost if no label changes and there is no momentum. Means need
 * current sums; other costs, and a radius, need current lists of members.
 */
export function moveCenters(centers: Centers, from: i32, to: i32, momentum: f64, iterations: i32): f64 {
  const space = centers.space;
  const dimensions = space.dimensions;
  const confined = space.limit < f64.MAX_VALUE;
  let gain: f64 = 0;
  for (let j = max(from, centers.locked); j < to; j++) {
    const center = space.center(j);
    centers.target.copy(center, dimensions);
    let saved = space.quadratic ? centers.aimAtMean(j) : centers.aimByIteration(j, iterations);
    if (confined) {
      const wanted = squaredDistance(centers.target, center, dimensions);
      confine(centers.members, j, centers.target, centers.spare);
      if (wanted > 0) saved *= squaredDistance(centers.target, center, dimensions) / wanted;
    }
    gain += saved;
    centers.advance(j, confined ? 0 : momentum);
  }
  space.work += <f64>(to - from) * <f64>(20 + 5 * dimensions);
  return gain;
}

/** Puts center j a share of the way from center `host` to a point. */
export function placeCenter(space: Space, j: i32, host: i32, point: i32, share: f64): void {
  const center = space.center(j);
  const goal = space.point(point);
  for (let t = 0; t < space.dimensions; t++) center[t] = goal[t] + (1 - share) * (space.center(host)[t] - goal[t]);
  if (isSpherical(space.norm) && !normalize(center, space.dimensions)) center.copy(goal, space.dimensions);
}
