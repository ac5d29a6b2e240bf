// Branch and bound over all labels, for a few points.
import type { Steps } from "../../common/steps";
import type { Workspace } from "../workspace";
import type { Limits } from "./limits";

const NODES_PER_PAUSE = 20_000;

export interface Verdict {
  /** Of the labels left in the band, or `Infinity` if none were found below the cutoff; the band is unchanged then. */
  readonly cost: number;
  /** Whether nothing cheaper exists. */
  readonly complete: boolean;
}

/** Each point's cost in each cluster, by cluster. */
function costsOf({ space }: Workspace): Float64Array[] {
  const labels = space.core.ints(space.count);
  const costs = Array.from({ length: space.k + 1 }, (_, j) => (labels.view.fill(j), space.pointCosts(labels)));
  labels.release();
  return costs;
}

/** Looks for the cheapest labels below `cutoff` that keep every rule. */
export function* searchAllLabels(
  workspace: Workspace,
  limits: Limits,
  cutoff: number,
  mostNodes: number,
): Steps<Verdict> {
  const { space, band } = workspace;
  const { k, count } = space;
  const { ledger } = limits;
  const { width } = ledger;
  const costs = costsOf(workspace);
  const [lows, highs] = [ledger.lows.view.slice(), ledger.highs.view.slice()];
  const demands = band.demands?.view.slice(0, count) ?? [];
  const classOf = band.classOf?.view.slice(0, count) ?? new Int32Array(count);
  const features = ledger.amounts[0].length;

  // Heavy points come first, as they have the fewest places.
  const points = [...classOf.keys()].sort((a, b) => demands[b] - demands[a]);
  const amounts = points.map((i) => Float64Array.from(ledger.amounts[classOf[i]]).fill(demands[i], 0, 1));
  const options = points.map((i) => [...costs.keys()].sort((a, b) => costs[a][i] - costs[b][i]));
  // From each depth on: the least and the most that the points can add to each feature, and their least costs, descending.
  const least = Array.from({ length: count + 1 }, () => new Float64Array(features));
  const most = least.map((zeros) => zeros.slice());
  const rest: number[][] = [];
  for (let depth = count, ahead: number[] = []; depth >= 0; depth--) {
    for (let f = 0; depth < count && f < features; f++) {
      least[depth][f] = least[depth + 1][f] + Math.min(0, amounts[depth][f]);
      most[depth][f] = most[depth + 1][f] + Math.max(0, amounts[depth][f]);
    }
    if (depth < count) ahead = [...ahead, Math.min(...costs.slice(0, k).map((column) => column[points[depth]]))];
    // By how many of them may still be left out.
    let sum = 0;
    rest[depth] = [0, ...ahead.sort((a, b) => a - b).map((cost) => (sum += cost))].reverse();
  }

  const sums = least.map(() => new Float64Array(lows.length));
  const spent = new Float64Array(count + 1);
  const tried = new Int32Array(count + 1);
  const labels = new Int32Array(count);
  const spare = (depth: number): number => Math.min(count - depth, highs[k * width] - sums[depth][k * width]);

  /** Whether every limit can still be kept. */
  function viable(depth: number): boolean {
    const own = sums[depth];
    let [room, lacking] = [0, 0];
    for (let at = 0; at < own.length; at++) {
      const f = at < k * width ? at % width : at - (k - 1) * width;
      if (own[at] + least[depth][f] > highs[at] || own[at] + most[depth][f] < lows[at]) return false;
      if (f > 0 || depth === count) continue;
      if (own[at] + amounts[count - 1][0] <= highs[at]) room += highs[at] - own[at];
      lacking += Math.max(0, lows[at] - own[at]);
    }
    return lacking <= most[depth][0] * (1 + 1e-12) && room * (1 + 1e-12) >= most[depth + spare(depth)][0];
  }

  const verdicts = new Map<string, boolean>();
  function passes(): boolean {
    if (!workspace.problem.check) return true;
    const table = new Int32Array((k + 1) * band.classes);
    for (const [i, j] of labels.entries()) table[j * band.classes + classOf[i]]++;
    const key = table.join();
    if (!verdicts.has(key)) verdicts.set(key, limits.accepts(table));
    space.spend(500 + 30 * table.length);
    return verdicts.get(key) as boolean;
  }

  let best: Int32Array | null = null;
  let [depth, nodes] = [0, 0];
  while (depth >= 0 && nodes < mostNodes) {
    if (tried[depth] > k) {
      depth--;
      continue;
    }
    if (++nodes % NODES_PER_PAUSE === 0) yield;
    const j = (labels[points[depth]] = options[depth][tried[depth]++]);
    const next = depth + 1;
    const left = spare(depth) - Number(j === k);
    spent[next] = spent[depth] + costs[j][points[depth]];
    if (left < 0 || spent[next] + rest[next][Math.min(left, count - next)] >= cutoff) continue;
    sums[next].set(sums[depth]);
    const [from, to] = j < k ? [0, width] : [width, features];
    for (let f = from; f < to; f++) sums[next][j * width + f - from] += amounts[depth][f];
    if (!viable(next)) continue;
    if (next < count) tried[++depth] = 0;
    else if (passes()) [best, cutoff] = [labels.slice(), spent[next]];
  }
  space.spend(3000 * count + nodes * (30 + 5 * lows.length));
  if (best) band.labels.view.set(best);
  return { cost: best ? space.cost(band.labels) : Infinity, complete: depth < 0 };
}
