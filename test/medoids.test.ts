import { describe, expect, it } from "vitest";
import { clusterSteps } from "../src/api/cluster";
import { cluster, verify } from "../src/index";
import { Random } from "../src/common/random";
import { memoize } from "../src/metrics/custom";
import type { Options } from "../src/common/types";

const between = (a: number[], b: number[]): number => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);

/** Clumps of very different density. */
function scatter(n: number, seed: number): number[][] {
  const random = new Random(seed);
  return Array.from({ length: n }, () => {
    const clump = random.below(1 + random.below(12));
    return [(clump * 37) % 100, (clump * 61) % 100].map((middle) => middle + (1 + 2 * clump) * random.fraction());
  });
}

/** The least cost after replacing one center, but for the first `locked`. */
function bestSwap(costs: number[][], centers: number[], locked: number): number {
  let least = Infinity;
  for (let j = locked; j < centers.length; j++) {
    const others = costs.map((row) => Math.min(...centers.map((site, at) => (at === j ? Infinity : row[site]))));
    for (let site = 0; site < costs[0].length; site++) {
      let cost = 0;
      for (let i = 0; i < costs.length; i++) cost += Math.min(others[i], costs[i][site]);
      least = Math.min(least, cost);
    }
  }
  return least;
}

describe("centers among many candidates", () => {
  const [points, places] = [scatter(700, 1), scatter(300, 2)];
  const matrixOf = (distance: (length: number, i: number, site: number) => number): number[][] =>
    points.map((point, i) => places.map((place, site) => distance(between(point, place), i, site)));
  const matrices = {
    distances: matrixOf((length) => length),
    ties: matrixOf((length) => Math.round(length / 20)),
    "no metric": matrixOf((length, i, site) => length * (1 + ((i * 31 + site * 17) % 7))),
    "forbidden pairs": matrixOf((length, i, site) => ((i + site) % 11 === 0 ? Infinity : length)),
    "wild entries": matrixOf((length, i, site) => ((i + site) % 11 === 0 ? 1e30 : length)),
  };

  for (const [name, matrix] of Object.entries(matrices)) {
    it.each([2, 7, 40])(`end where no swap gains, on a matrix of ${name} with k = %i`, (k) => {
      const weights = k === 7 ? points.map((_, i) => i % 4) : undefined;
      const fixed = k === 40 ? [5, 9] : [];
      const options = { k, metric: "precomputed", effort: "fast", weights, fixed } satisfies Options;
      const result = cluster(matrix, options);
      const costs = matrix.map((row, i) => row.map((cost) => (cost < Infinity ? cost * (weights?.[i] ?? 1) : cost)));
      expect(verify(matrix, options, result).feasible).toBe(true);
      expect(bestSwap(costs, [...(result.centerIndices ?? [])], fixed.length) / result.cost).toBeCloseTo(1, 7);
    });
  }

  it.each(["euclidean", "manhattan"] as const)("end where no swap gains, under %s means", (metric) => {
    const result = cluster(points, { k: 9, metric, objective: "means", candidates: places, effort: "fast" });
    const measure =
      metric === "euclidean" ? between : (a: number[], b: number[]) => Math.abs(a[0] - b[0]) + Math.abs(a[1] - b[1]);
    const costs = points.map((point) => places.map((place) => measure(point, place) ** 2));
    expect(bestSwap(costs, [...(result.centerIndices ?? [])], 0) / result.cost).toBeCloseTo(1, 7);
  });

  it("leave far noise out rather than serve it", () => {
    const noise = Array.from({ length: 12 }, (_, at) => [1e6 * (at + 1), -1e7 * at]);
    const options = { k: 6, candidates: "points", objective: "median", effort: "fast" } satisfies Options;
    const result = cluster([...points, ...noise], { ...options, outliers: 12 });
    expect([...result.outliers]).toEqual(noise.map((_, at) => points.length + at));
    expect(result.cost).toBeLessThan(1.01 * cluster(points, options).cost);
  });

  it("cost no more at a higher effort", () => {
    for (const data of [scatter(400, 3), scatter(2100, 3)]) {
      const [fast, standard] = (["fast", "standard"] as const).map(
        (effort) => cluster(data, { k: 25, candidates: "points", effort }).cost,
      );
      expect(standard).toBeLessThanOrEqual(fast * (1 + 1e-8));
    }
  });

  it("give every point its nearest center when there is no time", () => {
    const { labels, centerIndices, stopped } = cluster(matrices.distances, {
      k: 5,
      metric: "precomputed",
      timeLimit: 1e-6,
    });
    const open = matrices.distances.map((row) => Array.from(centerIndices ?? [], (site) => row[site]));
    expect(stopped).toBe("timeLimit");
    expect(open.map((row, i) => row[labels[i]])).toEqual(open.map((row) => Math.min(...row)));
  });

  it("stand on roomy places where room is scarce", () => {
    const data = scatter(3000, 4);
    const options = { k: 10, candidates: "points", effort: "fast" } satisfies Options;
    const capacity = data.map((_, i) => (i % 10 === 0 ? 400 : 305));
    const [roomy, mixed, tight] = [400, capacity, 305].map((capacity) => cluster(data, { ...options, capacity }).cost);
    expect(mixed - roomy).toBeLessThan(0.3 * (tight - roomy));
  });
});

describe("a metric function", () => {
  it("is asked about few pairs of a large input, none twice, and with pauses between", () => {
    // More pairs than the cache has slots.
    const n = 6000;
    const data = scatter(n, 5).map((row, i) => [...row, i]);
    const asked = new Uint8Array(n * n);
    let [calls, repeats] = [0, 0];
    const metric = (a: number[], b: number[]): number => {
      calls++;
      repeats += asked[a[2] * n + b[2]]++;
      return between(a, b);
    };
    const steps = clusterSteps(data, { k: 6, metric, effort: "fast" });
    let [step, longest] = [steps.next(), calls];
    while (!step.done) {
      const before = calls;
      step = steps.next();
      longest = Math.max(longest, calls - before);
    }
    const best = cluster(scatter(n, 5), { k: 6, candidates: "points", objective: "median", effort: "fast" });
    expect(repeats).toBe(0);
    expect(calls).toBeLessThan((n * n) / 20);
    expect(longest).toBeLessThanOrEqual(n);
    expect(step.value.cost).toBeLessThan(1.03 * best.cost);
  });

  it.each([30, 250, 2000])("gets its own answers back from a cache that is too small for %i candidates", (count) => {
    const random = new Random(count);
    const cached = memoize((point, candidate) => point + 1000 * candidate, 25, count, 900);
    const pairs = Array.from({ length: 20_000 }, () => [random.below(25), random.below(count)]);
    expect(pairs.filter(([point, candidate]) => cached(point, candidate) !== point + 1000 * candidate)).toEqual([]);
  });
});

describe("free centers under ulam", () => {
  it("are the planted orderings, none of which is in the input", () => {
    const random = new Random(6);
    const planted = Array.from({ length: 4 }, () => random.shuffle([...Array(40).keys()]));
    const rows = Array.from({ length: 800 }, (_, i) => {
      const row = [...planted[i % 4]];
      for (let move = 0; move < 8; move++) row.splice(random.below(40), 0, ...row.splice(random.below(40), 1));
      return row;
    });
    const { centers } = cluster(rows, { k: 4, metric: "ulam", effort: "fast" });
    expect(rows.map(String).filter((row) => planted.map(String).includes(row))).toEqual([]);
    expect(centers?.map(String).sort()).toEqual(planted.map(String).sort());
  });
});
