import { ClusterError } from "../common/errors";
import { enforceLimit } from "../common/limits";
import { INSTANCE_WORK } from "./work";
import { afterFixed, MOST_LISTED_PAIRS, openList, prepareList } from "./list";
import type { Method } from "../reduction/method";

const WAY_OUT = "Use fewer points, candidates or clusters, or the search solver.";

/** Branch and bound over all candidates. */
export const exact: Method = {
  name: "exact",

  admit({ n, k, fixed, geometry: { candidateCount } }) {
    if (candidateCount === 0 && fixed.length < k) {
      throw new ClusterError(
        "unsupported",
        'The exact solver chooses among candidates, and does not combine with free centers. Give candidates ("points" ' +
          "or rows), or use the search solver.",
      );
    }
    enforceLimit(n * candidateCount, MOST_LISTED_PAIRS, "Points times candidates for the exact solver", WAY_OUT);
  },

  *prepare(problem, warm, _, clock) {
    const sites = afterFixed(problem, [...Array(problem.geometry.candidateCount).keys()]);
    return { ...(yield* prepareList(problem, sites, warm, clock)), factor: 1, failureProbability: 0 };
  },

  *open(problem, preparation, _, clock) {
    const { n, k, effort, geometry } = problem;
    const session = yield* openList(problem, preparation, INSTANCE_WORK[effort], clock);
    return function* (removed, cutoff) {
      const attempt = yield* session(removed, cutoff);
      if (attempt.proven || clock.expired) return attempt;
      throw new ClusterError(
        "too-large",
        `The exact solver proved no optimum for ${n - removed.length} points, ${geometry.candidateCount} candidates ` +
          `and ${k} clusters within its limit of ${INSTANCE_WORK[effort].toExponential()} steps. ${WAY_OUT}` +
          (effort === "thorough" ? "" : ' effort: "thorough" raises the limit.'),
      );
    };
  },
};
