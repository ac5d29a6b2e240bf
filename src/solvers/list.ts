// The best centers from a list of sites: what `exact`, `sampling`, `centroids` and `ulam` share.
import { pick } from "../common/arrays";
import { restrict } from "../model/compile";
import { Ascent } from "../bounds";
import type { Clock } from "../common/clock";
import { enforceLimit } from "../common/limits";
import type { Center, Geometry, Problem, Solution } from "../model/problem";
import { inWhole, onSites } from "../model/sites";
import type { Steps } from "../common/steps";
import { Core } from "../wasm/core";
import { bestCenters } from "./branch";
import { Budget } from "../bounds/budget";
import { keptPoints, type Session, spreadLabels, type Preparation } from "../reduction/method";

/** The most pairs of a point and a site. */
export const MOST_LISTED_PAIRS = 4_000_000;
const MULTIPLIER_STEPS = 300;

const tables = new WeakMap<readonly Center[], Problem>();

/** Refuses a problem for which not even k sites may be listed. */
export function admitList({ n, k }: Problem, solver: string): void {
  enforceLimit(n * k, MOST_LISTED_PAIRS, `Points times clusters for the ${solver} solver`, "Use the search solver.");
}

/** How many sites a solver that chooses its own may list. */
export const listRoom = ({ n, k }: Problem): number => Math.max(k, Math.floor(MOST_LISTED_PAIRS / n));

/** The fixed centers, then the others. A candidate is listed once, but free centers may coincide if sites are few. */
export function afterFixed({ k, fixed, geometry }: Problem, sites: readonly Center[]): Center[] {
  const list = [...fixed, ...sites.filter((site) => !fixed.includes(site))];
  while (geometry.candidateCount === 0 && list.length < k) list.push(list[0]);
  return list;
}

/** Measures the sites, which start with the fixed centers, and finds multipliers that suit every instance. */
export function* prepareList(
  problem: Problem,
  sites: readonly Center[],
  warm: Solution | null,
  clock: Clock,
): Steps<Pick<Preparation, "warm" | "sites" | "multipliers" | "certificate">> {
  const table = yield* tabulate(problem, sites);
  return yield* Core.use(function* (core) {
    const ascent = yield* Ascent.start(core, table, clock);
    const upper = warm?.cost ?? Infinity;
    for (let step = 0; step < MULTIPLIER_STEPS && ascent && !ascent.done && !clock.expired; step++) {
      yield ascent.step(upper);
    }
    return { warm, sites, multipliers: ascent?.multipliers, certificate: ascent?.certificate };
  });
}

export function* openList(problem: Problem, preparation: Preparation, limit: number, clock: Clock): Steps<Session> {
  const { n } = problem;
  const { sites = [], multipliers } = preparation;
  const table = yield* tabulate(problem, sites);
  return function* (removed, cutoff) {
    const kept = keptPoints(n, removed);
    const budget = new Budget(limit, clock);
    const own = multipliers && Float64Array.from([...pick(multipliers, kept), ...multipliers.subarray(n)]);
    const best = yield* bestCenters(instanceOn(table, kept), cutoff, own, budget);
    const solution = best && { ...inWhole(best, { sites }), labels: spreadLabels(n, kept, best.labels) };
    return { solution, proven: !budget.cut, work: budget.spent };
  };
}

/** The same problem with the sites as the columns of a matrix. Each thread measures a list once. */
function* tabulate(problem: Problem, sites: readonly Center[]): Steps<Problem> {
  const known = tables.get(sites);
  if (known) return known;
  const { geometry } = problem;
  const matrix: Float64Array[] = [];
  for (let point = 0; point < problem.n; point++) {
    const row = (matrix[point] = new Float64Array(sites.length));
    for (let site = 0; site < row.length; site++) row[site] = geometry.distance(point, sites[site]);
    if (point % 64 === 63) yield;
  }
  // On another thread, the list holds only copies of fixed centers that are rows.
  const own = [...problem.fixed, ...sites.slice(problem.fixed.length)];
  const table = onSites(problem, own, withMatrix(geometry, matrix)).problem;
  tables.set(sites, table);
  return table;
}

/** The outlier-free instance on some rows of a table. */
function instanceOn(table: Problem, points: Int32Array): Problem {
  const rows = Array.from(points, (point) => table.geometry.matrix?.[point] ?? []);
  return restrict(table, { geometry: withMatrix(table.geometry, rows), points, outliers: [] });
}

function withMatrix(geometry: Geometry, matrix: readonly ArrayLike<number>[]): Geometry {
  return {
    ...geometry,
    metric: "precomputed",
    norm: null,
    points: null,
    candidates: null,
    matrix,
    candidateCount: matrix[0].length,
    candidatesArePoints: false,
    distance: (point, site) => matrix[point][site as number],
  };
}
