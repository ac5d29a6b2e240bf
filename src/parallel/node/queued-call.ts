import { setTimeout as sleep } from "node:timers/promises";
import { deserialize, serialize } from "node:v8";
import { Queue } from "bullmq";
import { ClusterError } from "../../common/errors";
import type { Task, TaskContext } from "../executor";
import { type JobData, Keys, MAX_INPUT_BYTES, PIECE_BYTES, pieceField, SET_IF_PRESENT } from "./keys";
import { Lease } from "./lease";
import { type Connection, Link } from "./redis";
import { NO_EVICTION } from "./redis-errors";

interface Settings {
  connection: Connection;
  queue: string;
  timeout: number;
  /** Milliseconds to keep trying an address that does not accept the connection. */
  patience: number;
  onConnected(): void;
}

const CHECK_MS = 1000;
const KEEP_FAILED_SECONDS = 300;
/** A restart of Redis can lose a task twice, as a part and as a job. Many more losses mean eviction. */
const MAX_LOSSES = 5;
/** How long an ended call may keep its process alive to clean up. What it cannot delete expires. */
const CLEANUP_MS = 2000;

/** The caller's side of one call on the queue. Every write may be repeated, so an outage only delays it. */
export class QueuedCall {
  private readonly call: string;
  private readonly input: unknown;
  private readonly link: Link;
  private readonly key: string;
  private readonly lease: Lease;
  private readonly opened: Promise<Queue<JobData>>;
  private queue: Queue<JobData> | null = null;
  private uploading: Promise<void> | null = null;
  /** The ids of the jobs that may be on the queue. */
  private readonly jobs = new Set<string>();
  /** Reject the running tasks, whose commands would wait for Redis forever. */
  private readonly rejecters = new Set<(error: unknown) => void>();
  private readonly ended = new AbortController();
  private count = 0;

  constructor(
    { call, input }: Task,
    private readonly settings: Settings,
  ) {
    const bytes = serialize(input);
    if (bytes.length > MAX_INPUT_BYTES) {
      throw new ClusterError(
        "too-large",
        `The input takes ${Math.ceil(bytes.length / 2 ** 20)} MB, and the queue takes 512 MB per call. ` +
          "Give it in blocks, or use workers in place of the executor.",
      );
    }
    this.call = call;
    this.input = input;
    this.link = new Link(settings.connection);
    const keys = new Keys(this.link.keyPrefix, settings.queue);
    this.key = keys.call(call);
    this.lease = new Lease(this.link, keys, {
      ...settings,
      call,
      waiting: () => this.jobs.size > 0,
      fail: this.end.bind(this),
    });
    this.opened = this.open(keys, bytes);
  }

  run(part: unknown, context: TaskContext): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.ended.signal.throwIfAborted();
      this.rejecters.add(reject);
      this.complete(this.count++, serialize(part), context)
        .then(resolve, reject)
        .finally(() => this.rejecters.delete(reject));
    });
  }

  /** Rejects the running tasks with `reason`, and takes the call out of Redis. */
  async close(reason: unknown): Promise<void> {
    this.end(reason);
    const { redis } = this.link;
    if (redis.status === "ready") {
      const removals = [redis.del(this.key), ...[...this.jobs].map((id) => this.queue?.remove(id))];
      await Promise.race([Promise.allSettled(removals), sleep(CLEANUP_MS, null, { ref: false })]);
    }
    redis.disconnect();
    await this.queue?.close();
  }

  private end(reason: unknown): void {
    this.lease.end();
    this.ended.abort(reason);
    for (const reject of this.rejecters) reject(reason);
  }

  private async open(keys: Keys, input: Buffer): Promise<Queue<JobData>> {
    await this.link.open(this.settings.patience);
    this.settings.onConnected();
    await this.upload(input);
    this.ended.signal.throwIfAborted();
    this.queue = new Queue<JobData>(this.settings.queue, { connection: this.link.redis, prefix: keys.bullmq });
    // Failures surface in the commands that they hit.
    return this.queue.on("error", () => {});
  }

  /** Gives up if the hash is lost meanwhile, which `submit` will notice. */
  private async upload(input: Buffer): Promise<void> {
    // A transaction, so that the hash is never there without an expiry.
    await this.send(async () => {
      const { key, link, lease } = this;
      const transaction = link.redis.multi().hset(key, "size", input.length).pexpire(key, lease.duration);
      const replies = await transaction.exec().catch((error) => Promise.reject(error.previousErrors?.[0] ?? error));
      for (const [error] of replies ?? []) if (error) throw error;
    });
    let previous = "size";
    for (let at = Math.floor((input.length - 1) / PIECE_BYTES) * PIECE_BYTES; at >= 0; at -= PIECE_BYTES) {
      if (!(await this.setIfPresent(previous, pieceField(at), input.subarray(at, at + PIECE_BYTES)))) return;
      previous = pieceField(at);
    }
  }

  private setIfPresent(required: string, field: string, value: Buffer): Promise<unknown> {
    return this.send(() => this.link.redis.eval(SET_IF_PRESENT, 1, this.key, required, field, value));
  }

  private async complete(index: number, part: Buffer, context: TaskContext): Promise<unknown> {
    const queue = await this.opened;
    const id = `${this.call}-${index}`;
    for (let losses = 0; losses < MAX_LOSSES;) {
      const { lapses } = this.lease;
      const output = (await this.submit(queue, id, index, part)) && (await this.wait(queue, id, index, context));
      if (output) {
        this.jobs.delete(id);
        await this.send(() => this.link.redis.hdel(this.key, `part:${index}`, `progress:${index}`, `output:${index}`));
        return deserialize(output);
      }
      if (this.lease.lapses === lapses) losses++;
    }
    throw new ClusterError(
      "unavailable",
      `A task vanished from the queue "${this.settings.queue}" ${MAX_LOSSES} times. Redis may be evicting keys: ` +
        `raise its maxmemory. ${NO_EVICTION}`,
    );
  }

  /** Writes whatever Redis lacks of a task. False if the input is gone again at once. */
  private async submit(queue: Queue<JobData>, id: string, index: number, part: Buffer): Promise<boolean> {
    const write = (): Promise<unknown> => this.setIfPresent("input", `part:${index}`, part);
    if (!(await write())) {
      await (this.uploading ??= this.upload(serialize(this.input)).finally(() => (this.uploading = null)));
      if (!(await write())) return false;
    }
    this.jobs.add(id);
    // BullMQ ignores a job whose id it has.
    const options = { jobId: id, removeOnComplete: true, removeOnFail: { age: KEEP_FAILED_SECONDS } };
    await this.send(() => queue.add("task", { call: this.call, index }, options));
    return true;
  }

  /** The output, or null if the task is lost. Polls, because unlike an event a poll cannot be missed in an outage. */
  private async wait(queue: Queue<JobData>, id: string, index: number, context: TaskContext): Promise<Buffer | null> {
    const { redis } = this.link;
    const startedAt = performance.now();
    let reported: Buffer | null = null;
    for (let checkedAt = startedAt; ;) {
      await sleep(Math.min(5 + (performance.now() - startedAt) / 20, 200));
      const due = performance.now() - checkedAt > CHECK_MS;
      if (due) checkedAt = performance.now();
      // Asked first: a job that vanishes by finishing has written its output before.
      const [job, hasPart] = due
        ? await this.send(() => Promise.all([queue.getJob(id), redis.hexists(this.key, `part:${index}`)]))
        : [];
      const [output, progress] = await this.send(() =>
        redis.hmgetBuffer(this.key, `output:${index}`, `progress:${index}`),
      );
      if (output) {
        this.lease.sawWorker();
        return output;
      }
      if (job?.finishedOn && job.failedReason) {
        const message = `A task failed on the queue "${this.settings.queue}": ${job.failedReason}`;
        throw new ClusterError("unavailable", message);
      }
      if (due && !(job && hasPart)) return null;
      if (progress && !reported?.equals(progress)) {
        this.lease.sawWorker();
        context.onProgress(deserialize((reported = progress)));
      }
    }
  }

  /** The lease ends the call if Redis stays busy. */
  private send<T>(command: () => Promise<T>): Promise<T> {
    return this.link.send(command, this.ended.signal);
  }
}
