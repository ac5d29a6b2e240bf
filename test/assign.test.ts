import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { assign, cluster, predict, verify } from "../src";
import { blobs, squared } from "./support/data";

/**
 * The optimality certificate of a flow: no cycle of moves lowers the cost. Nodes are the clusters, the outliers, and a
 * sink by way of which a cluster with room may grow and one above its minimum may shrink.
 */
function hasGainfulCycle(cost, labels, lows, highs) {
  const k = lows.length - 1;
  const sizes = new Array(k + 1).fill(0);
  const arcs = Array.from({ length: k + 2 }, () => new Float64Array(k + 2).fill(Infinity));
  let total = 0;
  labels.forEach((label, i) => {
    const from = label < 0 ? k : label;
    const paid = label < 0 ? 0 : cost(i, label);
    sizes[from]++;
    total += paid;
    for (let to = 0; to <= k; to++) arcs[from][to] = Math.min(arcs[from][to], (to < k ? cost(i, to) : 0) - paid);
  });
  sizes.forEach((size, j) => {
    expect(size).toBeGreaterThanOrEqual(lows[j]);
    expect(size).toBeLessThanOrEqual(highs[j]);
    if (size < highs[j]) arcs[j][k + 1] = 0;
    if (size > lows[j]) arcs[k + 1][j] = 0;
  });
  const slack = (1e-9 * total) / labels.length;
  const distances = new Float64Array(k + 2);
  for (let round = 0; round < k + 3; round++) {
    let changed = false;
    arcs.forEach((row, from) =>
      row.forEach((length, to) => {
        if (!(distances[from] + length + slack < distances[to])) return;
        distances[to] = distances[from] + length + slack;
        changed = true;
      }),
    );
    if (!changed) return false;
  }
  return true;
}

const DISTANCES = {
  euclidean: (a, b) => Math.sqrt(squared(a, b)),
  manhattan: (a, b) => a.reduce((sum, value, t) => sum + Math.abs(value - b[t]), 0),
  cosine: (a, b) => Math.sqrt(squared(...[a, b].map((row) => row.map((value) => value / Math.hypot(...row))))),
  haversine(a, b) {
    const [[x, y], [u, v]] = [a, b].map((row) => row.map((degrees) => (degrees * Math.PI) / 180));
    const half = Math.sin((v - y) / 2) ** 2 + Math.cos(y) * Math.cos(v) * Math.sin((u - x) / 2) ** 2;
    return 2 * 6371.0088 * Math.asin(Math.min(1, Math.sqrt(half)));
  },
};

function expectOptimal(points, centers, options, { labels, cost } = assign(points, centers, options)) {
  const { size, outliers = 0, metric = "euclidean", objective = "means", weights } = options;
  const pair = (i, j) =>
    (weights?.[i] ?? 1) * DISTANCES[metric](points[i], centers[j]) ** (objective === "means" ? 2 : 1);
  const lows = [...centers.map(() => size.min), 0];
  const highs = [...centers.map(() => size.max), outliers];
  expect(hasGainfulCycle(pair, labels, lows, highs)).toBe(false);
  const expected = labels.reduce((sum, j, i) => sum + (j < 0 ? 0 : pair(i, j)), 0);
  expect(Math.abs(cost - expected)).toBeLessThanOrEqual(1e-9 * expected);
}

const around = (n, k, slack) => ({ min: Math.floor((n / k) * (1 - slack)), max: Math.ceil((n / k) * (1 + slack)) });

describe("assign", () => {
  it("has a certificate that rejects a poor assignment", () => {
    const cost = (i, j) => Math.abs(i - j);
    expect(hasGainfulCycle(cost, [1, 0], [1, 1, 0], [1, 1, 0])).toBe(true);
    expect(hasGainfulCycle(cost, [0, 1], [1, 1, 0], [1, 1, 0])).toBe(false);
  });

  it("is optimal under every named norm, with sizes, outliers and weights", () => {
    const shape = fc.record({
      n: fc.integer({ min: 40, max: 2500 }),
      k: fc.integer({ min: 1, max: 40 }),
      dimensions: fc.constantFrom(1, 2, 3, 5, 13),
      spread: fc.constantFrom(1, 8, 80),
      slack: fc.constantFrom(0, 0.1, 1),
      outliers: fc.constantFrom(0, 1, 30),
      metric: fc.constantFrom(...Object.keys(DISTANCES)),
      objective: fc.constantFrom("means", "median"),
      weighted: fc.boolean(),
      seed: fc.nat(),
    });
    const holds = ({ n, k, dimensions, spread, slack, weighted, seed, ...options }) => {
      const { points } = blobs(n, options.metric === "haversine" ? 2 : dimensions, 6, spread, seed);
      const weights = weighted ? points.map((_, i) => [1, 0, 1e-9, 3, 500][i % 5]) : undefined;
      expectOptimal(points, points.slice(-k), { ...options, weights, size: around(n - options.outliers, k, slack) });
    };
    fc.assert(fc.property(shape, holds), { seed: 1, numRuns: Number(process.env.KCORRAL_RUNS ?? 60) });
  });

  it.each([
    ["values near 1e25", (row) => row.map((value) => value * 1e24)],
    ["values near 1e-25", (row) => row.map((value) => value * 1e-25)],
    ["points far from the origin", (row) => row.map((value) => value + 1e9)],
    ["a few distinct points", (row) => row.map((value) => 4 * Math.round(value / 4))],
    ["identical points", (row) => row.map(() => 3)],
    ["as many wild points as outliers", (row, i) => (i % 300 === 150 ? row.map((value) => value * 1e22) : row)],
    ["tight clusters far apart", (row, i) => row.map((value) => value * 1e-3 + (i % 3) * 1e4)],
  ])("is optimal on %s", (_, change) => {
    for (const dimensions of [2, 6]) {
      const points = blobs(3000, dimensions, 5, 6).points.map(change);
      expectOptimal(points, points.slice(0, 9), { size: around(2990, 9, 0), outliers: 10 });
    }
  });

  it.each(["means", "median"])("is optimal for many small clusters with gaps between them (%s)", (objective) => {
    const { points } = blobs(2100, 2, 12, 60);
    const options = { k: 300, size: around(2090, 300, 0), outliers: 10, objective };
    expectOptimal(points, points.slice(0, 300), options);
    const result = cluster(points, { ...options, effort: "fast" });
    expectOptimal(points, result.centers, options, result);
  });

  it("is optimal where many points share few places", () => {
    const places = blobs(30, 2, 8, 40).points;
    const points = Array.from({ length: 30_000 }, (_, i) => places[Math.floor(30 * ((i * 0.618) % 1) ** 2)]);
    const options = { k: 12, size: around(29_900, 12, 0), outliers: 100 };
    expectOptimal(points, places.slice(0, 12), options);
    const result = cluster(points, { ...options, effort: "fast" });
    expectOptimal(points, result.centers, options, result);
  });

  it("keeps to the radius, at its very edge too", () => {
    const options = { maxRadius: 5, size: { max: 2 } };
    expect([...assign([0, 1, 2, 11], [0, 7], options).labels]).toEqual([0, 0, 1, 1]);
    expect(() => assign([0, 1, 1.9, 11], [0, 7], options)).toThrow(expect.objectContaining({ code: "infeasible" }));
  });

  it("serves a point that costs nothing rather than leave it out", () => {
    expect(assign([0, 0, 5, 5, 9], [0, 5], { outliers: 4 }).outliers).toEqual([4]);
  });

  it("takes a result that has been through JSON", () => {
    const { points } = blobs(200, 2, 3, 10);
    const options = { k: 3, size: "equal", outliers: 4 };
    const stored = JSON.parse(JSON.stringify(cluster(points, options)));
    expect(verify(points, options, stored)).toMatchObject({ feasible: true, cost: expect.closeTo(stored.cost, 8) });
    expect(assign(points, stored.centers, options).cost).toBeCloseTo(stored.cost, 8);
    expect(predict(stored.centers, stored.centers)).toEqual(Int32Array.of(0, 1, 2));
  });
});

describe("predict", () => {
  it.each(Object.keys(DISTANCES))("gives the nearest center under %s", (metric) => {
    const { points } = blobs(1500, 2, 8, 70);
    for (const centers of [points.slice(0, 37), points.slice(0, 400)]) {
      const labels = predict(points, centers, { metric });
      points.forEach((point, i) => {
        const distances = centers.map((center) => DISTANCES[metric](point, center));
        expect(distances[labels[i]]).toBeLessThanOrEqual(Math.min(...distances) * (1 + 1e-9) + 1e-12);
      });
    }
  });
});

describe("assign under faultTolerance", () => {
  it.each([
    ["in all", 30, { a: 30, b: 30, c: 30 }],
    ["per group", { perGroup: { a: 2, b: 0, c: 25 } }, { a: 2, b: 0, c: 25 }],
  ])("leaves out the costliest points, with a limit %s", (_, outliers, room) => {
    const points = Array.from({ length: 300 }, (_, i) => [10 * Math.sin(i), 10 * Math.cos(3 * i)]);
    const centers = points.slice(0, 5);
    const groups = points.map((_, i) => "abc"[i % 3]);
    const costs = points.map((point) => {
      const [first, second] = centers.map((center) => squared(point, center)).sort((a, b) => a - b);
      return first + second;
    });
    const costliest = [...costs.keys()].sort((a, b) => costs[b] - costs[a]);
    const expected = costliest.filter((i) => room[groups[i]]-- > 0).slice(0, 30);

    const result = assign(points, centers, { faultTolerance: 2, groups, outliers });
    expect(result.outliers).toEqual(expected.sort((a, b) => a - b));
    expect(result.cost).toBeCloseTo(costs.reduce((sum, cost, i) => sum + (expected.includes(i) ? 0 : cost), 0));
  });
});
