// Where an asynchronous call runs, from its options.
import { ClusterError } from "../common/errors";
import { type Fields, invalid, readFunction, readNumber, show } from "../common/read";
import type { Executor } from "./executor";
import { cores } from "./platform";
import { runTask } from "./tasks";
import { threadExecutor, threadsHaveRun } from "./threads";

export const ASYNC_OPTIONS = ["signal", "workers", "executor"];
const MOST_WORKERS = 256;
const DEFAULT_WORKERS = 8;

interface Venue {
  readonly signal: AbortSignal | undefined;
  /** `null` for the calling thread. */
  readonly executor: Executor | null;
  /** Whether the executor is this machine's threads. */
  readonly threads: boolean;
}

export function readVenue(options: Fields): Venue {
  const signal = (options.signal ?? undefined) as AbortSignal | undefined;
  if (signal !== undefined && typeof signal.throwIfAborted !== "function") {
    throw invalid(`signal must be an AbortSignal, such as controller.signal, not ${show(signal)}.`);
  }
  const chosen = options.workers !== undefined && options.workers !== null;
  const executor = (options.executor ?? null) as Executor | null;
  if (executor !== null) {
    if (chosen) {
      throw new ClusterError("unsupported", "workers does not combine with executor. Set the executor's concurrency.");
    }
    readFunction(executor.run, "executor.run");
    readNumber(executor.concurrency ?? 1, "executor.concurrency", { min: 1, whole: true });
    return { signal, executor, threads: false };
  }
  const count = options.workers ?? Math.min(cores(), DEFAULT_WORKERS);
  const workers = readNumber(count, "workers", { max: MOST_WORKERS, whole: true });
  if (workers === 0 || cores() === 0) return { signal, executor: null, threads: false };
  return { signal, executor: chosen ? threadExecutor(workers) : orHere(threadExecutor(workers)), threads: true };
}

/** A policy or a bundler can keep threads from starting at all. A task that has crashed a thread never runs here. */
function orHere({ concurrency, run }: Executor): Executor {
  let here = false;
  return {
    concurrency,
    async run(task, context) {
      try {
        if (!here) return await run(task, context);
      } catch (error) {
        if (threadsHaveRun()) throw error;
        here = true;
      }
      return runTask(task, context);
    },
  };
}
