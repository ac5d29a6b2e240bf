// Rousseeuw's silhouette, on a sample: how much nearer a row is to its own cluster than to the next, from -1 to 1.
import { Random } from "../../common/random";
import type { Result } from "../../common/types";
import { readSpace } from "../../metrics";
import type { Job } from "../job";
import { indices } from "../../io/text";

/** Rows in the sample. The mean's standard error is then under 0.01, and every k is judged on the same rows. */
const SAMPLE = 1500;
/** A mean distance needs several members of each cluster, so many clusters get a larger sample. */
const PER_CLUSTER = 12;
/** Pairs times coordinates, for about a fifth of a second. Past that, fewer of the sample's rows are scored. */
const WORK = 5e7;
/** What a pair costs beside its coordinates, in coordinates. */
const PAIR_WORK = 20;
const FEWEST_SCORED = 200;

export interface Silhouettes {
  /** For each result; `null` with fewer than two clusters in use. */
  values: (number | null)[];
  /** How many rows were scored. */
  scored: number;
  /** Whether distances to centers stood for those between rows, which a matrix may not hold. */
  byCenters: boolean;
}

const scoreOf = (own: number, next: number): number =>
  own === next ? 0 : own < next ? 1 - own / next : next / own - 1;

/** Outliers take no part, and weights do not count. */
export function silhouettes({ space, options }: Job, results: readonly Result<unknown>[]): Silhouettes {
  const rows = readSpace(space.data, space.metric);
  const geometry = rows.geometry(space.siteNames ? undefined : "points", "candidates");
  const most = Math.max(...results.map(({ sizes }) => sizes.length));
  const sample = new Random(options.seed ?? 0).shuffle(indices(rows.n)).slice(0, Math.max(SAMPLE, PER_CLUSTER * most));
  const byCenters = !geometry.candidatesArePoints;
  // A distance between rankings is a longest increasing subsequence, not a sum.
  const pair = PAIR_WORK + (geometry.points?.dimensions ?? 0) * (space.metric === "ulam" ? 10 : 1);
  const work = results.some(({ stopped }) => stopped === "timeLimit") ? 0 : WORK;
  const scored = sample.slice(0, Math.max(FEWEST_SCORED, work / (pair * sample.length)));
  // Rows that cannot reach each other are farther apart than any that can.
  const beyond = 2 * (geometry.longest ?? Infinity) || 1;
  const between = (a: number, b: number): number => Math.min(geometry.distance(a, b), beyond);

  const tallies = results.map(({ labels, sizes }) => {
    const sampled = Int32Array.from(sample, (row) => labels[row]);
    const counts = new Int32Array(sizes.length);
    for (const label of sampled) if (label >= 0) counts[label]++;
    return { sampled, counts, means: new Float64Array(sizes.length), total: 0, count: 0 };
  });
  const distances = new Float64Array(byCenters ? 0 : sample.length);
  for (const row of scored) {
    for (let at = 0; at < distances.length; at++) {
      const there = sample[at] === row ? 0 : between(row, sample[at]);
      distances[at] = geometry.matrix ? (there + between(sample[at], row)) / 2 : there;
    }
    results.forEach(({ labels, sizes, centerIndices }, index) => {
      const tally = tallies[index];
      const { sampled, counts, means } = tally;
      const own = labels[row];
      // A row that is alone scores 0. One that is alone only in the sample has no score.
      if (own < 0 || (!byCenters && counts[own] === 1 && sizes[own] > 1)) return;
      means.fill(0);
      for (let at = 0; at < distances.length; at++) if (sampled[at] >= 0) means[sampled[at]] += distances[at];
      let next = Infinity;
      for (let j = 0; j < means.length; j++) {
        if (byCenters) means[j] = between(row, (centerIndices as number[])[j]);
        else means[j] /= counts[j] - Number(j === own);
        if (j !== own && (byCenters ? sizes : counts)[j] > 0) next = Math.min(next, means[j]);
      }
      if (next === Infinity) return;
      tally.total += sizes[own] === 1 ? 0 : scoreOf(means[own], next);
      tally.count++;
    });
  }
  return {
    values: tallies.map(({ total, count }) => (count ? total / count : null)),
    scored: scored.length,
    byCenters,
  };
}
