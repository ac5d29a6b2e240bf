// Threads load the built thread.js, so these tests run on dist/.
import { execFile } from "node:child_process";
import { createRequire } from "node:module";
import { promisify } from "node:util";
import { deserialize, serialize } from "node:v8";
import type { Worker } from "node:worker_threads";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import type { Executor, Progress, Task } from "../src";
import { Random } from "../src/common/random";
import { instances } from "./support/arbitraries";

const require = createRequire(import.meta.url);
const { cluster, clusterAsync, reduce, reduceAsync, runTask, verify }: typeof import("../src") = require("kcorral");
const solvers: typeof import("../src/solvers") = require("kcorral/solvers");

function pointsOf(count: number, dimensions = 2): number[][] {
  const random = new Random(count);
  return Array.from({ length: count }, () => Array.from({ length: dimensions }, () => random.fraction() ** 2));
}

const points = pointsOf(36);
const options = { k: 3, size: "equal", outliers: 6, effort: "thorough" } as const;
const long = [pointsOf(2000, 8), { k: 25, size: "equal", effort: "thorough" }] as const;
const wire = <T>(value: T): T => deserialize(serialize(value));

/** The result, or the refusal. */
const outcome = (call: () => unknown) =>
  (async () => call())().catch(({ name, code, message }) => ({ name, code, message }));

/** Runs each task twice from a copy, and holds back every other answer. */
function unruly(tasks: Task[] = []): Executor {
  return {
    concurrency: 3,
    async run(task) {
      const delay = tasks.push(task) % 2 ? 20 : 0;
      const [output, again] = [await runTask(wire(task)), await runTask(wire(task))];
      expect(again).toEqual(output);
      await new Promise((resolve) => setTimeout(resolve, delay));
      return wire(output);
    },
  };
}

function onThread(listener: (thread: Worker) => void): void {
  process.on("worker", listener);
  onTestFinished(() => void process.off("worker", listener));
}

/** An abort ends the pool, so the next call starts new threads. */
async function dropThreads(): Promise<void> {
  const controller = new AbortController();
  const onProgress = () => controller.abort();
  await clusterAsync(long[0], { ...long[1], workers: 1, onProgress, signal: controller.signal }).catch(() => {});
}

describe("the result is the blocking one", () => {
  test.each([0, 1, 2, 3])("with %i workers", async (workers) => {
    expect(await clusterAsync(points, { ...options, workers })).toEqual(cluster(points, options));
    const settings = { k: 3, outliers: 3, size: { max: 15 }, maxInstances: 100 };
    expect(await reduceAsync(pointsOf(40), { ...settings, workers })).toEqual(reduce(pointsOf(40), settings));
  });

  test.each(["candidates", "free"] as const)("for random metrics and rules, with centers: %s", async (centers) => {
    const property = fc.asyncProperty(instances({ centers }), async ({ data, options }) => {
      expect(await outcome(() => clusterAsync(data, options))).toEqual(await outcome(() => cluster(data, options)));
      const few = { ...options, maxInstances: 8 };
      expect(await outcome(() => reduceAsync(data, few))).toEqual(await outcome(() => reduce(data, few)));
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test("for every form of data, reactive proxies included", async () => {
    const flat = { values: Float32Array.from([0, 0, ...points.flat()]).subarray(2), dimensions: 2 };
    const weights = new Proxy(
      points.map(([x]) => 1 + x),
      {},
    );
    for (const data of [
      flat,
      points.map(([x]) => x),
      points.map((row) => Float32Array.from(row)),
      new Proxy(points, {}),
    ]) {
      const settings = { k: 3, weights, size: new Proxy({ max: 15 }, {}), effort: "fast" } as const;
      expect(await clusterAsync(data, settings)).toEqual(cluster(data, settings));
      expect(await clusterAsync(data, { ...settings, executor: unruly() })).toEqual(cluster(data, settings));
    }
  });

  test.each([60_000, 1e12])("with a bound, and a time limit of %i ms that is not reached", async (timeLimit) => {
    const settings = { ...options, bound: true, timeLimit };
    expect(await clusterAsync(points, { ...settings, workers: 1 })).toEqual(cluster(points, settings));
  });

  test("where k is left out", async () => {
    const settings = { maxRadius: 0.3, size: { max: 20 }, outliers: 1 };
    expect(await clusterAsync(pointsOf(30), settings)).toEqual(cluster(pointsOf(30), settings));
    expect(await reduceAsync(pointsOf(30), settings)).toEqual(reduce(pointsOf(30), settings));
  });

  test("on an executor that repeats tasks and answers out of order", async () => {
    const tasks: Task[] = [];
    expect(await clusterAsync(points, { ...options, executor: unruly(tasks) })).toEqual(cluster(points, options));
    expect(tasks.length).toBeGreaterThan(1);
    expect(new Set(tasks.map(({ input }) => input)).size).toBe(1);

    const batches: Task[] = [];
    // In so many dimensions, the bound rules out few guesses.
    const wide = pointsOf(25, 8);
    const settings = {
      k: 2,
      outliers: 3,
      objective: "median",
      solver: solvers.localSearch,
      maxInstances: 100,
    } as const;
    expect(await reduceAsync(wide, { ...settings, executor: unruly(batches) })).toEqual(reduce(wide, settings));
    expect(batches.length).toBeGreaterThan(1);
  });

  test.each([
    { size: { max: 6 }, outliers: 4 },
    { candidates: "points", matroid: { categories: Array.from({ length: 300 }, (_, i) => i % 2), limits: { 0: 25 } } },
  ] as const)("for regions, which are spread over tasks (%#)", async (rules) => {
    const [many, tasks] = [pointsOf(300), [] as Task[]];
    const settings = { k: 60, effort: "fast", ...rules } as const;
    const expected = cluster(many, settings);
    expect(await clusterAsync(many, { ...settings, workers: 2 })).toEqual(expected);
    expect(await clusterAsync(many, { ...settings, executor: unruly(tasks) })).toEqual(expected);
    expect(tasks.length).toBeGreaterThan(2);
  });

  test("with a solver's list, which travels with the call", async () => {
    const settings = { k: 2, outliers: 1, fixed: [[0, 0]], solver: solvers.centroids };
    expect(await reduceAsync(pointsOf(12), { ...settings, workers: 1 })).toEqual(reduce(pointsOf(12), settings));
  });

  test("for many calls at once, one of which is aborted", async () => {
    const controller = new AbortController();
    const aborted = clusterAsync(long[0], {
      ...long[1],
      signal: controller.signal,
      onProgress: () => controller.abort(),
    });
    const seeds = [1, 2, 3, 4, 5, 6];
    const results = Promise.all(seeds.map((seed) => clusterAsync(points, { ...options, seed })));
    await expect(aborted).rejects.toMatchObject({ name: "AbortError" });
    expect(await results).toEqual(seeds.map((seed) => cluster(points, { ...options, seed })));
  });

  test("for options that hold functions, which stay on the calling thread", async () => {
    const executor = { run: () => Promise.reject(new Error("A function cannot travel.")) };
    const data = pointsOf(20);
    for (const rule of [
      { metric: (a: number[], b: number[]) => Math.abs(a[0] - b[0]) },
      { check: ({ sizes }: { sizes: number[] }) => sizes[0] >= 8 },
      { candidates: "points", matroid: { independent: (indices: number[]) => !indices.includes(3) } } as const,
    ]) {
      expect(await clusterAsync(data, { k: 2, ...rule, executor })).toEqual(cluster(data, { k: 2, ...rule }));
    }
    const solver = {
      name: "mine",
      solve: ({ data, options }: import("../src/solvers").Instance) => cluster(data, options),
    };
    const settings = { k: 2, outliers: 1, solver, maxInstances: 4 };
    expect(await reduceAsync(data, { ...settings, executor })).toEqual(reduce(data, settings));
  });
});

describe.each([0, 2])("with %i workers", (workers) => {
  test("progress rises to 1 and ends at the result's cost", async () => {
    const reports: Progress[] = [];
    const { cost } = await clusterAsync(points, { ...options, workers, onProgress: (report) => reports.push(report) });
    const fractions = reports.map(({ fraction }) => fraction);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.some((fraction) => fraction > 0 && fraction < 1)).toBe(true);
    expect(reports.at(-1)).toEqual({ fraction: 1, cost });
  });

  test("a timer can abort the call, which rejects with the reason and reports no more", async () => {
    const controller = new AbortController();
    const reason = new Error("enough");
    let late = 0;
    const onProgress = () => (controller.signal.aborted ? late++ : setTimeout(() => controller.abort(reason)));
    await expect(clusterAsync(long[0], { ...long[1], workers, onProgress, signal: controller.signal })).rejects.toBe(
      reason,
    );
    await expect(reduceAsync(points, { ...options, workers, signal: controller.signal })).rejects.toBe(reason);
    expect((await clusterAsync([1, 2, 8, 9], { k: 2, workers })).cost).toBe(1);
    expect(late).toBe(0);
  });

  test("a throwing onProgress rejects the call", async () => {
    const onProgress = () => {
      throw new RangeError("mine");
    };
    await expect(clusterAsync(points, { ...options, workers, onProgress })).rejects.toThrow(RangeError);
  });

  test("a time limit gives a feasible result that says so", async () => {
    const result = await clusterAsync(long[0], { ...long[1], workers, timeLimit: 30 });
    expect([result.stopped, verify(...long, result).feasible]).toEqual(["timeLimit", true]);
  });
});

describe("threads", () => {
  test("one that dies is replaced, and the result is the same", async () => {
    await dropThreads();
    const threads: Worker[] = [];
    // The first message says that it is ready, the second asks for the input, and the third comes from the task.
    let messages = 0;
    onThread(
      (thread) => threads.push(thread) === 1 && thread.on("message", () => ++messages === 3 && thread.terminate()),
    );
    const data = pointsOf(150);
    expect(await clusterAsync(data, { ...options, workers: 1 })).toEqual(cluster(data, options));
    expect([threads.length, threads[0].threadId]).toEqual([2, -1]);
  });

  test("if all die, every waiting call is an error", async () => {
    await dropThreads();
    onThread((thread) => void thread.terminate());
    const calls = [1, 2, 3].map(() => outcome(() => clusterAsync(points, options)));
    for (const call of calls)
      expect(await call).toMatchObject({ code: "unavailable", message: expect.stringMatching(/failed 3 times/) });
  });

  test("an abort ends those that were working", async () => {
    await dropThreads();
    const threads: Worker[] = [];
    onThread((thread) => threads.push(thread));
    await dropThreads();
    await expect.poll(() => threads.map(({ threadId }) => threadId), { timeout: 30_000 }).toEqual([-1]);
  });

  test("give the inputs of past calls back", async () => {
    const script = `
      import { clusterAsync } from "kcorral";
      const values = new Float64Array(4e6).fill(1);
      const peaks = [];
      for (let call = 0; call < 24; call++) {
        await clusterAsync({ values, dimensions: 40 }, { k: 1, effort: "fast", workers: 1 });
        peaks.push(process.resourceUsage().maxRSS * 1024);
      }
      console.log((peaks[23] - peaks[3]) / values.byteLength);`;
    const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script]);
    expect(Number(stdout)).toBeLessThan(10);
  });

  test("none keeps the process alive", async () => {
    // Threads that held the process would have ended by their idle timer before it could exit.
    const script = `
      import { clusterAsync } from "kcorral";
      const threads = [];
      process.on("worker", (thread) => threads.push(thread));
      for (const seed of [1, 2]) await clusterAsync([1, 2, 8, 9], { k: 2, workers: 2, seed, timeLimit: 1e6 });
      process.once("beforeExit", () => console.log(threads.length > 0 && threads.every(({ threadId }) => threadId > 0)));`;
    const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script]);
    expect(stdout).toBe("true\n");
  });
});

describe("an executor", () => {
  test("that never answers cannot hold up an abort", async () => {
    const controller = new AbortController();
    const executor = { run: () => new Promise(() => controller.abort()) };
    await expect(clusterAsync(points, { ...options, executor, signal: controller.signal })).rejects.toThrow(/abort/);
  });

  test("that is still busy with other starts cannot hold a solution back past the time limit", async () => {
    let count = 0;
    const executor = { run: (task: Task) => (++count === 2 ? runTask(task) : new Promise(() => {})) };
    const result = await clusterAsync(points, { ...options, executor, timeLimit: 100 });
    expect([result.stopped, verify(points, options, result).feasible]).toEqual(["timeLimit", true]);
  });

  test("that takes up a start too late drops it, if there is a solution already", async () => {
    const now = vi.spyOn(Date, "now");
    onTestFinished(() => now.mockRestore());
    const solved: boolean[] = [];
    const run: Executor["run"] = async (task) => {
      now.mockReturnValueOnce(Number.MAX_SAFE_INTEGER);
      const output = (await runTask(task)) as { value: { solution: unknown } };
      solved.push(output.value.solution !== null);
      return output;
    };
    const result = await clusterAsync(long[0], { ...long[1], timeLimit: 1e6, executor: { concurrency: 1, run } });
    expect([result.stopped, solved[0], new Set(solved.slice(1))]).toEqual(["timeLimit", true, new Set([false])]);
  });

  test("gets no more tasks at once than it asks for, and hears when the call ends", async () => {
    let [active, most] = [0, 0];
    const signals = new Set<AbortSignal>();
    const run: Executor["run"] = (task, context) => {
      signals.add(context.signal);
      most = Math.max(most, ++active);
      return runTask(task, context).finally(() => active--);
    };
    await clusterAsync(pointsOf(50), { k: 3, effort: "thorough", executor: { concurrency: 2, run } });
    expect([most, [...signals].map(({ aborted }) => aborted)]).toEqual([2, [true]]);
  });

  test.each([
    [{ run: () => Promise.reject(new Error("its own error")) }, /its own error/],
    [{ run: async () => undefined }, /must resolve to what runTask gave/],
    [{ run: (task: Task) => runTask(JSON.parse(JSON.stringify(task))) }, /JSON/],
    [{ run: async (task: Task) => JSON.parse(JSON.stringify(await runTask(task))) }, /JSON/],
    [{ run: (task: Task) => runTask({ ...task, input: { ...(task.input as object), version: "0.0.0" } }) }, /0\.0\.0/],
  ])("that misbehaves is an error (%#)", async (executor, message) => {
    await expect(clusterAsync(points, { ...options, executor })).rejects.toThrow(message);
  });
});

test.each([
  [{ workers: 1.5 }, /workers must be a whole number from 0 to 256/],
  [{ worker: 2 }, /Did you mean "workers"/],
  [{ signal: new AbortController() }, /signal must be an AbortSignal/],
  [{ executor: {} }, /executor.run must be a function/],
  [{ executor: unruly(), workers: 2 }, /workers does not combine with executor/],
  [{ size: { max: 1 } }, /do not fit/],
])("bad options reject the promise (%#)", async (bad, message) => {
  await expect(clusterAsync(points, { k: 2, ...(bad as object) })).rejects.toThrow(message);
});
