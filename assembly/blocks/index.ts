import { Band } from "../flow/band";
import { rankPoints, Ranks } from "../flow/ranks";
import { beginScan, scanPoints } from "../flow/scan";
import { LANES } from "../space/mirror";
import { Doubles, Ints } from "../vec";

/**
 * A scan and a ranking of points `from` to `to` that share their estimates: a scan leaves those of its last tile on the
 * panel. Not for arranged points, where so short a run would rule out the next best cluster.
 */
export function scanAndRank(band: Band, ranks: Ranks, from: i32, to: i32): void {
  if (from == 0) {
    beginScan(band, 2, null, false);
    // Only makes room.
    rankPoints(ranks, 0, 0, band.space.count);
  }
  for (let first = from; first < to; first += LANES) {
    scanPoints(band, first, min(first + LANES, to));
    ranks.rankByEstimates(first, 0);
    ranks.rankByEstimates(first + 4, 4);
  }
}

/**
 * Follows a scan and a ranking. For points `from` to `to`, writes under the user's index the cost plus price that each
 * pays, its next best cluster, and how much more it would pay there. The choice of that cluster is an estimate, unless
 * the gap is within `close`: on a heap of equal points, estimates cannot tell the neighbor from the other centers there.
 */
export function measureGaps(
  ranks: Ranks,
  labels: Ints,
  rivals: Ints,
  values: Doubles,
  gaps: Doubles,
  close: f64,
  from: i32,
  to: i32,
): void {
  const space = ranks.space;
  const prices = ranks.pricing.prices;
  for (let i = from; i < to; i++) {
    const own = labels[i];
    const value = space.cost(i, own) + prices[own];
    let rival = rivalOf(ranks, i, own);
    let gap = space.cost(i, rival) + prices[rival] - value;
    if (gap < close) {
      ranks.rankExactly(i);
      rival = rivalOf(ranks, i, own);
      gap = space.cost(i, rival) + prices[rival] - value;
    }
    const user = space.order[i];
    rivals[user] = rival;
    values[user] = value;
    gaps[user] = gap;
  }
}

function rivalOf(ranks: Ranks, i: i32, own: i32): i32 {
  return select(ranks.runnersUp[i], ranks.winners[i], ranks.winners[i] == own);
}
