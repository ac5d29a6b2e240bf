import { restrict } from "../model/compile";
import { leftOut } from "../model/cost";
import { violations } from "../rules";
import { ClusterError } from "../common/errors";
import type { Problem } from "../model/problem";
import { Core } from "../wasm/core";
import { INSTANCE_WORK } from "./work";
import type { Method } from "../reduction/method";
import { siteAt, siteCount } from "../model/sites";
import { SingleSwaps, swapFactor } from "../reduction/swaps";

const SEEDING_WORK = 3e8;

function constraintOf(problem: Problem): string | undefined {
  if (problem.k > siteCount(problem)) return "more clusters than points";
  const { active } = restrict(problem, { outliers: [] });
  return active.find(({ traits }) => !(traits.nearestIsBest && traits.anyCenters))?.name;
}

export const localSearch: Method = {
  name: "localSearch",

  admit(problem) {
    const rule = constraintOf(problem);
    if (!rule) return;
    throw new ClusterError(
      "unsupported",
      `The localSearch solver does not combine with ${rule}. Use the search, exact or sampling solver.`,
    );
  },

  *prepare(problem, warm, _, clock) {
    const given = warm && problem.geometry.candidateCount > 0 ? (warm.centers as number[]) : [];
    const left = warm ? leftOut(warm) : [];
    const { centers } = yield* Core.use(function* (core) {
      const swaps = yield* SingleSwaps.open(core, problem, problem.k, clock);
      yield* swaps.begin(given, SEEDING_WORK);
      return yield* swaps.descend(left.slice(0, problem.n - 1), INSTANCE_WORK[problem.effort]);
    });
    return { warm, sites: centers, factor: swapFactor(problem), failureProbability: 0 };
  },

  *open(problem, { sites = [] }, core, clock) {
    const swaps = yield* SingleSwaps.open(core, problem, problem.k, clock);
    return function* (removed, cutoff) {
      const before = swaps.work;
      yield* swaps.begin(sites as number[], 0);
      const { reached, labels, cost, ...found } = yield* swaps.descend(removed, INSTANCE_WORK[problem.effort]);
      const centers = found.centers.map((site) => siteAt(problem, site as number));
      // A matrix may forbid pairs that no single swap gets rid of.
      const usable = cost < cutoff && violations(problem, centers, labels).length === 0;
      return { solution: usable ? { centers, labels, cost } : null, proven: reached, work: swaps.work - before + 2e4 };
    };
  },
};
