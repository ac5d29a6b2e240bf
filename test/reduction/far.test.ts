import { describe, expect, it } from "vitest";
import { Random } from "../../src/common/random";
import { farBySample, farByThreshold, sampler } from "../../src/reduction/far";
import { runSteps } from "../../src/common/steps";

describe("D^z-sampling", () => {
  it("draws each point in proportion to its cost, and never one that costs nothing", () => {
    const costs = Float64Array.of(0, 1, 4, 0, 9, 16, 0.5, 25, 0);
    const draw = sampler(costs, new Random(1));
    const counts = Array<number>(costs.length).fill(0);
    for (let i = 0; i < 111_000; i++) counts[draw()]++;
    expect([counts[0], counts[3], counts[8]]).toEqual([0, 0, 0]);
    const chiSquare = costs.reduce((sum, cost, i) => sum + (cost && (counts[i] - 2000 * cost) ** 2 / (2000 * cost)), 0);
    // The 99.9th percentile for five degrees of freedom.
    expect(chiSquare).toBeLessThan(20.5);
  });

  it.each([
    { m: 1, failure: 0.01 },
    { m: 2, failure: 1 / 2 },
    { m: 5, failure: 1 / 5 },
    { m: 5, failure: 0.01 },
  ])("holds $m outliers that are barely far, except with probability $failure (Claim 2)", ({ m, failure }) => {
    const costs = Float64Array.from({ length: 400 }, (_, point) => (point < m ? 10 : 1));
    const seeds = 3000;
    let misses = 0;
    for (let seed = 0; seed < seeds; seed++) {
      const sample = runSteps(farBySample(costs, 10, m, failure, new Random(seed)));
      if (sample.filter((point) => point < m).length < m) misses++;
    }
    expect(misses).toBeGreaterThan(0);
    expect(misses / seeds).toBeLessThanOrEqual(failure);
  });

  it("takes every point that costs something, without drawing for ever, when the threshold is tiny", () => {
    const costs = Float64Array.of(3, 0, 1e-6, Infinity);
    expect(runSteps(farBySample(costs, 1e-300, 2, 0.01, new Random(0)))).toEqual([0, 2, 3]);
  });
});

describe("the threshold", () => {
  it("lists the points at or past it, and none when all lie on anchors", () => {
    expect(farByThreshold(Float64Array.of(1, 5, 2, 0), 2)).toEqual([1, 2]);
    expect(farByThreshold(new Float64Array(4), 0)).toEqual([]);
  });
});
