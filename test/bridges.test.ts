// With many clusters, limits push points across gaps in the data. These are the steps that keep that quick.
import { expect, onTestFinished, test } from "vitest";
import type { CountAssigner } from "../src/assign/counts";
import { Workspace } from "../src/assign/workspace";
import { Random } from "../src/common/random";
import { runSteps } from "../src/common/steps";
import { BRIDGES } from "../src/common/tuning";
import { parseProblem } from "../src/input";
import { Bridges } from "../src/wasm/bridges";
import { Core } from "../src/wasm/core";
import { blobs } from "./support/data";
import { upTo } from "./support/definitions";

/** Four far islands with as many centers each, of which the first has more points than its centers can take. */
function islands(k: number) {
  const random = new Random(k);
  const on = (island: number) => [50 * island + random.fraction(), 40 * (island % 2) + random.fraction()];
  const points = upTo(4 * k).map((i) => on(i % 40 === 1 ? 0 : i % 4));
  const workspace = runSteps(Workspace.open(Core.open(), parseProblem(points, { k, size: "equal" }), random));
  for (const j of upTo(k)) workspace.space.place(j, Float64Array.from(on(Math.floor((4 * j) / k))));
  runSteps(workspace.assigner.reset());
  return workspace;
}

test.each([400, 1600])("bridges alone let a flow balance %i clusters on islands", (k) => {
  const { band, assigner } = islands(k);
  const { transport } = (assigner as CountAssigner).flow;
  const bridges = new Bridges(band);
  runSteps(band.scan(2));
  // In a round, a point crosses at most one bridge.
  for (let round = 0; round < 16; round++) {
    runSteps(bridges.update(true));
    runSteps(band.scan(2, bridges));
    if (transport.begin(Infinity) > 0 && runSteps(transport.balance()) !== "unbalanced") break;
  }
  expect([...band.counts.view.subarray(0, k)].filter((count) => count !== 4)).toEqual([]);
});

test("the work of finding neighbors grows more slowly than the pairs of clusters", () => {
  const [few, many] = [2000, 8000].map((k) => {
    const { band, space } = islands(k);
    runSteps(band.scan(2));
    const before = space.work;
    runSteps(new Bridges(band).update(true));
    return space.work - before;
  });
  expect(many / few).toBeLessThan(11);
});

test("the prices that balance new centers are not carried over to where the centers then move", () => {
  const { band, assigner } = islands(400);
  const dearest = () => Math.max(...band.prices.view.subarray(0, 400).map(Math.abs));
  runSteps(assigner.relax(0.4));
  expect([Math.max(...band.counts.view), dearest()]).toEqual([4, 0]);
  runSteps(assigner.relax(0.4));
  expect(dearest()).toBeGreaterThan(1000);
});

test("where only some points get bridges, rounds that overshoot are given up, and the cost is the same", () => {
  const saved = { ...BRIDGES };
  onTestFinished(() => void Object.assign(BRIDGES, saved));
  const { points, centers } = blobs(20_000, 10, 200, 5);
  const [guarded, unguarded] = [saved.diverged, Infinity].map((diverged) => {
    Object.assign(BRIDGES, { crossers: 4000, diverged });
    const problem = parseProblem(points, { k: 200, size: "equal" });
    const { space, assigner } = runSteps(Workspace.open(Core.open(), problem, new Random(0)));
    for (const [j, center] of centers.entries()) space.place(j, Float64Array.from(center));
    runSteps(assigner.reset());
    return { cost: runSteps(assigner.solve()), work: space.work };
  });
  expect(guarded.cost / unguarded.cost).toBeCloseTo(1, 12);
  expect(guarded.work / unguarded.work).toBeLessThan(0.5);
});
