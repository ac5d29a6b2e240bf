import { sum } from "../common/arrays";
import type { Clock } from "../common/clock";
import type { Steps } from "../common/steps";
import { FREE_BOUND_EFFORTS } from "../common/tuning";
import { raised } from "../model/cost";
import type { Problem } from "../model/problem";
import { amongCandidates } from "./candidates";
import { boundInEmbedding } from "./cells";
import type { OnCertificate } from "./certificate";
import { exactEmbedding } from "./embedding";
import { MOST_PAIRS } from "./model";
import { boundOnPoints } from "./on-points";
import { principalAxes, principalWork } from "./principal";

export { Ascent } from "./ascent";
export type { Certificate } from "./certificate";
export { branchAndBound } from "./branching";

/** Squares of shorter distances underflow, and then keep neither convexity nor the triangle inequality. */
const SHORTEST = 1e-150;

/**
 * A cost that no solution can beat, at most `upper`, which is the cost of a known one. `null` if the time runs out
 * before anything is proven.
 */
export function* lowerBound(
  problem: Problem,
  upper: number,
  clock: Clock,
  onCertificate?: OnCertificate,
): Steps<number | null> {
  const { n, k, z, fixed, weights, geometry } = problem;
  const places = fixed.length === k ? k : geometry.candidateCount;
  if (places > 0 && n * places <= MOST_PAIRS) return yield* amongCandidates(problem, upper, clock, onCertificate);
  if (upper < raised(SHORTEST, z) * Math.max(1, weights ? sum(weights) : n) || upper === Infinity) return 0;
  const bound = yield* anywhere(problem, upper, clock, onCertificate);
  return bound > 0 ? Math.min(bound, upper) : clock.expired ? null : 0;
}

/** A bound for free centers holds for candidates too. */
function* anywhere(problem: Problem, upper: number, clock: Clock, onCertificate?: OnCertificate): Steps<number> {
  const { norm, points } = problem.geometry;
  if (!norm || !points) return yield* boundOnPoints(problem, upper, clock, onCertificate);
  if (points.dimensions <= 3)
    return yield* boundInEmbedding(problem, yield* exactEmbedding(problem), upper, 0, clock, onCertificate);
  const affordable = principalWork(problem.n, points.dimensions) <= FREE_BOUND_EFFORTS[problem.effort].work;
  const principal = affordable && (yield* clock.part(1, 1, 0.5).within(principalAxes(problem)));
  if (!principal) return yield* boundOnPoints(problem, upper, clock, onCertificate);
  const bound = Math.max(
    principal.spectral,
    yield* boundOnPoints(problem, upper, clock.part(1, 1, 0.5), onCertificate),
  );
  return Math.max(bound, yield* boundInEmbedding(problem, principal.projection, upper, bound, clock, onCertificate));
}
