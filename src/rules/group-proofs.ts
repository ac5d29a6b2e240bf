// Counting proofs for the rules on groups. A share that holds in every cluster holds for all kept points together.
import type { Groups, Problem } from "../model/problem";
import { show } from "../common/read";
import { largest, type Proof, SLACK, sum } from "./family";
import { perGroup } from "./labelling";
import { besides, either, plural, tidy } from "../common/words";

/** A scan over sizes gives up, proving nothing, after this many steps. */
const SCAN_STEPS = 5e6;

const sizesOf = ({ classes, names, classSizes }: Groups): Int32Array => perGroup(classes, names.length, classSizes);

/** The most members of a group that may be left out. */
const spare = ({ outliers, groups }: Problem, group: number, size: number): number =>
  Math.min(size, outliers, groups?.outlierMax?.[group] ?? size);

/** Each cluster has its own slack, and the products are rounded. */
const slackOver = (clusters: number, points: number): number => clusters * SLACK + points * 1e-14;

const raiseOutliers = ({ outlierMax }: Groups, count: number): string =>
  outlierMax ? "raise outliers.perGroup" : `raise outliers to ${count}`;

export const shareOutOfRange: Proof = (problem, { options }) => {
  const { n, k, outliers, groups } = problem;
  if (!groups) return null;
  const { names, classes, classSizes, outlierMax, shareMin, shareMax } = groups;
  const slack = slackOver(k, n);
  const spareOfClass = classes.map((own, c) => own.reduce((most, g) => spare(problem, g, most), classSizes[c]));
  const spareInside = perGroup(classes, names.length, spareOfClass);
  const spareInAll = sum(spareOfClass);
  // Outliers are no way out where the shares cannot add up to a whole cluster.
  const hopeless =
    (!groups.overlap && sum(shareMin) > 1 + SLACK) ||
    (sum(shareMax) < 1 - SLACK && classes.every((own) => own.length > 0));
  const or = (advice: string): string => (hopeless ? ": the shares must be able to add up to 1" : `, or ${advice}`);

  for (const [g, size] of sizesOf(groups).entries()) {
    const overall = (): string =>
      `Group ${show(names[g])} has ${size} of ${n} points, a share of ${Number((size / n).toPrecision(4))}`;
    const own = spare(problem, g, size);
    if (size - own > shareMax[g] * (n - own) + slack) {
      const reached = (size - own) / (n - own);
      const setting =
        shareMax[g] === 1 / (options.diversity as number)
          ? `Lower diversity to ${Math.floor(100 / reached + SLACK) / 100}`
          : `Raise its fairness.max to ${Math.ceil(reached * 1e4 - SLACK) / 1e4}`;
      const needed = Math.ceil((size - shareMax[g] * n - slack) / (1 - shareMax[g]));
      const other = outlierMax ? `raise its outliers.perGroup to ${needed}` : raiseOutliers(groups, needed);
      return `${overall()}, so it cannot be at most ${tidy(shareMax[g])} of every cluster${besides(own)}. ${setting}${or(other)}.`;
    }
    const others = Math.min(outliers, spareInAll - spareInside[g]);
    if (size < shareMin[g] * (n - others) - slack) {
      const reached = Math.floor((size / (n - others)) * 1e4 + SLACK) / 1e4;
      const needed = Math.ceil(n - (size + slack) / shareMin[g]);
      return (
        `${overall()}, so it cannot be at least ${tidy(shareMin[g])} of every cluster${besides(others)}. ` +
        `Lower its fairness.min to ${reached}${or(raiseOutliers(groups, needed))}.`
      );
    }
  }
  return null;
};

export const countsOverflow: Proof = (problem) => {
  const { k, groups } = problem;
  if (!groups) return null;
  for (const [g, size] of sizesOf(groups).entries()) {
    const most = groups.countMax[g];
    const own = spare(problem, g, size);
    if (size - own <= k * most) continue;
    const advice = either(
      `maxPerGroup to ${Math.ceil((size - own) / k)}`,
      most > 0 && `k to ${Math.ceil((size - own) / most)}`,
      `${groups.outlierMax ? "its outliers.perGroup" : "outliers"} to ${size - k * most}`,
    );
    return (
      `Group ${show(groups.names[g])} has ${plural(size, "point")}, too many for ${plural(k, "cluster")} ` +
      `with at most ${most} of them${besides(own)}. Raise ${advice}.`
    );
  }
  return null;
};

export const countsFall: Proof = ({ k, groups }) => {
  if (!groups) return null;
  for (const [g, size] of sizesOf(groups).entries()) {
    const least = groups.countMin[g];
    const name = show(groups.names[g]);
    if (least > groups.countMax[g] && least <= size) {
      return `Group ${name} has a minPerGroup of ${least}, above its maxPerGroup of ${groups.countMax[g]}. Change either.`;
    }
    if (k * least <= size) continue;
    const advice = either(
      `minPerGroup to ${Math.floor(size / k)}`,
      size >= least && `k to ${Math.floor(size / least)}`,
    );
    return `Group ${name} has ${plural(size, "point")}, too few for ${plural(k, "cluster")} with at least ${least} of them. Lower ${advice}.`;
  }
  return null;
};

/** Whether `total` points can be made up of whole numbers from each group, between `least` and `most`. */
export function composer(groups: Groups, least: ArrayLike<number>, most: ArrayLike<number>, slack: number) {
  const { classes, classSizes, shareMin, shareMax, overlap } = groups;
  const unlabelled = classSizes[classes.findIndex((own) => own.length === 0)] ?? 0;
  return (total: number): boolean => {
    let lows = 0;
    let highs = unlabelled;
    for (let g = 0; g < shareMin.length; g++) {
      const low = Math.max(least[g], Math.ceil(shareMin[g] * total - slack));
      const high = Math.min(most[g], Math.floor(shareMax[g] * total + slack));
      if (low > high) return false;
      lows += low;
      highs += high;
    }
    return highs >= total && (overlap || lows <= total);
  };
}

/** Whether so many points can be kept in all, of groups of these sizes. */
export function totalFits({ n, k }: Problem, groups: Groups, sizes: Int32Array): (total: number) => boolean {
  const least = sizes.map((size, g) => size - (groups.outlierMax?.[g] ?? size));
  const most = sizes.map((size, g) => Math.min(size, k * groups.countMax[g]));
  return composer(groups, least, most, slackOver(k, n));
}

/** The groups compete for one outlier budget, and members come in whole numbers. */
export const noTotalFits: Proof = (problem) => {
  const { n, outliers, groups } = problem;
  if (!groups) return null;
  const sizes = sizesOf(groups);
  const fits = totalFits(problem, groups, sizes);
  const last = Math.min(n, SCAN_STEPS / sizes.length);
  let left = 0;
  while (left <= last && !fits(n - left)) left++;
  if (left <= outliers && (left <= last || last < n)) return null;
  const counts = groups.names.slice(0, 10).map((name, g) => `${show(name)}: ${sizes[g]}`);
  return (
    `The ${n} points (${counts.join(", ")}${sizes.length > 10 ? ", ..." : ""}) cannot meet the limits of all groups ` +
    `at once${besides(outliers)}. Loosen the limits, or ${raiseOutliers(groups, left)}.`
  );
};

/** The rules leave no way to fill a cluster of an allowed size. */
export const noClusterFits: Proof = ({ n, outliers, sizeMin, sizeMax, groups }) => {
  if (!groups) return null;
  const needsMembers = largest(groups.countMin) > 0;
  // The cluster with the largest minimum has to be filled; failing that, any one, unless all points may be left out.
  const tightest = sizeMin.indexOf(largest(sizeMin));
  if (!needsMembers && sizeMin[tightest] === 0 && outliers === n) return null;
  const from = Math.max(1, sizeMin[tightest]);
  const to = needsMembers || sizeMin[tightest] > 0 ? sizeMax[tightest] : largest(sizeMax);
  if (from > to || groups.countMin.some((least, g) => least > groups.countMax[g])) return null;

  const fits = composer(groups, groups.countMin, groups.countMax, slackOver(1, n));
  const last = Math.min(n, from + SCAN_STEPS / groups.names.length);
  let size = from;
  while (size <= last && !fits(size)) size++;
  if (size <= to) return null;
  const advice = size <= last ? `allow clusters of ${size}` : from > 1 ? "allow smaller clusters" : false;
  return (
    `No cluster of ${from === to ? "" : `${from} to `}${plural(to, "point")} can meet the limits of all groups at once. ` +
    `Loosen ${either("the limits", advice)}.`
  );
};
