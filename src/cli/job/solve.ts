import { setImmediate as turn } from "node:timers/promises";
import { Clock } from "../../common/clock";
import { ClusterError } from "../../common/errors";
import { sweepSteps } from "../../api/sweep";
import { assignSteps, clusterSteps } from "../../api/cluster";
import { reduceSteps } from "../../reduction";
import type { ReduceOptions, ReduceResult } from "../../reduction/types";
import * as solvers from "../../solvers";
import type { Steps } from "../../common/steps";
import type { Progress, Result, SweepEntry } from "../../common/types";
import type { Flags, KRange } from "../flags";
import { counted, refuse } from "../../io/text";
import type { Job } from "./index";
import { defined } from "./defined";
import { venueOf } from "./venue";

export type Outcome = Result<unknown> & Partial<Pick<ReduceResult, "reduction">>;

export type Tried = SweepEntry<Outcome>;

type OnProgress = ((progress: Progress) => void) | null;

/** An assignment is one piece of work, and the runs for a range of k start from each other: threads would gain nothing. */
export const usesThreads = ({ given, range }: Job, { workers, redis }: Flags): boolean =>
  (Boolean(workers) || redis !== undefined) && !given && !range;

/** The outcome, or `null` if `stop` came while threads held the work. */
export function solve(job: Job, flags: Flags, stop: AbortSignal, onProgress: OnProgress): Promise<Outcome | null> {
  return (usesThreads(job, flags) ? solveOnThreads : solveHere)(job, flags, stop, onProgress);
}

function reduceOptions({ options }: Job, { epsilon, far, maxInstances, solver }: Flags): ReduceOptions<unknown> {
  return { ...options, ...defined({ epsilon, far, maxInstances, solver: solver && solvers[solver] }) };
}

function stepsOf(job: Job, flags: Flags, clock: Clock): Steps<Outcome> {
  const { space, options, given } = job;
  if (given) return assignSteps(space.data, given, options, clock);
  if (flags.method !== "reduction") return clusterSteps(space.data, options, clock);
  return reduceSteps(space.data, reduceOptions(job, flags), clock);
}

/** A result or an error for each k in a range. */
export function solveRange(
  job: Job,
  range: KRange,
  flags: Flags,
  stop: AbortSignal,
  onProgress: OnProgress,
): Promise<Tried[]> {
  const clock = Clock.start(job.options.timeLimit, onProgress);
  const steps =
    flags.method === "reduction"
      ? reductions(job, range, flags, clock)
      : sweepSteps(job.space.data, { ...job.options, k: range }, clock);
  return inTurns<Tried[]>(steps, clock, stop);
}

/** A reduction proves its factor from nothing, so each k has its own, with an even share of the time that is left. */
function* reductions(job: Job, { min, max }: KRange, flags: Flags, clock: Clock): Steps<Tried[]> {
  const tried: Tried[] = [];
  const count = max - min + 1;
  if (max > job.rows.count) refuse(`-k goes up to ${max}, but there are only ${counted(job.rows.count, "row")}.`);
  for (let k = min; k <= max; k++) {
    const part = clock.part((k - min) / count, (k - min + 1) / count, 1 / (max - k + 1));
    try {
      const result = yield* reduceSteps(job.space.data, { ...reduceOptions(job, flags), k }, part);
      tried.push({ k, result, error: null });
    } catch (error) {
      if (!(error instanceof ClusterError)) throw error;
      tried.push({ k, result: null, error });
    }
  }
  return tried;
}

function solveHere(job: Job, flags: Flags, stop: AbortSignal, onProgress: OnProgress): Promise<Outcome> {
  const clock = Clock.start(job.options.timeLimit, onProgress);
  return inTurns(stepsOf(job, flags, clock), clock, stop);
}

/** Lets the event loop turn, so that a signal can arrive. It ends the clock, and the search returns its best. */
export async function inTurns<T>(steps: Steps<T>, clock: Clock, stop: AbortSignal): Promise<T> {
  for (let turnedAt = performance.now(); ;) {
    if (stop.aborted) clock.end();
    const step = steps.next();
    if (step.done) return step.value;
    if (performance.now() - turnedAt < 20) continue;
    await turn();
    turnedAt = performance.now();
  }
}

async function solveOnThreads(
  job: Job,
  flags: Flags,
  stop: AbortSignal,
  onProgress: OnProgress,
): Promise<Outcome | null> {
  // Loaded late, so that a run without threads starts no slower.
  const { clusterAsync, reduceAsync } = await import("../../parallel");
  const venue = { ...(await venueOf(flags)), signal: stop, onProgress: onProgress ?? undefined };
  try {
    return await (flags.method === "reduction"
      ? reduceAsync(job.space.data, { ...venue, ...reduceOptions(job, flags) })
      : clusterAsync(job.space.data, { ...venue, ...job.options }));
  } catch (error) {
    if (stop.aborted && error === stop.reason) return null;
    throw error;
  }
}
