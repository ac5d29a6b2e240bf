import type { Steps } from "../common/steps";
import type { Band } from "./band";
import type { Block, Core } from "./core";
import { inPieces, WORK_PER_PAUSE } from "./pieces";
import type { Transport } from "./transport";

/** A table of counts, cluster by class, under linear rules (see assembly/groups/ledger.ts). */
export class Ledger {
  readonly pointer: number;
  readonly rules: number;
  /** Per cluster and rule. */
  readonly lows: Block<Float64Array>;
  readonly highs: Block<Float64Array>;
  readonly table: Block<Int32Array>;

  /** `rulesOf` lists, for each class, the rules that count it. */
  constructor(
    private readonly core: Core,
    readonly clusters: number,
    shares: readonly number[],
    rulesOf: readonly (readonly number[])[],
  ) {
    const starts = [0];
    for (const [c, own] of rulesOf.entries()) starts.push(starts[c] + own.length);
    this.rules = shares.length;
    this.lows = core.doubles(clusters * this.rules);
    this.highs = core.doubles(clusters * this.rules);
    this.table = core.ints(clusters * rulesOf.length);
    this.pointer = core.kernels.createLedger(
      clusters,
      rulesOf.length,
      this.rules,
      core.doubles(shares).pointer,
      core.ints(starts).pointer,
      core.ints(rulesOf.flat()).pointer,
      this.lows.pointer,
      this.highs.pointer,
      this.table.pointer,
    );
  }

  /** Takes over a table, and says whether it keeps every rule. */
  load(table: Block<Int32Array> | Int32Array): boolean {
    const inside = "pointer" in table;
    if (!inside) this.table.view.set(table);
    return this.core.kernels.loadTable(this.pointer, (inside ? table : this.table).pointer) !== 0;
  }

  /** Limits a transport to tables near this one that keep every rule; with `sized`, to those of the same sizes. */
  confine({ lows, highs }: Transport, sized: boolean): void {
    this.core.kernels.writeBox(this.pointer, lows.pointer, highs.pointer, Number(sized));
  }
}

/** The multipliers of a ledger's rules (see assembly/groups/pricing.ts). */
export class SharePricing {
  readonly pointer: number;
  /** Per cluster: about what its price has to change by to move one point, and by how much its reach is stretched. */
  readonly units: Block<Float64Array>;
  readonly stretch: Block<Float64Array>;
  /** Per cluster and rule. */
  readonly multipliers: Block<Float64Array>;
  readonly stiffness: Block<Float64Array>;
  private readonly kernels: Core["kernels"];

  constructor(
    private readonly band: Band,
    { pointer, clusters, rules }: Ledger,
  ) {
    const { core } = band.space;
    this.kernels = core.kernels;
    this.units = core.doubles(new Float64Array(clusters).fill(Infinity));
    this.stretch = core.doubles(clusters);
    this.multipliers = core.doubles(clusters * rules);
    this.stiffness = core.doubles(clusters * rules);
    this.pointer = this.kernels.createSharePricing(
      band.pointer,
      pointer,
      this.units.pointer,
      this.multipliers.pointer,
      this.stiffness.pointer,
    );
  }

  /** Writes the band's prices. */
  publish(): void {
    this.kernels.publishPrices(this.pointer);
  }

  /** Starts from the band's labels. The values below are off by as much as `cost` is. */
  anchor(cost: number, scanned: boolean): void {
    this.kernels.anchorPricing(this.pointer, cost, Number(scanned));
  }

  /** One sweep and one step of the multipliers. Returns the worst miss, in units of `precision * size + 1` points. */
  *iterate(precision: number): Steps<number> {
    yield* inPieces(this.band.items, 40, (from, to) => this.kernels.sweepRows(this.pointer, from, to));
    return this.kernels.updateMultipliers(this.pointer, precision);
  }

  /** Whether some price has moved by more than so many reaches since the band was built. */
  strayed(reaches: number): boolean {
    return this.kernels.largestDrift(this.pointer) > reaches;
  }

  /** Fits the stretch of the next band to how far the prices have moved on this one. */
  adjustReach(): void {
    this.kernels.adjustStretch(this.pointer, this.stretch.pointer);
  }

  /** The cost of the labels with their misses priced in, which is at least `bound`. */
  get estimate(): number {
    return this.kernels.estimatedValue(this.pointer);
  }

  get bound(): number {
    return this.kernels.dualValue(this.pointer);
  }
}

/** How hard to look for chains of moves. */
export interface ChainEffort {
  readonly longest: number;
  /** For each first move. */
  readonly trials: number;
}

/** Moves of single points under a ledger's rules (see repair.ts and chains.ts in assembly/groups). */
export class TableMoves {
  private readonly offers: number;
  private readonly repairer: number;
  private readonly chains: number;
  private readonly snapper: number;
  private readonly kernels: Core["kernels"];

  /** `gaps` is above 0 for each size that no cluster can have. */
  constructor(
    private readonly band: Band,
    pricing: SharePricing,
    gaps: Float64Array,
  ) {
    const { core } = band.space;
    const kernels = (this.kernels = core.kernels);
    this.offers = kernels.createOffers(band.pointer);
    this.repairer = kernels.createRepair(pricing.pointer, this.offers, core.doubles(gaps).pointer, gaps.length);
    this.snapper = kernels.createSnap(pricing.pointer, this.offers);
    this.chains = kernels.createChains(pricing.pointer, this.offers);
  }

  /** Lists the band's cheapest moves at its prices, or none. */
  *list(items = this.band.items): Steps<void> {
    if (items === 0) this.kernels.listOffers(this.offers, 0, 0);
    yield* inPieces(items, 100, (from, to) => this.kernels.listOffers(this.offers, from, to));
  }

  /** Where groups do not overlap: writes a table near the band's, of sizes that suit the shares. It may need repair. */
  *snap(caution: number, first: number): Steps<void> {
    const { kernels, snapper } = this;
    kernels.beginSnap(snapper, caution);
    let pressure = 1 / this.band.reach.length;
    for (; kernels.runSnap(snapper, first, pressure) > 0 && pressure < 1000; pressure *= 3) yield;
    kernels.endSnap(snapper);
  }

  /** Changes the ledger's table until it keeps every rule, and says if it got there. A move not listed costs `flatCost`. */
  *repair(flatCost: number, seed: number, steps: number): Steps<boolean> {
    const piece = Math.ceil(WORK_PER_PAUSE / (1000 + 8 * this.band.counts.length));
    this.kernels.beginRepair(this.repairer, flatCost, seed);
    for (; steps > 0; steps -= piece) {
      if (this.kernels.runRepair(this.repairer, Math.min(steps, piece))) return true;
      yield;
    }
    return false;
  }

  /** One pass of chains from every cell, or until `space.work` reaches `stop`. Returns the gain. */
  *improve({ longest, trials }: ChainEffort, noise: number, stop: number): Steps<number> {
    const { space, counts } = this.band;
    let gain = 0;
    this.kernels.beginChains(this.chains, longest, trials, noise);
    for (let cell = 0, pause = space.work; cell < counts.length && space.work < stop; cell++) {
      gain += this.kernels.runChains(this.chains, cell);
      if (space.work < pause + WORK_PER_PAUSE) continue;
      pause = space.work;
      yield;
    }
    return gain;
  }
}
