import { Ranks } from "../flow/ranks";
import { Doubles, Ints } from "../vec";

/**
 * Follows a scan and a ranking. For points `from` to `to`, writes under the user's index the cost plus price that each
 * pays, its next best cluster, and how much more it would pay there. Only the choice of that cluster is an estimate.
 */
export function measureGaps(
  ranks: Ranks,
  labels: Ints,
  rivals: Ints,
  values: Doubles,
  gaps: Doubles,
  from: i32,
  to: i32,
): void {
  const space = ranks.space;
  const prices = ranks.pricing.prices;
  for (let i = from; i < to; i++) {
    const own = labels[i];
    const rival = select(ranks.runnersUp[i], ranks.winners[i], ranks.winners[i] == own);
    const value = space.cost(i, own) + prices[own];
    const user = space.order[i];
    rivals[user] = rival;
    values[user] = value;
    gaps[user] = space.cost(i, rival) + prices[rival] - value;
  }
}
