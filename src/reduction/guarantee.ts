import type { Clock } from "../common/clock";
import type { Problem } from "../model/problem";
import type { Steps } from "../common/steps";
import { extendsToMetric } from "../wasm/triangle";

/** A matrix or a metric function is tested up to this many pairs, and pairs times the shorter side. */
const MOST_TESTED_PAIRS = 2e7;
const MOST_TESTED_TRIPLES = 1e10;

/** Whether the triangle inequality is known to hold. */
export function* isMetric({ n, geometry }: Problem, clock: Clock): Steps<boolean> {
  if (geometry.points) return true;
  const { candidateCount, distance } = geometry;
  const pairs = n * candidateCount;
  if (pairs > MOST_TESTED_PAIRS || pairs * Math.min(n, candidateCount) > MOST_TESTED_TRIPLES) return false;
  return yield* extendsToMetric(n, candidateCount, distance, clock);
}
