import type { Assigner } from "./assigner";
import { BackupAssigner } from "./backups";
import { CountAssigner, limitsCells } from "./counts";
import { GeneralAssigner } from "./general";
import type { Workspace } from "./workspace";

export function assignerFor(workspace: Workspace): Assigner {
  const { faultTolerance, check, rows } = workspace.problem;
  if (faultTolerance) return new BackupAssigner(workspace);
  return check || !rows.every(limitsCells) ? new GeneralAssigner(workspace) : new CountAssigner(workspace);
}
