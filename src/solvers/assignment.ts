import type { Steps } from "../common/steps";
import { cutoffFor, raised } from "../model/cost";
import type { Problem, Solution } from "../model/problem";
import { reachOf } from "../model/tolerance";
import type { Budget } from "../bounds/budget";
import type { Core } from "../wasm/core";
import { LabelSearch } from "../wasm/exhaustive";
import { WORK_PER_PAUSE } from "../wasm/pieces";

/** The cheapest assignment to given candidates that keeps every rule, if it costs less than `cutoff`. */
export type BestAssignment = (centers: readonly number[], cutoff: number) => Steps<Solution | null>;

/** For an outlier-free problem. Exact unless the budget is cut. */
export function exactAssignment(core: Core, problem: Problem, budget: Budget): BestAssignment {
  // Most instances of a reduction are pruned before any centers are tried.
  let search: LabelSearch | undefined;
  return function* (centers, cutoff) {
    search ??= new LabelSearch(core, problem);
    fillCosts(problem, centers, search.costs.view);
    search.begin(centers, cutoffFor(cutoff), Infinity);
    for (let counted = 0; ; counted = search.work) {
      const complete = search.run(WORK_PER_PAUSE);
      const pause = budget.spend(search.work - counted);
      if (pause) yield;
      if (complete || (pause && budget.exhausted)) break;
    }
    return search.cost < Infinity ? { centers, labels: search.labels.view.slice(), cost: search.cost } : null;
  };
}

/** A pair out of reach costs `Infinity`. Under fault tolerance, so does every center but the nearest. */
function fillCosts(problem: Problem, centers: readonly number[], costs: Float64Array): void {
  const { n, k, z, geometry, weights, faultTolerance, maxRadius } = problem;
  const [distances, ascending] = [new Float64Array(k), new Float64Array(k)];
  const radius = reachOf(maxRadius);
  for (let point = 0; point < n; point++) {
    for (let j = 0; j < k; j++) ascending[j] = distances[j] = geometry.distance(point, centers[j]);
    let [reach, backups] = [radius, 0];
    if (faultTolerance) {
      reach = Math.min(radius, ascending.sort()[0]);
      for (let h = 1; h < faultTolerance[point]; h++) backups += raised(ascending[h], z);
    }
    for (let j = 0; j < k; j++) {
      const cost = raised(distances[j], z) + backups;
      costs[j * n + point] = distances[j] <= reach && cost < Infinity ? cost * (weights?.[point] ?? 1) : Infinity;
    }
  }
}
