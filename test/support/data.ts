import { Random } from "../../src/common/random";

export const normal = (random: Random): number =>
  Math.sqrt(-2 * Math.log(1 - random.fraction())) * Math.cos(2 * Math.PI * random.fraction());

/** Unit Gaussians of uneven size, whose centers lie within `spread` of the origin. `sources` says which made a point. */
export function blobs(n: number, dimensions: number, count: number, spread: number, seed = 0) {
  const random = new Random(seed, 77);
  const centers = Array.from({ length: count }, () =>
    Array.from({ length: dimensions }, () => spread * (2 * random.fraction() - 1)),
  );
  const sources = Array.from({ length: n }, (_, i) =>
    i < n / 2 ? i % count : Math.floor(count * random.fraction() ** 2),
  );
  return { centers, sources, points: sources.map((j) => centers[j].map((value) => value + normal(random))) };
}

export const squared = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, value, t) => sum + (value - b[t]) ** 2, 0);
