// A problem's rows in the kernels, kept in step with the level and the centers.
import { sum } from "../common/arrays";
import type { Steps } from "../common/steps";
import { SAMPLE } from "../common/tuning";
import { sizesOf } from "../model/classes";
import { allRows } from "../model/compile";
import { possibleSize, possibleTotal } from "../model/compositions";
import { isLinked } from "../model/links";
import { countRow, limitAt, type LinearRow, membersOf, upperAt } from "../model/rows";
import { allowanceAt, KERNEL_SHARE } from "../model/tolerance";
import { Activities } from "../wasm/activities";
import { typicalDemand } from "./heavy-points";
import type { Level } from "./levels";
import { classSizesOf } from "./tables";
import type { Workspace } from "./workspace";

/** How a level changes a row's limits: by a factor on each side, and then by some room. */
interface Scale {
  readonly lower: number;
  readonly upper: number;
  readonly room: number;
  /** Whether every activity is a whole number. */
  readonly whole: boolean;
  /** The least activity that all clusters together have to take. */
  readonly needed: number;
}

/** The sum of all but the `dropped` largest. */
const lightest = (demands: Float64Array, dropped: number): number =>
  sum(dropped > 0 ? demands.slice().sort().subarray(0, -dropped) : demands);

export class Limits {
  readonly activities: Activities;
  /** Whether a cluster may have a size, as far as the rows on classes go. */
  readonly allowsSize: (size: number) => boolean;
  readonly rows: readonly LinearRow[];
  private scales: Scale[] = [];
  private level: Level | null = null;
  /** Per row with demands and per class: the sums of the level's lightest 0, 1, 2, ... demands. Made when first needed. */
  private lightestSums: Float64Array[][] | null = null;

  constructor(private readonly workspace: Workspace) {
    const { problem, band } = workspace;
    const { n, classes, check, sizeMin, sizeMax, sizeCapacity } = problem;
    const rows = allRows(problem);
    // Under demands or links, no flow can give the clusters a table that `check` accepts, so each class gets a row for `impose`.
    if (check && (band.loads > 0 || isLinked(problem)) && band.classes > 1)
      rows.splice(-1, 0, ...Array.from(classes.sizes, (_, c) => countRow([c], {})));
    const sized = check || sizeCapacity || sizeMin.some((least, j) => least > 0 || sizeMax[j] < n);
    this.rows = rows;
    this.activities = new Activities(band, rows, classes, band.loads === 1 && rows.length === 2 && !sized);
    this.allowsSize = possibleSize(problem);
  }

  /** Follows a change of level, and returns whether there was one. Follow with `fit`. */
  adopt(): boolean {
    const { level, band } = this.workspace;
    if (level === this.level) return false;
    this.level = level;
    this.lightestSums = null;
    const classSizes = classSizesOf(band);
    this.scales = this.rows.map((row, r) =>
      row.demands ? this.scaleDemands(row.demands, r) : this.scaleClasses(row, classSizes),
    );
    this.write();
    this.limitOutliers(classSizes);
    return true;
  }

  private scaleDemands(given: Float64Array, r: number): Scale {
    const { problem, level, band, space } = this.workspace;
    const demands = band.loadDemands(given, r).subarray(0, level.count);
    const total = sum(given);
    space.spend(20 * problem.n);
    if (level.share < 1) {
      const { ofCluster, means } = SAMPLE.heaviest;
      const heaviest = total * Math.max((ofCluster * level.share) / problem.k, means / problem.n);
      for (let i = 0; i < demands.length; i++) demands[i] = Math.min(demands[i], heaviest);
    }
    const [share, needed] = [sum(demands) / total, lightest(demands, level.outliers)];
    this.activities.units.view[r] = typicalDemand(demands);
    if (level.share === 1) return { lower: 1, upper: 1, room: 0, whole: demands.every(Number.isInteger), needed };
    const upper = (1 + SAMPLE.loadRoom) * Math.max(share, needed / lightest(given, problem.outliers) || 0);
    const lower = ((1 - SAMPLE.loadRoom) * share * level.leastShare) / level.share;
    return { lower, upper, room: 0, whole: false, needed };
  }

  private scaleClasses(row: LinearRow, classSizes: Int32Array): Scale {
    const { problem, level } = this.workspace;
    const { n, k, classes } = problem;
    // The clusters of a sample share out the members that it has too many or too few.
    const surplus = membersOf(row, classSizes) - (membersOf(row, classes.sizes) * level.count) / n;
    const room = level.share < 1 ? (Math.abs(surplus) + 1) / k : 0;
    const whole = level.share === 1 && Number.isInteger(row.offset);
    const needed = row === this.rows.at(-1) ? level.count - level.outliers : -Infinity;
    return { lower: level.leastShare, upper: level.share, room, whole, needed };
  }

  private limitOutliers(classSizes: Int32Array): void {
    const { problem, level } = this.workspace;
    const { k, outliers, classes } = problem;
    const { activities } = this;
    const share = level.share < 1 ? Math.max(level.share, level.outliers / (outliers || 1)) : 1;
    for (const [r, { outlierUpper }] of this.rows.entries()) {
      activities.lows.view[k * activities.width + r] = -Infinity;
      activities.highs.view[k * activities.width + r] = Math.ceil(outlierUpper * share);
    }
    // Only some totals can be shared out in whole numbers.
    const allowsTotal = possibleTotal({ ...problem, classes: { ...classes, sizes: classSizes } });
    let most = level.outliers;
    while (level.share === 1 && most > 0 && !allowsTotal(level.count - most)) most--;
    activities.highs.view[activities.sizeSlot(k)] = most;
  }

  /** Follows a change of the centers. Returns false if their capacities cannot do. */
  fit(): boolean {
    return this.rows.map((row, r) => !row.capacity || this.writeRow(r)).every(Boolean);
  }

  private write(): void {
    for (const r of this.rows.keys()) this.writeRow(r);
  }

  /** Returns false if the points cannot fit. */
  private writeRow(r: number): boolean {
    const { space, level } = this.workspace;
    const { width, units, lows, highs } = this.activities;
    const [row, scale, sites] = [this.rows[r], this.scales[r], space.sites.view];
    const onSize = r === width - 1;
    // The tolerance must never amount to a point, however small the demands are.
    const share = KERNEL_SHARE * Math.min(1, 1000 * units.view[r]);
    const widened = (limit: number, sign: number): number =>
      Number.isFinite(limit) ? limit + sign * (scale.room + share * allowanceAt(limit)) : sign * Infinity;
    let [room, possible] = [0, true];
    for (let j = 0; j < space.k; j++) {
      let low = widened(limitAt(row.lower, j) * scale.lower, -1);
      let high = widened(upperAt(row, j, sites[j]) * scale.upper, 1);
      if (scale.whole) [low, high] = [Math.ceil(low), Math.floor(high)];
      if (onSize && scale.whole && this.workspace.band.classes > 1) [low, high] = this.possibleSizes(low, high);
      possible &&= low <= high;
      room += high;
      // A limit that cannot bind must not get a price.
      lows.view[j * width + r] = low <= 0 && row.offset >= 0 ? -Infinity : low;
      highs.view[j * width + r] = onSize && high >= level.count ? Infinity : Math.max(low, high);
    }
    space.spend(40 * space.k);
    return possible && room >= scale.needed * (1 - 1e-9);
  }

  private possibleSizes(least: number, most: number): [number, number] {
    const { count } = this.workspace.level;
    while (least <= most && !this.allowsSize(least)) least++;
    while (most > least && most < count && !this.allowsSize(most)) most--;
    return [least, most];
  }

  /**
   * On a level that is no sample, false if no points with the counts of a table can keep the rows with demands: the
   * largest clusters together are too heavy with the lightest points, or the smallest too light with the heaviest.
   */
  mayCarry(table: Int32Array): boolean {
    const { band, space } = this.workspace;
    if (band.loads === 0) return true;
    const { width, lows, highs } = this.activities;
    const sizes = sizesOf(table, band.classes).slice(0, -1);
    const ascending = [...sizes.keys()].sort((a, b) => sizes[a] - sizes[b]);
    space.spend(band.loads * 20 * table.length);
    return (this.lightestSums ??= this.sumLightest()).every((sums, r) => {
      const [small, large] = [new Int32Array(band.classes), new Int32Array(band.classes)];
      // Far more than the rounding of these sums: a yes only costs time.
      const slack = 1e-6 * sum(sums.map((own) => own[own.length - 1]));
      let [needed, room] = [0, 0];
      return ascending.every((j, at) => {
        const opposite = ascending[space.k - 1 - at];
        let [heaviest, least] = [0, 0];
        for (const [c, own] of sums.entries()) {
          small[c] += table[j * band.classes + c];
          large[c] += table[opposite * band.classes + c];
          heaviest += own[own.length - 1] - own[own.length - 1 - small[c]];
          least += own[large[c]];
        }
        needed += Math.max(0, lows.view[j * width + r]);
        room += highs.view[opposite * width + r];
        return heaviest >= needed - slack && least <= room + slack;
      });
    });
  }

  private sumLightest(): Float64Array[][] {
    const { problem, space, level } = this.workspace;
    const { classOf, sizes } = problem.classes;
    const points = space.order.view.subarray(0, level.count);
    return problem.rows
      .flatMap(({ demands }) => (demands ? [demands] : []))
      .map((demands) => {
        const byClass = Array.from(sizes, () => [0]);
        for (const point of points) byClass[classOf?.[point] ?? 0].push(demands[point]);
        return byClass.map((own) => {
          const sums = Float64Array.from(own).sort();
          for (let at = 1; at < sums.length; at++) sums[at] += sums[at - 1];
          return sums;
        });
      });
  }

  /** The least and the most points of each cluster. */
  sizeLimits(): [number, number][] {
    const { activities } = this;
    const { k, count } = this.workspace.space;
    const slots = Array.from({ length: k }, (_, j) => activities.sizeSlot(j));
    return slots.map((slot) => [Math.max(0, activities.lows.view[slot]), Math.min(count, activities.highs.view[slot])]);
  }

  /** Whether `imposing` has a row for each class, as it needs to be exact. */
  get imposesCounts(): boolean {
    const { loads, classes } = this.workspace.band;
    return loads > 0 || classes === 1;
  }

  /** Holds the clusters, or `only` some, to the sizes of a table or to all its counts, while some work is done. */
  imposing<T>(table: Int32Array, exactly: boolean, work: Steps<T>, only?: ReadonlySet<number>): Steps<T> {
    const { classes } = this.workspace.band;
    const sizes = sizesOf(table, classes);
    const counts = (j: number): Iterable<number> =>
      exactly && classes > 1 ? table.subarray(j * classes, (j + 1) * classes) : [];
    return this.holding((j) => (!only || only.has(j) ? [...counts(j), sizes[j]] : []), work);
  }

  /** Holds the last rows of each cluster to some values, while some work is done. */
  *holding<T>(valuesOf: (j: number) => readonly number[], work: Steps<T>): Steps<T> {
    const { activities } = this;
    const saved = [activities.lows, activities.highs].map((limits) => ({ limits, copy: limits.view.slice() }));
    for (let j = 0; j < this.workspace.space.k; j++) {
      const values = valuesOf(j);
      for (const { limits } of saved) limits.view.set(values, (j + 1) * activities.width - values.length);
    }
    try {
      return yield* work;
    } finally {
      for (const { limits, copy } of saved) limits.view.set(copy);
    }
  }
}
