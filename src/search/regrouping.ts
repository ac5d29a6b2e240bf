// In many dimensions a center on a few points attracts no others, and one between two groups never leaves. So between
// the rounds of a descent, a cluster is merged into its neighbor wherever splitting another gains more than that loses.
import type { Workspace } from "../assign/workspace";
import { upTo } from "../common/arrays";
import type { Steps } from "../common/steps";
import { ROUGH } from "../common/tuning";
import { Boxes, halvesOf } from "../wasm/boxes";

/** For a rough band, whose centers are near the means of its labels. Moves only centers, and returns about what that saves. */
export function* regroup(workspace: Workspace): Steps<number> {
  const { problem, space, band, level, locked } = workspace;
  const { k, count } = space;
  const members = Array.from({ length: k + 1 }, (): number[] => []);
  const [costs, masses] = [new Float64Array(k + 1), new Float64Array(k + 1)];
  const [labels, order] = [band.labels.view, space.order.view];
  for (let i = 0; i < count; i++) {
    members[labels[i]].push(i);
    masses[labels[i]] += problem.weights?.[order[i]] ?? 1;
  }

  const free = upTo(k).slice(locked);
  let merges: { j: number; host: number; loss: number }[] = [];
  for (const [at, j] of free.filter((j) => 2 * members[j].length <= level.sizeMax[j]).entries()) {
    const [host, square] = band.nearestCenter(j, at === 0);
    const loss = masses[j] * square * (host < locked ? 1 : masses[host] / (masses[j] + masses[host]) || 0);
    if (members[j].length + members[host].length <= level.sizeMax[host]) merges.push({ j, host, loss });
    yield;
  }
  if (merges.length === 0) return 0;
  merges.sort((a, b) => a.loss - b.loss);
  (yield* space.pointCosts(band.labels)).forEach((cost, i) => (costs[band.labels.view[i]] += cost));

  const boxes = new Boxes(space);
  let saved = 0;
  // A small cluster of two groups stands out only by what each of its points costs.
  for (const worth of [costs, costs.map((cost, j) => cost / masses[j] || 0)]) {
    let failures = 0;
    for (const large of free.sort((a, b) => worth[b] - worth[a])) {
      const points = members[large];
      const merge = merges.find(({ j, host }) => j !== large && host !== large);
      if (failures === ROUGH.failedSplits) break;
      if (!merge || points.length < 2) continue;
      members[large] = [];
      boxes.points.view.set(points);
      const whole = { from: 0, to: points.length };
      const cut = boxes.cut(whole);
      const [first, second] = halvesOf(whole, cut);
      const gain = boxes.cost(whole) - boxes.cost(first) - boxes.cost(second) - merge.loss;
      failures++;
      yield;
      if (!(gain > 0) || cut < level.sizeMin[large] || whole.to - cut < level.sizeMin[merge.j]) continue;
      boxes.center(first, large);
      boxes.center(second, merge.j);
      workspace.inheritPrices(merge.j, large);
      [failures, saved] = [0, saved + gain];
      // A host stays in its place, and so can take in more, but is neither split nor merged any longer.
      members[merge.j] = members[merge.host] = [];
      const moved = [large, merge.j];
      merges = merges.filter(({ j, host }) => j !== merge.host && !moved.includes(j) && !moved.includes(host));
    }
  }
  boxes.release();
  return saved;
}
