import { setTimeout as sleep } from "node:timers/promises";
import { deserialize, serialize } from "node:v8";
import { type Job, Worker } from "bullmq";
import type { Progress } from "../../common/types";
import { threadExecutor } from "../threads";
import { InputCache } from "./input-cache";
import { HEARTBEAT_MS, type JobData, Keys, LEASE_MS, RENEW_MS, SET_IF_PRESENT } from "./keys";
import { Link } from "./redis";
import { isReply, redisError } from "./redis-errors";

interface Settings {
  url: string;
  queue: string;
  workers: number;
  /** Milliseconds of silence after which a worker counts as dead, and its tasks go to another. */
  stallAfter: number;
  /** The only folder from which blocks are read. */
  data?: string;
  log(line: string): void;
}

const POLL_MS = 100;
/** How long to take no tasks after Redis has refused a command. BullMQ would repeat it without a pause. */
const BACKOFF_MS = 1000;
/** A longer time between two answers from Redis is an outage. */
const OUTAGE_MS = LEASE_MS / 2;

/** Serves a queue until the returned function is called. End the process then: connections may be left open. */
export async function serveQueue(settings: Settings): Promise<() => Promise<void>> {
  const link = new Link(settings.url);
  const keys = new Keys(link.keyPrefix, settings.queue);
  await link.open(0);
  let worker: QueueWorker | undefined;
  try {
    // Fails on Redis Cluster, on a replica, and without access to the keys.
    await link.redis.del(keys.call("probe"), keys.heartbeat("probe"));
    worker = new QueueWorker(link, keys, settings);
    await worker.start();
    return worker.stop.bind(worker);
  } catch (error) {
    await worker?.stop();
    link.redis.disconnect();
    throw redisError(link.redis, error);
  }
}

/** Tasks run on threads, so that this one can renew their locks and its heartbeat. */
class QueueWorker {
  private readonly worker: Worker<JobData>;
  private readonly inputs: InputCache;
  /** For each running task, what drops it, and its call. */
  private readonly running = new Map<AbortController, string>();
  private timer: NodeJS.Timeout | undefined;
  private stopping = false;
  private answeredAt = performance.now();
  private recoveredAt = -Infinity;
  private refusedAt = -Infinity;
  private lastError = "";

  constructor(
    private readonly link: Link,
    private readonly keys: Keys,
    private readonly settings: Settings,
  ) {
    const { queue, workers, stallAfter, log } = settings;
    // Tasks arrive in the order of their calls, so about as many inputs as threads are enough.
    this.inputs = new InputCache(link.redis, workers + 1);
    this.worker = new Worker<JobData>(queue, (job) => this.process(job), {
      connection: link.redis,
      prefix: keys.bullmq,
      concurrency: workers,
      lockDuration: stallAfter,
      stalledInterval: Math.ceil(stallAfter / 2),
      maxStalledCount: 3,
      runRetryDelay: BACKOFF_MS,
    });
    this.worker.on("error", (error) => this.onError(error));
    this.worker.on("failed", (job, { message }) =>
      log(`Task ${job?.data.index} of call ${job?.data.call} failed: ${message}`),
    );
  }

  async start(): Promise<void> {
    await this.worker.waitUntilReady();
    this.timer = repeat(RENEW_MS, () => this.beat().catch((error) => this.report(error)));
  }

  /** Finishes the running tasks, unless Redis is away for so long that they will go to another worker. */
  async stop(): Promise<void> {
    this.stopping = true;
    const patience = Math.max(this.settings.stallAfter, OUTAGE_MS);
    let closed = false;
    void this.worker.close().finally(() => (closed = true));
    for (; !closed || this.running.size > 0; await sleep(POLL_MS / 10)) {
      if (this.running.size === 0 && this.link.redis.status !== "ready") break;
      if (performance.now() - this.answeredAt > patience) break;
    }
    clearInterval(this.timer);
    for (const task of this.running.keys()) task.abort("Redis is away");
    this.link.redis.disconnect();
  }

  private async beat(): Promise<void> {
    const { redis } = this.link;
    // A worker that takes no tasks must not keep other calls waiting.
    const taking = !this.stopping && performance.now() - this.refusedAt > 2 * BACKOFF_MS;
    const calls = taking ? [undefined] : [...new Set(this.running.values())];
    if (this.running.size === 0) this.inputs.collect();
    await Promise.all([
      redis.ping().then(() => this.answered()),
      ...calls.map((call) => redis.set(this.keys.heartbeat(call), 1, "PX", HEARTBEAT_MS)),
      this.inputs.dropEnded(),
    ]);
  }

  private answered(): void {
    const now = performance.now();
    if (now - this.answeredAt > OUTAGE_MS) this.recoveredAt = now;
    this.answeredAt = now;
  }

  private async process({ data: { call, index } }: Job<JobData>): Promise<void> {
    const { redis } = this.link;
    const { workers, data, log } = this.settings;
    const key = this.keys.call(call);
    const task = new AbortController();
    const send = <T>(command: () => Promise<T>): Promise<T> => this.link.send(command, task.signal);
    const write = (field: string, value: unknown): Promise<unknown> =>
      send(() => redis.eval(SET_IF_PRESENT, 1, key, `part:${index}`, `${field}:${index}`, serialize(value)));

    let progress: Progress | null = null;
    const watch = async (): Promise<void> => {
      const wanted = await redis.hexists(key, `part:${index}`);
      this.answered();
      // An outage ends the leases of live callers too, so they get time to come back.
      if (!wanted && performance.now() - this.recoveredAt > LEASE_MS) task.abort("its caller has left");
      else if (progress) await write("progress", progress);
    };
    const timer = repeat(POLL_MS, () => watch().catch(() => {}));
    // A command of a dropped task may never be answered.
    task.signal.addEventListener("abort", () => clearInterval(timer));
    this.running.set(task, call);
    try {
      const part = await send(() => redis.hgetBuffer(key, `part:${index}`));
      const input = part && (await send(() => this.inputs.get(key)));
      if (!part || !input) return;
      log(`Task ${index} of call ${call} started.`);
      const context = { signal: task.signal, onProgress: (latest: Progress) => (progress = latest) };
      const confined = { ...deserialize(part), folder: data ?? null };
      await write("output", await threadExecutor(workers).run({ call, input, part: confined }, context));
    } catch (error) {
      if (!task.signal.aborted) throw error;
      log(`Task ${index} of call ${call} dropped: ${task.signal.reason}.`);
    } finally {
      clearInterval(timer);
      this.running.delete(task);
    }
  }

  private onError(error: Error): void {
    this.report(error);
    if (!isReply(error) || this.stopping) return;
    this.refusedAt = performance.now();
    if (this.worker.isPaused()) return;
    void this.worker.pause(true);
    setTimeout(() => this.stopping || this.worker.resume(), BACKOFF_MS).unref();
  }

  private report(error: Error): void {
    const { redis, failure } = this.link;
    const line = isReply(error) || failure ? redisError(redis, error).message : `Redis: ${error.message}`;
    if (line !== this.lastError) this.settings.log((this.lastError = line));
  }
}

/** An interval that skips its turn while the last one is unfinished, so that commands do not pile up in an outage. */
function repeat(period: number, step: () => Promise<void>): NodeJS.Timeout {
  let unfinished: Promise<void> | null = null;
  return setInterval(() => (unfinished ??= step().finally(() => (unfinished = null))), period);
}
