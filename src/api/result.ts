import { tableOf } from "../model/classes";
import { tallyOf } from "../rules/labelling";
import { loadsOf } from "../rules/loads";
import type { Problem, Solution } from "../model/problem";
import type { Result, Stopped } from "../common/types";

export function toResult<Center = number[]>(
  problem: Problem,
  solution: Solution,
  stopped: Stopped,
  lowerBound: number | null,
): Result<Center> {
  const { k, labelled, demands } = problem;
  const { labels, cost } = solution;
  const { centers, centerIndices, sizes, groupCounts } = tallyOf(
    problem,
    tableOf(labelled, k, labels),
    solution.centers,
  );
  const outliers: number[] = [];
  for (let i = labels.indexOf(-1); i >= 0; i = labels.indexOf(-1, i + 1)) outliers.push(i);
  return {
    labels,
    centers: centers as Center[] | null,
    centerIndices,
    outliers,
    cost,
    sizes,
    loads: demands ? loadsOf(demands, labels, k) : sizes.slice(),
    groupCounts,
    lowerBound,
    stopped,
  };
}
