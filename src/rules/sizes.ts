// Limits on the number of points, which include those on loads where all demands are equal.
import type { Problem } from "../model/problem";
import type { Fields } from "../common/read";
import { type Family, largest, type Proof, sum } from "./family";
import { loadLimitName, withCapacities } from "./ranges";
import { besides, either, plural, tidy } from "../common/words";

/** "size.max to 3", or the same for the limit on loads that stands behind the bound. */
function setting(end: "min" | "max", points: number, { demands, loads }: Problem, options: Fields): string {
  const bound = (options.size as Fields | undefined)?.[end];
  const name = end === "max" ? loadLimitName(options) : (options.load as Fields | undefined)?.min ? "load.min" : "";
  const stated = bound ?? (name ? undefined : points);
  const bySize = typeof stated === "number" ? (end === "max" ? stated < points : stated > points) : !!stated;
  const size = `size.${end} to ${points}`;
  if (!name || loads) return size;
  const load = tidy(points * (demands?.[0] ?? 1));
  if (!bySize) return `${name} to ${load}`;
  const limits = [(options.load as Fields | undefined)?.[end], end === "max" && options.capacity];
  const both = limits.some((limit) => typeof limit === "number" && (end === "max" ? limit < load : limit > load));
  return both ? `${size} and ${name} to ${load}` : size;
}

const pointsOf = ({ n, demands }: Problem): string =>
  plural(n, "point") + (demands?.every((demand) => demand === demands[0]) ? ` of demand ${demands[0]}` : "");

const noRoom: Proof = (problem, facts) => {
  const { n, k, outliers, sizeMax, sizeCapacity } = problem;
  const ceilings = Array.from(withCapacities(sizeMax, sizeCapacity, problem, facts), ([a, b]) => Math.min(a, b));
  const room = sum(ceilings);
  const kept = n - outliers;
  if (kept <= room) return null;
  const most = largest(ceilings);
  const alike = room === k * most;
  const enough = Math.ceil(kept / most);
  const mayOpen = enough <= (problem.geometry.candidateCount || Infinity);
  const advice = either(
    setting("max", Math.ceil(kept / k), problem, facts.options),
    alike && most > 0 && !sizeCapacity && mayOpen && `k to ${enough}`,
    `outliers to ${n - room}`,
  );
  const clusters = `${plural(k, "cluster")} ${alike ? `of at most ${most}` : `with room for ${room} in all`}`;
  return `${pointsOf(problem)} ${n === 1 ? "does" : "do"} not fit in ${clusters}${besides(outliers)}. Raise ${advice}.`;
};

const tooFewPoints: Proof = (problem, { options }) => {
  const { n, k, sizeMin } = problem;
  const needed = sum(sizeMin);
  if (needed <= n) return null;
  const least = largest(sizeMin);
  const alike = needed === k * least;
  const advice = either(
    setting("min", Math.floor(n / k), problem, options),
    alike && least <= n && least * problem.fixed.length <= n && `k to ${Math.floor(n / least)}`,
  );
  const clusters = `${plural(k, "cluster")} ${alike ? `of at least ${least}` : `that need ${needed} in all`}`;
  return `${pointsOf(problem)} cannot fill ${clusters}. Lower ${advice}.`;
};

const crossedBounds: Proof = (problem, facts) => {
  const { sizeMin, sizeMax, sizeCapacity } = problem;
  const crossed = sizeMin.findIndex((least, j) => least > sizeMax[j]);
  const pairs =
    crossed < 0 ? withCapacities(sizeMin, sizeCapacity, problem, facts) : [[sizeMin[crossed], sizeMax[crossed]]];
  for (const [least, most] of pairs) {
    if (least <= most) continue;
    const [lower, raise] = [
      setting("min", most, problem, facts.options),
      setting("max", least, problem, facts.options),
    ];
    const advice =
      facts.options.size === "equal"
        ? `Replace size "equal" by a range, or ${most < Math.floor((problem.n - problem.outliers) / problem.k) ? `raise ${raise}` : `lower ${lower}`}`
        : `Lower ${lower}, or raise ${raise}`;
    return `A cluster needs at least ${plural(least, "point")}, but has room for ${most} at most. ${advice}.`;
  }
  return null;
};

export const sizes: Family = {
  tooFew: [noRoom],
  tooMany: [tooFewPoints, crossedBounds],

  *violations({ sizeMin, sizeMax, sizeCapacity }, { centers, sizes }) {
    for (const [j, size] of sizes.entries()) {
      const most = Math.min(sizeMax[j], sizeCapacity?.[centers[j] as number] ?? Infinity);
      if (size < sizeMin[j]) yield `Cluster ${j} has ${plural(size, "point")}; it needs at least ${sizeMin[j]}.`;
      if (size > most) yield `Cluster ${j} has ${plural(size, "point")}; it has room for ${most}.`;
    }
  },
};
