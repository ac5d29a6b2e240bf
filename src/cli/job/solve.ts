import { setImmediate as turn } from "node:timers/promises";
import { Clock } from "../../common/clock";
import { assignSteps, clusterSteps } from "../../api/cluster";
import { reduceSteps } from "../../reduction";
import * as solvers from "../../solvers";
import type { Steps } from "../../common/steps";
import type { Progress, Result } from "../../common/types";
import type { Flags } from "../flags";
import type { Job } from "./index";
import { defined } from "./options";

export type Outcome = Result<unknown> & {
  reduction?: { instances: number; complete: boolean; factor: number | null; failureProbability: number | null };
};

function stepsOf({ space, options, given }: Job, flags: Flags, clock: Clock): Steps<Outcome> {
  if (given) return assignSteps(space.data, given, options, clock);
  if (flags.method !== "reduction") return clusterSteps(space.data, options, clock);
  const { epsilon, far, maxInstances } = flags;
  const solver = flags.solver && solvers[flags.solver];
  return reduceSteps(space.data, { ...options, ...defined({ epsilon, far, maxInstances, solver }) }, clock);
}

/** Lets the event loop turn, so that a signal can arrive. It ends the clock, and the search returns its best. */
export async function solve(
  job: Job,
  flags: Flags,
  stop: AbortSignal,
  onProgress: ((progress: Progress) => void) | null,
): Promise<Outcome> {
  const clock = Clock.start(job.options.timeLimit, onProgress);
  const steps = stepsOf(job, flags, clock);
  for (let turnedAt = performance.now(); ;) {
    if (stop.aborted) clock.end();
    const step = steps.next();
    if (step.done) return step.value;
    if (performance.now() - turnedAt < 20) continue;
    await turn();
    turnedAt = performance.now();
  }
}
