// Blocks on the queue, with each major version of BullMQ and of ioredis.
import { once } from "node:events";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Redis } from "ioredis";
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from "vitest";
import { npy, npyOfRows } from "../support/npy";
import { freePort, install, run, type Service, start } from "./harness";

const cli = "node_modules/.bin/kcorral";
const options = { k: 5, size: "equal", outliers: 50, effort: "fast" } as const;
const [BLOCKS, ROWS, DIMENSIONS] = [8, 100_000, 8];

describe.each([
  ["5", "5"],
  ["6", "5"],
  ["6", "6"],
])("with BullMQ %s and ioredis %s", (bullmq, ioredis) => {
  const app = join(inject("app"), `../blocks-${bullmq}-${ioredis}`);
  const data = join(app, "data");
  const names = Array.from({ length: BLOCKS }, (_, at) => `${at}.npy`);
  let kcorral: typeof import("../../src");
  let bullmqExecutor: typeof import("../../src/parallel/node/bullmq").bullmqExecutor;
  let server: Service;
  let connection: string;

  beforeAll(async () => {
    mkdirSync(data, { recursive: true });
    writeFileSync(join(app, "package.json"), "{}");
    await install(app, "--ignore-scripts", inject("tarball"), `bullmq@${bullmq}`, `ioredis@${ioredis}`);
    const require = createRequire(join(app, "package.json"));
    kcorral = require("kcorral");
    ({ bullmqExecutor } = require("kcorral/bullmq"));
    for (const [at, name] of names.entries()) {
      const values = Float32Array.from({ length: ROWS * DIMENSIONS }, (_, i) => at + Math.sin(i * i + at));
      writeFileSync(join(data, name), npy(values, [ROWS, DIMENSIONS]));
    }
    const port = String(await freePort());
    server = await start("redis-server", ["--bind", "127.0.0.1", "--port", port, "--save", ""], app, /Ready to accept/);
    connection = `redis://127.0.0.1:${port}`;
  }, 300_000);
  afterAll(() => server?.stop());

  async function startWorker(queue: string, ...flags: string[]): Promise<Service> {
    const args = [cli, "worker", "--redis", connection, "--queue", queue, "--workers", "1", "--stall-after", "2000"];
    const worker = await start("node", [...args, ...flags], app, /Serving/);
    onTestFinished(worker.stop);
    return worker;
  }

  test("a worker that is killed during a pass changes no label, and the rows stay out of Redis", async () => {
    const local = await kcorral.clusterAsync(
      { blocks: names.map((name) => join(data, name)) },
      { ...options, workers: 0 },
    );
    const victim = await startWorker("kill", "--data", data);
    // The first tasks count rows, and two more for each block draw the sample.
    const task = `Task ${3 * BLOCKS + 2} of`;
    victim.child.stderr!.on("data", () => victim.output.includes(task) && victim.child.kill("SIGKILL"));
    const killed = once(victim.child, "exit");
    const executor = bullmqExecutor({ connection, queue: "kill" });
    const call = kcorral.clusterAsync({ blocks: names }, { ...options, executor });
    await Promise.race([killed, call]);
    const survivor = await startWorker("kill", "--data", data);
    const result = await call;
    expect(Buffer.from(result.labels.buffer).equals(Buffer.from(local.labels.buffer))).toBe(true);
    expect([result.cost, result.centers]).toEqual([local.cost, local.centers]);
    expect(survivor.output).toContain(victim.output.trim().split("\n").at(-1));

    const redis = new Redis(connection);
    onTestFinished(() => redis.disconnect());
    const received = Number(/total_net_input_bytes:(\d+)/.exec(await redis.info("stats"))![1]);
    expect(received).toBeLessThan((4 * BLOCKS * ROWS * DIMENSIONS) / 3);
    await expect.poll(() => redis.keys("kcorral:*")).toEqual([]);
    survivor.child.kill("SIGTERM");
    expect(await once(survivor.child, "exit")).toEqual([0, null]);
  });

  test("a worker reads only inside --data", async () => {
    const rows = npyOfRows([[1], [2]]);
    mkdirSync(join(app, "data-next"));
    for (const name of ["outside.npy", "data-next/a.npy", "data/..a.npy"]) writeFileSync(join(app, name), rows);
    symlinkSync(join(app, "outside.npy"), join(data, "out.npy"));
    symlinkSync(app, join(data, "up"));
    symlinkSync(join(data, "..a.npy"), join(data, "in.npy"));
    symlinkSync(data, join(app, "linked"));
    await Promise.all([startWorker("confined", "--data", "linked"), startWorker("bare")]);
    const outcome = (block: string, queue = "confined") =>
      kcorral.clusterAsync({ blocks: [block] }, { k: 1, executor: bullmqExecutor({ connection, queue }) }).then(
        ({ cost }) => cost,
        ({ message }) => message,
      );
    for (const block of ["..a.npy", "in.npy", join(data, "in.npy")]) expect(await outcome(block)).toBe(0.5);
    const outside = ["../outside.npy", join(app, "outside.npy"), "out.npy", "up/outside.npy", "../data-next/a.npy"];
    for (const block of [...outside, "gone.npy"])
      expect(await outcome(block)).toBe(
        `Block 0 ("${block}") is missing, or is outside the --data folder of a worker.`,
      );
    expect(await outcome(join(data, "in.npy"), "bare")).toContain("reads none unless it has --data");
  });

  test("the command runs a table and blocks with --redis", async () => {
    const worker = await startWorker("kcorral", "--data", data);
    writeFileSync(join(app, "table.csv"), "x\n1\n2\n8\n9\n");
    for (const name of ["a", "b"]) writeFileSync(join(data, `${name}.npy`), npyOfRows([[1], [9]]));
    const labels = async (...files: string[]) =>
      JSON.parse(await run("node", [cli, ...files, "-k", "2", "--redis", connection, "--json"], app)).labels;
    expect(await labels("table.csv")).toEqual([0, 0, 1, 1]);
    await expect.poll(() => worker.output).toContain("started");
    expect(await labels("data/a.npy", "data/b.npy")).toEqual([0, 1, 0, 1]);
  });
});
