import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { assign, cluster, clusterAsync, reduce, verify } from "../src";
import { Random } from "../src/common/random";
import { reduceSteps } from "../src/reduction";
import { exact } from "../src/solvers";
import { instances } from "./support/arbitraries";
import { bruteForce, judge } from "./support/brute-force";
import { blobs, squared } from "./support/data";
import { total, upTo } from "./support/definitions";

/** Random pairs of points, linked as their sources are. The sources are then a solution, which costs `known`. */
function planted(n: number, k: number, spread: number, pairs: number, seed = 0) {
  const { points, sources, centers } = blobs(n, 2, k, spread, seed);
  const random = new Random(seed);
  const drawn = upTo(pairs)
    .map(() => [random.below(n), random.below(n)])
    .filter(([a, b]) => a !== b);
  const mustLink = drawn.filter(([a, b]) => sources[a] === sources[b]);
  const cannotLink = drawn.filter(([a, b]) => sources[a] !== sources[b]);
  const known = total(points.map((point, i) => squared(point, centers[sources[i]])));
  return { points, sources, centers, known, options: { k, mustLink, cannotLink } };
}

const keepsLinks = ({ mustLink, cannotLink }, labels) =>
  mustLink.every(([a, b]) => labels[a] === labels[b]) &&
  cannotLink.every(([a, b]) => labels[a] !== labels[b] || labels[a] < 0);

function errorOf(data, options) {
  try {
    cluster(data, options);
  } catch (error) {
    return `${error.code}: ${error.message}`;
  }
}

describe("planted links are kept, for less than the planted clusters cost", () => {
  it.each([
    ["dense", 200, 12, 4, 1800],
    ["on a sample", 6000, 8, 5, 6000],
    ["in regions", 900, 45, 15, 3000],
  ])("%s", (_, n, k, spread, pairs) => {
    const { points, options, known } = planted(n, k, spread, pairs);
    const { labels, cost } = cluster(points, { ...options, effort: "fast" });
    expect(keepsLinks(options, labels)).toBe(true);
    expect(cost).toBeLessThan(known);
  });

  it.each(["size", "load", "fairness", "check"])("beside a rule on %s that the planted clusters just keep", (rule) => {
    const { points, sources, centers, options, known } = planted(400, 5, 4, 300, 1);
    const sums = (values) => upTo(5).map((j) => total(values.filter((_, i) => sources[i] === j)));
    const demands = upTo(400).map((i) => 1 + (i % 7));
    const sizes = sums(points.map(() => 1));
    const other = {
      size: { size: { min: sizes, max: sizes } },
      load: { demands, load: { max: sums(demands) } },
      fairness: { groups: upTo(400).map((i) => Math.floor(i / 5) % 2), fairness: { tolerance: 0.2 } },
      check: { check: (tally) => tally.sizes[0] % 10 === sizes[0] % 10 },
    }[rule];
    const all = { ...options, ...other, effort: "fast" };
    expect(verify(points, all, { labels: sources, centers }).violations).toEqual([]);
    const result = assign(points, centers, all);
    expect(judge({ data: points, options: all, centers }, result)).toBeLessThan(known);
  });
});

// Among many points, pins that crowd one cluster displace more than the search on bundles looks at.
it.each([
  [600, upTo(60).map((i) => [7 * i, (i * i) % 6])],
  [6000, upTo(800).map((i) => [i, 0])],
])("pins among %d points under sizes get the optimum: that of a flow with other clusters forbidden", (n, pinned) => {
  const { points, centers } = blobs(n, 2, 6, 6);
  const pins = new Map(pinned);
  const matrix = points.map((point, i) =>
    centers.map((c, j) => ((pins.get(i) ?? j) === j ? squared(point, c) : Infinity)),
  );
  const options = { size: "equal", outliers: 0 };
  const { cost } = assign(matrix, upTo(6), { ...options, metric: "precomputed" });
  expect(assign(points, centers, { ...options, pinned }).cost).toBeCloseTo(cost, 6);
});

it("a few pins among many points cost nothing where they only name the clusters", () => {
  const { points, sources } = blobs(8000, 2, 6, 60);
  const pinned = upTo(6).map((i) => [i, (5 * sources[i] + 2) % 6]);
  const free = cluster(points, { k: 6, effort: "fast" });
  expect(cluster(points, { k: 6, pinned, effort: "fast" }).cost).toBeCloseTo(free.cost, 3);
});

it("regions keep pins, and bundles that are left out, on any thread", async () => {
  const { points, options } = planted(700, 35, 14, 900, 2);
  const far = [300, -300].map((x) => [x, x]);
  const all = { ...options, mustLink: [...options.mustLink, [700, 701]], pinned: [[0, 34], [1, 3]], outliers: 2, effort: "fast" }; // prettier-ignore
  const result = cluster([...points, ...far], all);
  expect(result.outliers).toEqual([700, 701]);
  expect([result.labels[0], result.labels[1], keepsLinks(all, result.labels)]).toEqual([34, 3, true]);
  const executor = { run: async (task) => (await import("../src")).runTask(structuredClone(task)) };
  expect((await clusterAsync([...points, ...far], { ...all, executor })).labels).toEqual(result.labels);
});

it("of a list that is far longer than k, each cluster keeps the point that gains most", () => {
  const { points, centers } = blobs(6000, 2, 5, 30);
  const list = upTo(3000);
  const { labels } = assign(points, centers, { cannotLink: [list], outlierDistance: 100 });
  const nearest = centers.map((c) => list.reduce((a, b) => (squared(points[b], c) < squared(points[a], c) ? b : a)));
  expect(list.filter((i) => labels[i] >= 0)).toEqual(nearest.sort((a, b) => a - b));
});

describe("reduce", () => {
  const linked = instances({ always: ["mustLink", "outliers"], rules: ["cannotLink", "pinned", "size"], maxPoints: 6 });

  it.each([
    ["the exact solver", exact],
    ["a plug-in", { name: "brute force", factor: 1, solve: bruteForce }],
  ])("keeps the links with %s, and its factor is true and not the theorem's", (_, solver) => {
    let solved = 0;
    const holds = (instance) => {
      const best = bruteForce(instance);
      const { data, options } = instance;
      if (!best || best.labels.every((j) => j < 0)) return;
      const result = reduce(data, { ...options, solver, effort: "fast" });
      const { factor, proof } = result.reduction;
      expect(judge(instance, result)).toBeLessThanOrEqual((factor ?? Infinity) * best.cost + 1e-6 || Infinity);
      const binds = options.mustLink.some(({ length }) => length > 1) && options.outliers > 0;
      if (binds) expect(proof).not.toBe("reduction");
      solved++;
    };
    fc.assert(fc.property(linked, holds), { seed: 1, numRuns: 80 });
    expect(solved).toBeGreaterThan(20);
  });
});

describe("a contradiction is infeasible, and shows its links", () => {
  const line = upTo(30);
  const path = (count) => upTo(count).map((i) => [i, i + 1]);
  it.each([
    [
      {
        mustLink: [
          [4, 9],
          [9, 2, 7],
        ],
        cannotLink: [[4, 7]],
      },
      "Points 4 and 7 cannot be linked, but mustLink joins points 4 - 9 - 7.",
    ],
    [
      { mustLink: path(25), cannotLink: [[0, 25]] },
      "points 0 - 1 - 2 - 3 - 4 - 5 - (14 more) - 20 - 21 - 22 - 23 - 24 - 25.",
    ],
    [
      { mustLink: path(2), cannotLink: [[0, 2]], pinned: [[1, 0]], outliers: 9 },
      "cannot be left out, as point 1 is pinned to cluster 0.",
    ],
    [
      {
        mustLink: path(2),
        pinned: [
          [0, 0],
          [2, 1],
        ],
      },
      "Points 0 and 2 are pinned to clusters 0 and 1, but mustLink joins points 0 - 1 - 2.",
    ],
    [
      {
        pinned: [
          [5, 0],
          [5, 1],
        ],
      },
      "Point 5 is pinned to clusters 0 and 1.",
    ],
    [
      {
        mustLink: [[1, 2]],
        cannotLink: [[0, 1]],
        pinned: [
          [0, 2],
          [2, 2],
        ],
      },
      "while mustLink joins points 1 - 2, and point 2 is pinned to cluster 2.",
    ],
    [{ mustLink: path(11), size: { max: 11 } }, "must be linked, and come to 12 points, above the limit of 11"],
    [
      { mustLink: [[28, 29]], demands: line.map((i) => (i < 28 ? 1 : 20)), capacity: 39 },
      "come to a load of 40, above the limit of 39",
    ],
    [{ pinned: upTo(11).map((i) => [i, 1]), size: "equal" }, "What is pinned to cluster 1 comes to 11 points"],
    [
      { cannotLink: [[3, 4, 5, 6]] },
      "Points 3, 4, 5, 6 cannot be linked to one another, so they need 4 clusters, but k is 3. Raise k to 4 or outliers to 1.",
    ],
    [
      {
        mustLink: [[1, 20]],
        cannotLink: [
          [0, 9],
          [0, 1],
          [0, 2],
          [0, 3],
          [20, 2],
          [1, 3],
          [2, 3],
        ],
      },
      "Points 0, 1, 2, 3, with those that mustLink joins",
    ],
  ])("%j", (options, text) => {
    // prettier-ignore
    const message = errorOf(line, { k: 3, ...options });
    expect(message).toMatch(/^infeasible/);
    expect(message).toContain(text);
  });

  it("but not where its points can be left out", () => {
    expect(cluster(upTo(60), { k: 3, mustLink: [[4, 9]], cannotLink: [[4, 9]], outliers: 2 }).outliers).toEqual([4, 9]);
  });

  it("and with k left out, a clique says how many clusters it takes", () => {
    expect(cluster(line, { size: { max: 20 }, cannotLink: [[0, 1, 2, 3]] }).sizes).toHaveLength(4);
  });
});

it.each([
  [
    {
      mustLink: [
        [0, 1],
        [2, 4],
      ],
    },
    "invalid: mustLink[1][1] must be a whole number from 0 to 3, not 4.",
  ],
  [{ mustLink: [0, 1] }, "invalid: mustLink[0] must be an array, not 0."],
  [{ cannotLink: [[1, 1]] }, "invalid: cannotLink[0] holds point 1 twice."],
  [{ pinned: [[0, 2]] }, "invalid: Point 0 is pinned to cluster 2, but k is 2, so the last is 1."],
  [{ pinned: [[-1, 0]] }, "invalid: The point in pinned[0] must be a whole number from 0 to 3, not -1."],
  [{ pinned: [[0]] }, "invalid: pinned[0] must be a pair"],
  [{ pinned: [[0, 0]], faultTolerance: 2 }, "unsupported: faultTolerance does not combine with pinned"],
])("bad input %j is named", (options, text) => {
  // prettier-ignore
  expect(errorOf([0, 1, 2, 3], { k: 2, ...options })).toContain(text);
});

it("verify names each broken link", () => {
  const options = { mustLink: [[0, 3]], cannotLink: [[0, 1, 2]], pinned: [[2, 0]], outliers: 1 };
  expect(verify([0, 1, 2, 3], options, { labels: [0, 0, 1, -1], centers: [0, 2] }).violations).toEqual([
    "Point 0 is in cluster 0 and point 3 is left out, but mustLink joins them.",
    "Points 0, 1 are both in cluster 0, but cannotLink parts them.",
    "Point 2 is in cluster 1, but it is pinned to cluster 0.",
  ]);
});

it("finds last week's plan again from one pin for each cluster, under a radius", () => {
  const random = new Random(1);
  const points = upTo(1500).map(() => [random.below(1000), random.below(1000)]);
  const options = { k: 60, candidates: points.slice(0, 180), effort: "fast" } as const;
  const { labels, distances, cost } = cluster(points, { ...options, distances: true });
  const pinned = upTo(60).map((j) => [labels.lastIndexOf(j), (7 * j) % 60]);
  const again = cluster(points, { ...options, pinned, maxRadius: 1.05 * Math.max(...distances) });
  expect(again.cost).toBeLessThan(1.03 * cost);
});

it("stops guessing outliers where nearly every guess splits a bundle", () => {
  const { points } = blobs(200, 2, 3, 8);
  const mustLink = upTo(20).map((bundle) => upTo(10).map((at) => 10 * bundle + at));
  const steps = reduceSteps(points, { k: 3, mustLink, outliers: 60, effort: "fast", maxInstances: 2 });
  // It pauses after every 64 guesses that give nothing.
  expect([...steps].length).toBeLessThan(1500);
});

it("gives disjoint lists of cannotLink their cheapest matchings, which takes chains of moves", () => {
  const points = upTo(400).map((i) => [(i * 0.7548776662) % 1, (i * 0.569840291) % 1]);
  const centers = points.slice(0, 10).map(([x, y]) => [x * x, y]);
  const { labels } = assign(points, centers);
  const byCluster = upTo(400).sort((a, b) => labels[a] - labels[b]);
  const cannotLink = upTo(100).map((list) => byCluster.slice(4 * list, 4 * list + 4));
  const cheapest = ([point, ...rest]: number[], open: number[][]): number =>
    point === undefined
      ? 0
      : Math.min(
          ...open.map(
            (center, j) =>
              squared(points[point], center) +
              cheapest(
                rest,
                open.filter((_, at) => at !== j),
              ),
          ),
        );
  const optimum = total(cannotLink.map((list) => cheapest(list, centers)));
  expect(assign(points, centers, { cannotLink }).cost / optimum).toBeLessThan(1.01);
});
