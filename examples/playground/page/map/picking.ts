// Which point is meant. A pass over 100,000 of them takes well under a frame, so there is no index.
import type { Scene, Spot } from "./scene";

const probe = new OffscreenCanvas(1, 1).getContext("2d") as OffscreenCanvasRenderingContext2D;

/** The point with the least score below `limit`, given its offset from a spot. */
function best(
  { spots }: Scene,
  [x, y]: Spot,
  score: (dx: number, dy: number) => number,
  limit = Infinity,
): number | null {
  let found = null;
  for (let at = 0; at < spots.length; at += 2) {
    const own = score(spots[at] - x, spots[at + 1] - y);
    if (own < limit) [found, limit] = [at / 2, own];
  }
  return found;
}

/** The area that holds the spot, or else the nearest point within reach. */
export function pointAt(scene: Scene, [x, y]: Spot, reach: number): number | null {
  const within = (value: number, [from, to]: [number, number]): boolean => value >= from && value <= to;
  const area = scene.areas.findLastIndex(
    (one) => one && within(x, one.box.x) && within(y, one.box.y) && probe.isPointInPath(one.path, x, y, "evenodd"),
  );
  return area >= 0 ? area : best(scene, [x, y], (dx, dy) => dx * dx + dy * dy, reach * reach);
}

/** The next point in a direction, for the arrow keys. It is at least `stride` away, if any is. */
export function pointToward(scene: Scene, from: number, [right, down]: Spot, stride: number): number {
  const next = (least: number): number | null =>
    best(scene, [scene.spots[2 * from], scene.spots[2 * from + 1]], (dx, dy) => {
      const ahead = dx * right + dy * down;
      return ahead > least ? ahead + 2 * Math.abs(dx * down - dy * right) : Infinity;
    });
  return next(stride) ?? next(0) ?? from;
}
