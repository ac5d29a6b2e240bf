import { outlierQuotas } from "../model/rows";
import type { Steps } from "../common/steps";
import { Backups } from "../wasm/backups";
import type { Workspace } from "./workspace";
import type { Assigner } from "./assigner";

/** Fault tolerance: each point pays for several of its nearest centers, and the costliest points are left out. */
export class BackupAssigner implements Assigner {
  readonly exact: boolean;
  readonly bounding = false;
  readonly bySize = null;
  private readonly quotas: ReturnType<typeof outlierQuotas>;
  private readonly backups: Backups;

  constructor(private readonly workspace: Workspace) {
    const { problem, band, members } = workspace;
    this.quotas = outlierQuotas(problem.rows, problem.classes);
    this.exact = !problem.check && !this.quotas?.ofClass.some((own) => own.length > 1);
    this.backups = new Backups(band, members, problem.faultTolerance as Int32Array, this.quotas?.ofClass ?? []);
  }

  *adopt(): Steps<void> {
    this.workspace.band.prices.view[this.workspace.problem.k] = Infinity;
    yield;
  }

  reset(): Steps<void> {
    return this.adopt();
  }

  *relax(): Steps<boolean> {
    yield* this.solve();
    return true;
  }

  follow(): Steps<boolean> {
    return this.relax();
  }

  *solve(): Steps<number> {
    const { workspace } = this;
    const { problem, level } = workspace;
    const quotas = this.quotas?.limits.map((most) => Math.ceil(most * level.share)) ?? [];
    const cost = yield* this.backups.assign(level.outliers, quotas);
    return problem.check && level.share === 1 && !workspace.passesCheck() ? Infinity : cost;
  }
}
