import type { Steps } from "../../common/steps";
import type { Ledger } from "../../wasm/loads";
import type { Workspace } from "../workspace";

/** A giant has this many times the mean demand, and a cluster has this many of them on average at most. */
const GIANT = 8;
const PER_CLUSTER = 4;
/** Giants within this factor of one another are pinned together. */
const TIER = 4;

/** The mean of demands weighted by themselves: what the point at a random place in a load is likely to weigh. */
export function typicalDemand(demands: Float64Array, below = Infinity): number {
  let [sum, largest, squares] = [0, 0, 0];
  for (let i = 0; i < demands.length; i++) if (demands[i] < below && demands[i] > largest) largest = demands[i];
  for (let i = 0; i < demands.length; i++) {
    if (demands[i] >= below) continue;
    sum += demands[i];
    squares += demands[i] * (demands[i] / largest);
  }
  return (squares / sum) * largest || 1;
}

/**
 * Follows the pricing: pins the giants, heaviest first, and calls `settle` for the prices around each tier of them.
 * Returns false if that fails. The pins hold until `ledger.unpin()`.
 */
export function* pinGiants({ band, space }: Workspace, ledger: Ledger, settle: () => Steps<boolean>): Steps<boolean> {
  const demands = (band.demands as NonNullable<typeof band.demands>).view.slice(0, space.count);
  let [sum, largest] = [0, 0];
  for (let i = 0; i < demands.length; i++) [sum, largest] = [sum + demands[i], Math.max(largest, demands[i])];
  space.spend(3 * space.count);
  const least = (GIANT * sum) / space.count;
  if (largest <= least) return true;

  const giants = [...demands.keys()].filter((i) => demands[i] > least).sort((a, b) => demands[b] - demands[a]);
  const tooMany = demands[giants[PER_CLUSTER * space.k]] ?? 0;
  for (let at = 0; at < giants.length && demands[giants[at]] > 2 * tooMany;) {
    const lightest = Math.max(demands[giants[at]] / TIER, 2 * tooMany);
    while (at < giants.length && demands[giants[at]] > lightest) ledger.pin(giants[at++]);
    ledger.units.view[0] = typicalDemand(demands, demands[giants[at - 1]]);
    space.spend(10 * space.count);
    if (!(yield* settle())) return false;
  }
  return true;
}
