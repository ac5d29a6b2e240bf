// Limits on the number of points, which include those on loads where all demands are equal.
import { largest, sum } from "../common/arrays";
import type { Fields } from "../common/read";
import { besides, either, plural, tidy } from "../common/words";
import type { Problem } from "../model/problem";
import { limitAt, type LinearRow, restrictRow, upperAt } from "../model/rows";
import type { Rule } from "../model/rule";
import { type Advised, type AdvisedProof, loadLimitName, withCapacities, withProofs } from "./advice";

/** "size.max to 3", or the same for the limit on loads that stands behind the bound. */
function setting(end: "min" | "max", points: number, { demands }: Problem, { options, countable }: Advised): string {
  const bound = (options.size as Fields | undefined)?.[end];
  const name = end === "max" ? loadLimitName(options) : (options.load as Fields | undefined)?.min ? "load.min" : "";
  const stated = bound ?? (name ? undefined : points);
  const bySize = typeof stated === "number" ? (end === "max" ? stated < points : stated > points) : !!stated;
  const size = `size.${end} to ${points}`;
  if (!name || !countable) return size;
  const load = tidy(points * (demands?.[0] ?? 1));
  if (!bySize) return `${name} to ${load}`;
  const limits = [(options.load as Fields | undefined)?.[end], end === "max" && options.capacity];
  const both = limits.some((limit) => typeof limit === "number" && (end === "max" ? limit < load : limit > load));
  return both ? `${size} and ${name} to ${load}` : size;
}

const pointsOf = ({ n, demands }: Problem): string =>
  plural(n, "point") + (demands?.every((demand) => demand === demands[0]) ? ` of demand ${demands[0]}` : "");

const noRoom: AdvisedProof = (problem, given) => {
  const { n, k, outliers, sizeMax, sizeCapacity } = problem;
  const ceilings = Array.from(withCapacities(sizeMax, sizeCapacity, problem, given), ([a, b]) => Math.min(a, b));
  const room = sum(ceilings);
  const kept = n - outliers;
  if (kept <= room) return null;
  const most = largest(ceilings);
  const alike = room === k * most;
  const enough = Math.ceil(kept / most);
  const mayOpen = enough <= (problem.geometry.candidateCount || Infinity);
  const advice = either(
    setting("max", Math.ceil(kept / k), problem, given),
    alike && most > 0 && !sizeCapacity && mayOpen && `k to ${enough}`,
    `outliers to ${n - room}`,
  );
  const clusters = `${plural(k, "cluster")} ${alike ? `of at most ${most}` : `with room for ${room} in all`}`;
  return `${pointsOf(problem)} ${n === 1 ? "does" : "do"} not fit in ${clusters}${besides(outliers)}. Raise ${advice}.`;
};

const tooFewPoints: AdvisedProof = (problem, given) => {
  const { n, k, sizeMin } = problem;
  const needed = sum(sizeMin);
  if (needed <= n) return null;
  const least = largest(sizeMin);
  const alike = needed === k * least;
  const advice = either(
    setting("min", Math.floor(n / k), problem, given),
    alike && least <= n && least * problem.fixed.length <= n && `k to ${Math.floor(n / least)}`,
  );
  const clusters = `${plural(k, "cluster")} ${alike ? `of at least ${least}` : `that need ${needed} in all`}`;
  return `${pointsOf(problem)} cannot fill ${clusters}. Lower ${advice}.`;
};

const crossedBounds: AdvisedProof = (problem, given) => {
  const { sizeMin, sizeMax, sizeCapacity } = problem;
  const crossed = sizeMin.findIndex((least, j) => least > sizeMax[j]);
  const pairs =
    crossed < 0 ? withCapacities(sizeMin, sizeCapacity, problem, given) : [[sizeMin[crossed], sizeMax[crossed]]];
  for (const [least, most] of pairs) {
    if (least <= most) continue;
    const [lower, raise] = [setting("min", most, problem, given), setting("max", least, problem, given)];
    const advice =
      given.options.size === "equal"
        ? `Replace size "equal" by a range, or ${most < Math.floor((problem.n - problem.outliers) / problem.k) ? `raise ${raise}` : `lower ${lower}`}`
        : `Lower ${lower}, or raise ${raise}`;
    return `A cluster needs at least ${plural(least, "point")}, but has room for ${most} at most. ${advice}.`;
  }
  return null;
};

function rowRule(name: string, row: LinearRow): Rule {
  return {
    name,
    rows: [row],
    terms: {},
    traits: {
      pointsInterchangeable: true,
      centersInterchangeable: !row.capacity,
      clustersInterchangeable: true,
      nearestIsBest: false,
      anyCenters: !row.capacity,
      pointsCanLeave: true,
      rowsSuffice: true,
      samplesRepresent: true,
      separable: true,
    },
    restrict: (part) => rowRule(name, restrictRow(row, part)),
    *violations({ n }, { centers, sizes }) {
      for (const [j, size] of sizes.entries()) {
        const [least, most] = [limitAt(row.lower, j), Math.min(n, upperAt(row, j, centers[j]))];
        if (size < least) yield `Cluster ${j} has ${plural(size, "point")}; it needs at least ${least}.`;
        if (size > most) yield `Cluster ${j} has ${plural(size, "point")}; it has room for ${most}.`;
      }
    },
  };
}

export const sizeRule = (name: string, row: LinearRow, given: Advised): Rule =>
  withProofs(rowRule(name, row), given, [noRoom], [tooFewPoints, crossedBounds]);
