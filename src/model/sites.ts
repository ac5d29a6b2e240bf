// A site is a place where a center may stand: a candidate, or a row where centers are free. A problem on a list of
// sites has them as its candidates, so that whatever chooses among candidates can solve it.
import { rowOf } from "../common/coordinates";
import { restrict } from "./compile";
import type { Center, Geometry, Problem, Solution } from "./problem";

export interface Sited {
  readonly problem: Problem;
  /** What each of its candidates is in the whole. */
  readonly sites: readonly Center[];
}

/** The sites that a problem has by itself: its candidates, or else its points. */
export const siteCount = ({ n, geometry }: Problem): number => geometry.candidateCount || n;

export function siteAt({ geometry }: Problem, site: number): Center {
  if (geometry.candidateCount > 0 || !geometry.points) return site;
  const row = rowOf(geometry.points, site);
  return row instanceof Float64Array ? row : Float64Array.from(row);
}

/** The fixed centers must be among the sites. Without a `geometry` that measures them, the sites must be rows. */
export function onSites(
  whole: Problem,
  sites: readonly Center[],
  geometry: Geometry = whole.geometry.withCandidates(sites as readonly Float64Array[]),
): Sited {
  return { problem: restrict(whole, { geometry, sites }), sites };
}

/** Free centers on the points, on the fixed centers, or on `initial`, where they start. Points repeat if they are few. */
export function onPoints(whole: Problem, initial: readonly Center[]): Sited {
  const { n, k, geometry, fixed } = whole;
  const points = Array.from({ length: Math.max(n, k) }, (_, i) => siteAt(whole, i % n));
  const sites = [...points, ...fixed, ...initial] as Float64Array[];
  const { problem } = onSites(whole, sites, { ...geometry.withCandidates(sites), candidatesArePoints: true });
  return { problem: { ...problem, initial: initial.map((_, j) => points.length + fixed.length + j) }, sites };
}

/** The centers of the whole, from those on its sites. Without sites, they are the same. */
export const centersInWhole = (centers: readonly Center[], sites: readonly Center[] | undefined): readonly Center[] =>
  sites ? centers.map((site) => sites[site as number]) : centers;

export const inWhole = (solution: Solution, { sites }: Partial<Sited>): Solution => ({
  ...solution,
  centers: centersInWhole(solution.centers, sites),
});

/**
 * How much more a cluster can cost at the best of its points than at a free center: the triangle inequality gives 2^z,
 * and for squared Euclidean distances the mean over its points is twice the cost at the centroid.
 */
export function lossAtPoints({ z, geometry: { candidateCount, norm } }: Problem): number {
  if (candidateCount > 0) return 1;
  return z === 1 || norm === "euclidean" || norm === "chord" ? 2 : 4;
}
