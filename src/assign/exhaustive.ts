// The best of all labels for the current centers, on a level that is no sample.
import type { Steps } from "../common/steps";
import { EXHAUSTIVE } from "../common/tuning";
import { isLinked, linkRows } from "../model/links";
import { checkWork, LabelSearch } from "../wasm/exhaustive";
import { WORK_PER_PAUSE } from "../wasm/pieces";
import type { Level } from "./levels";
import type { Workspace } from "./workspace";

const searches = new WeakMap<Workspace, { readonly search: LabelSearch; level: Level | null }>();

/** About the work of `exhaust` if neither costs nor limits prune anything. Most searches take far less. */
export function exhaustiveWork({ problem, level, space }: Workspace): number {
  const { k, rows, classes } = problem;
  const bins = k + Number(level.outliers > 0);
  const linked = isLinked(problem) || problem.contiguous !== null;
  if (linked && level.count > EXHAUSTIVE.fewPoints) return Infinity;
  const labelWork = EXHAUSTIVE.cellWork * bins * (rows.length + 2 + linkRows(problem).length);
  const distinct = linked || rows.some(({ demands }) => demands);
  const order = space.order.view;
  const counts = new Int32Array(classes.sizes.length);
  // The ways to spread the points so far over the clusters and over all bins, and to choose outliers among them.
  let [served, spread, choices, kinds, states, work] = [1, 1, 1, 0, 1, 0];
  for (let i = 0; i < level.count && work < EXHAUSTIVE.never; i++) {
    work += states * bins * labelWork;
    // Points of one class are alike, unless they have demands or links.
    const alike = distinct ? 1 : ++counts[classes.classOf?.[order[i]] ?? 0];
    if (alike === 1) choices *= 1 + level.outliers / ++kinds;
    served *= (alike + k - 1) / alike;
    spread *= (alike + bins - 1) / alike;
    states = Math.min(spread, served * choices);
  }
  work += distinct && !problem.contiguous ? 0 : states * checkWork(problem);
  return work < EXHAUSTIVE.never ? work : Infinity;
}

function searchOf(workspace: Workspace): LabelSearch {
  const { problem, space, level } = workspace;
  const known = searches.get(workspace) ?? { search: new LabelSearch(space.core, problem), level: null };
  if (known.level !== level) known.search.load(space.order.view.subarray(0, level.count), level.outliers);
  known.level = level;
  searches.set(workspace, known);
  return known.search;
}

/**
 * Writes the best labels below `cutoff` and their counts to the band, and gives up after about `work`. If it finds
 * none, the cost is `Infinity` and the band is untouched. `complete` says that nothing cheaper exists.
 */
export function* exhaust(
  workspace: Workspace,
  cutoff: number,
  work: number,
): Steps<{ cost: number; complete: boolean }> {
  const { problem, space, band } = workspace;
  const search = searchOf(workspace);
  space.allCosts(search.costs);
  search.begin(workspace.centers(), cutoff, work);
  let complete: boolean;
  while (!(complete = search.run(Math.min(WORK_PER_PAUSE, work - search.work))) && search.work < work) yield;
  space.spend(search.work);
  if (search.cost === Infinity) return { cost: Infinity, complete };
  const [labels, order, counts] = [search.labels.view, space.order.view, band.counts.view.fill(0)];
  const { classOf, sizes } = problem.classes;
  for (let i = 0; i < space.count; i++) counts[labels[i] * sizes.length + (classOf?.[order[i]] ?? 0)]++;
  band.labels.view.set(labels.subarray(0, space.count));
  return { cost: space.cost(band.labels), complete };
}
