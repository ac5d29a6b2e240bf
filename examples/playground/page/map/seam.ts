// Where a map of the whole world is cut open, and the outlines that cross that meridian.
import { geoArea, geoPath, type GeoContext, type GeoProjection } from "d3-geo";

/** In degrees. For a narrower gap between the places, the familiar map is not given up. */
const LEAST_GAP = 30;

const wrapped = (angle: number): number => (Math.abs(angle) <= 180 ? angle : angle - 360 * Math.round(angle / 360));

/** The meridian for the middle: Greenwich, unless places lie on both sides of the date line and leave a gap elsewhere. */
export function middleMeridian(longitudes: number[]): number {
  const sorted = longitudes.map(wrapped).sort((a, b) => a - b);
  let widest = { gap: LEAST_GAP + sorted[0] + 360 - sorted[sorted.length - 1], middle: 0 };
  for (let at = 1; at < sorted.length; at++) {
    const gap = sorted[at] - sorted[at - 1];
    if (gap > widest.gap) widest = { gap, middle: wrapped(sorted[at] - gap / 2 + 180) };
  }
  return widest.middle;
}

/** A ring on the world map. One that crosses the seam comes in pieces, where it would be smeared over the map. */
export function piecesOf(ring: number[][], projection: GeoProjection): [number, number][][] {
  const east = ring.map(([longitude]) => wrapped(longitude + projection.rotate()[0]));
  const steps = east.map((angle, at) => Math.abs(angle - east[at - 1]));
  if (!steps.some((step) => step > 180 && step < 360)) return [ring.map(([x, y]) => projection([x, y]) ?? [0, 0])];
  // d3 tells the inside by the way that a ring runs, which files do not agree on.
  const inverted = geoArea({ type: "Polygon", coordinates: [ring] }) > 2 * Math.PI;
  const pieces: [number, number][][] = [];
  const pen = {
    moveTo: (x: number, y: number) => void pieces.push([[x, y]]),
    lineTo: (x: number, y: number) => void pieces[pieces.length - 1].push([x, y]),
    closePath() {},
  };
  geoPath(projection, pen as GeoContext)({ type: "Polygon", coordinates: [inverted ? ring.toReversed() : ring] });
  return pieces;
}
