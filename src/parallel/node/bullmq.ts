// The entry `kcorral/bullmq`.
import type { RedisOptions } from "ioredis";
import { ClusterError } from "../../common/errors";
import type { Executor } from "../executor";
import { QueuedCall } from "./queued-call";
import { DEFAULT_QUEUE } from "./redis";

export interface BullmqOptions {
  /** A `redis://` or `rediss://` URL, or ioredis options. */
  connection: string | RedisOptions;
  /** The queue that `kcorral worker --queue` serves. Default "kcorral". */
  queue?: string;
  /** The most tasks of one call on the queue at once. Default 16. */
  concurrency?: number;
  /** Milliseconds to wait for an answer from Redis, or for a worker while none is connected. Default 30,000. */
  timeout?: number;
}

/** Runs tasks on `kcorral worker` processes. Each call opens its own connection and closes it, so there is nothing to close. */
export function bullmqExecutor(options: BullmqOptions): Executor {
  const { connection, queue = DEFAULT_QUEUE, concurrency, timeout = 30_000, ...unknown } = options ?? {};
  const refuse = (message: string): never => {
    throw new ClusterError("invalid", `bullmqExecutor ${message}`);
  };
  for (const name in unknown) refuse(`has no option "${name}". It takes connection, queue, concurrency and timeout.`);
  if (!connection) refuse('needs a connection, such as { connection: "redis://host:6379" }.');
  if (typeof queue !== "string" || !/^[^:]+$/.test(queue)) refuse(`needs a queue name without ":", not "${queue}".`);
  if (!(timeout > 0 && timeout < 2 ** 31)) refuse(`needs a timeout of 1 to 2,147,483,647 ms, not ${timeout}.`);

  const calls = new Map<string, Promise<QueuedCall>>();
  return {
    concurrency,
    async run(task, context) {
      context.signal.throwIfAborted();
      let call = calls.get(task.call);
      if (!call) {
        const opened = (call = QueuedCall.open(task, { connection, queue, timeout }));
        calls.set(task.call, opened);
        context.signal.addEventListener("abort", () => {
          calls.delete(task.call);
          // The call has its answer or its error by now, and whatever is left in Redis expires.
          opened.then((open) => open.close()).catch(() => {});
        });
      }
      return (await call).run(task.part, context);
    },
  };
}
