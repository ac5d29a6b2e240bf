import { ROUGH } from "../common/tuning";
import { isLinked } from "../model/links";
import type { Problem } from "../model/problem";
import type { Assigner } from "./assigner";
import { BackupAssigner } from "./backups";
import { CountAssigner, limitsCells } from "./counts";
import { GeneralAssigner } from "./general";
import { TerritoryAssigner } from "./territories";
import type { Workspace } from "./workspace";

/** Whether the best labels for given centers are those of a flow. */
export const isFlow = (problem: Problem): boolean => !problem.contiguous && isFlowInPieces(problem);

const isFlowInPieces = (problem: Problem): boolean =>
  !problem.faultTolerance && !problem.check && !isLinked(problem) && problem.rows.every(limitsCells);

/** Whether the centers move on rough bands: many free means in many dimensions, under sizes and outliers at most. */
export function movesRoughly(problem: Problem): boolean {
  const { n, k, z, geometry, classes, maxRadius } = problem;
  const dimensions = geometry.points?.dimensions ?? 0;
  const means = z === 2 && (geometry.norm === "euclidean" || geometry.norm === "chord") && !geometry.candidateCount;
  const large = k >= ROUGH.clusters && dimensions >= ROUGH.dimensions && n * k * dimensions >= ROUGH.products;
  return means && large && classes.sizes.length === 1 && maxRadius === Infinity && isFlow(problem);
}

export function assignerFor(workspace: Workspace): Assigner {
  const { problem } = workspace;
  if (problem.faultTolerance) return new BackupAssigner(workspace);
  const assigner = isFlowInPieces(problem)
    ? new CountAssigner(workspace, movesRoughly(problem))
    : new GeneralAssigner(workspace);
  return problem.contiguous ? new TerritoryAssigner(workspace, assigner) : assigner;
}
