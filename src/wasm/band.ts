import type { Problem } from "../model/problem";
import type { Steps } from "../common/steps";
import type { Bridges } from "./bridges";
import type { Block } from "./core";
import { runPass } from "./passes";
import { TILE } from "./pieces";
import type { Space } from "./space";

/** A fork of a scan takes room for all the options that its points may keep: so many for each, and so many more. */
const FORKED_ENTRIES = { each: 32, more: 1e7 };

/**
 * Labels under prices, and the points that are close to changing cluster (see assembly/flow/band.ts). Cluster k holds
 * the outliers; cell `cluster * classes + class` is one class within one cluster.
 */
export class Band {
  readonly pointer: number;
  readonly ranks: number;
  readonly classes: number;
  /** Per point, in the space's order. */
  readonly labels: Block<Int32Array>;
  readonly classOf: Block<Int32Array> | null;
  /** A column for each row with demands, of which there are `loads`. */
  readonly demands: Block<Float64Array> | null;
  readonly loads: number;
  /** Per cell; then, with more than one class, per cluster; then a 0. An infinite price closes a cell. */
  readonly prices: Block<Float64Array>;
  /** Per column of demands, then per cluster: for a unit of demand. */
  readonly loadPrices: Block<Float64Array>;
  /** Per cell. */
  readonly counts: Block<Int32Array>;
  /** Per cluster: the scan keeps the options that price changes up to these could make worthwhile. */
  readonly reach: Block<Float64Array>;
  /** Per cluster, as of `measureMargins`: the scale on which its price matters. */
  readonly margins: Block<Float64Array>;
  /** While this is set, every scan ends by holding the points to these. */
  homes: Block<Int32Array> | null = null;
  /** Whether the last scan left estimates for costs, which only serve to move means (see assembly/flow/rough.ts). */
  rough = false;
  /** The points for each cluster that margins are measured on. */
  marginSample = 24;

  constructor(
    readonly space: Space,
    { n, k, classes, rows }: Problem,
    readonly arranged: boolean,
  ) {
    const { core } = space;
    const { kernels } = core;
    this.classes = classes.sizes.length;
    this.labels = core.ints(n + TILE);
    this.classOf = classes.classOf && space.inOrder(classes.classOf, core.ints(n + TILE));
    this.loads = rows.filter(({ demands }) => demands).length;
    this.demands = this.loads > 0 ? core.doubles(this.loads * (n + TILE)) : null;
    for (const [column, { demands }] of rows.entries()) if (demands) this.loadDemands(demands, column);
    this.prices = core.doubles((k + 1) * (this.classes > 1 ? this.classes + 1 : 1) + 1);
    this.loadPrices = core.doubles(Math.max(1, this.loads) * (k + 1));
    this.counts = core.ints((k + 1) * this.classes);
    this.reach = core.doubles(k + 1);
    this.margins = core.doubles(k + 1);
    const pricing = kernels.createPricing(
      space.mirror,
      this.classes,
      this.classOf?.pointer ?? 0,
      this.prices.pointer,
      this.loads,
      this.demands?.pointer ?? 0,
      this.loadPrices.pointer,
    );
    const locales = kernels.createLocales(pricing, Number(arranged));
    this.ranks = kernels.createRanks(locales);
    this.pointer = kernels.createBand(locales, this.labels.pointer, this.counts.pointer, this.reach.pointer);
  }

  /** Writes a column of demands in the space's current order, and returns a view of it. */
  loadDemands(demands: Float64Array, column: number): Float64Array {
    const order = this.space.order.view;
    const target = (this.demands as Block<Float64Array>).view.subarray(column * (order.length + TILE));
    for (let i = 0; i < order.length; i++) target[i] = demands[order[i]];
    return target;
  }

  private get pointWork(): number {
    return 30 + this.space.pairWork * (this.arranged ? 200 : this.space.k);
  }

  /** Labels every point by cost plus price, and builds the band: at most so many options for a point, and its bridges. */
  *scan(optionLimit: number, bridges: Bridges | null = null, rough = false): Steps<void> {
    const { kernels } = this.space.core;
    kernels.beginScan(this.pointer, optionLimit, bridges?.pointer ?? 0, Number((this.rough = rough)));
    const { space, pointer: object } = this;
    const fits = (Math.min(optionLimit, space.k) - FORKED_ENTRIES.each) * space.count <= FORKED_ENTRIES.more;
    const [fork, join] = [fits ? kernels.forkScan : null, kernels.joinScan];
    yield* runPass(space, { kernel: "scanPoints", object, fork, join }, space.count, this.pointWork);
    if (this.homes) this.hold(this.homes);
  }

  /** Follows a scan: puts the points with a home, which is their cluster plus one, there and out of the band. */
  hold(homes: Block<Int32Array>): void {
    this.space.core.kernels.holdPoints(this.pointer, homes.pointer);
  }

  /** After the centers have moved: updates the band's costs, and may give each of its points its best option. */
  reprice(relabel: boolean): Steps<void> {
    return this.overItems("repriceItems", [Number(relabel)], 30 * this.space.pairWork);
  }

  /** After the prices have changed: gives each of the band's points its best option. */
  relabel(): Steps<void> {
    return this.overItems("relabelItems", [], 1000);
  }

  private overItems(kernel: "repriceItems" | "relabelItems", settings: number[], workEach: number): Steps<void> {
    const { forkBand: fork, joinBand: join } = this.space.core.kernels;
    return runPass(this.space, { kernel, object: this.pointer, settings, fork, join }, this.items, workEach);
  }

  /** Where `rough`: about the nearest other center, and the square of its distance. `anew` if any center has moved. */
  nearestCenter(j: number, anew: boolean): [center: number, square: number] {
    const { core, pointer } = this.space;
    const nearest = core.kernels.nearestCenter(this.pointer, j, Number(anew));
    return [nearest, core.kernels.betweenCenters(pointer, j, nearest)];
  }

  get items(): number {
    return this.space.core.kernels.bandItems(this.pointer);
  }

  /** Whether the last scan had to leave out options that were within reach. */
  get truncated(): boolean {
    return this.space.core.kernels.bandTruncated(this.pointer) !== 0;
  }

  /** Finds the two best options of the first points. */
  rank(count = this.space.count): Steps<void> {
    const { space, ranks: object } = this;
    const fork = space.core.kernels.forkRanks;
    return runPass(space, { kernel: "rankPoints", object, settings: [count], fork }, count, this.pointWork);
  }

  /** About so many points, as far as the first ones are a random sample. */
  private sample(wanted: number): number {
    return this.arranged ? this.space.count : Math.min(this.space.count, Math.ceil(wanted));
  }

  *measureMargins(): Steps<void> {
    const count = this.sample(256 + this.marginSample * this.space.k);
    yield* this.rank(count);
    this.space.core.kernels.typicalMargins(this.ranks, count, this.margins.pointer);
  }

  /** The cost plus price that about so many points exceed at their best option. */
  *valueExceededBy(points: number): Steps<number> {
    const count = this.sample((400 * this.space.count) / points);
    yield* this.rank(count);
    return this.space.core.kernels.valueBelowTop(this.ranks, count, Math.round((points * count) / this.space.count));
  }
}
