import { existsSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { ClusterError } from "../common/errors";
import { withBullmq } from "./job/venue";

function count(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError("Expected a whole number from 1.");
  return Number(text);
}

function queueName(text: string): string {
  if (!/^[^:]+$/.test(text)) throw new InvalidArgumentError('Expected a name without ":".');
  return text;
}

function folder(path: string): string {
  if (!existsSync(path) || !statSync(path).isDirectory())
    throw new InvalidArgumentError("Expected a folder that exists.");
  return resolve(path);
}

const command = (): Command =>
  new Command("kcorral worker")
    .description("Runs the tasks that bullmqExecutor puts on a BullMQ queue, until it is stopped.")
    .addOption(new Option("--redis <url>", "such as redis://host:6379").env("REDIS_URL").makeOptionMandatory())
    .option("--queue <name>", "the queue to serve", queueName, "kcorral")
    .option("--workers <count>", "tasks to run at once, each on a thread", count, availableParallelism())
    .option("--data <folder>", "the only folder from which .npy blocks are read", folder)
    .option("--stall-after <ms>", "silence after which a worker's tasks go to another", count, 15_000)
    .exitOverride();

const EXIT_MS = 100;

const log = (line: string): void => console.error(line);

/** `kcorral worker`. The first SIGINT or SIGTERM lets running tasks finish; a second one ends the process at once. */
export async function runWorker(argv: string[]): Promise<void> {
  try {
    const { redis, ...settings } = command()
      .parse(argv, { from: "user" })
      .opts<{ redis: string; queue: string; workers: number; stallAfter: number; data?: string }>();
    const { serveQueue } = await withBullmq(import("../parallel/node/queue-worker"));
    const stop = await serveQueue({ url: redis, ...settings, log });
    const stopped = new Promise<void>((resolve) => {
      const onSignal = (): void => {
        process.off("SIGINT", onSignal).off("SIGTERM", onSignal);
        resolve();
      };
      process.on("SIGINT", onSignal).on("SIGTERM", onSignal);
    });
    log(`Serving the queue "${settings.queue}", ${settings.workers} at a time.`);
    await stopped;
    log("Finishing the running tasks.");
    await stop();
  } catch (error) {
    if (error instanceof ClusterError) log(`kcorral worker: ${error.message}`);
    else if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : 2;
  }
  // BullMQ waits forever for a Redis that is away, and its connections would hold the process open.
  setTimeout(() => process.exit(), EXIT_MS).unref();
}
