import type { Progress } from "../common/types";

/** A piece of a call. It holds only what `structuredClone` copies, and running it again gives the same output. */
export interface Task {
  /** Unique to one `clusterAsync` or `reduceAsync` call. */
  readonly call: string;
  /** The data and options: the same for every task of the call, so it needs to travel only once. */
  readonly input: unknown;
  /** What sets this task apart. */
  readonly part: unknown;
}

export interface TaskContext {
  /** Shared by the tasks of a call. Aborted when the call ends for any reason, success included. */
  readonly signal: AbortSignal;
  readonly onProgress: (progress: Progress) => void;
}

/** Carries tasks to somewhere that calls `runTask`, and the outputs back. */
export interface Executor {
  /** The most tasks of one call in flight at once. Default 16. */
  readonly concurrency?: number;
  run(task: Task, context: TaskContext): Promise<unknown>;
}

export interface AsyncOptions {
  /** Stops the work. The call then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** How many threads to use; 0 is the calling thread, in slices. Default: the cores, up to 8. */
  workers?: number;
  executor?: Executor;
}
