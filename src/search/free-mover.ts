import type { Clock } from "../common/clock";
import type { Steps } from "../common/steps";
import { EXCHANGES, KICKS, LEAST_GAIN, LLOYD, MISSED_GROUPS, POLISH } from "../common/tuning";
import { Centers } from "../wasm/centers";
import type { Sampler } from "../wasm/sampler";
import { Swaps } from "../wasm/swaps";
import { alternate } from "./alternation";
import type { Descent, Mover } from "./mover";
import type { Workspace } from "../assign/workspace";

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
    if (!(yield* alternate(workspace, centers, descent, clock, () => this.refill()))) return Infinity;
    if (this.exchanges && space.work < stop && !clock.expired) yield* this.exchange(descent);

    let started = performance.now();
    let cost = yield* assigner.solve(cutoff);
    // What follows settles the centers on labels that keep every rule.
    const fine = tolerance < POLISH.fine;
    const careful = fine || !assigner.exact;
    for (let step = 0; careful && step < LLOYD.mostExactSteps && cost < cutoff && cost > 0; step++) {
      if ((step > 1 && space.work > stop) || clock.lacks(2 * (performance.now() - started))) break;
      started = performance.now();
      const before = workspace.checkpoint(cost);
      yield* centers.gather();
      const gain = yield* centers.move(0, fine ? POLISH.fineIterations : POLISH.iterations);
      const next = gain > 0 ? yield* assigner.solve(Infinity, true) : Infinity;
      if (next <= cost) cost = next;
      else before.restore();
      if (next > cost || gain <= tolerance * space.withoutPenalty(cost)) break;
    }
    return cost;
  }

  *settle(): Steps<number> {
    yield* this.centers.gather();
    return yield* this.centers.move(0, POLISH.iterations);
  }

  private get exchanges(): boolean {
    const { problem, space, band, assigner } = this.workspace;
    const means = this.centers.quadratic && problem.geometry.norm === "euclidean" && problem.maxRadius === Infinity;
    const small = space.k <= EXCHANGES.mostClusters && space.count <= EXCHANGES.mostPerCluster * space.k;
    return means && small && !band.rough && assigner.bySize !== null;
  }

  private *exchange({ tolerance, stop }: Descent): Steps<void> {
    const { centers } = this;
    const { assigner, space } = this.workspace;
    const { width, rounds, passes } = EXCHANGES;
    for (let round = 0; round < rounds && assigner.bySize && (yield* assigner.relax(width)); round++) {
      const cost = (yield* centers.gather()) as number;
      let total = yield* centers.move(0);
      for (let pass = 0, gain = Infinity; pass < passes && gain > tolerance * cost; pass++) {
        total += gain = centers.exchange(assigner.bySize.transport, LEAST_GAIN.summed * cost);
      }
      if (total <= tolerance * cost || space.work > stop) break;
    }
  }

  /** Puts the centers of empty clusters on costly points. */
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

  /** Drops a center that is cheap to lose, and splits a cluster that is costly. */
  *kick(onlyPromising: boolean): Steps<boolean> {
    const { workspace, sampler, swaps } = this;
    const { band, space, random, locked, plain } = workspace;
    sampler.weigh(band.labels);
    let best = {
      j: locked + random.below(space.k - locked),
      point: sampler.draw(random),
      change: onlyPromising ? 0 : Infinity,
    };
    const draws = onlyPromising ? MISSED_GROUPS.draws : random.below(KICKS.mostDraws + 1);
    const drawn = Array.from({ length: draws }, () => sampler.draw(random));
    const points = drawn.filter((point) => !onlyPromising || sampler.relativeCost(point) > MISSED_GROUPS.farCost);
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
    const splitting = host < space.k && host !== best.j && best.change >= 0 && random.below(2) === 0;
    space.placeTowards(best.j, splitting ? host : best.j, best.point, splitting ? KICKS.splitAt : 1);
    if (host < space.k) workspace.inheritPrices(best.j, host);
    return true;
  }
}
