// Opens the connections of callers and workers.
import { setTimeout as sleep } from "node:timers/promises";
// Early releases of ioredis 5 have only the default export.
import Redis, { type RedisOptions } from "ioredis";
import { ClusterError } from "../../common/errors";
import { RENEW_MS } from "./keys";
import { isBusy, isReply, NO_CLUSTER, redisError } from "./redis-errors";

export type Connection = string | RedisOptions | Redis;

/** Commands wait through an outage and are then sent again. Whoever sends them decides when to give up. */
const SETTINGS = {
  lazyConnect: true,
  maxRetriesPerRequest: null,
  enableOfflineQueue: true,
  autoResendUnfulfilledCommands: true,
  commandTimeout: undefined,
  maxLoadingRetryTime: RENEW_MS,
  stringNumbers: false,
  replyMapping: "legacy",
} satisfies RedisOptions;

const retryStrategy = (attempt: number): number => Math.min(50 * attempt, RENEW_MS);

/** Always a new client, so that a user's own keeps its settings and stays open. */
export class Link {
  readonly redis: Redis;
  /** Taken off the client, because BullMQ refuses it there: its scripts build names that ioredis never sees. */
  readonly keyPrefix: string;
  /** Why the connection is down, if it is. A command that waits for it does not say. */
  failure: unknown;

  constructor(connection: Connection) {
    this.redis = create(connection);
    this.keyPrefix = this.redis.options.keyPrefix ?? "";
    // Assigned, because the query of a URL outranks the constructor's options.
    Object.assign(this.redis.options, SETTINGS, { keyPrefix: "" });
    this.redis.on("error", (error) => (this.failure = error)).on("ready", () => (this.failure = undefined));
  }

  /** Resolves once the client is ready. Rejects if Redis refuses it, or is still unreachable after `patience` ms. */
  open(patience: number): Promise<void> {
    const { redis } = this;
    const startedAt = performance.now();
    return new Promise((resolve, reject) => {
      const settle = (error?: unknown): void => {
        redis.off("ready", onReady).off("error", onError).off("close", onClose).off("end", onEnd);
        if (!error) return resolve();
        redis.disconnect();
        reject(redisError(redis, error));
      };
      const onReady = (): void => settle();
      const onEnd = (): void => settle(this.failure ?? new Error("Connection is closed"));
      const onClose = (): unknown => performance.now() - startedAt >= patience && onEnd();
      // After a refused SELECT, ioredis would carry on in database 0.
      const onError = (error: unknown): unknown => isReply(error) && !isBusy(error) && settle(error);
      redis.on("ready", onReady).on("error", onError).on("close", onClose).on("end", onEnd);
      redis.connect().catch(() => {});
    });
  }

  /** Repeats a command while Redis is busy, until the signal aborts. */
  async send<T>(command: () => Promise<T>, signal: AbortSignal): Promise<T> {
    for (; ; await sleep(RENEW_MS)) {
      signal.throwIfAborted();
      try {
        return await command();
      } catch (error) {
        if (!isBusy(error)) throw redisError(this.redis, this.failure ?? error);
      }
    }
  }

  /** The end of a URL that leads to the same keys. */
  get urlSuffix(): string {
    const { db } = this.redis.options;
    return (db ? `/${db}` : "") + (this.keyPrefix && `?keyPrefix=${encodeURIComponent(this.keyPrefix)}`);
  }
}

function create(connection: Connection): Redis {
  if (typeof connection === "string") {
    if (/^rediss?:\/\/./.test(connection) && URL.canParse(connection)) {
      return new Redis(connection, { retryStrategy, ...SETTINGS });
    }
  } else if (isClient(connection)) {
    if (connection.isCluster) throw new ClusterError("unsupported", NO_CLUSTER);
    const db = connection.condition?.select ?? connection.options.db;
    return connection.duplicate({ db, retryStrategy, ...SETTINGS });
  } else if (typeof connection === "object" && (connection.constructor ?? Object).name === "Object") {
    return new Redis({ retryStrategy, ...connection, ...SETTINGS });
  }
  throw new ClusterError(
    "invalid",
    "The Redis connection must be a URL such as redis://host:6379, ioredis options or an ioredis client.",
  );
}

/** Not by `instanceof`: the user's client may come from another copy of ioredis. */
const isClient = (value: object): value is Redis =>
  typeof (value as Redis).duplicate === "function" && typeof (value as Redis).defineCommand === "function";
