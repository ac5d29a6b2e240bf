// Seeds for many clusters, by cutting the points into boxes. That takes n log k, where drawing seeds takes n k, and the
// boxes keep the limits on size or load, so that little is left for prices to move.
import { expectedOutliers } from "../assign/levels";
import type { Workspace } from "../assign/workspace";
import { clamp, largest, smallest, sum } from "../common/arrays";
import type { Steps } from "../common/steps";
import { DIVISION } from "../common/tuning";
import { loadRow } from "../model/compile";
import { highest, lowest } from "../model/rows";
import { type Box, Boxes, halvesOf } from "../wasm/boxes";
import type { Block } from "../wasm/core";
import { WORK_PER_PAUSE } from "../wasm/pieces";

interface Costed extends Box {
  readonly cost: number;
}

interface Leaf extends Box {
  /** None if the box is too small to be cut. */
  readonly halves: readonly Costed[];
  /** What the cut is worth; negative without halves. */
  readonly worth: number;
  /** One, or more or less where the limits say so. */
  readonly centers: number;
}

/** A box for some centers, cut into one for the first of them and one for the others. */
export interface Cut extends Box {
  readonly cut: number;
  readonly centers: number;
  readonly first: number;
}

export class Division {
  readonly boxes: Boxes;
  private readonly limits: Limits;
  private pause = 0;

  /** `adjust` follows each cut, the first box's before the second's, and may exchange points across it. */
  constructor(
    private readonly workspace: Workspace,
    private readonly adjust?: (cut: Cut) => void,
  ) {
    this.boxes = new Boxes(workspace.space);
    this.limits = limitsOf(workspace);
  }

  /** The k boxes. The outliers come after them, the dearest last. */
  *run(): Steps<Box[]> {
    const { problem, space, level } = this.workspace;
    const outliers = expectedOutliers(problem, level);
    let all = { from: 0, to: space.count };
    let leaves = yield* this.cutGreedily(all);
    if (outliers > 0) {
      all = { from: 0, to: Math.max(space.k, space.count - outliers) };
      this.moveOutliersLast(leaves);
      leaves = yield* this.cutGreedily(all);
    }
    const kept = !this.adjust && leaves.length === space.k && leaves.every(({ centers }) => centers === 1);
    return kept ? leaves : yield* this.cutWithin(all, this.sharesOf(leaves));
  }

  private get due(): boolean {
    const { work } = this.workspace.space;
    if (work < this.pause) return false;
    this.pause = work + WORK_PER_PAUSE;
    return true;
  }

  private costed(parts: readonly Box[]): Costed[] {
    return this.boxes.each("boxCost", parts).map((cost, at) => ({ from: parts[at].from, to: parts[at].to, cost }));
  }

  /** Many at once, for a team of threads. */
  private leavesOf(parts: readonly Costed[]): Leaf[] {
    const { boxes } = this;
    const { amounts, least, most } = this.limits;
    const shares = parts.map((box) => {
      const total = boxes.total(box, amounts);
      return clamp(1, total / most || 0, least > 0 ? total / least : Infinity);
    });
    const cuttable = ({ from, to }: Box, at: number): boolean => to - from >= 2 && shares[at] >= 1;
    const large = parts.filter(cuttable);
    const cuts = boxes.each("cutBox", large);
    const all = this.costed(large.flatMap((box, at) => halvesOf(box, cuts[at])));
    return parts.map((box, at) => {
      const { from, to, cost } = box;
      if (!cuttable(box, at)) return { from, to, halves: [], worth: -1, centers: shares[at] };
      const halves = all.splice(0, 2);
      const worth = Math.max(0, cost - halves[0].cost - halves[1].cost) + DIVISION.foresight * cost;
      return { from, to, halves, worth, centers: shares[at] };
    });
  }

  /** Makes the cuts that are worth most, until the boxes take k centers. */
  private *cutGreedily(all: Box): Steps<Leaf[]> {
    const { k } = this.workspace.space;
    const leaves = this.leavesOf(this.costed([all]));
    for (let left; (left = Math.round(k - sum(leaves.map(({ centers }) => centers)))) > 0;) {
      leaves.sort((a, b) => b.worth - a.worth || b.to - b.from - (a.to - a.from));
      if (leaves[0].worth < 0) break;
      const count = Math.min(left, Math.ceil(DIVISION.cutShare * leaves.length));
      const chosen = leaves.slice(0, count).filter(({ worth }) => worth >= 0);
      for (let first = 0; first < chosen.length; first += DIVISION.atOnce) {
        const halves = this.leavesOf(chosen.slice(first, first + DIVISION.atOnce).flatMap(({ halves }) => halves));
        for (let at = 0; at < halves.length; at += 2) {
          leaves[first + at / 2] = halves[at];
          leaves.push(halves[at + 1]);
        }
        if (this.due) yield;
      }
    }
    return leaves;
  }

  /** A point costs its distance, and its part of what its box's center would gain elsewhere. */
  private moveOutliersLast(leaves: readonly Leaf[]): void {
    const { boxes } = this;
    const centerWorth = Math.max(0, largest(leaves.map(({ worth }) => worth)));
    const costs = new Float64Array(boxes.points.length);
    for (const leaf of leaves) {
      boxes.cost(leaf);
      const [points, own] = [boxes.points.view, boxes.costs.view];
      for (let at = leaf.from; at < leaf.to; at++) costs[points[at]] = own[at] + centerWorth / (leaf.to - leaf.from);
    }
    boxes.points.view.sort((a, b) => costs[a] - costs[b]);
  }

  /** Each point's share of a center. */
  private sharesOf(leaves: readonly Leaf[]): Block<Float64Array> {
    const { space } = this.workspace;
    const shares = space.core.doubles(space.count);
    const [points, view] = [this.boxes.points.view, shares.view];
    for (const { from, to, centers } of leaves) {
      for (let place = from; place < to; place++) view[points[place]] = centers / (to - from);
    }
    return shares;
  }

  /** From the top, and in the order of the points where `adjust` has to follow each cut. */
  private *cutWithin(all: Box, shares: Block<Float64Array>): Steps<Box[]> {
    const done: Box[] = [];
    for (const open = [{ ...all, centers: this.workspace.space.k }]; open.length > 0;) {
      const taken = open.splice(this.adjust ? -1 : -DIVISION.atOnce);
      done.push(...taken.filter(({ centers }) => centers === 1));
      const large = taken.filter(({ centers }) => centers > 1);
      for (const [at, natural] of this.boxes.each("cutBox", large).entries()) {
        const fitted = this.fitted(large[at], natural, shares);
        const { from, to, cut, centers, first } = fitted;
        this.adjust?.(fitted);
        open.push({ from: cut, to, centers: centers - first }, { from, to: cut, centers: first });
      }
      if (this.due) yield;
    }
    return done.sort((a, b) => a.from - b.from);
  }

  /** Each half gets centers by its shares, and the cut shifts only as far as the limits need. */
  private fitted(box: Box & { centers: number }, cut: number, shares: Block<Float64Array>): Cut {
    const { boxes } = this;
    const { amounts, least, most } = this.limits;
    const { from, to, centers } = box;
    const [total, before] = [boxes.total(box, amounts), boxes.total({ from, to: cut }, amounts)];
    const deserved = (centers * boxes.total({ from, to: cut }, shares)) / boxes.total(box, shares) || 1;
    const [floor, ceiling] = [Math.min(least, total / centers), Math.max(most, total / centers)];
    const nearest = (first: number): number =>
      clamp(
        before,
        Math.max(first * floor, total - (centers - first) * ceiling),
        Math.min(first * ceiling, total - (centers - first) * floor),
      );
    const [near, far] = [Math.round(deserved), Math.floor(deserved) + Math.ceil(deserved) - Math.round(deserved)].map(
      (first) => clamp(first, 1, centers - 1),
    );
    const first = Math.abs(nearest(far) - before) < Math.abs(nearest(near) - before) ? far : near;
    const shifted = nearest(first) === before ? cut : boxes.shift(box, amounts, nearest(first));
    return { from, to, cut: clamp(shifted, from + first, to - (centers - first)), centers, first };
  }
}

interface Limits {
  /** By point. */
  readonly amounts: Block<Float64Array>;
  readonly least: number;
  readonly most: number;
}

/** The loosest limits of any cluster on the first load, or else on size. */
function limitsOf({ problem, space, level, band }: Workspace): Limits {
  const row = loadRow(problem);
  if (row && band.demands) {
    const most = Math.min(highest(row.upper), row.capacity ? largest(row.capacity) : Infinity);
    return {
      amounts: band.demands,
      least: Math.max(0, lowest(row.lower)) * level.leastShare,
      most: most * level.share,
    };
  }
  const amounts = space.core.doubles(new Float64Array(space.count).fill(1));
  return { amounts, least: smallest(level.sizeMin), most: largest(level.sizeMax) };
}

/** Puts the centers at the means of k boxes, and returns a point near each. There must be k points, with coordinates. */
export function* divide(workspace: Workspace): Steps<number[]> {
  const division = new Division(workspace);
  return (yield* division.run()).map((box, j) => division.boxes.center(box, j));
}
