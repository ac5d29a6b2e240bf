import { deserialize, serialize } from "node:v8";
import { type Job, Worker } from "bullmq";
import type { Progress } from "../../common/types";
import { threadExecutor } from "../threads";
import { callKey, connect, type JobData } from "./redis";

interface Settings {
  url: string;
  queue: string;
  workers: number;
  /** Milliseconds of silence after which a worker counts as dead, and its tasks go to another. */
  stallAfter: number;
  log(line: string): void;
}

const POLL_MS = 100;
/** A plain write would bring back the hash of a caller that has left, with no expiry. */
const SET_IF_PRESENT = "if redis.call('exists', KEYS[1]) == 1 then redis.call('hset', KEYS[1], ARGV[1], ARGV[2]) end";

/** Serves a queue until the returned function is called. Tasks run on threads, so that this one can renew their locks. */
export async function serveQueue({ url, queue, workers, stallAfter, log }: Settings): Promise<() => Promise<void>> {
  const redis = await connect(url, { maxRetriesPerRequest: null });
  const threads = threadExecutor(workers);
  // Tasks arrive in the order of their calls, so as many inputs as threads are enough.
  const inputs = new Map<string, Promise<unknown>>();

  function inputOf(key: string): Promise<unknown> {
    if (!inputs.has(key)) {
      if (inputs.size > workers) inputs.delete(inputs.keys().next().value as string);
      const input = redis.hgetBuffer(key, "input").then((bytes) => bytes && deserialize(bytes));
      inputs.set(key, input);
    }
    return inputs.get(key) as Promise<unknown>;
  }

  async function process({ data: { call, index } }: Job<JobData>): Promise<void> {
    const key = callKey(queue, call);
    const [input, part] = await Promise.all([inputOf(key), redis.hgetBuffer(key, `part:${index}`)]);
    if (!input || !part) return;
    const write = (field: string, value: unknown): Promise<unknown> =>
      redis.eval(SET_IF_PRESENT, 1, key, `${field}:${index}`, serialize(value));

    const left = new AbortController();
    let progress: Progress | null = null;
    const watch = async (): Promise<void> => {
      if (!(await redis.hexists(key, "input"))) return left.abort();
      if (progress) await write("progress", progress);
    };
    const timer = setInterval(() => redis.status === "ready" && watch().catch(() => {}), POLL_MS);
    try {
      log(`Task ${index} of call ${call} started.`);
      const context = { signal: left.signal, onProgress: (latest: Progress) => (progress = latest) };
      await write("output", await threads.run({ call, input, part: deserialize(part) }, context));
    } catch (error) {
      if (!left.signal.aborted) throw error;
      log(`Task ${index} of call ${call} dropped: its caller has left.`);
    } finally {
      clearInterval(timer);
    }
  }

  const worker = new Worker<JobData>(queue, process, {
    connection: redis,
    concurrency: workers,
    lockDuration: stallAfter,
    stalledInterval: Math.ceil(stallAfter / 2),
    maxStalledCount: 3,
  });
  let lastError = "";
  worker.on("error", ({ message }) => {
    if (message !== lastError) log(`Redis: ${(lastError = message)}`);
  });
  worker.on("failed", (job, { message }) =>
    log(`Task ${job?.data.index} of call ${job?.data.call} failed: ${message}`),
  );
  await worker.waitUntilReady();

  return async () => {
    await worker.close(redis.status !== "ready");
    redis.disconnect();
  };
}
