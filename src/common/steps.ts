import { withinMemory } from "./memory";

/**
 * Work that pauses often (every few milliseconds at most), so that one implementation serves both the blocking calls
 * and those that share a thread with an event loop.
 */
export type Steps<T> = Generator<void, T, void>;

export function runSteps<T>(steps: Steps<T>): T {
  return withinMemory(() => {
    for (;;) {
      const step = steps.next();
      if (step.done) return step.value;
    }
  });
}
