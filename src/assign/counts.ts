import { isCountRow, limitAt, type LinearRow } from "../model/rows";
import type { Steps } from "../common/steps";
import { FLOW, ROUGH } from "../common/tuning";
import type { Workspace } from "./workspace";
import type { Assigner } from "./assigner";
import { Flow } from "./flow";
import { RoughRounds } from "./rough";

/** Whether a row is the limit of single cells, which a flow keeps. */
export const limitsCells = (row: LinearRow): boolean => isCountRow(row) && row.members.length === 1;

/**
 * Limits on counts: of clusters, of outliers, and of each group in either. Where groups do not overlap these nest, so
 * the assignment is a flow and is solved exactly.
 */
export class CountAssigner implements Assigner {
  readonly exact = true;
  readonly bounding: boolean;
  readonly bySize: Assigner["bySize"];
  readonly flow: Flow;
  private readonly rough: RoughRounds | null;
  /** The node of cluster 0 in the flow. */
  private readonly firstCluster: number;
  /** The clusters' maximums before the capacities of their sites. */
  private ceilings = new Int32Array();

  constructor(
    private readonly workspace: Workspace,
    roughly = false,
  ) {
    const { band, space, capacities, problem } = workspace;
    const { core, k } = space;
    const { transport } = (this.flow = new Flow(band));
    this.rough = roughly ? new RoughRounds(band, transport) : null;
    this.firstCluster = band.classes > 1 ? (k + 1) * band.classes : 0;
    this.bySize =
      band.classes > 1
        ? null
        : { transport, lows: transport.lows, highs: core.ints(k), capacities: problem.sizeCapacity && capacities };
    this.bounding = band.classes === 1 || (workspace.interchangeable && !capacities);
  }

  *adopt(): Steps<void> {
    this.setLimits();
    yield* this.flow.adopt();
  }

  *reset(): Steps<void> {
    this.setLimits();
    yield* this.flow.reset();
  }

  *relax(width: number): Steps<boolean> {
    return !this.fitCapacities() || (this.rough && (yield* this.rough.relax())) || (yield* this.flow.relax(width));
  }

  follow(): Steps<boolean> {
    return (this.rough && this.workspace.band.rough ? this.rough : this.flow).follow();
  }

  *solve(): Steps<number> {
    const { rough, flow, workspace } = this;
    if (rough && !flow.unpriced && workspace.band.rough) yield* rough.approach();
    if (rough) flow.bridging = rough.failed;
    if (rough?.failed === false) flow.width = ROUGH.exactWidth;
    return this.fitCapacities() ? yield* this.flow.solve() : Infinity;
  }

  /** Writes the level's limits into the flow. */
  setLimits(): void {
    const { level, band, problem, plain } = this.workspace;
    const { k } = problem;
    const [lows, highs] = [this.flow.transport.lows.view, this.flow.transport.highs.view];
    lows.fill(0).set(level.sizeMin, this.firstCluster);
    highs.fill(level.count).set(level.sizeMax, this.firstCluster);
    highs[this.firstCluster + k] = level.outliers;
    for (const row of problem.rows) this.limitCells(row, lows, highs);
    // Where nothing may be left out the outliers' cells are closed, and a closed cell must have no room.
    if (level.outliers === 0) highs.fill(0, k * band.classes, (k + 1) * band.classes);
    this.ceilings = highs.slice(this.firstCluster, this.firstCluster + k);
    this.bySize?.highs.view.set(this.ceilings);
    this.flow.unpriced = plain;
    const { least, perError, most } = FLOW.width;
    this.flow.width = Math.min(most, least + perError * Math.sqrt((k * band.classes) / level.count));
  }

  /** With one class, the cells are the clusters. */
  private limitCells({ members, lower, upper, outlierUpper }: LinearRow, lows: Int32Array, highs: Int32Array): void {
    const { level, band, problem } = this.workspace;
    const { k, outliers } = problem;
    // A sample holds each class in proportion to within a point, so its limits get a point of room.
    const room = Number(level.share < 1);
    const droppedShare = Math.max(level.share, (level.outliers / (outliers || 1)) * room);
    for (let j = 0, cell = members[0]; j <= k; j++, cell += band.classes) {
      if (j < k) lows[cell] = Math.max(lows[cell], Math.floor(limitAt(lower, j) * level.leastShare) - room);
      const most = j < k ? Math.ceil(limitAt(upper, j) * level.share) + room : Math.ceil(outlierUpper * droppedShare);
      highs[cell] = Math.min(highs[cell], most);
    }
  }

  /** Limits each cluster to its site's capacity. Returns false if the points cannot fit then. */
  fitCapacities(): boolean {
    const { level, space, problem } = this.workspace;
    const [lows, highs] = [this.flow.transport.lows.view, this.flow.transport.highs.view];
    const sites = space.sites.view;
    let room = highs[this.firstCluster + problem.k];
    for (let j = 0; j < problem.k; j++) {
      const capacity = problem.sizeCapacity ? Math.ceil(problem.sizeCapacity[sites[j]] * level.share) : Infinity;
      const most = (highs[this.firstCluster + j] = Math.min(this.ceilings[j], capacity));
      if (most < lows[this.firstCluster + j]) return false;
      room += most;
    }
    return room >= level.count;
  }
}
