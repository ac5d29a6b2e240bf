// Where many points stand on few places, a sample that holds each place in proportion is the whole problem in small.
import { Ints, Vec } from "../vec";
import { squaredDistance } from "./norm";
import { Space } from "./space";

/** Writes each point's place under the user's index, and returns how many there are; 0 if there are more than `most`. */
export function findPlaces(space: Space, most: i32, placeOf: Ints): i32 {
  const bits = 34 - clz(most);
  const table = Vec.create<i32>(1 << bits).fill(-1, 1 << bits);
  let places = 0;
  for (let i = 0; i < space.total; i++) {
    const point = space.point(i);
    let hash: u64 = 0;
    for (let t = 0; t < space.dimensions; t++)
      hash = rotl((hash ^ reinterpret<u64>(point[t])) * 0x9e3779b97f4a7c15, 29);
    let slot = <i32>((hash * 0x9e3779b97f4a7c15) >> (64 - bits));
    while (table[slot] >= 0 && squaredDistance(space.otherPoint(table[slot]), point, space.dimensions) > 0) {
      slot = (slot + 1) & ((1 << bits) - 1);
    }
    if (table[slot] >= 0) {
      placeOf[space.order[i]] = placeOf[space.order[table[slot]]];
      continue;
    }
    if (places == most) return 0;
    table[slot] = i;
    placeOf[space.order[i]] = places++;
  }
  return places;
}

/** Labels the points from `known` to `count` like the earlier copies of their places, in turn, which keeps the split. */
export function copyLabels(space: Space, placeOf: Ints, places: i32, labels: Ints, known: i32): void {
  const nextCopy = Vec.create<i32>(space.count);
  const models = Vec.create<i32>(places);
  for (let i = space.count - 1; i >= 0; i--) {
    const place = placeOf[space.order[i]];
    nextCopy[i] = models[place];
    models[place] = i;
  }
  for (let i = known; i < space.count; i++) {
    const place = placeOf[space.order[i]];
    labels[i] = labels[models[place]];
    models[place] = nextCopy[models[place]];
  }
  nextCopy.release();
}
