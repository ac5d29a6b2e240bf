import type { Random } from "../common/random";
import type { Steps } from "../common/steps";
import type { Center, Problem } from "../model/problem";
import { siteAt } from "../model/sites";
import { KERNEL_SHARE, reachOf } from "../model/tolerance";
import type { Block } from "./core";
import { inPieces, inTurns } from "./pieces";
import type { Space } from "./space";

/** How much of the points and of their sites is listed. */
export interface Thinning {
  /** A row ends once it has this many sites, or has one and has taken its share of this work. */
  readonly sitesPerRow: number;
  readonly work: number;
  /** Of the offered points that meet the same site first, so many get a row; 0 for all. */
  readonly perStratum: number;
  readonly mostEntries: number;
}

export interface Listed {
  /** The sites of each row, in the kernels' memory. */
  readonly rows: number;
  readonly points: Int32Array;
  /** Whether every point has a row, and every row all its sites. */
  readonly whole: boolean;
}

/** Places for centers, numbered as they are added. Once all are, they serve one query: `nearest` or `list`. */
export class Sites {
  private readonly pointer: number;
  private readonly row: Block<Float64Array>;
  private readonly reach: number;

  /** Starts with the `leading` ones, and has room for `more`. */
  constructor(
    private readonly space: Space,
    private readonly problem: Problem,
    private readonly leading: readonly Center[],
    more = 0,
  ) {
    const { core } = space;
    this.reach = reachOf(problem.maxRadius, KERNEL_SHARE);
    this.pointer = core.kernels.createSites(space.pointer, leading.length + more, space.hostWork);
    this.row = core.doubles(problem.geometry.points?.dimensions ?? 0);
    for (const center of leading) {
      if (typeof center === "number") {
        core.kernels.addSite(this.pointer, center);
      } else {
        this.row.view.set(center);
        core.kernels.addSiteAt(this.pointer, this.row.pointer);
      }
    }
  }

  get count(): number {
    return this.space.core.kernels.countSites(this.pointer);
  }

  at(site: number): Center {
    if (site < this.leading.length) return this.leading[site];
    const origin = this.space.core.kernels.readSite(this.pointer, site, this.row.pointer);
    return origin < 0 ? this.row.view.slice() : siteAt(this.problem, origin);
  }

  /** Adds some of the space's own. */
  *add(sites: Int32Array): Steps<void> {
    const { core } = this.space;
    const list = core.ints(sites);
    const work = 30 + this.row.length;
    yield* inPieces(sites.length, work, (from, to) => core.kernels.addSites(this.pointer, list.pointer, from, to));
  }

  /** For free centers: adds up to `most` sites for each of some points, each of which reaches another of them too. */
  *addForPairs(points: Int32Array, most: number, work: number, random: Random): Steps<void> {
    const { space, problem, pointer } = this;
    const { kernels } = space.core;
    const { length } = points;
    const others = new Sites(space, problem, [], length);
    yield* others.add(points);
    const partners = kernels.createListing(others.pointer, 0, 2 * this.reach, most, work / length, 0, 0, random.bits());
    const list = space.core.ints(points);
    yield* inTurns(length, (from, turn) =>
      kernels.addPairSites(pointer, partners, list.pointer, problem.maxRadius, most, from, turn),
    );
  }

  /** Each point's nearest site within the radius, or -1. */
  *nearest(): Steps<Int32Array> {
    const { core } = this.space;
    const labels = core.ints(this.problem.n);
    yield* inTurns(labels.length, (from, work) =>
      core.kernels.labelNearest(this.pointer, this.reach, labels.pointer, from, work),
    );
    return labels.view.slice();
  }

  /** Rows for a sample of the `offered` points and for all `kept` ones; `null` if they take too many entries. */
  *list(offered: Int32Array, kept: Int32Array, thinning: Thinning, random: Random): Steps<Listed | null> {
    const { core } = this.space;
    const { kernels } = core;
    const most = offered.length + kept.length;
    const points = core.ints(most);
    const listing = kernels.createListing(
      this.pointer,
      this.leading.length,
      this.reach,
      thinning.sitesPerRow,
      thinning.work / most,
      points.pointer,
      most,
      random.bits(),
    );
    const rows = kernels.listedRows(listing);
    const overflows = (): boolean => kernels.countListed(rows) > thinning.mostEntries;
    for (const some of [offered, kept]) {
      const [list, perStratum] = [core.ints(some), some === offered ? thinning.perStratum : 0];
      yield* inTurns(some.length, (from, work) =>
        overflows() ? some.length : kernels.listPoints(listing, list.pointer, some.length, perStratum, from, work),
      );
    }
    if (overflows()) return null;
    const count = kernels.countLists(rows);
    return { rows, points: points.view.slice(0, count), whole: count === most && !kernels.listingWasCut(listing) };
  }
}
