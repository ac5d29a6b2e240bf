// Limits on the sum of unequal demands.
import type { Problem } from "../model/problem";
import { type Facts, type Family, largest, type Proof, SLACK, sum } from "./family";
import { loadLimitName, withCapacities } from "./ranges";
import { besides, either, namePoints, plural, tidy } from "../common/words";

/** Whether a load is past a limit by more than the slack and the last bits of a double. */
const exceeds = (load: number, limit: number): boolean => load > limit + SLACK + limit * 2 * Number.EPSILON;

/** The same for long sums over k clusters, with room for their rounding. */
const surelyExceeds = (load: number, limit: number, { n, k }: Problem): boolean =>
  load > limit + k * SLACK + limit * (n + k + 4) * Number.EPSILON;

/** The load of each cluster, by compensated sums, so that it does not drift with the number of points. */
export function loadsOf(demands: Float64Array, labels: Int32Array, k: number): number[] {
  const totals = new Float64Array(k);
  const lost = new Float64Array(k);
  for (let i = 0; i < labels.length; i++) {
    const j = labels[i];
    if (j < 0) continue;
    const total = totals[j] + demands[i];
    lost[j] += Math.max(totals[j], demands[i]) - total + Math.min(totals[j], demands[i]);
    totals[j] = total;
  }
  return Array.from(totals, (total, j) => total + lost[j]);
}

function ceilingsOf(problem: Problem, facts: Facts): number[] {
  const { loads } = problem;
  if (!loads) return [Infinity];
  return Array.from(withCapacities(loads.max, loads.capacity, problem, facts), ([a, b]) => Math.min(a, b));
}

const tooHeavy: Proof = (problem, facts) => {
  const { n, outliers, demands } = problem;
  const most = largest(ceilingsOf(problem, facts));
  const heaviestKept = facts.sortedDemands[n - outliers - 1] ?? 0;
  if (!demands || !exceeds(heaviestKept, most)) return null;
  const heavy = [...demands.keys()].filter((i) => exceeds(demands[i], most));
  return (
    `${namePoints(heavy)} ${heavy.length === 1 ? "has a demand of" : "have demands of up to"} ${largest(demands)}, ` +
    `but no center takes more than ${most}, and a point is never split. ` +
    `Raise ${loadLimitName(facts.options)} to ${heaviestKept} or outliers to ${heavy.length}.`
  );
};

const noRoom: Proof = (problem, facts) => {
  const { n, k, outliers } = problem;
  const { sortedDemands, options } = facts;
  const ceilings = ceilingsOf(problem, facts);
  const room = sum(ceilings);
  const kept = sum(sortedDemands.subarray(0, n - outliers));
  if (!surelyExceeds(kept, room, problem)) return null;
  let fitting = 0;
  for (
    let load = sortedDemands[0];
    fitting < n && !surelyExceeds(load, room, problem);
    load += sortedDemands[fitting]
  ) {
    fitting++;
  }
  const alike = ceilings[0] > 0 && ceilings.every((most) => most === ceilings[0]);
  const advice = either(
    `${loadLimitName(options)} to ${tidy(kept / k)}`,
    alike && `k to ${Math.ceil(kept / ceilings[0] - SLACK)}`,
    `outliers to ${n - fitting}`,
  );
  return (
    `A total demand of ${tidy(sum(sortedDemands))} does not fit in ${plural(k, "cluster")} with room for ` +
    `${tidy(room)} in all${besides(outliers)}. Raise ${advice}, at the least.`
  );
};

const tooLittleDemand: Proof = (problem, facts) => {
  const { k, loads } = problem;
  if (!loads) return null;
  const total = sum(facts.sortedDemands);
  const needed = sum(loads.min);
  if (surelyExceeds(needed, total, problem)) {
    return (
      `A total demand of ${tidy(total)} cannot fill ${plural(k, "cluster")} with a load.min of ${tidy(needed)} in all. ` +
      `Lower ${either(`load.min to ${tidy(total / k)}`, k > 1 && "use fewer clusters")}.`
    );
  }
  const own = Array.from(loads.min, (least, j) => [least, loads.max[j]]);
  for (const [least, most] of [...own, ...withCapacities(loads.min, loads.capacity, problem, facts)]) {
    if (exceeds(least - SLACK, most)) {
      return `A cluster needs a load of ${least}, but its center takes ${most} at most. Lower load.min or raise capacity.`;
    }
  }
  return null;
};

export const loads: Family = {
  tooFew: [tooHeavy, noRoom],
  tooMany: [tooLittleDemand],

  *violations({ k, demands, loads }, { centers, labels }) {
    if (!loads || !demands) return;
    for (const [j, load] of loadsOf(demands, labels, k).entries()) {
      const most = Math.min(loads.max[j], loads.capacity?.[centers[j] as number] ?? Infinity);
      if (exceeds(loads.min[j], load)) yield `Cluster ${j} has a load of ${load}; it needs at least ${loads.min[j]}.`;
      if (exceeds(load, most)) yield `Cluster ${j} has a load of ${load}; the limit is ${most}.`;
    }
  },
};
