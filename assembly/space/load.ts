// Putting the user's points into a space, and getting answers back in the user's order.
import { create } from "../arena";
import { Random } from "../random";
import { Doubles, Ints, Vec } from "../vec";
import { decodeRow, encodeRow, MANY_DIMENSIONS, Norm, rowFactor } from "./norm";
import { Space } from "./space";

export function createSpace(
  norm: Norm,
  z: i32,
  total: i32,
  dimensions: i32,
  k: i32,
  order: Ints,
  position: Ints,
  centers: Doubles,
  limit: f64,
  penalty: f64,
  singlePrecision: bool,
): Space {
  const space = create<Space>();
  space.norm = norm;
  space.squared = z == 2;
  space.quadratic = z == 2 && (norm == Norm.Euclidean || norm == Norm.Chord);
  space.dimensions = dimensions;
  space.total = space.count = space.siteCount = total;
  if (singlePrecision && space.quadratic && dimensions >= MANY_DIMENSIONS) {
    // The quantizer reads a little past the end of a row.
    space.singles = Vec.create<f32>(total + 1, dimensions);
    space.factors = Vec.create<f64>(total);
    space.widened = Vec.create<f64>(2, dimensions);
    space.widenedPoints = Vec.create<i32>(2);
  } else {
    space.points = Vec.create<f64>(total, dimensions);
  }
  space.order = order;
  space.position = position;
  space.k = k;
  space.centers = centers;
  space.limit = limit;
  space.penalty = penalty;
  space.wild = penalty / 2;
  return space;
}

/** Puts the points in random order. With `classOf`, every prefix holds the classes in proportion. */
export function shuffle(space: Space, seed: u32, classOf: Ints, classes: i32): void {
  const total = space.total;
  const order = space.order;
  const random = Random.create(seed);
  for (let i = 0; i < total; i++) {
    const j = random.below(i + 1);
    order[i] = order[j];
    order[j] = i;
  }
  if (classOf.exists) interleave(order, total, classOf, classes);
  for (let i = 0; i < total; i++) space.position[order[i]] = i;
}

/** A counting sort by how far along its own class each point stands. */
function interleave(order: Ints, total: i32, classOf: Ints, classes: i32): void {
  const sizes = Vec.create<i32>(classes);
  const seen = Vec.create<i32>(classes);
  const keys = Vec.create<i32>(total);
  const starts = Vec.create<i32>(total + 1);
  const shuffled = Vec.create<i32>(total);
  shuffled.copy(order, total);
  for (let i = 0; i < total; i++) sizes[classOf[i]] += 1;
  for (let i = 0; i < total; i++) {
    const c = classOf[shuffled[i]];
    keys[i] = <i32>(((<f64>seen[c] + 0.5) / <f64>sizes[c]) * <f64>total);
    seen[c] += 1;
    starts[keys[i] + 1] += 1;
  }
  for (let i = 0; i < total; i++) starts[i + 1] += starts[i];
  for (let i = 0; i < total; i++) {
    order[starts[keys[i]]] = shuffled[i];
    starts[keys[i]] += 1;
  }
  keys.release();
  starts.release();
  shuffled.release();
}

function givenWidth(space: Space): i32 {
  return space.norm == Norm.Arc ? 2 : space.dimensions;
}

/** Takes the user's points `from` to `to`, whose rows start at `rows`. */
export function loadPoints(space: Space, rows: Doubles, from: i32, to: i32): void {
  const width = givenWidth(space);
  for (let i = from; i < to; i++) {
    const given = rows.from((i - from) * width);
    if (space.singles.exists) keepSingles(space, given, space.position[i]);
    else encodeRow(space.norm, given, space.point(space.position[i]), space.dimensions);
  }
}

function keepSingles(space: Space, given: Doubles, i: i32): void {
  const dimensions = space.dimensions;
  const row = space.singles.from(i * dimensions);
  let t = 0;
  for (; t + 2 <= dimensions; t += 2) v128.store64_lane(row.address(t), f32x4.demote_f64x2_zero(given.lanes(t)), 0);
  if (t < dimensions) row[t] = <f32>given[t];
  space.factors[i] = rowFactor(space.norm, given, dimensions);
  space.widenedPoints.fill(-1, 2);
}

/** `rows` is absent for a host metric. */
export function loadSites(space: Space, rows: Doubles, count: i32): void {
  space.siteCount = count;
  if (!rows.exists) return;
  space.sites = Vec.create<f64>(count, space.dimensions);
  const width = givenWidth(space);
  for (let f = 0; f < count; f++) encodeRow(space.norm, rows.from(f * width), space.site(f), space.dimensions);
}

/** In the space's order. */
export function setWeights(space: Space, weights: Doubles): void {
  space.weights = weights;
}

export function setOutlierCosts(space: Space, costs: Doubles, step: f64): void {
  space.outlierCosts = costs;
  space.wild = min(space.wild, step / 2);
}

export function setCenter(space: Space, j: i32, row: Doubles): void {
  encodeRow(space.norm, row, space.center(j), space.dimensions);
}

export function getCenter(space: Space, j: i32, row: Doubles): void {
  decodeRow(space.norm, space.center(j), row, space.dimensions);
}

/** Writes labels from 0 to k as users see them. */
export function exportLabels(space: Space, labels: Ints, users: Ints): void {
  const k = space.k;
  users.fill(-1, space.total);
  for (let i = 0; i < space.count; i++) if (labels[i] != k) users[space.order[i]] = labels[i];
}

export function setCount(space: Space, count: i32): void {
  space.count = count;
}

/** Adds to the work spent, and returns it. */
export function spend(space: Space, work: f64): f64 {
  return (space.work += work);
}

/** Exchanges the places of two points. What others keep per point is theirs to exchange. */
export function swapPoints(space: Space, a: i32, b: i32): void {
  const dimensions = space.dimensions;
  if (space.singles.exists) {
    for (let t = 0; t < dimensions; t++) space.singles.swap(a * dimensions + t, b * dimensions + t);
    space.factors.swap(a, b);
    space.widenedPoints.fill(-1, 2);
  } else {
    for (let t = 0; t < dimensions; t++) space.points.swap(a * dimensions + t, b * dimensions + t);
  }
  space.position.swap(space.order[a], space.order[b]);
  space.order.swap(a, b);
  if (space.weights.exists) space.weights.swap(a, b);
  if (space.outlierCosts.exists) space.outlierCosts.swap(a, b);
  if (!space.table.exists) return;
  for (let j = 0; j < space.k; j++) space.table.swap(j * space.stride + a, j * space.stride + b);
}
