// From 32 dimensions on, estimates are 16-bit products, single precision is kept, and many means move on rough bands.
import { describe, expect, it } from "vitest";
import { assign, cluster, type Options, predict, reduce, verify } from "../src";
import { Workspace } from "../src/assign/workspace";
import { Random } from "../src/common/random";
import { runSteps } from "../src/common/steps";
import { parseProblem } from "../src/input";
import { Core } from "../src/wasm/core";
import { blobs, normal, squared } from "./support/data";
import { total, upTo } from "./support/definitions";

type Rows = number[][];

const singles = (rows: Rows) => ({ values: Float32Array.from(rows.flat()), dimensions: rows[0].length });
const rounded = (rows: Rows): Rows => rows.map((row) => row.map(Math.fround));
const unit = (row: number[]): number[] => {
  const length = Math.hypot(...row);
  return row.map((value) => value / length);
};
const costsOf = (points: Rows, centers: Rows, metric = "euclidean"): Rows => {
  const [rows, places] = [points, centers].map((list) => (metric === "cosine" ? list.map(unit) : list));
  return rows.map((row) => places.map((place) => squared(row, place)));
};

/** Centers so near each other that 16 bits cannot tell which is nearest, and points near them, far away and at the origin. */
function closeCalls(n: number, k: number, d: number, scale: number, offset: number, seed: number) {
  const random = new Random(seed);
  const near = (row: number[], spread: number): number[] => row.map((value) => value + spread * normal(random));
  const hub = near(Array<number>(d).fill(0), 1);
  const centers = upTo(k).map((j) => near(hub, j % 2 ? 1e-4 : 1e-2));
  const points = upTo(n).map((i) => (i % 3 ? near(Array<number>(d).fill(0), 10 ** (2 - (i % 7))) : near(hub, 1e-3)));
  const [placed, places] = [points, centers].map((rows) => rows.map((row) => row.map((x) => scale * (x + offset))));
  return { points: placed, centers: places };
}

/** Scale, offset, and whether the points come in single precision. */
const AWKWARD = [
  [1, 0, true],
  [1, 300, true],
  [1e-36, 0, true],
  [1e35, 2, true],
  [1, 0, false],
  [1, 1e7, false],
  [1e-90, 5, false],
  [1e90, 0, false],
] as const;

describe.each(["euclidean", "cosine"] as const)("close calls under %s", (metric) => {
  it.each(AWKWARD)("go to the nearest center at scale %d and offset %d", (scale, offset, single) => {
    for (const d of [32, 33, 47, 130]) {
      const { points, centers } = closeCalls(61, 11, d, scale, offset, d);
      const labels = predict(single ? singles(points) : points, centers, { metric });
      const costs = costsOf(single ? rounded(points) : points, centers, metric);
      // Unit vectors are known to 1e-16, which counts where they all point one way.
      const slack = (least: number): number => 1e-11 * least + (metric === "cosine" ? 1e-15 * Math.sqrt(least) : 0);
      const wrong = costs.filter((row, i) => row[labels[i]] > Math.min(...row) + slack(Math.min(...row)));
      expect(wrong).toEqual([]);
    }
  });
});

it.each(AWKWARD)("assigns optimally under sizes and outliers at scale %d and offset %d", (scale, offset, single) => {
  const { points, centers } = closeCalls(3000, 4, 40, scale, offset, 5);
  const options = { size: { min: 600, max: 900 }, outliers: 7 };
  const { labels, sizes } = assign(single ? singles(points) : points, centers, options);
  const costs = costsOf(single ? rounded(points) : points, centers).map((row) => [0, ...row]);
  // Optimal means that no cycle of moves gains. Node 0 holds the outliers, and node 5 links the bins that have room.
  const arcs = upTo(6).map(() => Array<number>(6).fill(Infinity));
  labels.forEach((j, i) =>
    upTo(5).map((to) => (arcs[j + 1][to] = Math.min(arcs[j + 1][to], costs[i][to] - costs[i][j + 1]))),
  );
  sizes.forEach(
    (size, j) => ([arcs[j + 1][5], arcs[5][j + 1]] = [size < 900 ? 0 : Infinity, size > 600 ? 0 : Infinity]),
  );
  for (const via of upTo(6))
    for (const a of upTo(6)) for (const b of upTo(6)) arcs[a][b] = Math.min(arcs[a][b], arcs[a][via] + arcs[via][b]);
  expect(total(sizes)).toBe(2993);
  expect(Math.min(...arcs.map((row, a) => row[a])) / scale ** 2).toBeGreaterThan(-1e-7);
});

describe("single precision", () => {
  const points = rounded(blobs(160, 37, 5, 1).points);

  it.each<Options>([
    { k: 6 },
    { k: 6, metric: "cosine", size: "equal" },
    { k: 40 },
    { k: 4, candidates: "points" },
    { k: 5, maxRadius: 7.2, outliers: 3 },
    { maxRadius: 6 },
    { k: 32, groups: upTo(160).map((i) => i % 2), fairness: { tolerance: 0.5 } },
    { k: 5, size: "equal", mustLink: [[0, 1, 2]], cannotLink: [[3, 8, 13]], pinned: [[4, 0]] },
    { k: 4, contiguous: upTo(159).map((i) => [i, i + 1]), size: { tolerance: 0.2 } },
    { k: 5, outliers: 2, bound: true },
  ])("gives what the same numbers give in double precision: case %#", (given) => {
    const options = { ...given, effort: "fast" } as Options;
    const [single, double] = [singles(points), points].map((data) => cluster(data, options));
    expect(single.labels).toEqual(double.labels);
    expect([single.cost, single.lowerBound]).toEqual([double.cost, double.lowerBound]);
  });

  it("gives the same in reduce, whose instances move points to the end", () => {
    const options = { k: 5, outliers: 2, size: { max: 33 }, effort: "fast", maxInstances: 10 } as const;
    expect(reduce(singles(points), options)).toEqual(reduce(points, options));
  });

  it("is held once", () => {
    const values = Float32Array.from({ length: 2000 * 384 }, (_, at) => Math.sin(at));
    const core = Core.open();
    runSteps(Workspace.open(core, parseProblem({ values, dimensions: 384 }, { k: 4 }), new Random(0)));
    // The arena has nothing of this size to recycle, so the address is all that it has handed out.
    expect(core.bytes(1 << 23).pointer).toBeLessThan(1.3 * values.byteLength);
  });
});

describe("many means", () => {
  const [n, d, k] = [4000, 160, 160];
  const meanOf = (rows: Rows): number[] => rows[0].map((_, t) => total(rows.map((row) => row[t])) / rows.length);
  const clustersOf = (points: Rows, labels: ArrayLike<number>): Rows[] =>
    upTo(k).map((j) => points.filter((_, i) => labels[i] === j));
  const scatter = (rows: Rows, mean = meanOf(rows)): number => total(rows.map((row) => squared(row, mean)));
  const cloud = rounded(blobs(n, d, 20, 0.5).points);

  it.each([2, 1e5])("find groups of uneven size that lie %d apart", (spread) => {
    const { points, sources } = blobs(n, d, k, spread);
    const planted = total(clustersOf(points, sources).map((rows) => scatter(rows)));
    expect(cluster(points, { k, effort: "fast" }).cost).toBeLessThan(1.002 * planted);
  });

  it("leave few points that would gain by moving, once the means have followed", () => {
    const { labels, centers, sizes } = cluster(singles(cloud), { k, effort: "fast" });
    const costs = costsOf(cloud.slice(0, 400), centers);
    const restless = costs.filter((row, i) => {
      const saved = (row[labels[i]] * sizes[labels[i]]) / (sizes[labels[i]] - 1);
      return row.some((cost, j) => j !== labels[i] && (cost * sizes[j]) / (sizes[j] + 1) < saved);
    });
    expect(costs.filter((row, i) => row[labels[i]] > Math.min(...row))).toEqual([]);
    expect(restless.length).toBeLessThan(100);
  });

  it("end on the best labels for their centers, with sizes, outliers, weights and a fixed center", () => {
    const rules = { size: { min: 20, max: 26 }, outliers: 30, weights: upTo(n).map((i) => i % 4) };
    const options = { ...rules, k, fixed: [cloud[0]], effort: "fast" as const };
    const result = cluster(singles(cloud), options);
    const { feasible, cost } = verify(cloud, options, result);
    expect(feasible).toBe(true);
    expect(result.cost / cost).toBeCloseTo(1, 12);
    expect(result.cost / assign(cloud, result.centers, rules).cost).toBeCloseTo(1, 12);
  });

  it("nearly balance the sizes by prices alone", () => {
    const problem = parseProblem(singles(cloud), { k, size: "equal" });
    const { space, assigner, band } = runSteps(Workspace.open(Core.open(), problem, new Random(0)));
    for (const j of upTo(k)) space.place(j, Float64Array.from(meanOf(cloud.filter((_, i) => i % k === j))));
    runSteps(assigner.reset());
    runSteps(assigner.relax(1));
    const sizes = upTo(k).map((j) => band.labels.view.subarray(0, n).filter((label) => label === j).length);
    expect(band.rough).toBe(true);
    expect(total(sizes.map((size) => Math.abs(size - n / k)))).toBeLessThanOrEqual(0.02 * n);
  });
});
