import { Clock } from "../common/clock";
import { ClusterError } from "../common/errors";
import type { Problem, Solution } from "../model/problem";
import { runSteps } from "../common/steps";
import { searchOnce } from "./start";

/** For an assignment without rules. Empty clusters stay so, as a point's label must not depend on the other points. */
export function nearestCenters(problem: Problem): Int32Array {
  const { n, geometry, fixed } = problem;
  if (geometry.norm) return (runSteps(searchOnce(problem, 0, Clock.start())).solution as Solution).labels;
  const labels = new Int32Array(n);
  for (let i = 0; i < n; i++) {
    let least = Infinity;
    for (let j = 0; j < fixed.length; j++) {
      const distance = geometry.distance(i, fixed[j]);
      if (distance < least) [least, labels[i]] = [distance, j];
    }
    if (least < Infinity) continue;
    throw new ClusterError(
      "infeasible",
      `Point ${i} cannot reach any center. Drop it, or use assign with outliers, which labels such points -1.`,
    );
  }
  return labels;
}
