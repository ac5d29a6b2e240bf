// A free center under the Ulam distance: reconstructions from five members each, improved by moving single items.
import { reachOf } from "../model/tolerance";
import { enforceLimit } from "../common/limits";
import type { ClusterPoints } from "../model/problem";
import { type Coordinates, rowOf } from "../common/coordinates";
import type { Random } from "../common/random";
import type { Steps } from "../common/steps";
import { Core } from "../wasm/core";
import { MovingCenter, reconstruct, type Scored, ulamDistance } from "../wasm/ulam";

export { reconstruct };

/** The work is quadratic in the number of items. */
const MAX_ITEMS = 5000;
/** Members times items squared: a larger cluster is sampled, and a much smaller one gets more starts. */
const SWEEP_WORK = 2e7;
const SMALLEST_SAMPLE = 64;
/** Entries read between two pauses. */
const STEP_WORK = 5e5;

const isBetter = (a: Scored, b: Scored): boolean => (a.excess === b.excess ? a.cost < b.cost : a.excess < b.excess);
const better = (best: Scored, other: Scored): Scored => (isBetter(other, best) ? other : best);

export function* bestOrdering(
  rows: Coordinates,
  members: ClusterPoints,
  start: Float64Array,
  random: Random,
): Steps<Float64Array> {
  const d = rows.dimensions;
  enforceLimit(d, MAX_ITEMS, 'The number of items for free centers under "ulam"', 'Set candidates to "points".');
  const { points } = members;
  if (points.length === 0) return start;
  const radius = Math.min(d, Math.floor(reachOf(members.maxRadius)));
  const size = Math.max(SMALLEST_SAMPLE, Math.floor(SWEEP_WORK / (d * d)));
  if (points.length <= size) return yield* search(rows, members, radius, start, random);

  const before = yield* measure(rows, members, start);
  const sample = sampleOf(members, radius < d ? before : null, size, random);
  const found = yield* search(rows, sample, radius, start, random);
  const after = yield* measure(rows, members, found);
  return better(scored(members, radius, start, before), scored(members, radius, found, after)).center;
}

/** Each member's distance. */
function* measure(
  { values, dimensions: d }: Coordinates,
  { points }: ClusterPoints,
  center: Float64Array,
): Steps<Int32Array> {
  const distances = new Int32Array(points.length);
  const pause = Math.ceil(STEP_WORK / (4 * d));
  for (let m = 0; m < points.length; m++) {
    distances[m] = ulamDistance(values, points[m] * d, center, 0, d);
    if (m % pause === pause - 1) yield;
  }
  return distances;
}

function scored(
  { points, weights, z }: ClusterPoints,
  radius: number,
  center: Float64Array,
  distances: Int32Array,
): Scored {
  return {
    center,
    excess: distances.reduce((sum, distance) => sum + Math.max(0, distance - radius), 0),
    cost: distances.reduce(
      (sum, distance, m) => sum + (weights?.[points[m]] ?? 1) * distance * (z === 2 ? distance : 1),
      0,
    ),
  };
}

/**
 * Members drawn by weight and without repeats, each standing for an equal share of the weight unless it is heavier than
 * that. Under a radius the farthest members come too, without weight if they were not drawn.
 */
function sampleOf(members: ClusterPoints, distances: Int32Array | null, size: number, random: Random): ClusterPoints {
  const { points, weights } = members;
  const share = points.reduce((sum, i) => sum + (weights?.[i] ?? 1), 0) / size;
  const drawn = new Map<number, number>();
  let reached = random.fraction();
  for (const i of share > 0 ? random.shuffle(points.slice()) : []) {
    reached += (weights?.[i] ?? 1) / share;
    if (reached >= 1) drawn.set(i, Math.floor(reached));
    reached %= 1;
  }
  const farthest = distances ? [...points.keys()].sort((a, b) => distances[b] - distances[a]).slice(0, size) : [];
  const sample = Int32Array.from(new Set([...drawn.keys(), ...farthest.map((m) => points[m])]));
  const own = new Float64Array(sample.reduce((most, i) => Math.max(most, i + 1), 0));
  for (const [i, weight] of drawn) own[i] = weight;
  return { ...members, points: sample, weights: own };
}

function search(
  rows: Coordinates,
  members: ClusterPoints,
  radius: number,
  start: Float64Array,
  random: Random,
): Steps<Float64Array> {
  const { points } = members;
  const d = rows.dimensions;
  const pause = Math.ceil(STEP_WORK / (points.length * d));
  const starts = Math.min(4, Math.ceil(SWEEP_WORK / (100 * points.length * d * d)));

  function* descend(moving: MovingCenter, from: Float64Array): Steps<Scored> {
    moving.place(from);
    for (let tried = 0, idle = 0; idle < d; tried++) {
      idle = moving.move(tried % d) ? 1 : idle + 1;
      if (tried % pause === pause - 1) yield;
    }
    return moving.read();
  }

  /** The best of a member and a few reconstructions. */
  function* propose(moving: MovingCenter): Steps<Scored> {
    const order = random.shuffle(points.slice());
    const member = (m: number): ArrayLike<number> => rowOf(rows, order[m % order.length]);
    let best = moving.place(member(0)).read();
    for (let first = 0; first < Math.min(20, order.length - 2); first += 5) {
      best = better(best, moving.place(reconstruct([0, 1, 2, 3, 4].map((m) => member(first + m)))).read());
      if (pause < d) yield;
    }
    return best;
  }

  return Core.use(function* (core) {
    if (points.length === 0) return start;
    const moving = new MovingCenter(core, rows, members, radius);
    let best = yield* descend(moving, start);
    for (let round = 0; round < starts && best.cost + best.excess > 0; round++) {
      best = better(best, yield* descend(moving, (yield* propose(moving)).center));
    }
    return best.center;
  });
}
