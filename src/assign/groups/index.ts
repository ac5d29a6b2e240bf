import type { Problem } from "../../model/problem";
import type { Steps } from "../../common/steps";
import type { Workspace } from "../workspace";
import type { Assigner, AssignerKind } from "../assigner";
import { CountAssigner, limitsCells } from "../counts";
import { CheckSearch } from "./check-search";
import { exhaust, exhaustiveSteps } from "./exhaustive";
import { ShareAssigner } from "./shares";
import { Toolkit } from "./toolkit";

/** The steps up to which all tables are tried: in every solve, and in one that is the only one or has found nothing. */
const ALWAYS = 3000;
const ONCE = 5e5;

const couplesClasses = ({ rows }: Problem): boolean => !rows.every(limitsCells);

/** Rules on the table of counts that no flow can keep: shares, counts of overlapping groups, and the user's own. */
class TableAssigner implements Assigner {
  /** Only a solve for given centers says so, since the search takes it to mean that `relax` is exact too. */
  exact = false;
  readonly bounding = false;
  readonly bySize = null;
  private readonly toolkit: Toolkit;
  /** Keeps every rule but the user's. */
  private readonly linear: Assigner;
  private readonly checkSearch: CheckSearch | null;
  private steps = Infinity;
  /** Whether trying all tables has found none, so that it is no longer worth the time. */
  private exhausted = false;
  /** Whether the last `relax` built a band. */
  private banded = false;

  constructor(private readonly workspace: Workspace) {
    const { problem } = workspace;
    this.toolkit = new Toolkit(workspace);
    this.linear = couplesClasses(problem) ? new ShareAssigner(workspace, this.toolkit) : new CountAssigner(workspace);
    this.checkSearch = problem.check && new CheckSearch(workspace, this.toolkit);
  }

  get noise(): number {
    return this.linear.exact ? 0 : this.toolkit.noise;
  }

  adopt(): Steps<void> {
    this.enter();
    this.checkSearch?.forget();
    return this.linear.adopt();
  }

  reset(): Steps<void> {
    this.enter();
    return this.linear.reset();
  }

  private enter(): void {
    const { level, problem } = this.workspace;
    this.toolkit.enter();
    this.steps = level.share < 1 ? Infinity : exhaustiveSteps(this.toolkit.classSizes, problem.k, level.outliers);
  }

  *relax(width: number): Steps<boolean> {
    // Among a few points, fractions of them say little about where the centers belong.
    this.banded = this.steps > ALWAYS || (yield* this.solve()) === Infinity;
    return !this.banded || (yield* this.linear.relax(width));
  }

  *follow(): Steps<boolean> {
    return this.banded && (yield* this.linear.follow());
  }

  *solve(cutoff = Infinity, keep = false): Steps<number> {
    const { workspace, toolkit } = this;
    const given = workspace.locked === workspace.problem.k;
    this.exact = given && cutoff === Infinity;
    if (!toolkit.fit()) return Infinity;
    const accepts = (table: Int32Array): boolean => toolkit.accepts(table);
    if (this.steps <= ALWAYS) return yield* exhaust(workspace, accepts, cutoff);
    const cost = yield* this.search(cutoff, keep);
    const proving = given || (cost === Infinity && cutoff === Infinity && !this.exhausted);
    if (!proving || this.steps > ONCE || this.exact) return cost;
    this.exact = given && cutoff === Infinity;
    const least = yield* exhaust(workspace, accepts, Math.min(cost, cutoff));
    this.exhausted = least === Infinity;
    return Math.min(cost, least);
  }

  private *search(cutoff: number, keep: boolean): Steps<number> {
    const { workspace, toolkit, linear, checkSearch } = this;
    const { band, level } = workspace;
    const kept = keep && checkSearch ? band.counts.view.slice() : null;
    const cost = yield* linear.solve(cutoff, keep);
    this.exact &&= linear.exact;
    if (!checkSearch || level.share < 1 || cost === Infinity) return cost;
    if (cost >= cutoff) return Infinity;
    if (toolkit.accepts(band.counts.view.slice())) return cost;
    this.exact = false;
    return yield* checkSearch.run(cutoff, kept);
  }

  inherit(j: number, host: number): void {
    this.linear.inherit?.(j, host);
  }

  checkpoint(): () => void {
    const restore = this.linear.checkpoint?.();
    return () => restore?.();
  }
}

export const groups: AssignerKind = {
  handles: (problem) => problem.check !== null || couplesClasses(problem),
  create: (workspace) => new TableAssigner(workspace),
};
