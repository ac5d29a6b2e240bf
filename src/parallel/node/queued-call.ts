import { setTimeout as sleep } from "node:timers/promises";
import { deserialize, serialize } from "node:v8";
import { Queue } from "bullmq";
import type { Redis, RedisOptions } from "ioredis";
import { ClusterError } from "../../common/errors";
import type { Task, TaskContext } from "../executor";
import { callKey, connect, type JobData, redisError } from "./redis";

interface Settings {
  connection: string | RedisOptions;
  queue: string;
  timeout: number;
}

/** Redis refuses a longer value. */
const MAX_BYTES = 512 * 2 ** 20;
const CHECK_MS = 1000;
const EXPIRY_SECONDS = 300;

/** The caller's side of one call on the queue. */
export class QueuedCall {
  private readonly key: string;
  private readonly queue: Queue<JobData>;
  private readonly heartbeat: NodeJS.Timeout;
  private readonly pending = new Set<string>();
  private count = 0;
  private workerSeenAt = performance.now();

  private constructor(
    private readonly call: string,
    private readonly redis: Redis,
    private readonly settings: Settings,
  ) {
    this.key = callKey(settings.queue, call);
    // Failures surface in the commands that they hit.
    this.queue = new Queue<JobData>(settings.queue, { connection: redis }).on("error", () => {});
    this.heartbeat = setInterval(() => redis.expire(this.key, EXPIRY_SECONDS).catch(() => {}), 5 * CHECK_MS);
  }

  /** Connects and uploads the input. */
  static async open({ call, input }: Task, settings: Settings): Promise<QueuedCall> {
    const bytes = serialize(input);
    if (bytes.length > MAX_BYTES) {
      throw new ClusterError(
        "too-large",
        `The input takes ${Math.ceil(bytes.length / 2 ** 20)} MB, and Redis holds 512 MB in one value. ` +
          "Use workers in place of the executor, or a Float32Array.",
      );
    }
    const redis = await connect(settings.connection, { commandTimeout: settings.timeout, maxRetriesPerRequest: 5 });
    const opened = new QueuedCall(call, redis, settings);
    try {
      await Promise.all([redis.hset(opened.key, "input", bytes), redis.expire(opened.key, EXPIRY_SECONDS)]);
    } catch (error) {
      opened.close().catch(() => {});
      throw redisError(redis, error);
    }
    return opened;
  }

  async run(part: unknown, context: TaskContext): Promise<unknown> {
    context.signal.throwIfAborted();
    const index = this.count++;
    const jobId = `${this.call}-${index}`;
    try {
      await this.redis.hset(this.key, `part:${index}`, serialize(part));
      context.signal.throwIfAborted();
      this.pending.add(jobId);
      const keep = { removeOnComplete: true, removeOnFail: { age: EXPIRY_SECONDS } };
      await this.queue.add("task", { call: this.call, index }, { jobId, ...keep });
      const output = await this.wait(jobId, index, context);
      this.pending.delete(jobId);
      await this.redis.hdel(this.key, `part:${index}`, `progress:${index}`, `output:${index}`);
      return deserialize(output);
    } catch (error) {
      throw error instanceof ClusterError ? error : redisError(this.redis, error);
    }
  }

  /** Polls, because unlike an event a poll cannot be missed while the connection is down. */
  private async wait(jobId: string, index: number, { signal, onProgress }: TaskContext): Promise<Buffer> {
    const startedAt = performance.now();
    for (let checkedAt = startedAt; ;) {
      await sleep(Math.min(5 + (performance.now() - startedAt) / 20, 200));
      signal.throwIfAborted();
      const due = performance.now() - checkedAt > Math.min(CHECK_MS, this.settings.timeout);
      if (due) checkedAt = performance.now();
      // Asked first: a job that vanishes by finishing has written its output before.
      const trouble = due ? await this.trouble(jobId) : null;
      const [output, progress] = await this.redis.hmgetBuffer(this.key, `output:${index}`, `progress:${index}`);
      if (output) return output;
      if (trouble) throw new ClusterError("unavailable", trouble);
      if (progress) onProgress(deserialize(progress));
    }
  }

  private async trouble(jobId: string): Promise<string | null> {
    const { queue, timeout } = this.settings;
    const job = await this.queue.getJob(jobId);
    if (!job) return `A task vanished from the queue "${queue}". Redis may have restarted or evicted it; call again.`;
    if (job.finishedOn && job.failedReason) return `A task failed on the queue "${queue}": ${job.failedReason}`;
    if (performance.now() - this.workerSeenAt < timeout / 4) return null;
    if (await this.queue.getWorkersCount()) this.workerSeenAt = performance.now();
    if (performance.now() - this.workerSeenAt < timeout) return null;
    return `No worker has served the queue "${queue}" for ${timeout} ms. Start one: kcorral worker --redis URL --queue ${queue}`;
  }

  async close(): Promise<void> {
    clearInterval(this.heartbeat);
    try {
      if (this.redis.status !== "ready") return;
      await this.redis.del(this.key);
      await Promise.all([...this.pending].map((jobId) => this.queue.remove(jobId)));
    } finally {
      this.redis.disconnect();
      await this.queue.close();
    }
  }
}
