// Large problems are solved on ever larger random samples, each starting from the centers and prices of the last.
import type { Problem } from "../model/problem";

/** A sample, and the limits scaled to it. They can be met whenever the problem's own can. */
export interface Level {
  readonly count: number;
  /** `count / n` for a sample, and exactly 1 where the problem's own limits apply. */
  readonly share: number;
  /** What to scale lower limits by: less than `share` where the sample may leave out more than its share. */
  readonly leastShare: number;
  readonly outliers: number;
  readonly sizeMin: Int32Array;
  readonly sizeMax: Int32Array;
}

/** The counts of the levels, rising to n from no fewer than `smallest` by a factor of at most `growth`. */
export function levelCounts({ n, traits }: Problem, smallest: number, growth: number): number[] {
  if (n < 1.5 * smallest || !traits.samplesRepresent) return [n];
  const counts = [n];
  while (counts[0] / growth > 1.5 * smallest) counts.unshift(Math.ceil(counts[0] / growth));
  return [smallest, ...counts];
}

/**
 * A `generous` sample may leave out two standard deviations more than its share of the outliers, so that it is not
 * forced to serve noise of which it happened to get more than its share.
 */
export function levelOf({ n, outliers, sizeMin, sizeMax }: Problem, count: number, generous: boolean): Level {
  const share = count / n;
  const spare = Math.min(outliers, n - sizeMin.reduce((sum, least) => sum + least, 0));
  if (count === n) return { count, share, leastShare: 1, outliers: spare, sizeMin, sizeMax };
  const expected = spare * share;
  const allowed = Math.min(spare, count, Math.ceil(expected + (generous ? 2 * Math.sqrt(expected * (1 - share)) : 0)));
  const leastShare = Math.min(share, (count - allowed) / Math.max(1, n - spare));
  return {
    count,
    share,
    leastShare,
    outliers: allowed,
    sizeMin: sizeMin.map((least) => Math.floor(least * leastShare)),
    sizeMax: sizeMax.map((most) => Math.ceil(most * share)),
  };
}
