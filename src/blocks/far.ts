// A uniform sample misses a few far points, or overrates them, although they may hold much of the cost.
import { upTo } from "../common/arrays";
import type { Fields } from "../common/read";
import { EFFORTS } from "../common/tuning";
import type { FlatData } from "../common/types";
import { mostOutliers } from "./balance";
import type { Found, Run } from "./passes";
import { doubles, draw, joinedRows, rowsAt } from "./rows";
import { FAR } from "./tuning";

/**
 * A problem for a second search: the far points that a result serves, each at its true weight, and some of the other
 * served points. `null` if no center could gain much by going to the far ones.
 */
export function withFarPoints(
  { whole, reader, sample }: Run,
  { far, labels, cost }: Found,
): { data: FlatData; options: Fields } | null {
  const { n, k, sizeMin, sizeMax, effort, traits } = whole;
  const { dimensions } = reader;
  const served = [...far.indices.keys()].filter((at) => labels[far.indices[at]] < k);
  if (sizeMin.every((least) => least > FAR.smallCluster * n)) return null;
  if (served.reduce((total, at) => total - far.gaps[at], 0) <= FAR.share * cost) return null;

  // So few that the search explores them all, unless limits on sizes would then count the far ones too heavily.
  const { least, perCluster } = EFFORTS[effort].sample;
  const wanted = traits.nearestIsBest ? Math.max(least, perCluster * k) : Infinity;
  const kept = Math.min(1, wanted / sample.indices.length);
  const listed = new Set(far.indices);
  const others = upTo(sample.indices.length).filter((at) => {
    const index = sample.indices[at];
    return labels[index] < k && !listed.has(index) && draw(index, 1) < kept;
  });
  const { values, indices } = joinedRows([rowsAt(sample, others, dimensions), rowsAt(far, served, dimensions)]);
  const weights = doubles(indices.length).fill(1);
  weights.fill((kept * sample.indices.length) / n, others.length);
  const share = indices.length / (n - mostOutliers(whole));
  const min = sizeMin.map((size) => Math.floor(size * share));
  const max = sizeMax.map((size) => Math.min(indices.length, Math.ceil(size * share)));
  return { data: { values, dimensions }, options: { k, size: { min, max }, outliers: 0, weights } };
}
