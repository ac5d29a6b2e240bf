import type { Problem } from "../model/problem";

/** A linear rule: in every cluster, the points' amounts sum to at most `most`. */
export interface Limit {
  readonly amounts: Float64Array;
  most(cluster: number, center: number): number;
}

/** Every rule on sizes, loads and groups that can bind. A lower bound has its signs turned. */
export function limitsOf({ n, sizeMin, sizeMax, sizeCapacity, loads, demands, groups }: Problem): Limit[] {
  const limits: Limit[] = [];
  const atMost = (amounts: Float64Array, most: Limit["most"]): number => limits.push({ amounts, most });
  const atLeast = (amounts: Float64Array, least: (cluster: number) => number): void => {
    limits.push({ amounts: amounts.map((amount) => -amount), most: (j) => -least(j) });
  };

  const ones = new Float64Array(n).fill(1);
  if (sizeCapacity || sizeMax.some((most) => most < n)) {
    atMost(ones, (j, center) => Math.min(sizeMax[j], sizeCapacity?.[center] ?? n));
  }
  if (sizeMin.some((least) => least > 0)) atLeast(ones, (j) => sizeMin[j]);
  if (loads) atMost(demands ?? ones, (j, center) => Math.min(loads.max[j], loads.capacity?.[center] ?? Infinity));
  if (loads?.min.some((least) => least > 0)) atLeast(demands ?? ones, (j) => loads.min[j]);
  groups?.names.forEach((_, group) => {
    const { classes, classOf, countMin, countMax, shareMin, shareMax } = groups;
    const members = ones.map((_, point) => Number(classes[classOf[point]].includes(group)));
    const beyond = (share: number): Float64Array => members.map((member) => member - share);
    if (countMax[group] < n) atMost(members, () => countMax[group]);
    if (countMin[group] > 0) atLeast(members, () => countMin[group]);
    if (shareMax[group] < 1) atMost(beyond(shareMax[group]), () => 0);
    if (shareMin[group] > 0) atLeast(beyond(shareMin[group]), () => 0);
  });
  return limits;
}
