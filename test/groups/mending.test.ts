import { expect, test } from "vitest";
import { Limits } from "../../src/assign/limits";
import { Workspace } from "../../src/assign/workspace";
import { Random } from "../../src/common/random";
import { runSteps } from "../../src/common/steps";
import { parseAssignment } from "../../src/input";
import { Core } from "../../src/wasm/core";
import { TableMoves } from "../../src/wasm/table-moves";

const K = 130;

// The point at 1 starts in cluster 1, whose center is at 10. Its cheapest offer is to cluster 0, which must stay empty,
// and its second to the center at 3. All other centers are far away.
test.each([2, 32, 63, 64, 128])("a chain that fails at cluster 0 is still tried at cluster %i", (second) => {
  const centers = Array.from({ length: K }, (_, j) => (j === second ? 3 : ([0, 10][j] ?? 1000 * j)));
  const problem = parseAssignment([1], centers, { size: { max: centers.map((_, j) => Math.min(j, 1)) } });
  const workspace = runSteps(Workspace.open(Core.open(), problem, new Random(1)));
  const { space, band } = workspace;
  for (const [j, center] of problem.fixed.entries()) space.place(j, center);
  const limits = new Limits(workspace);
  const { activities } = limits;
  limits.adopt();

  band.prices.view
    .fill(100, 0, K)
    .fill(0, 1, 2)
    .fill(Infinity, K, K + 1);
  band.reach.view.fill(100);
  runSteps(band.scan(8));
  expect(band.labels.view[0]).toBe(1);

  const moves = new TableMoves(activities, [], 1);
  activities.publish();
  expect(activities.tableHolds(band.counts.view)).toBe(true);
  runSteps(moves.list());
  expect(runSteps(moves.improve({ longest: 3, trials: 30 }, 0, Infinity))).toBe(9 ** 2 - 2 ** 2);
  expect(band.labels.view[0]).toBe(second);
});
