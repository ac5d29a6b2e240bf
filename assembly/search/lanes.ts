import { Ints } from "../vec";

/** For each mask of four bits, the places of those that are set. */
// prettier-ignore
const SET_BITS = memory.data<i32>([
  0, 0, 0, 0,  0, 0, 0, 0,  1, 0, 0, 0,  0, 1, 0, 0,  2, 0, 0, 0,  0, 2, 0, 0,  1, 2, 0, 0,  0, 1, 2, 0,
  3, 0, 0, 0,  0, 3, 0, 0,  1, 3, 0, 0,  0, 1, 3, 0,  2, 3, 0, 0,  0, 2, 3, 0,  1, 2, 3, 0,  0, 1, 2, 3,
], 16);

/** Of four numbers from `first`, writes those that passed two comparisons of doubles, and counts them. Spoils 4 places. */
export function keepLanes(target: Ints, first: i32, low: v128, high: v128): i32 {
  const mask = i32x4.bitmask(v128.shuffle<i32>(low, high, 0, 2, 4, 6));
  target.setLanes(0, i32x4.add(v128.load(SET_BITS + 16 * <usize>mask), i32x4.splat(first)));
  return popcnt(mask);
}

/** The minimum, without the cost of `min`, which has to handle NaN and signed zeros. */
export function lesser(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(a), f64x2.splat(b)), 0);
}

export function greater(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}
