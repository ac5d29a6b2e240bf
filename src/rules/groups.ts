import type { Groups } from "../model/problem";
import { type Fields, invalid, readFields, readNumber, readPerLabel, show } from "../common/read";
import { type Family, SLACK } from "./family";
import { countsFall, countsOverflow, noClusterFits, noTotalFits, shareOutOfRange } from "./group-proofs";
import { type Labelling, membersIn, perGroup } from "./labelling";
import { plural, tidy } from "../common/words";

export const GROUP_RULES = ["fairness", "diversity", "minPerGroup", "maxPerGroup"];

export function readGroups(options: Fields, labelling: Labelling | null, outlierMax: Int32Array | null): Groups | null {
  if (!labelling) {
    const rule = GROUP_RULES.find((name) => name in options);
    if (rule) throw invalid(`${rule} needs groups: a label for each point.`);
    return null;
  }
  const { indexOf, classOf, classes, classSizes } = labelling;
  const n = classOf.length;

  function readCounts(name: string, fallback: number, ceiling: number): Int32Array {
    const value = options[name] ?? fallback;
    const domain = { whole: true, infinite: fallback > 0 };
    const counts = new Int32Array(indexOf.size);
    if (typeof value !== "object") return counts.fill(Math.min(ceiling, readNumber(value, name, domain)));
    counts.fill(fallback);
    for (const [group, count] of readPerLabel(value, name, indexOf, domain)) counts[group] = Math.min(ceiling, count);
    return counts;
  }

  return {
    names: [...indexOf.keys()],
    classOf,
    classes,
    classSizes,
    overlap: classes.some((groups) => groups.length > 1),
    // A minimum above n is kept for the proof that refuses it.
    countMin: readCounts("minPerGroup", 0, 2 ** 31 - 1),
    countMax: readCounts("maxPerGroup", n, n),
    ...readShares(options, labelling),
    outlierMax,
  };
}

function readShares(options: Fields, labelling: Labelling): Pick<Groups, "shareMin" | "shareMax"> {
  const { indexOf, groupSizes, classOf } = labelling;
  const shareMin = new Float64Array(indexOf.size);
  const shareMax = new Float64Array(indexOf.size).fill(1);
  const fairness = readFields(options.fairness ?? {}, "fairness", ["min", "max", "tolerance"]);
  if ("tolerance" in fairness) {
    if ("min" in fairness || "max" in fairness) throw invalid("fairness takes tolerance, or min and max, not both.");
    const kept = 1 - readNumber(fairness.tolerance, "fairness.tolerance", { max: 1 });
    groupSizes.forEach((size, group) => {
      shareMin[group] = (size / classOf.length) * kept;
      shareMax[group] = size / classOf.length / kept;
    });
  }
  for (const [g, share] of readPerLabel(fairness.min ?? {}, "fairness.min", indexOf, { max: 1 })) shareMin[g] = share;
  for (const [g, share] of readPerLabel(fairness.max ?? {}, "fairness.max", indexOf, { max: 1 })) shareMax[g] = share;
  for (const [label, g] of indexOf) {
    if (shareMin[g] > shareMax[g] + SLACK) {
      throw invalid(`fairness.min for ${show(label)} is ${shareMin[g]}, above its fairness.max of ${shareMax[g]}.`);
    }
  }
  const most = 1 / readNumber(options.diversity ?? 1, "diversity", { min: 1 });
  return { shareMin, shareMax: shareMax.map((share) => Math.min(share, most)) };
}

export const groups: Family = {
  tooFew: [shareOutOfRange, countsOverflow, noTotalFits, noClusterFits],
  tooMany: [countsFall],

  *violations({ groups }, { sizes, table }) {
    if (!groups) return;
    const { names, countMin, countMax, shareMin, shareMax, outlierMax } = groups;
    const left = perGroup(groups.classes, names.length, groups.classSizes);
    for (const [j, size] of sizes.entries()) {
      const members = membersIn(groups, table, j);
      for (let g = 0; g < names.length; g++) {
        const count = members[g];
        left[g] -= count;
        let rule: string;
        if (count < countMin[g]) rule = `it needs at least ${countMin[g]}`;
        else if (count > countMax[g]) rule = `the limit is ${countMax[g]}`;
        else if (count < shareMin[g] * size - SLACK) rule = `the share must be at least ${tidy(shareMin[g])}`;
        else if (count > shareMax[g] * size + SLACK) rule = `the share must be at most ${tidy(shareMax[g])}`;
        else continue;
        yield `Cluster ${j} has ${count} of its ${plural(size, "point")} in group ${show(names[g])}; ${rule}.`;
      }
    }
    for (const [g, most] of outlierMax?.entries() ?? []) {
      if (left[g] > most) yield `Group ${show(names[g])} has ${plural(left[g], "outlier")}; the limit is ${most}.`;
    }
  },
};
