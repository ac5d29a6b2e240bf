// Threads that share the passes of one search. The first tests play the team on one thread; real threads load dist/.
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Worker } from "node:worker_threads";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { cluster, type Options } from "../src";
import { runSteps } from "../src/common/steps";
import { TEAMS } from "../src/common/tuning";
import { parseProblem } from "../src/input";
import { Core, type Job } from "../src/wasm/core";
import { lender, useSpare } from "../src/wasm/spare";
import { blobs } from "./support/data";
import { upTo } from "./support/definitions";

const flat = (n: number, dimensions: number, Type: typeof Float32Array | typeof Float64Array = Float64Array) => ({
  values: Type.from(blobs(n, dimensions, 40, 20 / dimensions).points.flat()),
  dimensions,
});

/** The words of memory that a job changes. It leaves no trace. */
function changedBy(core: Core, { kernel, values }: Job): number[] {
  const words = new Int32Array(core.buffer);
  const before = words.slice();
  core.kernels[kernel](...values);
  expect(words.length, `${kernel} must not allocate`).toBe(before.length);
  const changed: number[] = [];
  for (let at = 0; at < words.length; at++) if (words[at] !== before[at]) changed.push(at);
  words.set(before);
  return changed;
}

/** Runs jobs from the last to the first. Of each kernel's first rounds, it notes whether two jobs write to one place. */
function withBackwardTeam<T>(work: () => T) {
  const core = new Core();
  const [rounds, clashing] = [new Map<string, number>(), new Set<string>()];
  core.team = {
    size: 3,
    run(jobs) {
      const { kernel } = jobs[0];
      rounds.set(kernel, (rounds.get(kernel) ?? 0) + 1);
      if (rounds.get(kernel) <= 3) {
        const first = new Set(changedBy(core, jobs[0]));
        if (changedBy(core, jobs[1]).some((at) => first.has(at))) clashing.add(kernel);
      }
      return jobs
        .toReversed()
        .map(({ values }) => core.kernels[kernel](...values))
        .reverse();
    },
  };
  return { result: lending(core, work), kernels: [...rounds.keys()], clashing: [...clashing] };
}

/** As a worker does for one task, but for a problem of any size. */
function lending<T>(core: Core, work: () => T): T {
  const { products } = TEAMS;
  Object.assign(TEAMS, { products: 0 });
  lender.lend = () => core;
  try {
    return work();
  } finally {
    Object.assign(TEAMS, { products });
    lender.lend = null;
  }
}

const n = 8000;
const thirds = upTo(n).map((i) => i % 3);
const grid = upTo(256).map((f) => [3 * (f % 16) - 24, 3 * (f >> 4) - 24]);
const ROUGH = ["scanPoints", "repriceItems", "reflect", "cutBox", "boxCost"];

test.each<[string, number, Options, string[], typeof Float32Array?]>([
  ["many dimensions", 128, { k: 100, metric: "cosine" }, [...ROUGH, "pointCosts"], Float32Array],
  ["many dimensions and sizes", 128, { k: 100, size: "equal", outliers: 9 }, [...ROUGH, "relabelItems"]],
  ["near centers and bridges", 2, { k: 260, size: "equal" }, ["scanPoints", "rankPoints"]],
  ["classes and weights", 3, { k: 6, groups: thirds, fairness: { tolerance: 0.01 }, weights: thirds }, ["scanPoints"]],
  ["loads", 2, { k: 250, demands: thirds, load: { tolerance: 0.3 } }, ["scanPoints", "rankPoints"]],
  ["a table of costs", 2, { k: 5, candidates: upTo(30).map((f) => [f - 15, f % 7]), size: "equal" }, ["scanPoints"]],
  ["a table of costs at many centers", 2, { k: 250, candidates: grid, size: { max: 60 } }, ["scanPoints"]],
])("pieces in any order give the same result, and write to no common place: %s", (_, d, rules, shared, Type) => {
  const [data, options] = [flat(n, d, Type), { ...rules, effort: "fast" } as const];
  const { result, kernels, clashing } = withBackwardTeam(() => cluster(data, options));
  expect(kernels).toEqual(expect.arrayContaining(shared));
  expect(clashing).toEqual([]);
  expect(result).toEqual(cluster(data, options));
});

describe("a thread's instance serves the next task", () => {
  const [data, options] = [flat(n, 8), { k: 9, size: "equal", effort: "fast" } as const];

  test("after a round has failed, and frees nothing of that round again", () => {
    const core = new Core();
    const run = vi.fn((): number[] => {
      throw new RangeError("No room");
    });
    core.team = { size: 2, run };
    expect(() => lending(core, () => cluster(data, options))).toThrow();
    expect(run).toHaveBeenCalledOnce();
    const problem = parseProblem(data, options);
    const changed = lending(core, () =>
      runSteps(
        useSpare(problem, function* ({ kernels }) {
          yield;
          const before = new Uint8Array(core.buffer).slice();
          kernels.releaseScratch();
          return Buffer.compare(before, new Uint8Array(core.buffer));
        }),
      ),
    );
    expect(changed).toBe(0);
  });

  test("after a search was dropped without its finally blocks", () => {
    const core = new Core();
    const problem = parseProblem(data, options);
    const seen: Core[] = [];
    const begin = () =>
      useSpare(problem, function* (own) {
        seen.push(own);
        yield;
      }).next();
    lending(core, () => [begin(), begin()]);
    lending(core, begin);
    expect(seen.map((own) => own === core)).toEqual([true, false, true]);
  });
});

describe.skipIf(availableParallelism() < 2)("on threads", () => {
  const built: typeof import("../src") = createRequire(import.meta.url)("kcorral");
  const data = flat(12_000, 128, Float32Array);
  const options = { k: 100, size: "equal", effort: "fast" } as const;

  /** Ends the pool by an abort, and lists the threads that start from then on. */
  async function freshThreads(onThread?: (thread: Worker, count: number) => void): Promise<Worker[]> {
    const controller = new AbortController();
    const aborting = { ...options, workers: 1, signal: controller.signal, onProgress: () => controller.abort() };
    await built.clusterAsync(flat(2000, 8), { ...aborting, k: 9, effort: "thorough" }).catch(() => {});
    const threads: Worker[] = [];
    const listener = (thread: Worker) => {
      threads.push(thread);
      onThread?.(thread, threads.length);
    };
    process.on("worker", listener);
    onTestFinished(() => void process.off("worker", listener));
    return threads;
  }

  test("one start takes a second worker, also in the next call, and the result is the blocking one", async () => {
    const threads = await freshThreads();
    for (const seed of [1, 2]) {
      const result = await built.clusterAsync(data, { ...options, seed, workers: 2 });
      expect(result).toEqual(built.cluster(data, { ...options, seed }));
    }
    expect(threads.length).toBe(2);
  });

  test.each([
    ["the lead", 0],
    ["a helper", 1],
  ])("a team that loses %s gives the same result", async (_, lost) => {
    // A thread's first message says that it is ready.
    const threads = await freshThreads((thread, count) => {
      if (count === 2) thread.once("message", () => setTimeout(() => threads[lost].terminate(), 20));
    });
    expect(await built.clusterAsync(data, { ...options, workers: 2 })).toEqual(built.cluster(data, options));
    await expect.poll(() => threads[lost].threadId).toBe(-1);
  });

  test("a helper makes way for a task that would wait for its thread", async () => {
    const threads = await freshThreads();
    const workers = availableParallelism();
    const controller = new AbortController();
    onTestFinished(() => controller.abort());
    let [ended, helped] = [false, false];
    const onProgress = () => void (helped = threads.length > 1);
    const long = { k: 25, size: "equal", workers, signal: controller.signal, onProgress } as const;
    built.clusterAsync(flat(60_000, 64), long).then(
      () => (ended = true),
      () => {},
    );
    await expect.poll(() => helped, { timeout: 60_000, interval: 5 }).toBe(true);
    await built.clusterAsync(flat(2000, 8), { k: 3, workers, effort: "fast" });
    await sleep(100);
    expect(ended).toBe(false);
  });

  test("a pool that is closing starts no helper, which nothing would end", async () => {
    const controller = new AbortController();
    // A thread answers null to ask for the input, and then invites helpers once it has read it.
    const threads = await freshThreads((thread, count) => {
      if (count === 2) thread.on("message", ({ result }) => result === null && setImmediate(() => controller.abort()));
    });
    const other = { k: 9, effort: "standard", workers: 2, signal: controller.signal } as const;
    const aborted = built.clusterAsync(flat(50_000, 8), { ...other, size: "equal" }).catch(() => {});
    await expect.poll(() => threads.length, { interval: 1 }).toBe(1);
    await Promise.all([aborted, built.clusterAsync(data, { ...options, workers: 2 })]);
    await expect.poll(() => threads.map(({ threadId }) => threadId), { timeout: 5000 }).toEqual([-1, -1]);
  });

  test("calls at once do not wait for each other's helpers", async () => {
    const seeds = [1, 2, 3];
    const results = await Promise.all(seeds.map((seed) => built.clusterAsync(data, { ...options, seed, workers: 2 })));
    expect(results).toEqual(seeds.map((seed) => built.cluster(data, { ...options, seed })));
  });
});
