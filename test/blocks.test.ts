// Threads and files need the build for Node, so these tests run on dist/.
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { describe, expect, test } from "vitest";
import type { Executor, Options, Result } from "../src";
import { useFile } from "../src/blocks/node/files";
import { Random } from "../src/common/random";
import { file } from "./cli/support";
import { blobs, normal, squared } from "./support/data";
import { npy, npyOfRows } from "./support/npy";

const { assign, cluster, clusterAsync, runTask, verify }: typeof import("../src") = createRequire(import.meta.url)(
  "kcorral",
);

type Taken = Options & { metric?: "cosine" | "euclidean"; workers?: number; executor?: Executor; signal?: AbortSignal };

/** More than the sample holds, in single precision, and sorted so that no block stands for the whole. */
const N = 48_000;
const points = blobs(N, 3, 6, 6)
  .points.map((row) => row.map(Math.fround))
  .sort((a, b) => a[0] - b[0]);

/** Uneven parts, of which one is empty and one has a single row. */
function split(rows: number[][]): number[][][] {
  const cuts = [0, 0.3 * rows.length, 0.3 * rows.length, 0.3 * rows.length + 1, 0.9 * rows.length, rows.length];
  return cuts.slice(1).map((end, at) => rows.slice(cuts[at], end));
}

const inBlocks = (rows: number[][], options: Taken) =>
  clusterAsync({ blocks: split(rows).map((part) => async () => part) }, { effort: "fast", workers: 0, ...options });

/** A block that can be counted, sampled, and read in at most so many passes. */
function forPasses<T>(passes: number, rows: T): () => T {
  let calls = 0;
  return () => (++calls > 2 + passes ? expect.unreachable(`after ${passes} passes`) : rows);
}

/** By the definitions, and not by the library's sums. */
function expectSound(rows: number[][], result: Result, options: Options): void {
  const { labels, centers, sizes, outliers, cost } = result;
  const counts = sizes.map(() => 0);
  for (const label of labels) if (label >= 0) counts[label]++;
  expect(sizes).toEqual(counts);
  expect(outliers).toEqual([...labels.keys()].filter((i) => labels[i] < 0));
  const unit = (row: number[]) => (options.metric === "cosine" ? row.map((value) => value / Math.hypot(...row)) : row);
  const total = rows.reduce(
    (sum, row, i) => (labels[i] < 0 ? sum : sum + squared(unit(row), unit(centers![labels[i]]))),
    0,
  );
  expect(Math.abs(cost - total)).toBeLessThanOrEqual(1e-9 * total);
  expect(verify(rows, options, result).violations).toEqual([]);
}

describe("a run over blocks", () => {
  test("keeps sizes and outliers exactly, with the best labels for its centers and about the cost in memory", async () => {
    const options = { k: 7, size: "equal", outliers: 400, effort: "fast" } as const;
    const fractions: number[] = [];
    const result = await inBlocks(points, { ...options, onProgress: ({ fraction }) => fractions.push(fraction) });
    expectSound(points, result, options);
    expect([new Set(result.sizes), result.outliers.length]).toEqual([new Set([6800]), 400]);
    expect(result.cost / assign(points, result.centers, options).cost).toBeCloseTo(1, 9);
    expect(result.cost).toBeLessThan(1.005 * cluster(points, options).cost);
    expect(result.centers).toEqual(result.centers.toSorted((a, b) => a[0] - b[0]));
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
  });

  test("gives one result from functions and from files, on this thread, on workers and on an executor", async () => {
    const options = { k: 3, size: { max: 16_500 }, effort: "fast" } as const;
    const expected = await inBlocks(points, options);
    const blocks = split(points).map((part) => file("part.npy", npyOfRows(part, 3)));
    expect(await clusterAsync({ blocks }, { ...options, workers: 2 })).toEqual(expected);
    const wire = <T>(value: T): T => deserialize(serialize(value));
    let delay = 0;
    const run: Executor["run"] = async (task) => {
      await new Promise((resolve) => setTimeout(resolve, (delay = (delay + 13) % 20)));
      return wire(await runTask(wire(task)));
    };
    expect(await inBlocks(points, { ...options, workers: undefined, executor: { run } })).toEqual(expected);
  });

  test("splits heaps of equal points without holding them", async () => {
    const n = 200_000;
    const values = Float32Array.from({ length: n }, (_, i) => (i < 0.9 * n ? 0 : 10));
    let most = 0;
    const run: Executor["run"] = async (task) => {
      const output = await runTask(task);
      most = Math.max(most, serialize(output).length);
      return output;
    };
    const options = { k: 4, size: "equal", effort: "fast", executor: { run } } as const;
    const { sizes, cost } = await clusterAsync({ blocks: [() => values] }, options);
    expect(sizes).toEqual([50_000, 50_000, 50_000, 50_000]);
    // Three clusters at 0, and one of 30,000 at 0 and 20,000 at 10.
    expect(cost / (30_000 * 4 ** 2 + 20_000 * 6 ** 2)).toBeCloseTo(1, 6);
    expect(most).toBeLessThan(8 * n);
  });

  test("splits each heap among many centers in a few reads", async () => {
    const [n, k, heaps, dimensions] = [50_000, 48, 8, 3];
    const random = new Random(4);
    const places = Array.from({ length: heaps * dimensions }, () => 8 * random.fraction());
    const heapOf = (at: number) => Math.floor(heaps * (Math.floor(at / dimensions) / n) ** 2);
    const values = Float32Array.from(
      { length: n * dimensions },
      (_, at) => places[heapOf(at) * dimensions + (at % dimensions)],
    );
    const data = { values, dimensions };
    const options = { k, size: "equal", effort: "fast" } as const;
    const { sizes } = await clusterAsync({ blocks: [forPasses(3, data)] }, { ...options, workers: 0 });
    expect(new Set(sizes)).toEqual(new Set([1041, 1042]));
  });

  test("splits heaps in a few reads where costs are only rounding, and prices are not", async () => {
    const [n, k] = [120_000, 12];
    const values = Float64Array.from({ length: n }, (_, i) => (i < 0.7 * n ? 1 : 5));
    const fixed = Array.from({ length: k }, (_, j) => [(j < 9 ? 1 : 5) + j * 1e-15]);
    const { sizes, cost } = await clusterAsync(
      { blocks: [forPasses(2, values)] },
      { k, size: "equal", fixed, workers: 0 },
    );
    expect(new Set(sizes)).toEqual(new Set([10_000]));
    // The nine centers at 1 have room for 6,000 more than there are.
    expect(cost / (6000 * 4 ** 2)).toBeCloseTo(1, 9);
  });

  test("settles prices on a share of the border where too many points are out of place", async () => {
    const [n, k] = [480_000, 24];
    const values = Float32Array.from({ length: n }, (_, i) => i / 1024);
    const options = { k, size: "equal", effort: "fast", workers: 0 } as const;
    const { labels } = await clusterAsync(
      { blocks: [() => values.subarray(0, 99), () => values.subarray(99)] },
      options,
    );
    expect(labels.findIndex((label, i) => label !== Math.floor((i * k) / n))).toBe(-1);
  });

  test("sends the right points across gaps in the data", async () => {
    const random = new Random(1);
    const rows = Array.from({ length: 200_000 }, (_, i) => {
      const group = i < 12 ? i % 6 : random.below(6);
      return [100 * (group % 3) + normal(random), 70 * (group >> 1) + normal(random)];
    });
    const data = { values: Float64Array.from(rows.flat()), dimensions: 2 };
    const options = { size: "equal", fixed: rows.slice(6, 12) } as const;
    const { cost } = await clusterAsync({ blocks: [() => data] }, { ...options, k: 6, workers: 0 });
    expect(cost / assign(data, options.fixed, options).cost).toBeCloseTo(1, 5);
  });

  test("stops early on wide rows in many clusters, and still costs about what memory does", async () => {
    const [n, dimensions, k] = [50_000, 64, 32];
    const random = new Random(2);
    const groups = Array.from({ length: 24 * dimensions }, () => normal(random) / 2);
    const values = Float32Array.from(
      { length: n * dimensions },
      (_, at) => groups[Math.floor((24 * at) / (n * dimensions)) * dimensions + (at % dimensions)] + normal(random),
    );
    const data = { values, dimensions };
    const options = { k, size: "equal", effort: "fast" } as const;
    const result = await clusterAsync({ blocks: [() => data] }, { ...options, workers: 0 });
    expect(result.cost / assign(data, result.centers, options).cost).toBeCloseTo(1, 5);
    expect(result.cost).toBeLessThan(1.005 * cluster(data, options).cost);
  });

  test("takes cosine, fixed centers and limits for each cluster", async () => {
    const size = { min: [0, 5, 30_000, 0], max: [0, 5, N, 9000] };
    const options = { metric: "cosine", size, fixed: [[0, 0, 7]], effort: "fast" } as const;
    const result = await inBlocks(points, options);
    expectSound(points, result, options);
    expect(result.centers[0]).toEqual([0, 0, 7]);
    expect(result.cost).toBeLessThan(1.005 * cluster(points, options).cost);
  });

  test("keeps the numbers of initial centers, and costs no more than they do", async () => {
    const initial = cluster(points, { k: 5, effort: "fast" }).centers.reverse();
    const result = await inBlocks(points, { k: 5, initial });
    expect(result.cost).toBeLessThanOrEqual(assign(points, initial).cost * (1 + 1e-12));
    for (const [j, center] of result.centers.entries()) expect(squared(center, initial[j])).toBeLessThan(0.01);
  });

  test("gives a center to each far point that the sample misses, unless it may leave them out", async () => {
    const random = new Random(3);
    const values = Float32Array.from({ length: 300_000 }, () => random.fraction());
    const far = [300, -400, 900];
    const blocks = [() => values, () => far];
    const served = await clusterAsync({ blocks }, { k: 4, effort: "fast", workers: 0 });
    expect(served.sizes).toEqual([1, 300_000, 1, 1]);
    const dropped = await clusterAsync({ blocks }, { k: 2, outliers: 3, effort: "fast", workers: 0 });
    expect(dropped.outliers).toEqual([300_000, 300_001, 300_002]);
    expect(dropped.cost / (300_000 / 48)).toBeCloseTo(1, 1);
  });

  test("is the run in memory where the sample holds all rows", async () => {
    const few = points.filter((_, i) => i % 160 === 0);
    const options = { size: { max: 70 }, outliers: { fraction: 0.1 }, effort: "fast" } as const;
    expect(await inBlocks(few, options)).toEqual(cluster(few, options));
  });

  test("keeps the limits when the time has run out", async () => {
    const options = { k: 6, size: "equal", outliers: 12 } as const;
    const result = await inBlocks(points, { ...options, timeLimit: 0 });
    expect(result.stopped).toBe("timeLimit");
    expectSound(points, result, options);
  });

  test("stops on a signal, even while a block keeps it waiting, and reads no other", async () => {
    const controller = new AbortController();
    let [release, reads] = [() => {}, 0];
    const slow = () => new Promise<number[]>((resolve) => ((release = () => resolve([1])), controller.abort("enough")));
    const blocks = [slow, () => [reads++]];
    await expect(clusterAsync({ blocks }, { k: 1, signal: controller.signal })).rejects.toBe("enough");
    release();
    await new Promise((resolve) => setTimeout(resolve, 20));
    expect(reads).toBe(0);
  });
});

test("a worker takes a relative path from the top of its folder only if the caller stands outside that", () => {
  const [data, link, outside] = [file("data"), file("link"), file("home")];
  mkdirSync(join(data, "day"), { recursive: true });
  symlinkSync(data, link);
  for (const name of ["a.npy", "b.npy"]) writeFileSync(join(data, name), npyOfRows([[1]]));
  writeFileSync(join(data, "day/a.npy"), npyOfRows([[1], [2]]));
  for (const folder of [data, link]) {
    const rows = (caller: string, path: string) =>
      useFile({ path, absolute: join(caller, path) }, path, folder, ({ count }) => count);
    expect(rows(outside, "a.npy")).toBe(1);
    for (const caller of [join(data, "day"), join(link, "day")]) {
      expect(rows(caller, "a.npy")).toBe(2);
      expect(() => rows(caller, "b.npy")).toThrow("b.npy is missing");
    }
    expect(() => rows(join(folder, "night"), "a.npy")).toThrow("a.npy is missing");
  }
});

describe("blocks refuse", () => {
  const refusal = (blocks: unknown, options: object = { k: 2 }) =>
    clusterAsync({ blocks } as never, { effort: "fast", workers: 0, ...options }).then(
      () => "accepted",
      ({ code, message }) => `${code}: ${message}`,
    );
  const good = () => [[1, 2]];

  test.each([
    ["weights", { weights: [1] }],
    ["maxRadius", { maxRadius: 1 }],
    ["candidates", { candidates: "points" }],
    ["bound", { bound: true }],
    ['metric "manhattan"', { metric: "manhattan" }],
    ['objective "median"', { objective: "median" }],
    ['outliers "fewest"', { outliers: "fewest" }],
  ])("%s by name, before reading", async (name, options) => {
    const unread = () => expect.unreachable();
    expect(await refusal([unread], { k: 2, ...options })).toContain(
      `unsupported: ${name} does not combine with blocks`,
    );
  });

  test("limits that all blocks together cannot keep", async () => {
    expect(await refusal([good, good, good], { k: 2, size: { max: 1 } })).toMatch(
      /^infeasible: 3 points .* size.max to 2/,
    );
  });

  test("a bad block, by name", async () => {
    const missing = file("gone.npy");
    expect(await refusal([good, missing])).toBe(`invalid: Block 1 (${JSON.stringify(missing)}) is missing.`);
    expect(await refusal([good, () => [1]])).toContain("Block 1 has rows of length 1, but those of block 0 have 2");
    expect(await refusal([good, () => Promise.reject(new Error("404"))])).toContain("Block 1 could not be read: 404");
    expect(await refusal([good, () => [[1, NaN]]])).toContain("row 0, column 1 of block 1 is NaN");
    expect(await refusal([good, file("a.npy", npyOfRows([[1, NaN]]))])).toMatch(/a.npy"\) has NaN in row 0, column 1/);
    expect(await refusal([good, () => [[0, 0]]], { k: 1, metric: "cosine" })).toContain("Block 1 has a zero vector");
    expect(await refusal([good, [[1, 2]]])).toContain("Block 1 must be a function");
    expect(await refusal([() => []])).toContain("The blocks are empty");
  });

  test("a block that changes or goes between passes, by name", async () => {
    const values = Float32Array.from({ length: 40_000 }, (_, i) => i);
    const path = file("b.npy");
    /** The first block is read once for its shape, and then in every pass. */
    async function after(change: () => void) {
      writeFileSync(path, npy(Float32Array.of(1, 2), [2]));
      let reads = 0;
      return refusal([() => (++reads === 3 && change(), values), path], { k: 1 });
    }
    const write = (...rows: number[]) => writeFileSync(path, npy(Float32Array.from(rows), [rows.length]));
    expect(await after(() => write(2, 1))).toMatch(/Block 1 .*b.npy.* has changed .* rows 0 to 1 have other values/);
    expect(await after(() => write(1, 2, 3))).toMatch(/Block 1 .* has changed .* had 2 rows .* now has 3/);
    expect(await after(() => rmSync(path))).toMatch(/Block 1 .* is missing/);
    expect(await after(() => values[77]++)).toMatch(/Block 0 has changed/);
  });
});
