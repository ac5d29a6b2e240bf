// Bounds that need only distances: for free centers in any metric, and for more pairs than can be measured.
import { pick, sum, upTo } from "../common/arrays";
import type { Clock } from "../common/clock";
import { Random } from "../common/random";
import type { Steps } from "../common/steps";
import { BOUND_EFFORTS, BOUND_MODEL, BOUND_PARTS, FREE_BOUND_EFFORTS } from "../common/tuning";
import type { Problem } from "../model/problem";
import { lossAtPoints, onPoints, siteAt } from "../model/sites";
import { cellStart } from "../wasm/cells";
import { Core } from "../wasm/core";
import { Ascent } from "./ascent";
import { amongCandidates, capped } from "./candidates";
import type { OnCertificate } from "./certificate";
import { Budget } from "./budget";
import { MOST_PAIRS } from "./model";
import { largestRewards, plain, SUM_ERROR } from "./plain";

/** Computed distances keep the triangle inequality within this share. */
const DISTANCE_ERROR = 1e-7;

/**
 * Each cluster of a free center can move to the best of its own points, which costs at most `lossAtPoints` times as much.
 * That keeps every row, but not a radius, and a point then has only one center that is known to be near.
 */
export function* boundOnPoints(
  problem: Problem,
  upper: number,
  clock: Clock,
  onCertificate?: OnCertificate,
): Steps<number> {
  const { n, k, effort, geometry } = problem;
  const { candidateCount } = geometry;
  const loss = lossAtPoints(problem);
  const pairWork = BOUND_PARTS.pairWork + (geometry.points?.dimensions ?? 0);
  const pairs = Math.min(MOST_PAIRS, FREE_BOUND_EFFORTS[effort].work / pairWork);
  // Free centers have fewer sites in smaller parts, so the parts are as large as lets all of them be measured.
  const size = candidateCount ? BOUND_MODEL.listedPairs / candidateCount : pairs / n;
  const affordable = candidateCount ? pairs / candidateCount : Math.sqrt(pairs);
  const parts = Math.min(n, Math.ceil(n / Math.min(affordable, Math.max(size, BOUND_PARTS.pointsPerCluster * k))));
  const whole = (): Problem => ({ ...onPoints(problem, []).problem, maxRadius: Infinity, faultTolerance: null });
  const scaled = (cost: number): number => (cost / loss) * (1 - DISTANCE_ERROR);
  const passOn: OnCertificate = ({ value, multipliers }) =>
    onCertificate?.({ value: scaled(value), multipliers: multipliers.map(scaled) });
  const bound = yield* parts === 1 && !candidateCount
    ? amongCandidates(whole(), loss * upper, clock, passOn)
    : boundInParts(problem, parts, pairs, loss * upper, clock);
  return scaled(bound ?? 0);
}

/**
 * Random parts of the points each get k centers of their own, which only lowers the cost, and so does skipping a part.
 * Any part may hold all outliers, so those are taken off once, at the end.
 */
export function* boundInParts(
  problem: Problem,
  parts: number,
  pairs: number,
  upper: number,
  clock: Clock,
): Steps<number> {
  const { n, k, outliers, weights, geometry } = problem;
  const order = new Random(0).shuffle(upTo(n));
  const rewards = new Float64Array(n);
  const budget = new Budget(pairs, clock);
  // A part that has to serve an outlier gets useless multipliers, so each spares three standard deviations more.
  const spared = Math.min(outliers, Math.ceil(outliers / parts + 3 * Math.sqrt(outliers / parts)));
  let total = 0;
  for (let index = 0; index < parts && !budget.exhausted; index++) {
    const from = cellStart(index, parts, n);
    const points = order.subarray(from, cellStart(index + 1, parts, n));
    const sites = geometry.candidateCount ? null : Array.from(points, (point) => siteAt(problem, point));
    const candidateCount = sites?.length ?? geometry.candidateCount;
    const distance = (i: number, site: unknown): number =>
      geometry.distance(points[i], sites?.[site as number] ?? (site as number));
    const part = {
      ...plain(problem, points.length, Math.min(points.length, spared), weights && pick(weights, points)),
      geometry: { ...geometry, matrix: null, candidateCount, distance },
    };
    budget.spend(part.n * candidateCount);
    yield* Core.use(function* (core) {
      const ascent = candidateCount < k ? null : yield* Ascent.start(core, part, clock);
      if (!ascent) return;
      ascent.restart({ multipliers: capped(ascent.multipliers, part, upper) });
      const steps = new Budget(BOUND_EFFORTS.fast.work, clock);
      for (let step = 0; step < BOUND_PARTS.steps && !ascent.done && !steps.exhausted; step++) {
        ascent.step(Infinity);
        steps.spend(ascent.work - steps.spent);
        yield;
      }
      const { value, multipliers } = ascent.certificate;
      if (!(value > 0)) return;
      rewards.set(multipliers, from);
      total += value + largestRewards(multipliers, part.outliers);
    });
  }
  return total - largestRewards(rewards, outliers) - SUM_ERROR * sum(rewards);
}
