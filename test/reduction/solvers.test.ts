import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { cluster, type Options, reduce, verify } from "../../src";
import { Clock } from "../../src/common/clock";
import * as ulamCenter from "../../src/metrics/ulam-center";
import { parseProblem } from "../../src/input";
import { Random } from "../../src/common/random";
import { findAnchors } from "../../src/reduction/anchors";
import { costOf } from "../../src/model/cost";
import { solveBatch } from "../../src/reduction/batch";
import { METHODS } from "../../src/solvers/methods";
import { Budget } from "../../src/bounds/budget";
import { substitutesNear } from "../../src/solvers/substitutes";
import { centroids, exact, localSearch, sampling, search, ulam } from "../../src/solvers";
import { runSteps } from "../../src/common/steps";
import { instances } from "../support/arbitraries";
import { bruteForce } from "../support/brute-force";
import { cases, clumps, cold, withoutBounds } from "./support";

const points = clumps(40, 5, 2, 3, 30);
const code = (name: string, message: RegExp): Error =>
  expect.objectContaining({ code: name, message: expect.stringMatching(message) });

beforeEach(withoutBounds);

describe("the anchors", () => {
  it("cost no more than β times the optimum, whether or not the outliers are candidates", () => {
    const metrics = ["euclidean", "manhattan", "cosine", "haversine", "ulam", "function"] as const;
    const property = fc.property(instances({ metrics, rules: ["objective"], always: ["outliers"] }), (instance) => {
      const problem = parseProblem(instance.data, instance.options);
      const { floor, proven } = runSteps(findAnchors(problem, Infinity, Clock.start()));
      expect(proven).toBe(true);
      if (problem.outliers < problem.n) expect(floor).toBeLessThanOrEqual((bruteForce(instance)?.cost ?? NaN) + 1e-7);
    });
    fc.assert(property, { seed: 4, numRuns: 150 });
  });

  it("prove nothing if their search was cut short", () => {
    const problem = parseProblem(clumps(3000, 5, 0), { k: 5, outliers: 2 });
    const ended = Clock.start();
    ended.end();
    expect(runSteps(findAnchors(problem, 1, Clock.start())).proven).toBe(false);
    expect(runSteps(findAnchors(problem, Infinity, ended)).proven).toBe(false);
  });
});

describe("localSearch", () => {
  it.each([
    ["median", 1, 5],
    ["means", 2, 81],
  ] as const)("leaves no swap that lowers the %s", (objective, z, factor) => {
    const result = reduce(points, { k: 4, outliers: 1, objective, candidates: "points", solver: localSearch });
    expect(result.reduction.factor).toBe(factor * 1.5);
    const kept = points.filter((_, i) => result.labels[i] >= 0);
    const costAt = (centers: number[][]): number =>
      kept.reduce((sum, [x, y]) => sum + Math.min(...centers.map(([a, b]) => Math.hypot(x - a, y - b) ** z)), 0);
    const swapped = points.flatMap((point) => [0, 1, 2, 3].map((j) => costAt(result.centers!.with(j, point))));
    expect(Math.min(...swapped) / result.cost).toBeCloseTo(1, 8);
  });

  it("finds a local optimum by itself", () => {
    const options = { k: 4, candidates: "points", objective: "median" } as const;
    const { cost, centerIndices } = cold(() => reduce(points, { ...options, solver: localSearch }));
    const open = Array.from(centerIndices ?? []);
    const swapped = [...points.keys()]
      .filter((site) => !open.includes(site))
      .flatMap((site) => open.map((_, j) => cluster(points, { ...options, fixed: open.with(j, site) }).cost));
    expect(Math.min(...swapped)).toBeGreaterThanOrEqual(cost * (1 - 1e-12));
  });

  it("states nothing where it cannot afford a pass over all swaps", () => {
    const { reduction } = reduce(clumps(12_000, 3, 0), { k: 3, effort: "fast", solver: localSearch });
    expect(reduction).toMatchObject({ complete: true, factor: null });
  });

  it("loses a factor of 4 for free means under a metric without centroids", () => {
    const options = { k: 3, metric: "manhattan", objective: "means" } as const;
    expect(localSearch.solve({ data: points, options })?.reduction.factor).toBeCloseTo(324, 8);
  });

  it("loses a factor of 2 for free centers, and refuses constraints by name", () => {
    expect(localSearch.solve({ data: points, options: { k: 3, objective: "median" } })?.reduction.factor).toBeCloseTo(
      10,
      9,
    );
    const run = (): unknown => reduce(points, { k: 3, size: { max: 20 }, solver: localSearch });
    expect(run).toThrow(code("unsupported", /localSearch.*size/));
  });
});

describe("sampling", () => {
  const factorOf = (data: number[][], options: Options): unknown => sampling.solve({ data, options })?.reduction.factor;
  // No point has the last candidate among its nearest.
  const options = { k: 3, candidates: [...points.slice(0, 12), [1e4, 1e4]], size: { max: 15 } } as const;

  it("states 3 + ε and 9 + ε when it ran its whole list", () => {
    expect(factorOf(points, { ...options, objective: "median" })).toBe(3.5);
    expect(factorOf(points, { ...options, objective: "means" })).toBe(9.5);
    const { reduction } = reduce(points, {
      ...options,
      outliers: 1,
      epsilon: 1,
      objective: "median",
      solver: sampling,
    });
    expect(reduction).toMatchObject({ factor: 8, failureProbability: 0.01 });
  });

  it("lists the centers that limits call for, far from any anchor", () => {
    for (let seed = 0; seed < 5; seed++) {
      const data = clumps(36, 2, 2, seed, 30);
      const given = { k: 3, candidates: "points", size: { min: 12 }, objective: "median", seed } as const;
      const [found, best] = [sampling, exact].map((solver) => cold(() => reduce(data, { ...given, solver })).cost);
      expect(found / best).toBeCloseTo(1, 9);
    }
  });

  it("states nothing when the list is too long", () => {
    expect(factorOf(clumps(2500, 3, 0), { k: 3, candidates: "points", effort: "fast" })).toBeNull();
  });

  it.each<[Options, number | null]>([
    [{ fixed: [0] }, 9.5],
    [{ size: undefined, capacity: options.candidates.map((_, site) => 14 + (site % 2)) }, 9.5],
    [{ matroid: { categories: options.candidates.map((_, site) => site % 2), limits: { 0: 1 } } }, 9.5],
    [{ weights: points.map((_, i) => 1 + (i % 2)) }, null],
    [{ maxRadius: 1e5 }, null],
    [{ check: () => true }, null],
  ])("has substitutes for some rules on centers, and needs none if it lists every candidate: %#", (rule, factor) => {
    expect(factorOf(points, { ...options, ...rule })).toBe(factor);
    const whole = sampling.solve({ data: [...points.slice(1), [1e4, 1e4]], options: { ...options, ...rule } });
    expect(whole?.reduction).toMatchObject({ factor: 1, failureProbability: 0 });
  });

  it("lists for every center of a solution a site that is as near, as roomy, and may open in its place", () => {
    for (let seed = 0; seed < cases(200); seed++) {
      const random = new Random(seed, 3);
      const sites = [...Array(12).keys()];
      const [candidates, capacity] = [sites.map(() => random.below(9)), sites.map(() => 2 + random.below(3))];
      // Edges between five nodes, which are independent if they form no cycle.
      const edges = sites.map(() => [random.below(5), random.below(5)]);
      const independent = (open: number[]): boolean => {
        let parts = [0, 1, 2, 3, 4];
        return open.every((site) => {
          const [a, b] = edges[site].map((node) => parts[node]);
          parts = parts.map((part) => (part === a ? b : part));
          return a !== b;
        });
      };
      const open = random.shuffle([...sites]).slice(0, 3);
      if (!independent(open)) continue;
      const problem = parseProblem([0, 1, 2, 3, 4], { k: 3, candidates, capacity, matroid: { independent } });
      const listed = runSteps(substitutesNear(problem, 0, new Budget(Infinity, Clock.start())));
      expect(listed.length).toBeLessThanOrEqual(9);
      for (const [j, center] of open.entries()) {
        const serves = (site: number): boolean =>
          candidates[site] <= candidates[center] &&
          capacity[site] >= capacity[center] &&
          independent(open.with(j, site));
        expect(listed.some(serves)).toBe(true);
      }
    }
  });

  it("states 2 for free centers if it lists every point, or 4 for means without centroids", () => {
    const line = [[0], [1], [1], [1 + 1e-9], [20], [22], [23]];
    expect(factorOf(line, { k: 2, objective: "median", fixed: [[5]] })).toBe(2);
    expect(factorOf(line, { k: 2, objective: "means", metric: "manhattan" })).toBe(4);
    expect(factorOf(line, { k: 2, faultTolerance: 2 })).toBeNull();
  });
});

describe("centroids", () => {
  // The corners of a simplex are the worst case: the best centroid of t among s costs 1 + (s - t) / (t (s - 1)).
  const simplex = Array.from({ length: 8 }, (_, i) => Array.from({ length: 8 }, (_, axis) => Number(axis === i)));

  it.each([1, 2, 3])("lists the centroids of up to %i points, and ends on the clusters' own", (t) => {
    const clock = Clock.start();
    const problem = parseProblem(simplex, { k: 1 });
    const { sites = [], factor } = runSteps(METHODS.centroids.prepare(problem, null, 1 / t, clock));
    const costs = sites.map((site) => costOf(problem, [site], new Int32Array(8)));
    expect(sites).toHaveLength([8, 36, 92][t - 1]);
    expect(Math.min(...costs) / 7).toBeCloseTo(1 + (8 - t) / (7 * t), 12);
    expect(factor).toBe(1 + 1 / t);
    expect(cold(() => reduce(simplex, { k: 1, epsilon: 1 / t, solver: centroids })).cost).toBeCloseTo(7, 12);
  });

  it("takes fewer points to a centroid where the list would not fit, and states what those earn", () => {
    const options = { k: 1, epsilon: 0.1, effort: "fast" } as const;
    expect(centroids.solve({ data: clumps(200, 1, 0), options })?.reduction.factor).toBe(2);
  });

  it("can go on from a copy of its list, as another thread must, with fixed centers", () => {
    const problem = parseProblem([0, 1, 9, 10], { k: 2, fixed: [[9]] });
    const clock = Clock.start();
    const copy = structuredClone(runSteps(METHODS.centroids.prepare(problem, null, 0.5, clock)));
    const batch = { sets: [new Int32Array()], cutoff: Infinity, workLimit: Infinity };
    expect(runSteps(solveBatch(problem, METHODS.centroids, copy, batch, clock)).best?.cost).toBe(1.5);
  });

  it.each<Options>([{ objective: "median" }, { metric: "manhattan" }, { candidates: "points" }])(
    "refuses %j",
    (extra) => {
      expect(() => reduce(points, { k: 2, ...extra, solver: centroids })).toThrow(code("unsupported", /centroids/));
    },
  );
});

describe("exact", () => {
  it("refuses free centers, too many pairs, and a search that passes its limit", () => {
    expect(() => reduce(points, { k: 2, solver: exact })).toThrow(code("unsupported", /candidates/));
    const options = { k: 8, candidates: "points", solver: exact, effort: "fast" } as const;
    expect(() => reduce(clumps(2001, 2, 0), options)).toThrow(code("too-large", /4004001/));
    const check = ({ sizes }: { sizes: number[] }): boolean => sizes[0] > sizes[1] + 20;
    expect(() => reduce(points, { ...options, check })).toThrow(code("too-large", /40 points, 40 candidates/));
  });

  it("returns null for an infeasible instance, and takes no outliers", () => {
    expect(exact.solve({ data: points, options: { k: 2, candidates: "points", size: { max: 3 } } })).toBeNull();
    expect(() => exact.solve({ data: points, options: { k: 2, outliers: 1 } })).toThrow(code("invalid", /reduce/));
  });

  it("solves an instance in which the limits that told clusters apart no longer bind", () => {
    const options = { k: 3, candidates: [5, 21, 1], outliers: 1, size: { max: [2, 3, 2] }, solver: exact };
    expect(reduce([21, 2.5, 9.5], options).cost).toBe(2.25);
  });

  it("can be wrapped, and is then a plug-in like any other", () => {
    let calls = 0;
    const options = { k: 3, outliers: 1, candidates: points.slice(0, 8), size: { max: 14 } };
    const counted = reduce(points, { ...options, solver: { ...exact, solve: (one) => (calls++, exact.solve(one)) } });
    expect(counted.reduction).toMatchObject({ instances: calls, factor: 1.5 });
    expect(counted.cost).toBeCloseTo(reduce(points, { ...options, solver: exact }).cost, 6);
  });
});

describe("ulam", () => {
  it.each([
    ["with", true],
    ["without", false],
  ])("recovers planted orderings that are not in the input, and leaves the noise out, %s moves", (_, moving) => {
    // Where no center moves, only a reconstruction can be an ordering that is not in the input.
    if (!moving) {
      const spy = vi.spyOn(ulamCenter, "bestOrdering").mockImplementation(function* (_, __, start) {
        yield;
        return start;
      });
      onTestFinished(() => spy.mockRestore());
    }
    const random = new Random(5);
    const shuffled = (): number[] => random.shuffle([...Array(24).keys()]);
    const planted = [shuffled(), shuffled()];
    const data = Array.from({ length: 24 }, (_, i) => {
      const row = [...planted[i % 2]];
      for (let move = 0; move < 3; move++) row.splice(random.below(24), 0, ...row.splice(random.below(24), 1));
      return row;
    }).concat([shuffled()]);
    const options = { k: 2, metric: "ulam", outliers: 1 } as const;
    const result = reduce(data, { ...options, solver: ulam });
    expect(data.map(String)).not.toContain(String(planted[0]));
    expect(result.centers?.map(String).sort()).toEqual(planted.map(String).sort());
    expect(result).toMatchObject({ outliers: [24], reduction: { factor: 3 } });
    expect(verify(data, options, result).cost).toBe(result.cost);
  });

  it("states 2 for the median and 4 for means, and nothing where clusters share points", () => {
    const random = new Random(8);
    const data = Array.from({ length: 8 }, () => random.shuffle([0, 1, 2, 3, 4]));
    const factorOf = (options: Options): unknown =>
      ulam.solve({ data, options: { k: 2, metric: "ulam", ...options } })?.reduction.factor;
    expect([factorOf({ objective: "median" }), factorOf({ objective: "means" })]).toEqual([2, 4]);
    expect([factorOf({ fixed: [data[0]] }), factorOf({ faultTolerance: 2 })]).toEqual([2, null]);
  });

  it("states nothing when its list has no room for every input", () => {
    const data = Array.from({ length: 2001 }, (_, i) => (i > 0 ? [0, 1] : [1, 0]));
    expect(reduce(data, { k: 1, metric: "ulam", effort: "fast", solver: ulam }).reduction.factor).toBeNull();
  });

  it("refuses other metrics", () => {
    expect(() => reduce(points, { k: 2, solver: ulam })).toThrow(code("unsupported", /"ulam"/));
  });
});

describe("kcorral/solvers", () => {
  it.each([sampling, ulam])("has $name refuse a list that would not fit in memory", (solver) => {
    const data = Array.from({ length: 4001 }, () => [0, 1]);
    expect(() => reduce(data, { k: 1000, metric: "ulam", solver })).toThrow(/4001000 is past the limit of 4000000/);
  });

  it("has search as the default", () => {
    const options = { k: 3, outliers: 2, maxInstances: 10 };
    expect(reduce(points, { ...options, solver: search })).toEqual(reduce(points, options));
  });

  it("shares its solvers and its errors with the main entry, in CommonJS too", () => {
    const program = `
      const { reduce, ClusterError } = require("kcorral");
      const { exact, sampling } = require("kcorral/solvers");
      const proof = (reduce) => reduce([0, 1, 5, 6], { k: 2, candidates: [0, 1, 5], solver: sampling }).reduction.proof;
      try { exact.solve({ data: [], options: { k: 1 } }); } catch (error) { console.log(error instanceof ClusterError); }
      import("kcorral").then((other) => console.log(String([proof(reduce), proof(other.reduce)])));`;
    const output = execFileSync(process.execPath, ["--input-type=commonjs", "-e", program], { encoding: "utf8" });
    expect(output).toMatch(/true.*\nreduction,reduction\n/);
  });
});
