// A time limit drops a solve half done, and the search goes on with the same workspace.
import { expect, test } from "vitest";
import { Workspace } from "../src/assign/workspace";
import { Clock } from "../src/common/clock";
import { Random } from "../src/common/random";
import { runSteps, type Steps } from "../src/common/steps";
import { parseAssignment } from "../src/input";
import { Core } from "../src/wasm/core";

const random = new Random(7);
const n = 900;
const data = Array.from({ length: n }, () => [random.fraction(), random.fraction()]);
const demands = () => data.map(() => 1 + random.below(9));

const CASES = {
  "two loads": [30, { demands: { a: demands(), b: demands() }, load: { a: { max: 165 }, b: { max: 165 } } }],
  "heavy points": [6, { demands: demands().map((demand, i) => (i < 6 ? 200 + i : demand)), load: { max: 1000 } }],
  "links and sizes": [6, { size: "equal", mustLink: data.slice(0, 40).map((_, i) => [i, n - 1 - i]) }],
  "a check on one size": [6, { check: ({ sizes }) => sizes[0] === 77 }],
} as const;

function open(k: number, options: object): Workspace {
  const problem = parseAssignment(data, data.slice(0, k), options);
  const workspace = runSteps(Workspace.open(Core.open(), problem, new Random(1)));
  for (const [j, center] of problem.fixed.entries()) workspace.space.place(j, center);
  runSteps(workspace.assigner.reset());
  return workspace;
}

/** What a solve changes only for a while. */
function stateOf({ assigner, band }: Workspace) {
  const { lows, highs, units } = assigner["limits"].activities;
  return [[...lows.view], [...highs.view], [...units.view], band.homes === null];
}

/** Returns whether the work had more pauses than that. */
function dropAfter(pauses: number, work: Steps<number>): boolean {
  const clock = Clock.start();
  const steps = clock.within(work);
  for (let step = 0; step < pauses; step++) if (steps.next().done) return false;
  clock.end();
  return runSteps(steps) === undefined;
}

test.each(Object.entries(CASES))("a dropped solve leaves the limits as they were: %s", (_, [k, options]) => {
  let dropped = 0;
  for (let pauses = 0; pauses < 60; pauses += 1 + (pauses >> 3), dropped++) {
    const workspace = open(k, options);
    const before = stateOf(workspace);
    if (!dropAfter(pauses, workspace.assigner.solve())) break;
    expect(stateOf(workspace)).toEqual(before);
  }
  expect(dropped).toBeGreaterThan(0);
});
