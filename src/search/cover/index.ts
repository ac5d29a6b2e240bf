// Few centers that reach all points but the outliers. Of the rules, this reads only the radius, the forbidden pairs, the
// fixed centers and the limits on outliers.
import { Clock } from "../../common/clock";
import { Random } from "../../common/random";
import type { Steps } from "../../common/steps";
import { COVER } from "../../common/tuning";
import type { Center, Problem } from "../../model/problem";
import { centersInWhole, onPoints, onSites } from "../../model/sites";
import { mayLeaveOut } from "./quotas";
import { type Outcome, type Reached, reachedBy, runRound } from "./round";

export interface Cover extends Reached {
  /** Whether the sites were drawn from a set that holds a least cover. Free centers beyond the plane have no such set. */
  readonly everySite: boolean;
  /** Whether all candidates were listed at all points, so that no other search is likely to need fewer centers. */
  readonly settled: boolean;
}

/** The covers draw from a stream of their own, so that they are the same in every start. */
const STREAM = 2 ** 30;

/** Free centers that only the host can measure have to be given to the kernels as candidates. */
const needsSites = ({ geometry }: Problem): boolean => !geometry.norm && geometry.candidateCount === 0;

/** Unit vectors have one dimension less than their rows. */
const isSurface = ({ geometry: { norm, points } }: Problem): boolean =>
  (points?.dimensions ?? Infinity) <= (norm === "chord" ? 3 : 2);

export function* reach(problem: Problem, centers: readonly Center[]): Steps<Reached> {
  if (!needsSites(problem)) return yield* reachedBy(problem, centers);
  return { ...(yield* reachedBy(onSites(problem, centers).problem, [...centers.keys()])), centers };
}

/** Adds centers for the points that are missed, whatever the clock says; `null` if too many are out of all reach. */
function* patched(problem: Problem, first: Outcome, random: Random): Steps<Outcome | null> {
  let current = first;
  const rows = new Set(first.rows);
  for (let sampled = true; !mayLeaveOut(problem, current.missed);) {
    const kept = current.centers.length;
    const round = { ...current, start: current, kept, rows: new Int32Array(), sampled, offPoints: false, scale: 1 };
    const next: Outcome = yield* runRound(problem, round, random, Clock.start());
    if (next.missed.length === current.missed.length) {
      if (!sampled || next.rows.length === next.missed.length) return null;
      sampled = false;
    }
    for (const point of next.rows) rows.add(point);
    const whole = next.whole && kept === problem.fixed.length;
    current = { ...next, whole, solved: whole && next.solved };
  }
  return { ...current, rows: Int32Array.from(rows) };
}

/** Row generation: the points that a cover of the rows misses become rows as well. */
function* improved(
  problem: Problem,
  first: Outcome,
  scale: number,
  random: Random,
  clock: Clock,
): Steps<Outcome | null> {
  const [kept, offPoints] = [problem.fixed.length, problem.geometry.candidateCount === 0];
  let current = first;
  for (let count = 0, work = 0; count < COVER.rounds && work < COVER.listing * scale; count++) {
    const round = {
      ...current,
      start: current,
      kept,
      sampled: true,
      offPoints,
      scale: count > 0 ? scale / COVER.rounds : scale,
    };
    const next = yield* clock.within(runRound(problem, round, random, clock));
    if (!next) return null;
    current = next;
    work += next.work;
    if (mayLeaveOut(problem, current.missed)) return current;
  }
  return (yield* clock.within(patched(problem, current, random))) ?? null;
}

/**
 * Ever smaller covers, until one has no more than `enough` centers; none if too many points are out of all reach. The
 * sequence depends on neither k nor `enough`, and its first cover on neither the effort nor the clock.
 */
export function* findCovers(problem: Problem, enough: number, clock: Clock): Steps<Cover[]> {
  if (needsSites(problem)) {
    const { problem: sited, sites } = onPoints({ ...problem, k: problem.fixed.length }, []);
    const covers = yield* findCovers(sited, enough, clock);
    return covers.map((cover) => ({
      ...cover,
      centers: centersInWhole(cover.centers, sites),
      everySite: false,
      settled: false,
    }));
  }
  const random = new Random(problem.seed, STREAM);
  const onCandidates = problem.geometry.candidateCount > 0;
  const byFixed = yield* reachedBy(problem, problem.fixed);
  const blank = { rows: new Int32Array(), sitesPerRow: Infinity, whole: true, solved: true, work: 0 };
  let best = yield* patched(problem, { ...byFixed, ...blank }, random);
  if (!best) return [];
  const covers = [best];
  const isWhole = ({ whole, rows }: Outcome): boolean => onCandidates && whole && rows.length === byFixed.missed.length;
  for (const scale of COVER.scales.slice(1, COVER.stages[problem.effort])) {
    const least = Math.max(enough, problem.fixed.length);
    if (best.centers.length <= least || (best.solved && isWhole(best)) || clock.expired) break;
    const next: Outcome | null = yield* improved(problem, best, scale, random, clock);
    if (!next) continue;
    if (next.centers.length < best.centers.length) covers.push(next);
    best =
      next.centers.length <= best.centers.length
        ? next
        : { ...best, whole: false, rows: next.rows, sitesPerRow: next.sitesPerRow };
  }
  const everySite = onCandidates || isSurface(problem);
  const settled = isWhole(best);
  return covers.map(({ centers, labels, missed }) => ({ centers, labels, missed, everySite, settled }));
}
