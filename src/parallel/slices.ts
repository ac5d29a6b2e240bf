import type { Steps } from "../common/steps";
import { pause } from "./platform";

const SLICE_MS = 8;
/** Some hosts freeze the clock while code runs, so a slice also ends after this many steps. */
const SLICE_STEPS = 1024;

/** Runs the steps on this thread, and lets the event loop turn every few milliseconds. */
export async function runSliced<T>(steps: Steps<T>, signal?: AbortSignal): Promise<T> {
  for (;;) {
    await pause();
    const until = performance.now() + SLICE_MS;
    for (let count = 0; count < SLICE_STEPS && (count === 0 || performance.now() < until); count++) {
      signal?.throwIfAborted();
      const step = steps.next();
      if (step.done) return step.value;
    }
  }
}
