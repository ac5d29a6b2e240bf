// The bound for more points than an ascent can take. Multipliers are found for coarse cells of points, and are proved on
// fine ones. A fine cell stands for its points as a ball: none of them is nearer to a center than the ball is.
import { smallest, sum, upTo } from "../common/arrays";
import type { Clock } from "../common/clock";
import type { Steps } from "../common/steps";
import { BOUND_CELLS, FREE_BOUND_EFFORTS } from "../common/tuning";
import { weightsOf } from "../model/cost";
import type { Problem } from "../model/problem";
import type { Model } from "../wasm/bounds";
import type { Embedding } from "../wasm/box-search";
import { cellStart, orderByCell } from "../wasm/cells";
import { Core } from "../wasm/core";
import { certificateOf, type OnCertificate } from "./certificate";
import { POINTS_PER_PAUSE } from "./embedding";
import { freeBound } from "./free";
import { Budget } from "./budget";
import { modelOf } from "./model";
import { largestRewards, plain, SUM_ERROR } from "./plain";
import { Round } from "./round";

export interface Cells extends Embedding {
  readonly weights: Float64Array;
}

/** The bound in an embedding, for any number of points. */
export function* boundInEmbedding(
  problem: Problem,
  embedding: Embedding,
  upper: number,
  rival: number,
  clock: Clock,
  onCertificate?: OnCertificate,
): Steps<number> {
  const { n, k, outliers } = problem;
  const { work, points } = FREE_BOUND_EFFORTS[problem.effort];
  const count = Math.max(BOUND_CELLS.coarse, BOUND_CELLS.coarsePerCluster * k);
  if (n <= Math.max(points, count)) {
    const { bound, multipliers } = yield* freeBound(problem, embedding, upper, rival, new Budget(work, clock));
    if (bound > 0) onCertificate?.(certificateOf(problem, bound, multipliers));
    return bound;
  }

  const fineCount = Math.min(n, count * Math.ceil((BOUND_CELLS.finePerPoint * points) / count));
  const order = yield* clock.within(orderByCell(embedding.coordinates, fineCount < n ? fineCount : count));
  if (!order) return 0;
  const weights = weightsOf(problem);
  const fine = yield* mergeCells({ ...embedding, weights }, order, fineCount);
  const coarse = yield* mergeCells(fine, upTo(fineCount), count);
  const within = (values: Float64Array, cell: number): Float64Array =>
    values.subarray(cellStart(cell, count, values.length), cellStart(cell + 1, count, values.length));
  // The ascent proves nothing here. It should only see the distances that the proof will see.
  coarse.errors.forEach((_, cell) => (coarse.errors[cell] = (sum(within(fine.errors, cell)) * count) / fineCount));
  // Every point pays for at least this many centers, and is rewarded by each.
  const copies = smallest(problem.faultTolerance ?? [1]);
  const onCells = ({ weights }: Cells, spared: number): Problem => ({
    ...plain(problem, weights.length, spared, weights),
    faultTolerance: new Int32Array(weights.length).fill(copies),
  });
  const summary = onCells(coarse, Math.round((outliers * count) / n));
  const found = yield* freeBound(summary, coarse, upper, rival, new Budget(work / 2, clock.part(1, 1, 0.5)));
  if (found.bound <= rival) return 0;

  /** Shares each coarse cell's multiplier among its fine cells or its points, by their weights. */
  function shared(ownWeights: Float64Array): Float64Array {
    for (let cell = 0; cell < count; cell++) {
      const rate = coarse.weights[cell] && found.multipliers[cell] / coarse.weights[cell];
      within(ownWeights, cell).forEach((weight, at, own) => (own[at] = rate * weight));
    }
    return ownWeights;
  }
  const rewards = shared(Float64Array.from(order, (point) => weights[point]));
  const leftOut = copies * (largestRewards(rewards, outliers) + SUM_ERROR * sum(rewards));
  const proof = onCells(fine, 0);
  return yield* Core.use(function* (core) {
    const round = new Round(
      core,
      proof,
      modelOf(proof, { sites: 1 }) as Model,
      fine,
      [[0, 0, 0]],
      new Budget(work, clock),
    );
    let bound = 0;
    if (!(yield* round.measure(shared(fine.weights.slice())))) return bound;
    for (const slack of BOUND_CELLS.slacks)
      bound = Math.max(bound, (yield* round.prove(slack * found.bound, found.least)) - leftOut);
    return bound;
  });
}

/** Each of `count` cells as a ball that holds its members' own. */
export function* mergeCells(members: Cells, order: Int32Array, count: number): Steps<Cells> {
  const [coordinates, errors, weights] = [3 * count, count, count].map((length) => new Float64Array(length));
  for (let cell = 0; cell < count; cell++) {
    const own = order.subarray(cellStart(cell, count, order.length), cellStart(cell + 1, count, order.length));
    for (const i of own) {
      weights[cell] += members.weights[i];
      for (let t = 0; t < 3; t++) coordinates[3 * cell + t] += members.coordinates[3 * i + t] / own.length;
    }
    for (const i of own) {
      let length = 0;
      for (let t = 0; t < 3; t++) {
        const side = Math.abs(members.coordinates[3 * i + t] - coordinates[3 * cell + t]);
        length += members.manhattan ? side : side * side;
      }
      const reach = (members.manhattan ? length : Math.sqrt(length)) + members.errors[i];
      errors[cell] = Math.max(errors[cell], reach * (1 + SUM_ERROR));
    }
    if (cell % POINTS_PER_PAUSE === 0) yield;
  }
  return { ...members, coordinates, errors, weights, fixed: [] };
}
