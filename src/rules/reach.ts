// Which centers a point may go to: `maxRadius`, and pairs at a distance of `Infinity`.
import { ClusterError } from "../common/errors";
import type { Center, Problem } from "../model/problem";
import { show } from "../common/read";
import { rowOf } from "../common/coordinates";
import { type Family, SLACK } from "./family";
import { perGroup } from "./labelling";
import { namePoints, plural, tidy } from "../common/words";

/** A proof reads about this many coordinates at most, and then argues from the points that it has seen. */
const WORK = 2e8;

const reachOf = ({ maxRadius }: Problem): number => Math.min(maxRadius * (1 + SLACK), Number.MAX_VALUE);
const isLimited = ({ maxRadius, geometry }: Problem): boolean => maxRadius < Infinity || geometry.mayForbid;
const pairBudget = ({ geometry }: Problem): number =>
  WORK / (geometry.matrix ? 1 : 8 + (geometry.points?.dimensions ?? 8));

export const reach: Family = {
  *violations(problem, { centers, labels }) {
    if (!isLimited(problem)) return;
    const { n, geometry, maxRadius } = problem;
    const limit = reachOf(problem);
    const far: number[] = [];
    const forbidden: number[] = [];
    let farthest = 0;
    for (let i = 0; i < n; i++) {
      const distance = labels[i] < 0 ? 0 : geometry.distance(i, centers[labels[i]]);
      if (distance <= limit) continue;
      (distance === Infinity ? forbidden : far).push(i);
      if (distance < Infinity) farthest = Math.max(farthest, distance);
    }
    if (far.length > 0) yield `${namePoints(far)}: up to ${farthest} from the center; maxRadius is ${maxRadius}.`;
    if (forbidden.length > 0) yield `${namePoints(forbidden)}: the distance to the center is Infinity.`;
  },
};

/** The points that no choice of centers can serve, and how far each is from the nearest place. */
function lostPoints(problem: Problem): Map<number, number> {
  const { n, k, geometry, fixed, faultTolerance } = problem;
  const lost = new Map<number, number>();
  const allFixed = fixed.length === k;
  const places = allFixed ? k : geometry.candidateCount;
  const limit = reachOf(problem);
  for (let i = 0, work = pairBudget(problem); i < n && places > 0 && work > 0; i++) {
    let nearest = Infinity;
    let missing = faultTolerance?.[i] ?? 1;
    // Starting at i finds the point's own place first.
    for (let step = 0; step < places && (nearest > limit || missing > 0); step++, work--) {
      const place = (i + step) % places;
      const distance = geometry.distance(i, allFixed ? fixed[place] : place);
      nearest = Math.min(nearest, distance);
      if (distance < Infinity) missing--;
    }
    if (nearest > limit || missing > 0) lost.set(i, missing > 0 ? Infinity : nearest);
  }
  return lost;
}

/** Points that no fixed center reaches and no two of which can share a center, by the triangle inequality. */
function loners(problem: Problem, lost: ReadonlyMap<number, number>): number[] {
  const { n, k, geometry, fixed, maxRadius } = problem;
  const found: number[] = [];
  if (!geometry.points || maxRadius === Infinity || fixed.length === k) return found;
  const apart = 2 * reachOf(problem) * (1 + SLACK);
  const rows: Center[] = [];
  for (let i = 0, work = pairBudget(problem); i < n && work > 0; i++, work -= rows.length + fixed.length) {
    if (lost.has(i) || fixed.some((center) => geometry.distance(i, center) <= reachOf(problem))) continue;
    if (rows.some((row) => geometry.distance(i, row) <= apart)) continue;
    found.push(i);
    rows.push(new Float64Array(rowOf(geometry.points, i)));
  }
  return found;
}

function explainLost(problem: Problem, lost: ReadonlyMap<number, number>): string | null {
  const { k, fixed, outliers, groups, maxRadius, faultTolerance } = problem;
  const points = [...lost.keys()];
  const place = fixed.length === k ? "center" : "candidate";
  const target = faultTolerance ? `enough ${place}s` : `any ${place}`;
  const cause = `cannot reach ${target}${maxRadius < Infinity ? ` within the maxRadius of ${maxRadius}` : ""}`;
  if (groups?.outlierMax) {
    const { classes, classOf, names, outlierMax } = groups;
    const perClass = new Int32Array(classes.length);
    for (const i of points) perClass[classOf[i]]++;
    const g = perGroup(classes, names.length, perClass).findIndex((count, g) => count > outlierMax[g]);
    const own = points.filter((i) => classes[classOf[i]].includes(g));
    if (g >= 0)
      return `${namePoints(own)} of group ${show(names[g])} ${cause}. Raise its outliers.perGroup to ${own.length}.`;
  }
  if (lost.size <= outliers) return null;
  const radius = Float64Array.from(lost.values()).sort()[lost.size - outliers - 1];
  return `${namePoints(points)} ${cause}. Raise outliers to ${lost.size}${radius < Infinity ? ` or maxRadius to ${tidy(radius)}` : ""}.`;
}

function explainLoners(problem: Problem, lost: ReadonlyMap<number, number>): string | null {
  const { k, fixed, outliers, maxRadius } = problem;
  const points = loners(problem, lost);
  const excess = points.length - (k - fixed.length);
  if (lost.size + excess <= outliers) return null;
  return (
    `${namePoints(points)} are more than twice the maxRadius of ${maxRadius} apart` +
    `${fixed.length > 0 ? " and out of reach of the fixed centers" : ""}, so each needs a center of its own, which ` +
    `${plural(k, "cluster")} cannot give. Raise maxRadius, k to at least ${k + lost.size + excess - outliers}, ` +
    `or outliers to at least ${lost.size + excess}.`
  );
}

/** A proof that too many points are out of reach. It takes distances, so it is for after a search has failed. */
export function unreachable(given: Problem): ClusterError | null {
  if (!isLimited(given)) return null;
  // Where k is left out, the proof has to hold for the most clusters.
  const problem = { ...given, k: given.openK?.most ?? given.k };
  const lost = lostPoints(problem);
  const message = explainLost(problem, lost) ?? explainLoners(problem, lost);
  return message === null ? null : new ClusterError("infeasible", message);
}
