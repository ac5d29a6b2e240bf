// What callers and workers of the queue share. A job holds only its call and number; the bytes are in one hash per call:
//
//   input        the data and options, written once
//   part:N       task N
//   progress:N   its latest report
//   output:N     its answer
//
// The caller keeps the hash from expiring and deletes it at the end. A worker that finds no input drops the task.
import { Redis, type RedisOptions } from "ioredis";
import { ClusterError } from "../../common/errors";

export const DEFAULT_QUEUE = "kcorral";

export interface JobData {
  call: string;
  index: number;
}

export const callKey = (queue: string, call: string): string => `kcorral:${queue}:${call}`;

/** A client that is ready, or a quick error. */
export async function connect(connection: string | RedisOptions, settings: RedisOptions): Promise<Redis> {
  const redis = create(connection, { ...settings, lazyConnect: true });
  // The rejection only says that the connection closed; the event says why.
  let reason: unknown;
  redis.on("error", (error) => (reason ??= error));
  try {
    await redis.connect();
  } catch (error) {
    redis.disconnect();
    throw redisError(redis, reason ?? error);
  }
  return redis;
}

function create(connection: string | RedisOptions, settings: RedisOptions): Redis {
  if (typeof connection === "object" && connection?.constructor === Object) {
    return new Redis({ ...connection, ...settings });
  }
  if (typeof connection === "string" && /^rediss?:\/\/./.test(connection) && URL.canParse(connection)) {
    return new Redis(connection, settings);
  }
  throw new ClusterError(
    "invalid",
    "The Redis connection must be a URL such as redis://host:6379, or ioredis options.",
  );
}

/** Names the server by its address alone, because a URL may hold a password. */
export function redisError({ options }: Redis, cause: unknown): ClusterError {
  const { message, code } = cause as NodeJS.ErrnoException;
  return new ClusterError(
    "unavailable",
    `Cannot use Redis at ${options.path ?? `${options.host}:${options.port}`} (${message || code}). ` +
      "Check that it is running there, and the address and password.",
  );
}
