// A time limit drops a solve half done, and the search goes on with the same workspace.
import { expect, test } from "vitest";
import { Workspace } from "../src/assign/workspace";
import { Clock } from "../src/common/clock";
import { Random } from "../src/common/random";
import { runSteps, type Steps } from "../src/common/steps";
import { parseAssignment } from "../src/input";
import { Core } from "../src/wasm/core";

const random = new Random(7);
const points = (n: number) => Array.from({ length: n }, () => [random.fraction(), random.fraction()]);
const [few, many] = [points(900), points(9000)];
const demands = () => few.map(() => 1 + random.below(9));

const CASES = {
  "two loads": [few, 30, { demands: { a: demands(), b: demands() }, load: { a: { max: 165 }, b: { max: 165 } } }],
  "heavy points": [few, 6, { demands: demands().map((own, i) => (i < 6 ? 200 + i : own)), load: { max: 1000 } }],
  "links and sizes": [many, 6, { size: "equal", mustLink: few.map((_, i) => [i, 8999 - i]) }],
} as const;

function open(data: number[][], k: number, options: object): Workspace {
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

test.each(Object.entries(CASES))("a dropped solve leaves the limits as they were: %s", (_, [data, k, options]) => {
  let dropped = 0;
  for (let pauses = 0; pauses < 60; pauses += 1 + (pauses >> 2), dropped++) {
    const workspace = open(data, k, options);
    const before = stateOf(workspace);
    if (!dropAfter(pauses, workspace.assigner.solve())) break;
    expect(stateOf(workspace)).toEqual(before);
  }
  expect(dropped).toBeGreaterThan(0);
});

test("so does a solve that is held to the sizes of a table", () => {
  const workspace = open(few, 2, { check: () => true });
  const before = stateOf(workspace);
  function* work(): Steps<number> {
    expect(stateOf(workspace)).not.toEqual(before);
    for (;;) yield;
  }
  expect(dropAfter(1, workspace.assigner["limits"].imposing(Int32Array.of(400, 500, 0), false, work()))).toBe(true);
  expect(stateOf(workspace)).toEqual(before);
});

test("dropping work also closes what it was running within a clock of its own", () => {
  let closed = false;
  function* inner(): Steps<void> {
    try {
      for (;;) yield;
    } finally {
      closed = true;
    }
  }
  runSteps(Clock.start(0).within(Clock.start().within(inner())));
  expect(closed).toBe(true);
});
