// Plane geometry of rings, and longitudes as its x.
import type { Polygon, Position, Ring } from "./geometry";

export const RADIANS = Math.PI / 180;

/** The same meridian from -180 to 180. Those that are there already keep every bit. */
export const wrapped = (longitude: number): number =>
  Math.abs(longitude) <= 180 ? longitude : longitude - 360 * Math.round(longitude / 360);

/** The widest stretch without any of these longitudes, and its east end. It is the one at the date line, unless another is over `least`. */
export function widestGap(longitudes: readonly number[], least = 0): { width: number; end: number } {
  const sorted = Float64Array.from(longitudes, wrapped).sort();
  let gap = { width: sorted[0] + 360 - sorted[sorted.length - 1], end: sorted[0] };
  for (let at = 1; at < sorted.length; at++) {
    const width = sorted[at] - sorted[at - 1];
    if (width > Math.max(gap.width, least)) gap = { width, end: sorted[at] };
  }
  return gap;
}

/** Without jumps at the date line: each edge goes the shorter way, unless it runs along a pole. */
export function unwrapped(path: Position[]): Position[] {
  const jump = (at: number): number =>
    at === 0 || Math.abs(path[at][0] - path[at - 1][0]) <= 180 || Math.abs(path[at][1] + path[at - 1][1]) > 179.999
      ? 0
      : -360 * Math.round((path[at][0] - path[at - 1][0]) / 360);
  if (!path.some((_, at) => jump(at))) return path;
  let shift = 0;
  return path.map(([x, y], at) => [x + (shift += jump(at)), y]);
}

/** An unwrapped ring. One that goes round the globe is closed over the nearer pole. */
export function flattened(ring: Ring): Ring {
  const flat = unwrapped(ring);
  const [first, last] = [flat[0], flat[flat.length - 1]];
  if (Math.abs(last[0] - first[0]) < 359) return flat;
  const pole = first[1] < 0 ? -90 : 90;
  return [...flat, [last[0], pole], [first[0], pole], first];
}

/** The area, positive if the ring runs counterclockwise, and the centroid. The ring need not be closed. */
export function momentsOf(ring: Ring): { area: number; x: number; y: number } {
  const [x0, y0] = ring[0];
  let [twice, x, y] = [0, 0, 0];
  for (let at = 2; at < ring.length; at++) {
    const ax = ring[at - 1][0] - x0;
    const ay = ring[at - 1][1] - y0;
    const bx = ring[at][0] - x0;
    const by = ring[at][1] - y0;
    const cross = ax * by - ay * bx;
    twice += cross;
    x += cross * (ax + bx);
    y += cross * (ay + by);
  }
  return { area: twice / 2, x: x0 + (twice && x / (3 * twice)), y: y0 + (twice && y / (3 * twice)) };
}

/** By the right-hand rule: the outer ring counterclockwise, and holes clockwise. */
export const rewound = (polygon: Polygon): Polygon =>
  polygon.map((ring, at) => (momentsOf(ring).area < 0 === at > 0 ? ring : ring.toReversed()));

export function encloses(ring: Ring, [x, y]: Position): boolean {
  let inside = false;
  for (let at = 0, before = ring.length - 1; at < ring.length; before = at++) {
    const [a, b] = [ring[before], ring[at]];
    if (a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) / (b[1] - a[1])) * (b[0] - a[0])) inside = !inside;
  }
  return inside;
}
