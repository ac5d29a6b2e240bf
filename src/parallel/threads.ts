import type { Pool } from "workerpool";
import { ClusterError } from "../common/errors";
import { lacksMemory, memoryRefusal } from "../common/memory";
import type { Progress } from "../common/types";
import type { Executor, Task, TaskContext } from "./executor";
import { cores, openPool } from "./platform";
import { disband, dismiss, type Invitation, MOST_HELPERS } from "./team";
import { unrefThreads } from "./unref";

const IDLE_MS = 10_000;
const ATTEMPTS = 3;

/** One pool serves all calls, so that many calls at once do not start more threads than there are cores. */
let shared: { size: number; pool: Promise<Pool>; spare: boolean; retired: boolean } | null = null;
const cancels = new WeakMap<AbortSignal, Set<() => void>>();
let running = 0;
/** The threads that are helpers in a team, each team's in the order of their seats. */
const helpers = new Set<{ readonly team: Invitation }>();
let answered = false;
/** Which of the platform's scripts to start. The two take turns until a thread has answered. */
let spare = false;
let warned = false;
let timer: ReturnType<typeof setTimeout> | undefined;

/** Whether any thread has ever started and answered. */
export const threadsHaveRun = (): boolean => answered;

/** Runs tasks on this machine's threads. */
export function threadExecutor(concurrency: number): Executor {
  return {
    concurrency,
    async run(task, context) {
      // Threads do not hold the process open, so a timer does while they work.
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

async function runOnThread(task: Task, { signal, onProgress }: TaskContext, threads: number): Promise<unknown> {
  for (let crashes = 0; ;) {
    signal.throwIfAborted();
    if (shared && shared.size < threads) retire(shared);
    const size = Math.max(threads, cores());
    const current = (shared ??= { size, pool: openPool(size, spare), spare, retired: false });
    let cancel = (): void => {};
    let team: Invitation | undefined;
    try {
      const pool = await current.pool;
      if (current.retired || signal.aborted) continue;
      const on = (event: Progress | Invitation): void => {
        if (!("board" in event)) onProgress(event);
        // A retired pool would still start threads, and never end them.
        else if (!current.retired) enlist(pool, (team = event), threads);
      };
      makeRoom(current.size);
      const pending = unrefThreads(() => pool.exec("run", [task, threads > 1], { on }));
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
      if (evicted) continue;
      if (!answered) spare = !current.spare;
      if (++crashes === ATTEMPTS) throw answered ? crashError(cause) : startError(cause);
    } finally {
      cancelsOf(signal).delete(cancel);
      if (team) disband(team);
    }
  }
}

/** Sends the threads that have no task to help a team. If one is lost, so is the lead's task, which is then run again. */
function enlist(pool: Pool, team: Invitation, threads: number): void {
  const seats = Math.min(threads - running - helpers.size, cores() - 1, MOST_HELPERS);
  for (let seat = 0; seat < seats; seat++) {
    const helper = { team };
    helpers.add(helper);
    unrefThreads(() => pool.exec("help", [team, seat]))
      .catch(() => disband(team))
      .finally(() => helpers.delete(helper));
  }
}

/** A helper stays for as long as its lead's task, which another task must not have to wait for. */
function makeRoom(size: number): void {
  for (const helper of helpers) {
    if (running + helpers.size <= size) return;
    helpers.delete(helper);
    dismiss(helper.team);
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

const reasonOf = (cause: unknown): string => String((cause as Error).message).split("\n")[0];

function crashError(cause: unknown): unknown {
  if (lacksMemory(cause)) return memoryRefusal(cause);
  return new ClusterError(
    "unavailable",
    `A worker thread failed ${ATTEMPTS} times on the same task (${reasonOf(cause)}). It may be out of memory. ` +
      "Use fewer workers, or workers: 0 to run on the calling thread.",
    { cause },
  );
}

/** A call that did not ask for workers catches this and goes on, so it is also printed, once. */
function startError(cause: unknown): ClusterError {
  const message =
    `No worker thread could start (${reasonOf(cause)}). In a page, the Content-Security-Policy needs ` +
    `worker-src 'self' blob:. A server bundle must leave kcorral out, to keep its thread.js: serverExternalPackages: ` +
    `["kcorral"] in Next.js, --external:kcorral in esbuild. Use that, or workers: 0 to run on the calling thread.`;
  if (!warned) console.warn(`kcorral: ${message} Calls without workers will run there.`);
  warned = true;
  return new ClusterError("unavailable", message, { cause });
}

/** Running tasks finish first; waiting ones are rejected. */
function retire(old: NonNullable<typeof shared>): void {
  if (old.retired) return;
  old.retired = true;
  shared = null;
  old.pool.then((pool) => pool.terminate()).catch(() => {});
}

/** Keeps the threads warm for a while. */
function rest(): void {
  clearInterval(timer);
  const idle = shared;
  if (!idle) return;
  timer = setTimeout(() => retire(idle), IDLE_MS);
  timer.unref?.();
}
