import type { Clock } from "../common/clock";
import type { Steps } from "../common/steps";
import { Centers } from "../wasm/centers";
import type { Sampler } from "../wasm/sampler";
import { Swaps } from "../wasm/swaps";
import { alternate } from "./alternation";
import type { Descent, Mover } from "./mover";
import type { Workspace } from "../assign/workspace";

/** Exchanges pay where a point is a noticeable part of its cluster, and need a table over pairs of clusters. */
const EXCHANGE_SIZE = 400;
const EXCHANGE_CLUSTERS = 300;
const MOST_STEPS = 100;

/** Moves for centers that may stand anywhere. */
export class FreeMover implements Mover {
  private readonly centers: Centers;
  private readonly swaps: Swaps;

  constructor(
    private readonly workspace: Workspace,
    private readonly sampler: Sampler,
  ) {
    const { band, members, problem, locked, assigner } = workspace;
    this.centers = new Centers(band, members, problem);
    this.swaps = new Swaps(band, locked, assigner.bySize);
  }

  *descend(descent: Descent, clock: Clock): Steps<number> {
    const { workspace, centers } = this;
    const { assigner, space } = workspace;
    const { tolerance, cutoff, stop } = descent;
    const exchanging = this.exchanges;
    // Exchanges gain up to about a point's share of each cluster, which alternation cannot foresee.
    const hope = exchanging ? cutoff * (1 + Math.min(0.03, space.k / space.count)) : cutoff;
    if (!(yield* alternate(workspace, centers, { ...descent, cutoff: hope }, clock, () => this.refill())))
      return Infinity;
    if (exchanging && space.work < stop && !clock.expired) yield* this.exchange(descent);

    let started = performance.now();
    let cost = yield* assigner.solve(hope);
    // What follows settles the centers on labels that keep every rule.
    const careful = !assigner.exact || tolerance < 1e-8;
    for (let step = 0; careful && step < MOST_STEPS && cost < hope && cost > 0; step++) {
      if ((step > 1 && space.work > stop) || clock.lacks(2 * (performance.now() - started))) break;
      started = performance.now();
      const before = workspace.checkpoint(cost);
      yield* centers.gather();
      const gain = yield* centers.move(0, tolerance < 1e-8 ? 30 : 3);
      const next = gain > 0 ? yield* assigner.solve(Infinity, true) : Infinity;
      if (next <= cost) cost = next;
      else before.restore();
      if (next > cost || gain <= tolerance * space.withoutPenalty(cost)) break;
    }
    return cost;
  }

  private get exchanges(): boolean {
    const { problem, space, assigner } = this.workspace;
    const means = this.centers.quadratic && problem.geometry.norm === "euclidean" && problem.maxRadius === Infinity;
    return means && assigner.bySize !== null && space.k <= EXCHANGE_CLUSTERS && space.count <= EXCHANGE_SIZE * space.k;
  }

  private *exchange({ tolerance, stop }: Descent): Steps<void> {
    const { centers } = this;
    const { assigner, space } = this.workspace;
    const width = Math.min(0.5, 0.03 + (6 * space.k) / space.count);
    for (let round = 0; round < 5 && assigner.bySize && (yield* assigner.relax(width)); round++) {
      const cost = (yield* centers.gather()) as number;
      let total = yield* centers.move(0);
      for (let pass = 0, gain = Infinity; pass < 10 && gain > tolerance * cost; pass++) {
        total += gain = centers.exchange(assigner.bySize.transport, 1e-12 * cost);
      }
      if (total <= tolerance * cost || space.work > stop) break;
    }
  }

  /** Puts the centers of empty clusters on dear points. */
  private refill(): boolean {
    const { band, space, locked, level, random, members } = this.workspace;
    let moved = false;
    for (let j = locked; j < space.k && members.depth === 1; j++) {
      let size = 0;
      for (let c = 0; c < band.classes; c++) size += band.counts.view[j * band.classes + c];
      if (size > 0 || level.sizeMax[j] === 0) continue;
      if (!moved) this.sampler.weigh(band.labels);
      space.placeTowards(j, j, this.sampler.draw(random), 1);
      moved = true;
    }
    return moved;
  }

  /** Drops a center that is cheap to lose, and splits a cluster that is dear. */
  *kick(onlyPromising: boolean): Steps<boolean> {
    const { workspace, sampler, swaps } = this;
    const { band, space, random, locked, plain } = workspace;
    sampler.weigh(band.labels);
    let best = {
      j: locked + random.below(space.k - locked),
      point: sampler.draw(random),
      change: onlyPromising ? 0 : Infinity,
    };
    const drawn = Array.from({ length: onlyPromising ? 4 : random.below(4) }, () => sampler.draw(random));
    const points = drawn.filter((point) => !onlyPromising || sampler.isFar(point));
    if (points.length > 0) yield* swaps.prepare(!plain);
    for (const point of points) {
      swaps.estimate(space.home(point));
      const [changes, own] = [swaps.changes.view, band.labels.view[point]];
      // Moving a center within its own cluster would only lead back here.
      for (let j = locked; j < space.k; j++)
        if (j !== own && changes[j] < best.change) best = { j, point, change: changes[j] };
      yield;
    }
    if (onlyPromising && best.change >= 0) return false;

    const host = band.labels.view[best.point];
    // In many dimensions a center on a point attracts no other, whereas one near the middle halves the cluster.
    const halving = host < space.k && host !== best.j && best.change >= 0 && random.below(2) === 0;
    space.placeTowards(best.j, halving ? host : best.j, best.point, halving ? 0.2 : 1);
    if (host < space.k) workspace.inheritPrices(best.j, host);
    return true;
  }
}
