import { expect, test, vi } from "vitest";
import { assign, verify } from "../../src";
import { Random } from "../../src/common/random";

// Only hundreds of clusters use up the real allowance.
vi.mock("../../src/assign/relaxation", async (original) => ({
  ...(await original<object>()),
  stageWork: () => 0,
}));

test.each([{ outliers: 0 }, { outliers: 9 }, { outliers: { perGroup: { red: 4 } } }, { size: "equal" as const }])(
  "a flow that runs out of work still keeps every rule, at a cost near the plain one: %j",
  (rules) => {
    const random = new Random(3);
    const draw = (): number[] => [random.fraction(), random.fraction()];
    const [points, centers] = [800, 40].map((length) => Array.from({ length }, draw));
    const groups = points.map(() => (random.below(2) === 0 ? "red" : "blue"));
    const options = { ...rules, groups, fairness: { tolerance: 0.15 }, effort: "fast" as const };
    const result = assign(points, centers, options);
    const { violations, cost } = verify(points, { ...options, k: 40 }, result);
    expect(violations).toEqual([]);
    expect(result.cost).toBeCloseTo(cost);
    expect(cost).toBeLessThan(1.5 * assign(points, centers, { ...rules, groups }).cost);
  },
);
