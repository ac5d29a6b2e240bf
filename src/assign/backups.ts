import { outlierQuotas } from "../model/rows";
import type { Steps } from "../common/steps";
import type { Block } from "../wasm/core";
import type { Workspace } from "./workspace";
import type { Assigner, AssignerKind } from "./assigner";

/** Fault tolerance: each point pays for several of its nearest centers, and the dearest points are left out. */
class BackupAssigner implements Assigner {
  readonly exact: boolean;
  readonly bounding = false;
  readonly bySize = null;
  private readonly quotas: ReturnType<typeof outlierQuotas>;
  private readonly needs: Block<Int32Array>;
  private readonly costs: Block<Float64Array>;

  constructor(private readonly workspace: Workspace) {
    const { problem, space } = workspace;
    this.quotas = outlierQuotas(problem.rows, problem.classes);
    this.exact = !problem.check && !this.quotas?.ofClass.some((own) => own.length > 1);
    this.needs = space.core.ints(problem.faultTolerance as Int32Array);
    this.costs = space.core.doubles(problem.n);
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
    const { members, band, space, problem } = workspace;
    const { depth } = members;
    yield* members.serveByNearest(this.needs, this.costs);
    const dropped = this.dearest();
    const [served, labels, costs] = [members.served.view, band.labels.view, this.costs.view];
    const counts = band.counts.view.fill(0);
    for (const i of dropped) {
      if (costs[i] > 0) served.fill(space.k, i * depth, (i + 1) * depth);
      costs[i] = 0;
    }
    let cost = 0;
    for (let i = 0; i < space.count; i++) {
      counts[(labels[i] = served[i * depth])]++;
      cost += costs[i];
    }
    return problem.check && workspace.level.share === 1 && !workspace.passesCheck() ? Infinity : cost;
  }

  /** The outliers. Under limits per group, the dearest points that still fit: optimal unless groups overlap. */
  private dearest(): Iterable<number> {
    const { members, space, problem, level } = this.workspace;
    const { quotas } = this;
    if (!quotas || level.outliers === 0) return members.dearest(this.costs, level.outliers);
    const [costs, order] = [this.costs.view, space.order.view];
    const room = quotas.limits.map((most) => Math.ceil(most * level.share));
    const points = Array.from({ length: space.count }, (_, i) => i).sort((a, b) => costs[b] - costs[a]);
    const fitting = points.filter((i) => {
      const own = quotas.ofClass[problem.classes.classOf?.[order[i]] ?? 0];
      if (own.some((g) => room[g] === 0)) return false;
      for (const g of own) room[g]--;
      return true;
    });
    return fitting.slice(0, level.outliers);
  }
}

export const backups: AssignerKind = {
  handles: (problem) => problem.faultTolerance !== null,
  create: (workspace) => new BackupAssigner(workspace),
};
