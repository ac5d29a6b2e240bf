import Delaunator from "delaunator";
import type { Pair } from "./borders";
import type { Position } from "./geometry";
import { PairIndex } from "./pair-index";
import { RADIANS, widestGap, wrapped } from "./rings";

/** In degrees of longitude. Points that leave no wider gap go round the globe, and are neighbors across any cut. */
const OPEN_GAP = 30;

/** The edges of the Delaunay triangulation. Points in one place share its edges, and are linked to each other. */
export function delaunayPairs(positions: readonly Position[], globe: boolean): Pair[] {
  const { spots, owners } = globe ? mercator(positions) : { spots: positions, owners: positions.map((_, at) => at) };
  const places = new PairIndex(spots.length);
  const members: number[][] = [];
  // The triangulation drops a point that is within rounding of another, so such points are merged first.
  let extent = Number.MIN_VALUE;
  for (const [x, y] of spots) extent = Math.max(extent, Math.abs(x - spots[0][0]), Math.abs(y - spots[0][1]));
  const snapped = (spot: Position, axis: number): number =>
    Math.round(((spot[axis] - spots[0][axis]) / extent) * 2 ** 40);
  spots.forEach((spot, at) => (members[places.numberOf(snapped(spot, 0), snapped(spot, 1))] ??= []).push(at));

  const pairs: Pair[] = [];
  function link(a: number, b: number): void {
    if (Math.min(a, b) < positions.length && owners[a] !== owners[b]) pairs.push([owners[a], owners[b]]);
  }
  function join(from: number[], to: number[]): void {
    for (const a of from) link(a, to[0]);
    for (const b of to.slice(1)) link(from[0], b);
  }
  for (const list of members) for (let at = 1; at < list.length; at++) link(list[at - 1], list[at]);
  const line = orderOnLine(places);
  if (line) {
    for (let at = 1; at < line.length; at++) join(members[line[at - 1]], members[line[at]]);
    return pairs;
  }
  const coordinates = new Float64Array(2 * places.count).map(
    (_, at) => (at % 2 ? places.seconds : places.firsts)[at >> 1],
  );
  const { triangles, halfedges } = new Delaunator(coordinates);
  halfedges.forEach((opposite, edge) => {
    if (opposite < edge) join(members[triangles[edge]], members[triangles[edge % 3 === 2 ? edge - 2 : edge + 1]]);
  });
  return pairs;
}

/** The places in order, if they lie on a line but for rounding, where triangles would join far ones. */
function orderOnLine({ firsts: xs, seconds: ys, count }: PairIndex): number[] | null {
  const all = Array.from({ length: count }, (_, place) => place);
  // The first place is the origin.
  const far = all.reduce((a, b) => (Math.hypot(xs[b], ys[b]) > Math.hypot(xs[a], ys[a]) ? b : a), 0);
  const [dx, dy] = [xs[far], ys[far]];
  if (all.some((place) => Math.abs(xs[place] * dy - ys[place] * dx) > 1e-9 * (dx * dx + dy * dy))) return null;
  return all.sort((a, b) => (xs[a] - xs[b]) * dx + (ys[a] - ys[b]) * dy);
}

/** Mercator's map keeps small circles round, and so keeps the triangulation. It is cut at the widest gap. */
function mercator(positions: readonly Position[]): { spots: Position[]; owners: number[] } {
  const { width: widest, end: west } = widestGap(positions.map(([x]) => x));
  const spots = positions.map(([x, y]) => [
    wrapped(x) < west ? wrapped(x) + 360 : wrapped(x),
    Math.asinh(Math.tan(Math.max(-89.99, Math.min(89.99, y)) * RADIANS)) / RADIANS,
  ]);
  const owners = positions.map((_, at) => at);
  for (let at = 0; widest < OPEN_GAP && at < positions.length; at++) {
    const [x, y] = spots[at];
    if (Math.abs(x - west - 180) < 180 - 2 * OPEN_GAP) continue;
    spots.push([x < west + 180 ? x + 360 : x - 360, y]);
    owners.push(at);
  }
  return { spots, owners };
}
