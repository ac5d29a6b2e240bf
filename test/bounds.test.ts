import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Ascent, branchAndBound, lowerBound } from "../src/bounds";
import { Budget } from "../src/bounds/budget";
import { modelOf } from "../src/bounds/model";
import { Clock } from "../src/common/clock";
import { parseAssignment, parseProblem } from "../src/input";
import { compile } from "../src/model/compile";
import { costOf } from "../src/model/cost";
import type { Problem } from "../src/model/problem";
import { countRow, demandRow, type LinearRow } from "../src/model/rows";
import type { Rule } from "../src/model/rule";
import { commonTraits } from "../src/model/traits";
import { Random } from "../src/common/random";
import { runSteps } from "../src/common/steps";
import { Core } from "../src/wasm/core";
import { instances, RULE_NAMES, type Settings } from "./support/arbitraries";
import { bruteForce, type Instance } from "./support/brute-force";
import { distinct, keepsRows, tuples } from "./support/clusterings";
import { define, total, upTo } from "./support/definitions";

const RUNS = Number(process.env.KCORRAL_RUNS ?? 60);
/** The oracle measures distances by other formulas, which can differ in the last digits. */
const loosely = (cost: number): number => cost * (1 + 1e-12) + 1e-9;

const parse = ({ data, centers, options }: Instance): Problem =>
  centers ? parseAssignment(data, centers, options) : parseProblem(data, options);
const boundOf = (problem: Problem, upper: number): number | null => runSteps(lowerBound(problem, upper, Clock.start()));

const ruleOf = (rows: LinearRow[]): Rule => ({
  name: "rows",
  rows,
  terms: {},
  traits: commonTraits([]),
  restrict: () => null,
  violations: () => [],
});

function withAscent<T>(problem: Problem, use: (ascent: Ascent) => T, listedPairs?: number): T {
  const core = Core.open();
  const result = use(
    runSteps(Ascent.start(core, problem, Clock.start(), modelOf(problem, { listedPairs, allRows: true })))!,
  );
  core.close();
  return result;
}

/** Aims above the optimum, so that nothing but its own validity holds the bound down. */
function climb(ascent: Ascent, optimum: number): number {
  for (let step = 0; step < 300 && !ascent.done; step++) ascent.step(1.2 * optimum + 1);
  return ascent.bound;
}

function forSolvable(settings: Settings, runs: number, check: (instance: Instance, optimum: number) => void): void {
  const property = fc.property(instances({ maxPoints: 6, ...settings }), (instance) => {
    const best = bruteForce(instance);
    fc.pre(best !== null);
    check(instance, best!.cost);
  });
  fc.assert(property, { numRuns: runs, seed: 4 });
}

describe("the lower bound never exceeds the optimum", () => {
  const holds = (instance: Instance, optimum: number, listedPairs?: number): void => {
    const problem = parse(instance);
    const search = { rootSteps: 200, branchingWork: Infinity, branches: 12 };
    const prove = (ascent: Ascent): number =>
      runSteps(branchAndBound(problem, ascent, 1.2 * optimum + 1, search, new Budget(Infinity, Clock.start())));
    expect(withAscent(problem, prove, listedPairs)).toBeLessThanOrEqual(loosely(optimum));
  };

  it.each(RULE_NAMES.filter((name) => !["openK", "mostK"].includes(name)))("with %s among other rules", (name) => {
    forSolvable({ always: [name] }, RUNS, holds);
  });

  it("with unequal demands under limits on loads and sizes", () => {
    const rules = ["size", "capacity", "outliers", "fixed", "matroid", "maxPerGroup", "minPerGroup"] as const;
    forSolvable({ always: ["demands", "load"], rules }, 3 * RUNS, holds);
  });

  it("under rows that no option gives: several with demands, and counts limited per cluster or candidate", () => {
    const random = new Random(3);
    const draw = (count: number, most: number): Float64Array => new Float64Array(count).map(() => random.below(most));
    const groups = [0, 0, 1, 1, 2];
    let solvable = 0;
    for (let trial = 0; trial < 3 * RUNS; trial++) {
      const rows: LinearRow[] = [
        demandRow(draw(5, 4), { upper: draw(2, 6).map((most) => most + 3) }),
        demandRow(draw(5, 4), { lower: draw(2, 3), capacity: draw(3, 6).map((most) => most + 3) }),
        // Limits that hold only within the tolerance.
        countRow([0], {
          lower: draw(2, 2).map((least) => least + 1e-10),
          capacity: draw(3, 3).map((most) => most + 1),
        }),
        countRow([1, 2], { lower: draw(2, 2), upper: draw(2, 3).map((most) => most + 1 - 1e-10) }),
      ].filter(() => random.below(4) > 0);
      const data = groups.map(() => draw(3, 20));
      const problem = compile(parseProblem(data, { k: 2, metric: "precomputed", groups }), [ruleOf(rows)]);
      const costs = tuples(upTo(3), 2)
        .filter(distinct)
        .flatMap((centers) => tuples([0, 1], 5).map((labels) => ({ centers, labels })))
        .filter((clustering) => keepsRows(problem, clustering))
        .map(({ centers, labels }) => costOf(problem, centers, Int32Array.from(labels)));
      if (costs.length === 0) continue;
      solvable++;
      expect(boundOf(problem, 1.2 * Math.min(...costs) + 1)).toBeLessThanOrEqual(Math.min(...costs));
    }
    expect(solvable).toBeGreaterThan(RUNS);
  });

  it("for given centers", () => forSolvable({ centers: "given" }, 3 * RUNS, holds));

  it("where each point lists only its two nearest candidates", () => {
    forSolvable({}, 5 * RUNS, (instance, optimum) => holds(instance, optimum, 1));
  });

  it("where there are more kinds of cluster than it tells apart", () => {
    // Cluster j takes exactly j + 1 points, and place j has that many at distance 1: all else is farther.
    const sizes = upTo(14).map((j) => j + 1);
    const data = sizes.flatMap((size) => upTo(size).map(() => 10 * size + 1));
    const options = { k: 14, candidates: sizes.map((size) => 10 * size), size: { min: sizes, max: sizes } };
    expect(withAscent(parseProblem(data, options), (ascent) => climb(ascent, data.length))).toBe(data.length);
  });

  it.each([1e-25, 0.1, 1e25])("by even one rounding, at scale %d", (scale) => {
    const random = new Random(1);
    for (let trial = 0; trial < 20; trial++) {
      const data = upTo(30).map(() => upTo(4).map(() => scale * random.fraction()));
      const optimum = Math.min(...upTo(4).map((f) => total(data.map((row) => row[f]))));
      const problem = parseProblem(data, { k: 1, metric: "precomputed" });
      const bound = withAscent(problem, (ascent) => {
        while (!ascent.done) ascent.step(1.01 * optimum);
        return ascent.bound;
      });
      expect(bound).toBeLessThanOrEqual(optimum);
      expect(bound).toBeGreaterThan(0.999 * optimum);
    }
  });
});

describe("the lower bound is close to the optimum", () => {
  const rows = (random: Random, count: number): number[][] =>
    upTo(count).map(() => [random.below(99), random.below(99)]);
  const groups = ["a", "a", "a", "a", "b", "b", "b"];
  const demands = [1, 2, 3, 1, 2, 3, 2];

  // Each of these raises the optimum, so a bound that ignored one would fail.
  it.each<[string, Instance["options"]]>([
    ["sizes", { size: { min: 3, max: 4 } }],
    ["a size per cluster", { size: { min: [0, 6], max: [1, 7] } }],
    ["capacities", { capacity: [1, 1, 4, 4] }],
    ["loads", { demands, load: { max: 7 } }],
    ["minimum loads", { demands, load: { min: 7 } }],
    ["weights", { weights: [1, 5, 9, 2, 2, 7, 1] }],
    ["outliers per group", { groups, outliers: { perGroup: { b: 2 } } }],
    ["counts per group", { groups, maxPerGroup: 2 }],
    ["shares", { groups, fairness: { tolerance: 0.25 } }],
    ["diversity", { groups: ["a", "a", "a", "b", "b", "c", "c"], diversity: 2 }],
    ["fixed centers", { fixed: [2] }],
    ["categories", { matroid: { categories: [0, 0, 0, 1], limits: { 0: 1 } } }],
    ["an independence function", { matroid: { independent: (open) => open.filter((f) => f < 3).length < 2 } }],
    ["fault tolerance", { faultTolerance: [2, 1, 2, 1, 2, 1, 2] }],
  ])("with %s", (_, options) => {
    const random = new Random(2);
    const ratios = upTo(12).map(() => {
      const instance = { data: rows(random, 7), options: { k: 2, candidates: rows(random, 4), ...options } };
      const { cost } = bruteForce(instance)!;
      return boundOf(parse(instance), cost)! / cost;
    });
    expect(Math.max(...ratios)).toBeLessThanOrEqual(1);
    expect(total(ratios) / ratios.length).toBeGreaterThan(0.97);
  });

  it("with a second row of demands", () => {
    // The first row lets all four points share the near candidate, and the second only two.
    const rows = [
      demandRow(Float64Array.of(1, 1, 1, 2), { lower: 0.5 }),
      demandRow(new Float64Array(4).fill(3), { upper: 6 }),
    ];
    const problem = compile(parseProblem([0, 0, 0, 0], { k: 2, candidates: [0, 1] }), [ruleOf(rows)]);
    expect(boundOf(problem, 3)).toBe(2);
  });

  it("and meets it where costs are integers, with or without a radius", () => {
    const data = [
      [0, 6],
      [1, 5],
      [9, 4],
    ];
    expect(boundOf(parseProblem(data, { k: 1, metric: "precomputed" }), 15)).toBe(10);
    expect(boundOf(parseProblem(data, { k: 1, metric: "precomputed", maxRadius: 8 }), 20)).toBe(15);
  });
});

describe("branch and bound", () => {
  // Two triangles, in which each candidate is near two of three points. The relaxation opens every candidate by half.
  const data = upTo(6).map((i) => upTo(6).map((f) => (f !== i && f < 3 === i < 3 ? 0 : f === i ? 10 : 100)));
  const problem = parseProblem(data, { k: 3, metric: "precomputed" });
  const run = (search: Partial<Parameters<typeof branchAndBound>[3]>): number =>
    withAscent(problem, (ascent) => {
      const whole = { rootSteps: 200, branches: Infinity, branchingWork: Infinity, ...search };
      return runSteps(branchAndBound(problem, ascent, 20, whole, new Budget(Infinity, Clock.start())));
    });

  it("closes a gap that the relaxation leaves", () => {
    expect([run({ branches: 1 }), run({})]).toEqual([0, 10]);
  });

  it("offers each set of centers that could win once", () => {
    const offered: string[] = [];
    run({
      *solveAt(centers, upper) {
        yield;
        offered.push(centers.toSorted().join());
        return upper;
      },
    });
    const mixed = tuples(upTo(6), 3).filter(([a, b, c]) => a < b && b < c && a < 3 && c >= 3);
    expect(offered).toEqual(expect.arrayContaining(mixed.map(String)));
    expect(new Set(offered).size).toBe(offered.length);
  });
});

describe("there is no bound", () => {
  const data = upTo(10_001);

  it("if the time runs out before every pair is measured", () => {
    const clock = Clock.start();
    clock.end();
    const problem = parseProblem(data, { k: 2, candidates: upTo(100) });
    expect(runSteps(lowerBound(problem, 1e12, clock))).toBeNull();
  });
});

describe("the ascent", () => {
  it("suggests centers that may open together, the fixed ones first", () => {
    let suggested = 0;
    forSolvable({ rules: ["size", "fixed", "matroid", "capacity", "outliers"] }, 3 * RUNS, (instance, optimum) => {
      const problem = parse(instance);
      withAscent(problem, (ascent) => {
        for (let step = 0; step < 10 && !ascent.done; step++) {
          ascent.step(optimum);
          const centers = ascent.centers() as number[] | null;
          if (!centers) continue;
          suggested++;
          expect(centers).toHaveLength(problem.k);
          expect(define(instance, problem.k).mayOpen(centers)).toBe(true);
        }
      });
    });
    expect(suggested).toBeGreaterThan(3 * RUNS);
  });

  it("bounds each branch of an enumeration, from the multipliers of another", () => {
    const rules = ["size", "matroid", "capacity", "outliers", "demands", "load"] as const;
    forSolvable({ rules, metrics: ["precomputed"] }, 3 * RUNS, (instance, optimum) => {
      const branch = (used: boolean): number => {
        const check: Instance["options"]["check"] = ({ centerIndices }) => centerIndices!.includes(0) === used;
        return bruteForce({ ...instance, options: { ...instance.options, check } })?.cost ?? Infinity;
      };
      withAscent(parse(instance), (ascent) => {
        climb(ascent, optimum);
        const { multipliers } = ascent;
        ascent.restart({ open: [0] });
        expect(climb(ascent, 2 * optimum)).toBeLessThanOrEqual(loosely(branch(true)));
        ascent.restart({ closed: [0] });
        expect(climb(ascent, 2 * optimum)).toBeLessThanOrEqual(loosely(branch(false)));
        ascent.restart({ multipliers });
        expect(climb(ascent, optimum)).toBeLessThanOrEqual(loosely(optimum));
      });
    });
  });

  it("raises the bound of a branch that rules out the best center, and proves an empty one empty", () => {
    withAscent(parseProblem([0, 1, 2], { k: 1, candidates: "points" }), (ascent) => {
      expect(climb(ascent, 2)).toBe(2);
      ascent.restart({ open: [0] });
      expect(climb(ascent, 5)).toBe(5);
      ascent.restart({ closed: [0, 1, 2] });
      expect(climb(ascent, 5)).toBe(Infinity);
    });
  });
});
