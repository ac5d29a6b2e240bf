import type { Steps } from "../../common/steps";
import { Bridges } from "../../wasm/bridges";
import { type Ledger, SharePricing, TableMoves } from "../../wasm/groups";
import type { Workspace } from "../workspace";
import { Flow } from "../flow";
import { allowanceOf } from "./relaxation";
import { Rules } from "./rules";
import { classSizesOf } from "./tables";

/** The optional work that one solve may do for each millisecond of a time limit: a small part of it. */
const WORK_PER_MILLISECOND = 1e5;
/** The near options that a point keeps beside its bridges. */
const NEAR_OPTIONS = 6;

/** What every search over tables needs: the rules, a way to meet them, and the best labels for a table. */
export class Toolkit {
  readonly ledger: Ledger;
  readonly pricing: SharePricing;
  readonly moves: TableMoves;
  readonly flow: Flow;
  classSizes: Int32Array = new Int32Array();
  private readonly rules: Rules;
  private bridges: Bridges | null = null;

  constructor(private readonly workspace: Workspace) {
    const { band, space, problem } = workspace;
    this.rules = new Rules(space.core, problem);
    this.ledger = this.rules.ledger;
    this.pricing = new SharePricing(band, this.ledger);
    this.moves = new TableMoves(band, this.pricing, this.rules.gaps);
    this.flow = new Flow(band);
    this.flow.bridging = false;
  }

  /** Follows a change of level. */
  enter(): void {
    const { level, band } = this.workspace;
    this.classSizes = classSizesOf(band);
    this.rules.enter(level, this.classSizes);
    this.fit();
    this.flow.width = Math.min(0.5, 0.01 + (4 * band.counts.length) / level.count);
  }

  /** About the share of the cost that centers gain when each cell's count changes by a point. */
  get noise(): number {
    const { band, space } = this.workspace;
    return Math.min(1e-2, (band.counts.length * space.k) / space.count ** 2);
  }

  /** The value of `space.work` at which optional work of this amount ends. A solve cannot see the clock. */
  stopAfter(work: number): number {
    const { space, problem } = this.workspace;
    return space.work + Math.min(work, WORK_PER_MILLISECOND * problem.timeLimit);
  }

  /** Follows a change of centers. Returns false if their capacities cannot hold the points. */
  fit(): boolean {
    return this.rules.fit(this.workspace.space.sites.view);
  }

  /** Whether a table keeps every rule, the user's own included. */
  accepts(table: Int32Array): boolean {
    const { problem, space, band } = this.workspace;
    if (!this.ledger.load(table)) return false;
    if (!problem.check) return true;
    space.spend(1500 + 150 * table.length);
    return problem.check(table.subarray(0, problem.k * band.classes), this.workspace.centers());
  }

  /**
   * Gives the points their best labels for a table that keeps the linear rules, for one of the same sizes that does, or
   * for any near it that does. Returns the cost.
   */
  *label(table: Int32Array, kept: "table" | "sizes" | "rules"): Steps<number> {
    const { ledger, flow } = this;
    const { band, space } = this.workspace;
    space.spend(20_000 + 100 * table.length);
    ledger.load(table);
    ledger.confine(flow.transport, kept !== "rules");
    if (kept === "table") for (const limits of [flow.transport.lows, flow.transport.highs]) limits.view.set(table);
    // An earlier flow may have closed cells that this one needs.
    const highs = flow.transport.highs.view;
    if (band.prices.view.some((price, cell) => price === Infinity && highs[cell] > 0)) yield* flow.adopt();
    const stop = space.work + allowanceOf(band);
    for (const exact = flow.solve(); space.work < stop; yield) {
      const step = exact.next();
      if (step.done) return step.value;
    }
    return yield* this.labelRoughly(table);
  }

  /**
   * Good labels where the best take too long. Any labels with the table's counts will do to start from: a bridged band
   * lets each point stay where it is, so every round ends within the limits and no dearer than it began.
   */
  private *labelRoughly(table: Int32Array): Steps<number> {
    const { band, space } = this.workspace;
    const { transport } = this.flow;
    const [labels, classOf, room] = [band.labels.view, band.classOf?.view, table.slice()];
    const cell = (i: number): number => labels[i] * band.classes + (classOf?.[i] ?? 0);
    const spare = [...labels.subarray(0, space.count).keys()].filter((i) => room[cell(i)]-- <= 0);
    for (const i of spare) {
      for (labels[i] = 0; room[cell(i)] <= 0;) labels[i]++;
      room[cell(i)]--;
    }
    this.bridges ??= new Bridges(band);
    for (let round = 0, stop = space.work + allowanceOf(band); round === 0 || space.work < stop; round++) {
      yield* this.bridges.update(true);
      band.reach.view.set(band.margins.view);
      yield* band.scan(NEAR_OPTIONS, this.bridges);
      if (transport.begin(Infinity) === 0) break;
      if ((yield* transport.balance()) === "unbalanced") return yield* this.flow.solve();
    }
    return space.cost(band.labels);
  }

  /** Changes the ledger's table until it keeps the linear rules, by the moves listed where it can. */
  repair(persistence = 1): Steps<boolean> {
    const { band, random, level } = this.workspace;
    const { clusters } = this.ledger;
    const flatCost = (2 * band.margins.view.reduce((sum, margin) => sum + margin)) / clusters;
    const steps = 400 * clusters + 20 * band.counts.length + 2 * level.count;
    return this.moves.repair(flatCost, random.bits(), Math.ceil(persistence * steps));
  }
}
