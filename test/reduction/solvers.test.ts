import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { cluster, type Options, reduce, verify } from "../../src";
import { Clock } from "../../src/common/clock";
import * as ulamCenter from "../../src/metrics/ulam-center";
import { parseProblem } from "../../src/input";
import { Random } from "../../src/common/random";
import { findAnchors } from "../../src/reduction/anchors";
import { exact, localSearch, sampling, search, ulam } from "../../src/solvers";
import { runSteps } from "../../src/common/steps";
import { instances } from "../support/arbitraries";
import { bruteForce } from "../support/brute-force";
import { clumps, cold } from "./support";

const points = clumps(40, 5, 2, 3, 30);
const code = (name: string, message: RegExp): Error =>
  expect.objectContaining({ code: name, message: expect.stringMatching(message) });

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
  const options = { k: 3, candidates: points.slice(0, 12), size: { max: 15 } } as const;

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

  it.each<Options>([
    { fixed: [0] },
    { weights: points.map((_, i) => 1 + (i % 2)) },
    { capacity: options.candidates.map((_, site) => 14 + (site % 2)) },
    { matroid: { categories: options.candidates.map((_, site) => site % 2), limits: { 0: 1 } } },
    { maxRadius: 1e4 },
    { check: () => true },
  ])("states nothing when a rule tells centers apart: %#", (rule) => {
    expect(factorOf(points, { ...options, ...rule })).toBeNull();
  });

  it("states a factor for free centers only if the sample holds every point", () => {
    const line = [[0], [1], [3], [20], [22], [23]];
    expect(factorOf(line, { k: 2, objective: "median" })).toBe(3.5);
    expect(factorOf([...line, [1 + 1e-9], [22 + 1e-9]], { k: 2, objective: "median" })).toBeNull();
  });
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

  it("states 2 for the median and 4 for means, and nothing when a rule tells centers apart", () => {
    const random = new Random(8);
    const data = Array.from({ length: 8 }, () => random.shuffle([0, 1, 2, 3, 4]));
    const factorOf = (options: Options): unknown =>
      ulam.solve({ data, options: { k: 2, metric: "ulam", ...options } })?.reduction.factor;
    expect([factorOf({ objective: "median" }), factorOf({ objective: "means" })]).toEqual([2, 4]);
    expect([factorOf({ fixed: [data[0]] }), factorOf({ faultTolerance: 2 })]).toEqual([null, null]);
  });

  it("states nothing when its list has no room for every input", () => {
    const data = Array.from({ length: 2001 }, () => [0, 1]);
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
      const { exact, localSearch } = require("kcorral/solvers");
      const factor = (reduce) => reduce([0, 1, 5, 6, 50], { k: 2, outliers: 1, solver: localSearch }).reduction.factor.toFixed(6);
      try { exact.solve({ data: [], options: { k: 1 } }); } catch (error) { console.log(error instanceof ClusterError); }
      import("kcorral").then((other) => console.log(String([factor(reduce), factor(other.reduce)])));`;
    const output = execFileSync(process.execPath, ["--input-type=commonjs", "-e", program], { encoding: "utf8" });
    expect(output).toMatch(/true.*\n243\.000000,243\.000000\n/);
  });
});
