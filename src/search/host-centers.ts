// Free centers under a metric that the kernels cannot move in: search among the points, then improve each center.
import { restrict } from "../model/compile";
import type { Clock } from "../common/clock";
import { costOf } from "../model/cost";
import { violations } from "../rules";
import type { Center, Problem, Solution } from "../model/problem";
import { type Coordinates, rowOf } from "../common/coordinates";
import { Random } from "../common/random";
import type { Steps } from "../common/steps";
import { type Attempt, attempt } from "./start";

const MOST_ROUNDS = 20;

/** Solves the problem with some rows as its candidates, and answers in rows. */
function* attemptOn(
  problem: Problem,
  rows: readonly Float64Array[],
  changes: Pick<Problem, "fixed" | "initial">,
  index: number,
  clock: Clock,
): Steps<Attempt> {
  const toRows = (centers: readonly Center[]): Float64Array[] => centers.map((site) => rows[site as number]);
  const geometry = { ...problem.geometry.withCandidates(rows), candidatesArePoints: changes.fixed.length < problem.k };
  const sited = { ...restrict(problem, { geometry, sites: rows }), ...changes };
  const { solution, ...rest } = yield* attempt(sited, index, clock);
  return { ...rest, solution: solution && { ...solution, centers: toRows(solution.centers) } };
}

export function* improveCenters(
  problem: Problem,
  { centers, labels }: Solution,
  random: Random,
  clock: Clock,
): Steps<Float64Array[]> {
  const { geometry, weights, z, maxRadius, fixed } = problem;
  const clusters = centers.map((): number[] => []);
  for (const [i, label] of labels.entries()) clusters[label]?.push(i);
  const rows = [...centers] as Float64Array[];
  for (let j = fixed.length; j < rows.length && geometry.bestCenter && !clock.expired; j++) {
    const points = Int32Array.from(clusters[j]);
    if (points.length > 0) rows[j] = yield* geometry.bestCenter({ points, weights, z, maxRadius }, rows[j], random);
  }
  return rows;
}

export function* attemptWithHostCenters(problem: Problem, index: number, clock: Clock): Steps<Attempt> {
  const { n, k, fixed, initial, geometry } = problem;
  const random = new Random(problem.seed, -1 - index);
  const points = Array.from(
    { length: Math.max(n, k) },
    (_, i) => new Float64Array(rowOf(geometry.points as Coordinates, i % n)),
  );
  const rows = [...points, ...fixed, ...initial] as Float64Array[];
  const given = [...rows.keys()].slice(points.length);
  const seeds = { fixed: given.slice(0, fixed.length), initial: given.slice(fixed.length) };
  const first = yield* attemptOn(problem, rows, seeds, index, clock.part(0, 0.8, 0.7));

  const isFeasible = ({ centers, labels }: Solution): boolean => violations(problem, centers, labels).length === 0;
  let best = first.solution;
  for (let round = 0; best && fixed.length < k && round < MOST_ROUNDS && !clock.expired; round++) {
    const centers = yield* improveCenters(problem, best, random, clock);
    const all = { fixed: [...centers.keys()], initial: [] };
    const { solution } = yield* attemptOn(problem, centers, all, index, clock);
    // An assignment that is not exact may do worse than the labels that the centers were made for.
    const kept = { centers, labels: best.labels, cost: costOf(problem, centers, best.labels) };
    const next: Solution | null = isFeasible(kept) && !(solution && solution.cost <= kept.cost) ? kept : solution;
    if (!next || next.cost >= best.cost) break;
    best = next;
  }
  return { ...first, solution: best };
}
