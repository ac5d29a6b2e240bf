import { isFlow } from "../assign";
import { Workspace } from "../assign/workspace";
import type { Clock } from "../common/clock";
import { Random } from "../common/random";
import type { Steps } from "../common/steps";
import { EFFORTS, POLISH } from "../common/tuning";
import type { Problem, Solution } from "../model/problem";
import { withFixed } from "../rules/centers";
import { Explorer } from "../search/explore";
import { searchWithHostCenters } from "../search/host-centers";
import { lastTolerance, passWork, searchOnce } from "../search/start";
import { Centers } from "../wasm/centers";
import { useSpare } from "../wasm/spare";

function* polished(workspace: Workspace, clock: Clock): Steps<number> {
  const { problem, space, assigner } = workspace;
  yield* assigner.reset();
  const assigned = yield* assigner.solve();
  if (assigned === Infinity) return assigned;
  const pass = passWork(workspace);
  const stop = space.work + EFFORTS[problem.effort].polish.passes * pass;
  return yield* new Explorer(workspace).polish(assigned, lastTolerance(problem, pass), stop, clock);
}

function* recentered({ problem, space, band, members }: Workspace, labels: Int32Array): Steps<number> {
  space.inOrder(
    labels.map((label) => (label < 0 ? problem.k : label)),
    band.labels,
  );
  const centers = new Centers(band, members, problem);
  yield* centers.gather();
  yield* centers.move(0, POLISH.fineIterations);
  return space.cost(band.labels);
}

/**
 * A region cannot see a better center outside it, nor a chain of moves that leaves it. Where the assignment is exact,
 * this gives all points their best labels once more. Other assignments would do worse than the regions have done, so
 * there only free centers settle. `null` if it has nothing to offer; only `violations` can say that a solution is feasible.
 */
export function* lastDescent(problem: Problem, { centers, labels }: Solution, clock: Clock): Steps<Solution | null> {
  const { geometry, seed } = problem;
  const exact = isFlow(problem);
  if (geometry.candidateCount > 0 || !geometry.norm) {
    const search = geometry.candidateCount > 0 ? searchOnce : searchWithHostCenters;
    return exact ? (yield* search(withFixed(problem, centers), 0, clock)).solution : null;
  }
  return yield* useSpare(problem, function* (core) {
    const workspace = yield* Workspace.open(core, problem, new Random(seed));
    for (const [j, center] of centers.entries()) workspace.space.place(j, center);
    const cost = yield* exact ? polished(workspace, clock) : recentered(workspace, labels);
    return cost < Infinity ? workspace.solution(cost) : null;
  });
}
