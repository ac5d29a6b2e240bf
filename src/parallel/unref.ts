/**
 * Keeps the threads that `start` creates from holding the process open; workerpool does not hand them out. Node, Deno
 * and Bun announce each new thread by a tick queued as it is created, so those between these two ticks are ours.
 */
export function unrefThreads<T>(start: () => T): T {
  const { process } = globalThis;
  if (!process?.versions?.node) return start();
  const unref = (thread: { unref(): void }): void => thread.unref();
  process.nextTick(() => process.on("worker", unref));
  try {
    return start();
  } finally {
    process.nextTick(() => process.off("worker", unref));
  }
}
