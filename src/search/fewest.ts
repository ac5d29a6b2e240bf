// With k left out: the fewest clusters for which the search finds a solution.
import type { Clock } from "../common/clock";
import { unreachable } from "../rules";
import { ClusterError } from "../common/errors";
import type { Problem } from "../model/problem";
import type { Steps } from "../common/steps";
import type { Effort } from "../common/types";
import { OPEN_K } from "../common/tuning";

/** The problem for another k, or `null` if counting rules it out. */
export function withK(problem: Problem, k: number): Problem | null {
  try {
    return problem.openK?.withK(k) ?? problem;
  } catch (error) {
    if (error instanceof ClusterError && error.code === "infeasible") return null;
    throw error;
  }
}

/** `run` answers `null` where it finds nothing. Quick searches close in on k, and full ones settle it. */
export function* withFewestClusters<T>(
  problem: Problem,
  most: number,
  clock: Clock,
  run: (problem: Problem, clock: Clock) => Steps<T | null>,
): Steps<T | null> {
  function* probe(k: number, effort: Effort, part: Clock): Steps<T | null> {
    const fixedK = withK(problem, k);
    return fixedK && (yield* run({ ...fixedK, effort }, part));
  }
  const quiet = (): Clock => clock.part(0, 0, 0.5);

  const { effort } = problem;
  let found = yield* probe(problem.k, problem.maxRadius === Infinity ? effort : "fast", clock.part(0, 0.5, 0.7));
  if (found && problem.maxRadius === Infinity) return found;
  const largest = found ? null : withK(problem, most);
  if (largest && unreachable(largest)) return null;

  let [failed, k] = [problem.k - 1, problem.k];
  while (!found && k < most) {
    failed = k;
    k = Math.min(most, k < problem.k + OPEN_K.inTurn && !clock.expired ? k + 1 : Math.ceil(OPEN_K.growth * k));
    found = yield* probe(k, "fast", quiet());
  }
  while (found && k - failed > 1 && !clock.expired) {
    const middle = (failed + k) >> 1;
    const smaller = yield* probe(middle, "fast", quiet());
    if (smaller) [found, k] = [smaller, middle];
    else failed = middle;
  }
  if (effort === "fast") return found;

  if (!found) k = Math.min(most, problem.k + OPEN_K.inTurn);
  for (let step = 0; k >= problem.k && !clock.expired; step++, k--) {
    const better = yield* probe(k, effort, clock.part(0.5, 0.9, 0.5));
    if (found && !better && step > 0) break;
    found = better ?? found;
  }
  return found;
}
