import { KERNEL_SHARE, reachOf } from "../model/tolerance";
import type { Clock } from "../common/clock";
import type { Coordinates } from "../common/coordinates";
import type { Center, Problem } from "../model/problem";
import type { Steps } from "../common/steps";
import { COPIES } from "../common/tuning";
import type { Block, Core } from "./core";
import { HostDistances } from "./host-distances";
import { type Pass, runPass } from "./passes";
import { penaltyOf } from "./penalty";
import { inPieces, PIECE, TILE } from "./pieces";

/** In the order of the kernels' `Norm`; the next number means that the host measures. */
export const NORMS = ["euclidean", "manhattan", "chord", "arc"];

/**
 * The points and the current centers in the kernels' memory. Points are numbered in an order of its own, in which the
 * first `count` are a random sample. A site is a candidate, or, for free centers, a point under the user's index.
 */
export class Space {
  readonly pointer: number;
  readonly columns: number;
  mirror = 0;
  readonly k: number;
  readonly siteCount: number;
  readonly hosted: boolean;
  /** What a forbidden pair costs on top: more than any feasible solution. */
  readonly penalty: number;
  /** The user's index of each point, and the inverse. */
  readonly order: Block<Int32Array>;
  readonly position: Block<Int32Array>;
  readonly centers: Block<Float64Array>;
  /** The site of each center, or -1; and for each site, how many centers are on it. */
  readonly sites: Block<Int32Array>;
  readonly taken: Block<Int32Array>;
  count: number;
  /** Whether costs are read from columns, which ties the centers to their sites. */
  tabled = false;
  /** The work of measuring one pair in a pass over all points. */
  readonly pairWork: number;
  /** The work of asking the host about one pair; 0 where the kernels measure. */
  readonly hostWork: number;
  private readonly host: HostDistances | null;
  /** How many points the columns cover, how many columns may be kept, and whether all are. */
  private kept = { length: 0, room: 0, all: false };
  /** Of a row as the kernels keep it. */
  readonly dimensions: number;
  private readonly row: Block<Float64Array>;
  private copies: { readonly places: number; readonly placeOf: Block<Int32Array> } | null = null;

  constructor(
    readonly core: Core,
    private readonly problem: Problem,
  ) {
    const { n, k, z, geometry, maxRadius } = problem;
    const { kernels } = core;
    const given = geometry.norm ? (geometry.points as Coordinates).dimensions : 0;
    const dimensions = geometry.norm === "arc" ? 3 : given;
    const radius = reachOf(maxRadius, KERNEL_SHARE);
    this.k = k;
    this.count = n;
    this.hosted = !geometry.norm;
    this.siteCount = geometry.candidateCount || n;
    this.penalty = penaltyOf(problem);
    this.dimensions = dimensions;
    this.pairWork = 0.5 + 0.1 * dimensions;
    this.order = core.ints(n);
    this.position = core.ints(n);
    this.centers = core.doubles(k * dimensions);
    this.sites = core.ints(new Int32Array(k).fill(-1));
    this.taken = core.ints(this.siteCount);
    this.row = core.doubles(given);
    this.pointer = kernels.createSpace(
      geometry.norm ? NORMS.indexOf(geometry.norm) : NORMS.length,
      z,
      n,
      dimensions,
      k,
      this.order.pointer,
      this.position.pointer,
      this.centers.pointer,
      Math.min(z === 2 ? radius * radius : radius, Number.MAX_VALUE),
      this.penalty,
      Number(geometry.points?.values.BYTES_PER_ELEMENT === 4),
    );
    const rows = geometry.norm && geometry.candidates !== geometry.points ? geometry.candidates : null;
    const places = rows && core.doubles(rows.values);
    kernels.loadSites(this.pointer, places?.pointer ?? 0, this.siteCount);
    places?.release();
    this.host = core.distances = this.hosted ? new HostDistances(geometry, this.order) : null;
    this.hostWork = this.host?.work ?? 0;
    this.columns = kernels.createColumns(
      this.pointer,
      Number(geometry.candidatesArePoints || !geometry.candidateCount),
      this.hostWork,
    );
  }

  /** Copies the points in. Between any two of the `arranged` counts, near points are put next to each other. */
  *load(seed: number, arranged: readonly number[]): Steps<void> {
    const { core, pointer } = this;
    const { kernels } = core;
    const { n, classes, traits, weights, outliers, outlierCosts, outlierStep } = this.problem;
    const classOf = classes.classOf && core.ints(classes.classOf);
    yield* this.copyIn(seed, classOf, classOf ? classes.sizes.length : 0);
    classOf?.release();
    if (n >= COPIES.leastPoints && !this.hosted && !classOf && traits.pointsInterchangeable && arranged.length === 0) {
      const placeOf = core.ints(n);
      const places = kernels.findPlaces(pointer, n / COPIES.perPlace, placeOf.pointer);
      if (places > 0) this.copies = { places, placeOf };
      if (places > 0) yield* this.copyIn(seed, placeOf, places);
    }
    for (const [level, count] of arranged.entries()) {
      kernels.arrangePoints(pointer, arranged[level - 1] ?? 0, count);
      yield;
    }
    if (weights) kernels.setWeights(pointer, this.inOrder(weights, core.doubles(n)).pointer);
    if (outlierCosts && outliers > 0)
      kernels.setOutlierCosts(pointer, this.inOrder(outlierCosts, core.doubles(n + TILE)).pointer, outlierStep);
    this.mirror = kernels.createMirror(pointer);
    const reflecting = { kernel: "reflect", object: this.mirror, fork: kernels.forkMirror } as const;
    yield* runPass(this, reflecting, n, 10 + 3 * this.row.length);
  }

  /** In a random order, in which every prefix holds the strata in proportion. */
  private *copyIn(seed: number, stratumOf: Block<Int32Array> | null, strata: number): Steps<void> {
    const { core, pointer } = this;
    const { n, geometry } = this.problem;
    core.kernels.shuffle(pointer, seed, stratumOf?.pointer ?? 0, strata);
    if (this.hosted) return;
    const { values, dimensions } = geometry.points as Coordinates;
    const batch = Math.min(n, Math.ceil(8192 / dimensions));
    const staging = core.doubles(batch * dimensions);
    yield* inPieces(n, 20 + 4 * dimensions, (start, end) => {
      for (let from = start; from < end; from += batch) {
        const to = Math.min(end, from + batch);
        staging.view.set(values.subarray(from * dimensions, to * dimensions));
        core.kernels.loadPoints(pointer, staging.pointer, from, to);
      }
    });
    staging.release();
  }

  /** How many of the current points stand on each place, where they are many; else 0. */
  get copiesPerPlace(): number {
    return this.copies ? this.count / this.copies.places : 0;
  }

  /** Where points have many copies: labels those from `known` on like their earlier copies. */
  extendLabels(labels: Block<Int32Array>, known: number): void {
    const { copies, core, pointer } = this;
    if (copies) core.kernels.copyLabels(pointer, copies.placeOf.pointer, copies.places, labels.pointer, known);
  }

  /** Fills a block with values per point, taken from the user's order to this one. */
  inOrder<T extends Int32Array | Float64Array>(values: ArrayLike<number>, block: Block<T>): Block<T> {
    const [order, target] = [this.order.view, block.view];
    for (let i = 0; i < order.length; i++) target[i] = values[order[i]];
    return block;
  }

  /** Works on the first `count` points from now on, and keeps up to `room` columns of their costs. */
  *focus(count: number, room: number, tabled: boolean): Steps<void> {
    const { kernels } = this.core;
    this.narrow(count);
    this.tabled = tabled;
    this.kept = { length: count, room, all: false };
    kernels.resetColumns(this.columns, room, Number(tabled));
    for (let j = 0; tabled && j < this.k; j++) {
      if (this.sites.view[j] < 0) continue;
      yield* this.fetch(this.sites.view[j]);
      kernels.openSite(this.columns, j, this.sites.view[j]);
      if (count > 4 * PIECE) yield;
    }
  }

  /** Whether using a site would make a kernel wait for the host to measure a whole column. */
  lacks(site: Center): site is number {
    return (
      this.hosted && !this.kept.all && typeof site === "number" && !this.core.kernels.hasColumn(this.columns, site)
    );
  }

  /** Measures a site's column with pauses, ahead of its use. */
  *fetch(site: Center): Steps<void> {
    if (!this.host || !this.lacks(site)) return;
    yield* this.host.prepare(site, this.kept.length);
    this.core.kernels.computeColumn(this.columns, site);
  }

  /** Whether the costs are a matrix of which all columns can be kept. */
  get transposable(): boolean {
    return this.problem.geometry.matrix !== null && this.kept.room >= this.siteCount;
  }

  /** If `transposable`, reads all columns at once: row by row, which is many times faster. */
  *fetchAll(clock: Clock): Steps<void> {
    const { core, kept, siteCount } = this;
    const { matrix } = this.problem.geometry;
    if (!matrix || !this.transposable || kept.all) return;
    const batch = Math.min(kept.length, Math.max(16, Math.floor(65536 / siteCount)));
    const rows = core.doubles(batch * siteCount);
    for (let from = 0; !kept.all && !clock.expired; from += batch) {
      const to = Math.min(kept.length, from + batch);
      for (let i = from; i < to; i++) rows.view.set(matrix[this.order.view[i]], (i - from) * siteCount);
      core.kernels.transposeRows(this.columns, rows.pointer, from, to);
      kept.all = to === kept.length;
      yield;
    }
    rows.release();
  }

  /** Like `focus`, to no more points than there, but keeps the columns. */
  narrow(count: number): void {
    this.count = count;
    this.core.kernels.setCount(this.pointer, count);
  }

  exchangePoints(a: number, b: number): void {
    const { kernels } = this.core;
    kernels.swapPoints(this.pointer, a, b);
    kernels.swapColumnEntries(this.columns, a, b);
    for (const i of [a, b]) kernels.reflect(this.mirror, i, i + 1);
  }

  /** Puts center j on a site, or on a row as users give it. */
  place(j: number, center: Center): void {
    if (typeof center === "number") {
      this.core.kernels.openSite(this.columns, j, center);
    } else {
      this.row.view.set(center);
      this.core.kernels.setCenter(this.pointer, j, this.row.pointer);
    }
    this.note(j, typeof center === "number" ? center : -1);
  }

  /** Records the site that a kernel has put center j on. */
  note(j: number, site: number): void {
    const [sites, taken] = [this.sites.view, this.taken.view];
    if (sites[j] >= 0) taken[sites[j]]--;
    if (site >= 0) taken[site]++;
    sites[j] = site;
  }

  /** Puts free center j a share of the way from center `host` to a point. */
  placeTowards(j: number, host: number, point: number, share: number): void {
    this.core.kernels.placeCenter(this.pointer, j, host, point, share);
  }

  /** Center j as a row in the user's terms. */
  rowOf(j: number): Float64Array {
    this.core.kernels.getCenter(this.pointer, j, this.row.pointer);
    return this.row.view.slice();
  }

  /** The site nearest to a point. */
  home(point: number): number {
    return this.core.kernels.homeSite(this.columns, point);
  }

  /** The cost of labels from 0 to k, penalties included. */
  cost(labels: Block<Int32Array>): number {
    return this.core.kernels.totalCost(this.pointer, labels.pointer);
  }

  /** The part of a cost that is distances. They add up to less than a penalty or an outliers' step, so they are the remainder. */
  withoutPenalty(cost: number): number {
    return (cost % this.penalty) % this.problem.outlierStep;
  }

  /** Each point's share of `cost`. */
  *pointCosts(labels: Block<Int32Array>): Steps<Float64Array> {
    const block = this.core.doubles(this.count);
    const settings = [labels.pointer, block.pointer];
    const pass: Pass = { kernel: "pointCosts", object: this.pointer, settings, fork: (_, space) => space };
    yield* runPass(this, pass, this.count, 10 * this.pairWork);
    const costs = block.view.slice();
    block.release();
    return costs;
  }

  /** Writes the cost of point i in cluster j at `j * count + i`. */
  allCosts(costs: Block<Float64Array>): void {
    this.core.kernels.allCosts(this.pointer, costs.pointer);
  }

  /** Labels from 0 to k as users see them; points past `count` are outliers. */
  userLabels(labels: Block<Int32Array>): Int32Array {
    const block = this.core.ints(this.problem.n);
    this.core.kernels.exportLabels(this.pointer, labels.pointer, block.pointer);
    const users = block.view.slice();
    block.release();
    return users;
  }

  /** Effort so far, in units of very roughly a nanosecond that depend on the input alone. Budgets count these. */
  get work(): number {
    return this.spend(0);
  }

  /** Counts work that was done outside the kernels. */
  spend(work: number): number {
    return this.core.kernels.spend(this.pointer, work);
  }
}
