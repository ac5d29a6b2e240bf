import { expect, onTestFinished, test, vi } from "vitest";
import { assign, verify } from "../../src";
import { Flow } from "../../src/assign/flow";
import { Limits } from "../../src/assign/limits";
import { TableFlow } from "../../src/assign/table-flow";
import { dealt } from "../../src/assign/tables";
import { Workspace } from "../../src/assign/workspace";
import { Random } from "../../src/common/random";
import { runSteps } from "../../src/common/steps";
import { parseAssignment } from "../../src/input";
import { Core } from "../../src/wasm/core";

// Only hundreds of clusters use up the real allowance.
vi.mock("../../src/assign/relaxation", async (original) => ({
  ...(await original<object>()),
  stageWork: () => 0,
}));

const random = new Random(3);
const draw = (): number[] => [random.fraction(), random.fraction()];
const [points, centers] = [800, 40].map((length) => Array.from({ length }, draw));
const groups = points.map(() => (random.below(2) === 0 ? "red" : "blue"));

test.each([{ outliers: 0 }, { outliers: 9 }, { outliers: { perGroup: { red: 4 } } }, { size: "equal" as const }])(
  "a flow that runs out of work still keeps every rule, at a cost near the plain one: %j",
  (rules) => {
    const options = { ...rules, groups, fairness: { tolerance: 0.15 }, effort: "fast" as const };
    const result = assign(points, centers, options);
    const { violations, cost } = verify(points, { ...options, k: 40 }, result);
    expect(violations).toEqual([]);
    expect(result.cost).toBeCloseTo(cost);
    expect(cost).toBeLessThan(1.5 * assign(points, centers, { ...rules, groups }).cost);
  },
);

test("a table far from the labels gets labels without the exact flow", () => {
  const problem = parseAssignment(points, centers, { groups, fairness: { tolerance: 0.15 } });
  const workspace = runSteps(Workspace.open(Core.open(), problem, new Random(1)));
  const { space, band } = workspace;
  for (const [j, center] of problem.fixed.entries()) space.place(j, center);
  runSteps(workspace.assigner.reset());
  runSteps(band.scan(8));
  const limits = new Limits(workspace);
  limits.adopt();
  const table = dealt(
    band.counts.view.slice(),
    band.classes,
    centers.map(() => 1),
  );
  const best = assign(points, centers, { groups, size: "equal", fairness: { tolerance: 0.15 } }).cost;

  vi.spyOn(Flow.prototype, "solve").mockImplementation(function* () {
    yield;
    throw new Error("The exact flow has no limit on its work.");
  });
  onTestFinished(() => void vi.restoreAllMocks());
  const cost = runSteps(new TableFlow(workspace, limits).label(table, "table"));
  expect(band.counts.view).toEqual(table);
  expect(cost).toBeLessThan(1.6 * best);
});
