// Every rule but the user's own, as bounds on sums over a cluster's points.
import { classCoefficient, limitAt, type LinearRow, limitsClusters, upperAt } from "../../model/rows";
import { Ledger } from "../../wasm/loads";
import type { Level } from "../levels";
import type { Workspace } from "../workspace";
import { typicalDemand } from "./giants";

/** Half of what the final check allows, which leaves the rest for sums in another order. */
const SLACK = 5e-10;

type Range = readonly [low: number, high: number];

/** Something that is summed: what a point adds, by the groups that it is in, and the bounds for cluster j. */
interface Feature {
  amount(c: number): number;
  range(j: number): Range;
}

const orNone = (least: number): number => (least > 0 ? least : -Infinity);
const only = (count: number): Range => [orNone(count), count];

/** The sum of all but the `dropped` largest. */
function lightest(demands: Float64Array, dropped: number): number {
  const kept = dropped > 0 ? demands.slice().sort() : demands;
  let sum = 0;
  for (let i = 0; i < demands.length - dropped; i++) sum += kept[i];
  return sum;
}

function groupFeatures(workspace: Workspace): [inClusters: Feature[], amongOutliers: Feature[]] {
  const { rows, outliers } = workspace.problem;
  const [inClusters, amongOutliers]: Feature[][] = [[], []];
  // A sample holds each class in proportion to within a point, so its limits get a point of room.
  const room = (): number => Number(workspace.level.share < 1);
  for (const row of rows.slice(1)) {
    const amount = (c: number): number => classCoefficient(row, c);
    const range = (j: number): Range =>
      row.offset
        ? [limitAt(row.lower, j) - SLACK - room(), limitAt(row.upper, j) + SLACK + room()]
        : [
            orNone(Math.floor(limitAt(row.lower, j) * workspace.level.leastShare) - room()),
            Math.ceil(limitAt(row.upper, j) * workspace.level.share) + room(),
          ];
    if (limitsClusters(row)) inClusters.push({ amount, range });
    const share = (): number => (room() ? Math.max(workspace.level.share, workspace.level.outliers / outliers) : 1);
    if (row.outlierUpper < outliers)
      amongOutliers.push({ amount, range: () => [-Infinity, Math.ceil(row.outlierUpper * share())] });
  }
  return [inClusters, amongOutliers];
}

/** Keeps a ledger's bounds in step with the level and the centers. */
export class Limits {
  readonly ledger: Ledger;
  /** A table of counts that the clusters must match: in their sizes, or exactly. */
  private pinned: { readonly table: Int32Array; readonly exactly: boolean } | null = null;
  private level: Level | null = null;
  private readonly loads: LinearRow;
  private readonly features: readonly Feature[];
  /** What the level scales the bounds on loads by. */
  private shares: Range = [1, 1];
  private slack = SLACK;
  private whole = false;
  /** The least load that the clusters of the whole problem have to take. */
  private needed = 0;

  constructor(private readonly workspace: Workspace) {
    const { problem, band } = workspace;
    const { n, sizeMin, sizeMax, check } = problem;
    this.loads = problem.rows[0];

    const [byGroup, outliersByGroup] = groupFeatures(workspace);
    const inClusters: Feature[] = [{ amount: () => 0, range: (j) => this.loadRange(j) }, ...byGroup];
    if (check || sizeMin.some((least, j) => least > 0 || sizeMax[j] < n)) {
      inClusters.push({ amount: () => 1, range: (j) => this.sizeRange(j) });
    }
    for (let own = 0; check && band.classes > 1 && own < band.classes; own++) {
      const range = (j: number): Range =>
        this.pinned?.exactly ? only(this.pinned.table[j * band.classes + own]) : [-Infinity, Infinity];
      inClusters.push({ amount: (c) => Number(c === own), range });
    }
    const outliers: Feature = { amount: () => 1, range: () => [-Infinity, workspace.level.outliers] };
    this.features = [...inClusters, outliers, ...outliersByGroup];
    const amounts = Array.from({ length: band.classes }, (_, c) => this.features.map((feature) => feature.amount(c)));
    this.ledger = new Ledger(band, inClusters.length, amounts);
  }

  /** Follows a change of level, and returns whether there was one. */
  adopt(): boolean {
    const { problem, level, band, space } = this.workspace;
    if (level === this.level) return false;
    this.level = level;
    const given = this.loads.demands as Float64Array;
    const demands = space
      .inOrder(given, band.demands as NonNullable<typeof band.demands>)
      .view.subarray(0, level.count);
    const total = lightest(given, 0);
    if (level.share < 1) {
      // In a sample's small clusters, a heavy point would be an obstacle that it is not in the problem.
      const heaviest = total * Math.max(level.share / problem.k / 4, 4 / problem.n);
      for (let i = 0; i < demands.length; i++) demands[i] = Math.min(demands[i], heaviest);
    }
    const [sum, kept] = [lightest(demands, 0), lightest(demands, level.outliers)];
    this.needed = level.share < 1 ? this.needed || lightest(given, problem.outliers) : kept;
    const share = sum / total;
    this.shares =
      level.share < 1
        ? [(0.999 * share * level.leastShare) / level.share, 1.001 * Math.max(share, kept / this.needed || 0)]
        : [1, 1];
    const unit = typicalDemand(demands);
    this.whole = level.share === 1 && demands.every(Number.isInteger);
    this.slack = SLACK * Math.min(1, 1000 * unit);
    this.ledger.units.view[0] = unit;
    space.spend(20 * problem.n);
    this.write();
    return true;
  }

  /** Follows a change of the centers. Returns false if their capacities cannot do. */
  fitCapacities(): boolean {
    const { ledger, loads, workspace } = this;
    const { k, sites } = workspace.space;
    if (!loads.capacity) return true;
    let room = 0;
    for (let j = 0; j < k; j++) {
      const most = upperAt(loads, j, sites.view[j]) + 2 * SLACK;
      if (most + 2 * SLACK < limitAt(loads.lower, j)) return false;
      room += most;
      ledger.highs.view[j * ledger.width] = this.loadRange(j)[1];
    }
    workspace.space.spend(30 * k);
    return room >= this.needed * (1 - 1e-9);
  }

  /** Imposes a table's sizes, or all of it; `null` lifts that. */
  pin(table: Int32Array | null, exactly: boolean): void {
    this.pinned = table && { table, exactly };
    this.write();
  }

  /** Whether a table of counts, with the outliers last, keeps the user's rule and all others but those on load. */
  accepts(table: Int32Array): boolean {
    const { problem, space, band } = this.workspace;
    const { width, amounts } = this.ledger;
    const { pinned, features } = this;
    space.spend(2000 + 100 * table.length);
    this.pinned = null;
    let kept = true;
    for (let j = 0; j <= space.k && kept; j++) {
      for (let f = j < space.k ? 1 : width; f < (j < space.k ? width : features.length) && kept; f++) {
        const sum = amounts.reduce((total, own, c) => total + own[f] * table[j * band.classes + c], 0);
        const [low, high] = features[f].range(j);
        kept = sum >= low && sum <= high;
      }
    }
    this.pinned = pinned;
    return kept && (problem.check?.(table.subarray(0, space.k * band.classes), this.workspace.centers()) ?? true);
  }

  private write(): void {
    const { lows, highs, width } = this.ledger;
    const { space } = this.workspace;
    for (let at = 0; at < lows.length; at++) {
      const j = Math.min(Math.floor(at / width), space.k);
      [lows.view[at], highs.view[at]] = this.features[at - Math.min(j, space.k - 1) * width].range(j);
    }
    space.spend(40 * lows.length);
  }

  private sizeRange(j: number): Range {
    const { level, band } = this.workspace;
    const row = this.pinned?.table.subarray(j * band.classes, (j + 1) * band.classes);
    return row ? only(row.reduce((sum, count) => sum + count)) : [orNone(level.sizeMin[j]), level.sizeMax[j]];
  }

  private loadRange(j: number): Range {
    const most = upperAt(this.loads, j, this.workspace.space.sites.view[j]);
    const low = Math.max(0, limitAt(this.loads.lower, j)) * this.shares[0] * (1 - Number.EPSILON) - this.slack;
    const high = most === Infinity ? most : most * this.shares[1] * (1 + Number.EPSILON) + this.slack;
    return this.whole ? [orNone(Math.ceil(low)), Math.floor(high)] : [orNone(low), high];
  }
}
