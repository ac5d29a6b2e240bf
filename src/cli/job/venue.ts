import { ClusterError } from "../../common/errors";
import type { AsyncOptions } from "../../parallel/executor";
import type { Flags } from "../flags";

/** Loads a module that imports BullMQ, which is an optional peer. */
export const withBullmq = <T>(loading: Promise<T>): Promise<T> =>
  loading.catch((error) => {
    if (error.code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new ClusterError("unavailable", "The queue needs BullMQ. Run: npm install bullmq ioredis");
  });

/** What `--workers` and `--redis` ask for. */
export async function venueOf({ workers, redis, queue }: Flags): Promise<AsyncOptions> {
  if (redis === undefined) return { workers };
  const { bullmqExecutor } = await withBullmq(import("../../parallel/node/bullmq"));
  return { executor: bullmqExecutor({ connection: redis, queue }) };
}
