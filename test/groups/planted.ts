// Problems built around a known clustering, whose limits are as tight as that clustering allows.
import { Random } from "../../src/common/random";
import type { Instance } from "../support/definitions";

export const KINDS = [
  "halves",
  "proportional",
  "shares",
  "overlapping shares",
  "overlapping counts",
  "diverse",
] as const;
export type Kind = (typeof KINDS)[number];

export interface Planted extends Instance {
  data: number[][];
  /** A feasible answer, for the centers `places`. */
  labels: number[];
  places: number[][];
}

const some = <T>(count: number, draw: (i: number) => T): T[] => Array.from({ length: count }, (_, i) => draw(i));

/** The groups of each member, cluster by cluster. */
function drawClusters(kind: Kind, k: number, scale: number, random: Random): string[][][] {
  const between = (low: number, high: number): number => low + random.below(high - low + 1);
  const parts = kind === "halves" ? [1, 1] : some(between(2, 5), () => between(1, 5));
  const unit = parts.flatMap((count, g) => some(count, () => [`g${g}`]));
  const attributes = some(between(2, 3), () => between(2, 3));
  const drawMember = (): string[] =>
    kind.startsWith("overlapping")
      ? attributes.map((values, a) => `a${a}=${random.below(values)}`).filter(() => random.below(12) > 0)
      : unit[random.below(unit.length)];
  return some(k, () => {
    if (kind === "halves" || kind === "proportional") return some(between(1, scale), () => unit).flat();
    if (kind === "diverse")
      return some(between(1, scale), () =>
        random
          .shuffle([0, 1, 2, 3, 4])
          .slice(0, 3)
          .map((g) => [`g${g}`]),
      ).flat();
    // Mostly the same members in every cluster, so that the range of shares is narrow.
    return [
      ...(kind === "shares" ? some(between(1, scale), () => unit).flat() : []),
      ...some(kind === "shares" ? between(0, 2) : between(4, 5) * scale + 2, drawMember),
    ];
  });
}

export function plant(kind: Kind, seed: number, maxK = 20): Planted {
  const random = new Random(seed);
  const k = 2 + random.below(maxK - 1);
  const clusters = drawClusters(kind, k, [1, 2, 4, 10][random.below(4)], random);
  const inside = clusters.flat();
  // A tolerance refers to all points, so outliers would shift the shares.
  const dropped =
    kind === "proportional" ? [] : some(random.below(2) * random.below(6), () => inside[random.below(inside.length)]);
  const groups = [...inside, ...dropped];
  const labels = [...clusters.flatMap((members, j) => members.map(() => j)), ...dropped.map(() => -1)];
  const names = [...new Set(inside.flat())];
  const count = (members: string[][], name: string): number => members.filter((own) => own.includes(name)).length;
  const perName = (value: (name: string) => number): Record<string, number> =>
    Object.fromEntries(names.map((name) => [name, value(name)]));
  const shares = (name: string): number[] => clusters.map((members) => count(members, name) / members.length);
  const counts = (name: string): number[] => clusters.map((members) => count(members, name));
  const range = (values: typeof counts) => ({
    min: perName((name) => Math.min(...values(name))),
    max: perName((name) => Math.max(...values(name))),
  });

  const options: Instance["options"] = { k, groups, seed, outliers: dropped.length };
  if (kind === "proportional") options.fairness = { tolerance: 0 };
  else if (kind === "diverse") options.diversity = 3;
  else if (kind !== "overlapping counts") options.fairness = range(shares);
  else [options.minPerGroup, options.maxPerGroup] = Object.values(range(counts));
  if (dropped.length > 0 && random.below(2) === 0)
    options.outliers = { perGroup: perName((name) => count(dropped, name)) };
  if (dropped.some((own) => own.length === 0)) options.outliers = dropped.length;
  const sizes = clusters.map((members) => members.length);
  const [min, max] = [Math.min(...sizes), Math.max(...sizes)];
  const size = [null, { max }, { min }, { min, max }, { min: sizes, max: sizes }][random.below(5)];
  if (size) options.size = size;

  // Each group keeps to a region of its own, so that the cheap clusterings are the unfair ones.
  const homes = perName(() => 10 * random.fraction());
  const data = groups.map((own) => [(homes[own[0]] ?? 5) + 4 * random.fraction(), 10 * random.fraction()]);
  return { data, options, labels, places: some(k, () => [14 * random.fraction(), 10 * random.fraction()]) };
}
