// Inaba, Katoh and Imai, "Applications of Weighted Voronoi Diagrams and Randomization to Variance-Based k-Clustering"
// (SoCG 1994): on average, the centroid of t points drawn from a cluster costs at most 1 + 1/t times its own centroid.
// Clusters share no points, so each finds such a center of its own in the list, and the labels stay as they were.
import { rowOf, type Coordinates } from "../common/coordinates";
import { ClusterError } from "../common/errors";
import { enforceLimit } from "../common/limits";
import type { Geometry, Problem } from "../model/problem";
import { INSTANCE_WORK } from "./work";
import type { Method } from "../reduction/method";
import { leaveSites } from "../search/host-centers";
import { admitList, afterFixed, listRoom, MOST_LISTED_PAIRS, openList, prepareList } from "./list";
import { hasSubstitutes } from "./substitutes";

/** The list has as many coordinates as its table has pairs, at most, unless it is only the points. */
const roomFor = (problem: Problem): number =>
  Math.min(listRoom(problem), MOST_LISTED_PAIRS / (problem.geometry.points as Coordinates).dimensions);

/** The least t with 1/t ≤ ε, or else the largest whose list fits. */
function subsetSize(problem: Problem, epsilon: number): number {
  const { n } = problem;
  let t = 1;
  for (let ofSize = n, total = n; t * epsilon < 1 && t < n; t++) {
    ofSize = (ofSize * (n - t)) / (t + 1);
    total += ofSize;
    if (total > roomFor(problem)) break;
  }
  return t;
}

/** Every set of 1 to `most` of the points below `end`. A cluster of fewer than `most` finds its very centroid. */
function* subsets(end: number, most: number): Generator<number[]> {
  for (let last = 0; last < end && most > 0; last++) {
    yield [last];
    for (const others of subsets(last, most - 1)) yield [...others, last];
  }
}

/** Summed as offsets from the first point, which keeps the digits of points that are far from the origin. */
function centroidOf({ geometry }: Problem, members: ArrayLike<number>): Float64Array {
  const rows = Array.from(members, (point) => rowOf(geometry.points as Coordinates, point));
  return Float64Array.from(rows[0], (x, axis) => x + rows.reduce((sum, row) => sum + (row[axis] - x), 0) / rows.length);
}

export const centroids: Method = {
  name: "centroids",

  admit(problem) {
    const { n, z, geometry } = problem;
    if (geometry.metric !== "euclidean" || z !== 2 || geometry.candidateCount > 0) {
      throw new ClusterError(
        "unsupported",
        'The centroids solver places centers itself. It needs metric: "euclidean" and objective: "means", and does ' +
          "not combine with candidates.",
      );
    }
    admitList(problem, "centroids");
    enforceLimit(n, Math.sqrt(MOST_LISTED_PAIRS), "Points for the centroids solver", "Use the search solver.");
  },

  *prepare(problem, warm, epsilon, clock) {
    const t = subsetSize(problem, epsilon);
    const sites = warm?.centers.slice(problem.fixed.length) ?? [];
    for (const members of subsets(problem.n, t)) if (sites.push(centroidOf(problem, members)) % 1024 === 0) yield;
    const factor = hasSubstitutes(problem) ? 1 + 1 / t : null;
    return { ...(yield* prepareList(problem, afterFixed(problem, sites), warm, clock)), factor, failureProbability: 0 };
  },

  *open(problem, preparation, _, clock) {
    const session = yield* openList(problem, preparation, INSTANCE_WORK[problem.effort], clock);
    const geometry: Geometry = {
      ...problem.geometry,
      *bestCenter({ points }) {
        yield;
        return centroidOf(problem, points);
      },
    };
    return function* (removed, cutoff) {
      const attempt = yield* session(removed, cutoff);
      const solution = attempt.solution && (yield* leaveSites({ ...problem, geometry }, attempt.solution, clock));
      return { ...attempt, solution };
    };
  },
};
