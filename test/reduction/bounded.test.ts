// What lower bounds add to the reduction: a factor of their own, fewer far points, and guesses that need no solver.
import fc from "fast-check";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { cluster, type Progress, reduce, type ReduceOptions, type Solver } from "../../src";
import * as bounds from "../../src/bounds";
import * as anchors from "../../src/reduction/anchors";
import { bestGuarantee } from "../../src/reduction/guarantee";
import { Clock } from "../../src/common/clock";
import { runSteps } from "../../src/common/steps";
import { instancesOf } from "../../src/reduction/instance";
import { keptPoints } from "../../src/reduction/method";
import { Reduction } from "../../src/reduction/plan";
import { readSettings, type Settings } from "../../src/reduction/settings";
import { Sieve } from "../../src/reduction/sieve";
import * as warm from "../../src/reduction/warm";
import { centroids, exact, sampling, search } from "../../src/solvers";
import { parseProblem } from "../../src/input";
import { instances, OTHER_GOALS, RULE_NAMES } from "../support/arbitraries";
import { bruteForce, type Instance, judge } from "../support/brute-force";
import { define, upTo } from "../support/definitions";
import { bruteSolver, cases, clumps, cold, tryReduce } from "./support";

const points = clumps(60, 4, 3, 1, 30);

/** Starts the reduction from the optimum for one outlier fewer, so that some guess has to win. */
function startPoorly(instance: Instance): boolean {
  const outliers = parseProblem(instance.data, instance.options).outliers - 1;
  const known = outliers >= 0 && bruteForce({ ...instance, options: { ...instance.options, outliers } });
  if (!known) return false;
  const { centerIndices, centers, labels, cost } = known;
  const places = centerIndices ?? (centers as number[][]).map((row) => Float64Array.from(row));
  vi.spyOn(warm, "warmStart").mockImplementation(function* (problem) {
    yield;
    return { problem, warm: { centers: places, labels: Int32Array.from(labels), cost } };
  });
  return true;
}

describe("a factor", () => {
  it.each([
    ["search", "candidates", search],
    ["search", "free", search],
    ["exact", "candidates", exact],
    ["sampling", "candidates", sampling],
    ["centroids", "free", centroids],
    ["a plug-in", "candidates", bruteSolver],
    ["a plug-in", "free", bruteSolver],
  ] as const)("holds with %s and %s centers", (_, centers, solver) => {
    onTestFinished(() => void vi.restoreAllMocks());
    const rules = RULE_NAMES.filter((name) => ![...OTHER_GOALS, "outliersPerGroup"].includes(name));
    const proofs = new Set<unknown>();
    const drawn = instances({ centers, rules, always: ["outliers"], maxPoints: 6 });
    const property = fc.property(drawn, fc.constantFrom(1, Infinity), (instance, maxInstances) => {
      const optimum = bruteForce(instance)?.cost;
      if (optimum === undefined || !startPoorly(instance)) return;
      // With so small an ε every point is far, and an exact solver has to find the optimum.
      const settings = { solver, maxInstances, effort: "fast", epsilon: solver === centroids ? 0.5 : 1e-12 };
      const result = tryReduce(instance, settings as ReduceOptions<unknown>);
      if (typeof result === "string") return;
      const { factor, proof } = result.reduction;
      proofs.add(proof);
      expect(proof === null).toBe(factor === null);
      if (factor !== null) expect(judge(instance, result)).toBeLessThanOrEqual(factor * optimum * (1 + 1e-8) + 1e-12);
    });
    fc.assert(property, { seed: 6, numRuns: cases(25) });
    expect(proofs).toContain("bound");
  });

  it("comes from a bound in the default call, with any number of outliers and whatever the rules", () => {
    const weights = points.map((_, i) => 1 + (i % 3));
    const options = { k: 3, outliers: 20, candidates: "points", weights, maxInstances: 2, effort: "fast" } as const;
    const { cost, lowerBound, reduction } = reduce(points, { ...options, far: "sample" });
    expect(reduction).toMatchObject({ proof: "bound", failureProbability: 0 });
    expect(lowerBound).toBeNull();
    expect(reduction.factor).toBeCloseTo(cost / (reduce(points, { ...options, bound: true }).lowerBound ?? NaN), 12);
  });

  it("comes from a bound without outliers too, but not from a solver that is called alone", () => {
    const options = { k: 3, candidates: "points", effort: "fast" } as const;
    expect(reduce(points, options).reduction.proof).toBe("bound");
    expect(search.solve({ data: points, options })?.reduction.proof).toBeNull();
  });

  it("comes from the bound on a list of centroids, even if the run is stopped", () => {
    // In the corners of a simplex, the best midpoint costs 1 + 10 / 22 times the optimum.
    const simplex = upTo(13).map((i) => upTo(13).map((axis) => Number(axis === i)));
    const options = { k: 1, outliers: 1, solver: centroids, maxInstances: 1, effort: "fast" } as const;
    const spy = vi.spyOn(bounds, "lowerBound").mockImplementation(function* () {
      yield;
      return null;
    });
    onTestFinished(() => spy.mockRestore());
    const { factor, proof } = cold(() => reduce(simplex, options)).reduction;
    expect(proof).toBe("bound");
    expect(factor).toBeCloseTo(1.5 / (1 + 10 / 22), 2);
  });

  it("does not come from a bound for more clusters than may be needed", () => {
    const check = ({ sizes }: { sizes: number[] }): boolean => sizes.length > 2;
    const { sizes, reduction } = reduce([0, 1, 2, 3], { candidates: "points", size: { max: 2 }, check, bound: true });
    expect([sizes.length, reduction.factor]).toEqual([3, null]);
  });

  it.each([
    [{ factor: 1.5, failureProbability: 0 }, 5, { factor: 1.5, proof: "reduction", failureProbability: 0 }],
    [{ factor: 1.5, failureProbability: 0.01 }, null, { factor: 1.5, proof: "reduction", failureProbability: 0.01 }],
    [{ factor: 1.5, failureProbability: 0.01 }, 10, { factor: 1, proof: "bound", failureProbability: 0 }],
    [{ factor: null, failureProbability: 0 }, 0, { factor: null, proof: null, failureProbability: 0 }],
  ])("is the better of %j and a bound of %s on a cost of 10", (claim, bound, expected) => {
    expect(bestGuarantee(claim, 10, bound)).toEqual(expected);
  });
});

/** How many guesses there are. A solver that finds nothing leaves no cost to beat, so none is skipped. */
function guessCount(data: number[][], options: ReduceOptions): number {
  let calls = 0;
  const solver = { name: "counter", solve: () => (calls++, null) };
  expect(() => reduce(data, { ...options, solver, maxInstances: 2000 })).toThrow("although cluster finds one");
  return calls;
}

describe("the far threshold", () => {
  it.each(["median", "means"] as const)(
    "leaves a few dozen guesses for the %s, however many the points",
    (objective) => {
      const options = { k: 3, outliers: 2, objective, effort: "fast" } as const;
      expect(guessCount(clumps(4000, 3, 2), options)).toBeLessThan(60);
    },
  );

  it("needs anchors at a local optimum, or else a lower bound", () => {
    const { findAnchors } = anchors;
    const spy = vi
      .spyOn(anchors, "findAnchors")
      .mockImplementation((problem, _, clock) => findAnchors(problem, 1, clock));
    onTestFinished(() => spy.mockRestore());
    // The bound does not read `check`, so it proves less than the theorem.
    const check = ({ sizes }: { sizes: number[] }): boolean => sizes[0] === 1;
    const options = { k: 2, outliers: 1, candidates: "points", check, solver: exact } as const;
    const run = (): unknown => reduce([0, 1, 3, 7, 20, 22, 23, 90, 91], options).reduction;
    expect(run()).toMatchObject({ complete: true, factor: 1.5, proof: "reduction" });
    // Without a solution to aim at, the bound comes last.
    expect(cold(run)).toMatchObject({ complete: true, proof: "bound" });
    // Nothing stands in for the anchors of the sampling solver's own list.
    const instance = { data: [0, 1, 3], options: { k: 1, candidates: [1, 50, 60] } };
    expect(sampling.solve<number>(instance)?.reduction.factor).toBeNull();
  });
});

describe("the guesses that cannot win", () => {
  it("are those whose multipliers fall short of the known outliers' by the gap", () => {
    const known = { centers: [0], labels: Int32Array.of(-1, 0, 0, 0), cost: 10 };
    const sieve = new Sieve(8, { value: 8, multipliers: Float64Array.of(7, 6, 4, 1) }, known);
    const admitted = (): number[] => [0, 1, 2, 3].filter((point) => sieve.admits([point]));
    expect(admitted()).toEqual([0, 1, 2, 3]);
    sieve.beat(10);
    expect(admitted()).toEqual([0, 1]);
    sieve.beat(8);
    expect(admitted()).toEqual([]);
  });

  /** The outlier sets that a solver would be given if it had this cost to beat. */
  function setsBelow(cost: number, settings: Settings): Int32Array[] {
    const { beat } = Sieve.prototype;
    const spy = vi.spyOn(Sieve.prototype, "beat").mockImplementation(function (this: Sieve) {
      beat.call(this, cost);
    });
    const plan = runSteps(Reduction.plan(settings, Clock.start()));
    const sets: Int32Array[] = [];
    for (let batch; (batch = runSteps(plan.nextBatch()));) sets.push(...batch.sets);
    runSteps(plan.finish());
    spy.mockRestore();
    return sets;
  }

  /** Spread over so many dimensions that the bound on points beats that in a projection. */
  function widened({ data, options }: Instance): Instance {
    const widen = (rows: unknown): number[][] =>
      (rows as number[][]).map(([x, y = 0]) => upTo(9).map((axis) => Math.sin((axis + 1) * (x + 7 * y))));
    const { fixed = [], initial = [] } = options;
    return { data: widen(data), options: { ...options, fixed: widen(fixed), initial: widen(initial) } };
  }

  const among = (centers: "candidates" | "free") => instances({ centers, always: ["outliers"], maxPoints: 6 });
  it.each([
    ["exact", exact, among("candidates")],
    ["search on candidates", search, among("candidates")],
    ["search with free centers", search, among("free")],
    ["search in many dimensions", search, among("free").map(widened)],
  ] as const)("are the only ones that are kept from %s, under every rule", (_, solver, drawn) => {
    let skipped = 0;
    const [margins, epsilons] = [fc.constantFrom(1.01, 1.5, 4), fc.constantFrom(0.1, 100)];
    const property = fc.property(fc.noBias(drawn), margins, epsilons, (instance, margin, epsilon) => {
      const optimum = bruteForce(instance)?.cost;
      if (!optimum) return;
      const options = { ...instance.options, effort: "fast" };
      const settings = readSettings(instance.data, { ...options, epsilon, solver, maxInstances: Infinity });
      const instanceOf = instancesOf(settings.problem, instance.data, options, []);
      const given = new Set(setsBelow(margin * optimum, settings).map(String));
      for (const set of setsBelow(Infinity, settings).filter((set) => !given.has(String(set)))) {
        const best = bruteForce(instanceOf(keptPoints(settings.problem.n, set)) as Instance);
        const charge = define(instance, settings.problem.k).charge([...set]);
        expect((best?.cost ?? Infinity) + charge).toBeGreaterThanOrEqual(margin * optimum * (1 - 1e-8));
        skipped++;
      }
    });
    fc.assert(property, { seed: 7, numRuns: cases(40) });
    expect(skipped).toBeGreaterThan(0);
  });

  it.each([
    ["exact", exact, { candidates: "points" }],
    ["search on candidates", search, { candidates: "points" }],
    ["search with free centers", search, {}],
  ] as const)("are told apart for %s by all the centers that a point pays for", (_, solver, centers) => {
    const data = [-9, -4, 0, 1, 2, 3, 8, 12];
    for (const faultTolerance of [
      data.map(() => 3),
      [1, 3, 1, 2, 1, 2, 3, 1],
      [3, 1, 1, 1, 1, 1, 1, 1],
      [1, 2, 1, 1, 1, 1, 3, 1],
    ]) {
      const options = { k: 3, outliers: 1, faultTolerance, effort: "fast", ...centers } as const;
      const settings = readSettings(data, { ...options, epsilon: 1e-9, solver, maxInstances: Infinity });
      const instanceOf = instancesOf(settings.problem, data, options, []);
      const costs = data.map((_, point) => {
        const instance = instanceOf(keptPoints(data.length, Int32Array.of(point)));
        return cluster(instance.data, instance.options).cost;
      });
      const given = (cost: number): number[] => setsBelow(cost, settings).map(([point]) => point);
      costs.forEach((cost, point) => expect(given(1.001 * cost)).toContain(point));
      expect(given(1.001 * Math.min(...costs)).length).toBeLessThan(data.length);
    }
  });

  const viaCluster: Solver = { name: "cluster", solve: ({ data, options }) => cluster(data, options) };
  it.each([search, exact, viaCluster])("are kept from $name, and the run is complete without them", (solver) => {
    const options = { k: 3, outliers: 6, candidates: points.slice(0, 12), effort: "fast", solver } as const;
    const { stopped, reduction } = reduce(points, { ...options, maxInstances: 20 });
    expect([stopped, reduction.complete]).toEqual(["converged", true]);
  });
});

describe("the bound", () => {
  it("is taken before the instances use up the time", () => {
    // Time passes only from one report of the instances to the next.
    let now = 0;
    const spy = vi.spyOn(performance, "now").mockImplementation(() => now);
    onTestFinished(() => spy.mockRestore());
    const onProgress = ({ fraction }: Progress): unknown => fraction > 0.2 && (now += 100);
    const check = ({ sizes }: { sizes: number[] }): boolean => sizes[0] === 2 * sizes[1];
    const given = { k: 3, outliers: 20, candidates: "points", check, maxInstances: 1e6, timeLimit: 300 } as const;
    const result = reduce(points, { ...given, effort: "fast", onProgress });
    expect(result).toMatchObject({ stopped: "timeLimit", reduction: { complete: false, proof: "bound" } });
  });

  it("is returned on request, for the number of clusters that was found", () => {
    const result = reduce(points, {
      outliers: 3,
      size: { max: 21 },
      candidates: "points",
      bound: true,
      maxInstances: 5,
    });
    expect(result.sizes).toHaveLength(3);
    expect(result.lowerBound).toBeGreaterThan(0.8 * result.cost);
    expect(result.lowerBound).toBeLessThanOrEqual(result.cost);
  });
});

it("states no factor for the most clusters where counting has skipped some larger k", () => {
  // The heavy point fits the tolerance up to k = 143. Counting tries every k from 400 down to 199, and then 142.
  const points = upTo(400).map((i) => [i % 20, Math.floor(i / 20)]);
  const demands = upTo(400).map((i) => (i === 0 ? 4.21 : 1));
  const options = { demands, size: { min: 1 }, load: { tolerance: 0.5 }, effort: "fast" } as const;
  expect(cluster(points, { ...options, k: 143 }).sizes).toHaveLength(143);
  const { sizes, reduction } = reduce(points, options);
  expect([sizes.length, reduction.factor]).toEqual([142, null]);
});
