import type { Pool } from "workerpool";
import { ClusterError } from "../common/errors";
import type { Executor, Task, TaskContext } from "./executor";
import { cores, openPool } from "./platform";

const IDLE_MS = 10_000;
const ATTEMPTS = 3;

/** One pool serves all calls, so that many calls at once do not start more threads than there are cores. */
let shared: { size: number; pool: Promise<Pool>; retired: boolean } | null = null;
const cancels = new WeakMap<AbortSignal, Set<() => void>>();
let running = 0;
let answered = false;
let timer: ReturnType<typeof setTimeout> | undefined;

/** Whether any thread has ever started and answered. */
export const threadsHaveRun = (): boolean => answered;

/** Runs tasks on this machine's threads. */
export function threadExecutor(concurrency: number): Executor {
  return {
    concurrency,
    async run(task, context) {
      // Threads that have been idle no longer hold the process open, so a timer does while they work.
      if (running++ === 0) {
        clearTimeout(timer);
        timer = setInterval(() => {}, IDLE_MS);
      }
      try {
        // A thread that has seen this call still has its input; any other answers null.
        return (
          (await runOnThread({ ...task, input: null }, context, concurrency)) ??
          (await runOnThread(task, context, concurrency))
        );
      } finally {
        if (--running === 0) rest();
      }
    },
  };
}

async function runOnThread(task: Task, { signal, onProgress }: TaskContext, size: number): Promise<unknown> {
  for (let crashes = 0; ;) {
    signal.throwIfAborted();
    if (shared && shared.size < size) retire(shared);
    size = Math.max(size, cores());
    const current = (shared ??= { size, pool: openPool(size), retired: false });
    let cancel = (): void => {};
    try {
      const pool = await current.pool;
      if (current.retired || signal.aborted) continue;
      const pending = pool.exec("run", [task], { on: onProgress });
      cancel = () => pending.cancel();
      cancelsOf(signal).add(cancel);
      const output: unknown = await pending;
      answered = true;
      return output;
    } catch (cause) {
      // A pool that lost a thread can leave its queue standing, so those tasks move to a new one.
      const evicted = current.retired && (cause as Error).message === "Pool terminated";
      retire(current);
      signal.throwIfAborted();
      if (!evicted && ++crashes === ATTEMPTS) throw crashError(cause);
    } finally {
      cancelsOf(signal).delete(cancel);
    }
  }
}

/** One listener serves all tasks of a call, because Node warns of a leak past ten. */
function cancelsOf(signal: AbortSignal): Set<() => void> {
  const known = cancels.get(signal);
  if (known) return known;
  const fresh = new Set<() => void>();
  signal.addEventListener("abort", () => fresh.forEach((cancel) => cancel()));
  cancels.set(signal, fresh);
  return fresh;
}

function crashError(cause: unknown): ClusterError {
  const reason = String((cause as Error).message).split("\n")[0];
  return new ClusterError(
    "unavailable",
    `A worker thread failed ${ATTEMPTS} times on the same task (${reason}). It may be out of memory, or unable to ` +
      "load kcorral's thread.js. Use fewer workers, or workers: 0 to run on the calling thread.",
    { cause },
  );
}

/** Running tasks finish first; waiting ones are rejected. */
function retire(old: NonNullable<typeof shared>): void {
  if (old.retired) return;
  old.retired = true;
  shared = null;
  old.pool.then((pool) => pool.terminate()).catch(() => {});
}

/** Keeps the threads warm for a while, without keeping the process alive. */
function rest(): void {
  clearInterval(timer);
  const idle = shared;
  if (!idle) return;
  timer = setTimeout(() => retire(idle), IDLE_MS);
  timer.unref?.();
  const release = (pool: Pool): void => {
    for (const { worker } of pool["workers"] as { worker?: { unref?(): void } }[]) worker?.unref?.();
  };
  idle.pool.then(release, () => {});
}
