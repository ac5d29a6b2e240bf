// The limits on sizes, counts and shares as linear rules on a table of counts.
import { SLACK } from "../../rules/family";
import { composer, totalFits } from "../../rules/group-proofs";
import { perGroup } from "../../rules/labelling";
import type { Groups, Problem } from "../../model/problem";
import type { Core } from "../../wasm/core";
import { Ledger } from "../../wasm/groups";
import type { Level } from "../levels";

/** A count of a group, or its share from below, from above or exactly. */
interface Rule {
  readonly group: number;
  readonly kind: "size" | "count" | "least" | "most" | "exact";
  readonly share: number;
}

export function hasShares({ groups }: Problem): boolean {
  return groups !== null && (groups.shareMin.some((share) => share > 0) || groups.shareMax.some((share) => share < 1));
}

function rulesOf({ n, groups }: Problem): Rule[] {
  const rules: Rule[] = [{ group: -1, kind: "size", share: -1 }];
  for (let group = 0; groups && group < groups.names.length; group++) {
    const [least, most] = [groups.shareMin[group], groups.shareMax[group]];
    if (groups.outlierMax || groups.countMin[group] > 0 || groups.countMax[group] < n) {
      rules.push({ group, kind: "count", share: 0 });
    }
    if (least > 0) rules.push({ group, kind: least === most ? "exact" : "least", share: least });
    if (most < 1 && (most !== least || most === 0)) rules.push({ group, kind: "most", share: most });
  }
  return rules;
}

/**
 * Above 0 for each size at which the shares have no whole numbers, and rising ever more slowly with the distance from
 * a size at which they do, so that two clusters gain by pooling their remainders. Past its end all sizes are possible.
 */
function gapsOf(n: number, groups: Groups | null): Float64Array {
  if (!groups) return new Float64Array(0);
  const fits = composer(groups, groups.countMin, groups.countMax, SLACK);
  const gaps: number[] = [];
  let last = -1;
  for (let size = 0, run = 0; size <= n && run < 64 + size / 2; size++) {
    run++;
    if (!fits(size)) {
      run = 0;
      continue;
    }
    for (let between = last + 1; between < size; between++) {
      gaps.push(last < 0 ? size - between : (2 * (between - last) * (size - between)) / (size - last));
    }
    gaps.push(0);
    last = size;
  }
  // Sizes above the last possible one.
  if (last >= 0 && !fits(last + 1)) for (let size = last + 1; size <= n; size++) gaps.push(size - last);
  return Float64Array.from(gaps);
}

export class Rules {
  readonly ledger: Ledger;
  readonly gaps: Float64Array;
  private readonly rules: readonly Rule[];
  private level!: Level;

  constructor(
    core: Core,
    private readonly problem: Problem,
  ) {
    const { n, k, groups } = problem;
    this.rules = rulesOf(problem);
    const ofGroup = groups?.names.map((): number[] => []) ?? [];
    for (const [rule, { group }] of this.rules.entries()) ofGroup[group]?.push(rule);
    const ofClass = groups?.classes.map((own) => own.flatMap((group) => ofGroup[group])) ?? [[]];
    const shares = this.rules.map(({ share }) => share);
    this.ledger = new Ledger(core, k + 1, shares, ofClass);
    this.gaps = gapsOf(n, groups);
  }

  /** Sets the limits for a level that has so many points of each class. Follow with `fit`. */
  enter(level: Level, classSizes: Int32Array): void {
    const { n, k, groups, outliers } = this.problem;
    const { ledger } = this;
    const [lows, highs] = [ledger.lows.view, ledger.highs.view];
    this.level = level;
    lows[k * ledger.rules] = 0;
    highs[k * ledger.rules] = level.outliers;
    if (!groups) return;
    const sampled = level.share < 1;
    const [here, overall] = [classSizes, groups.classSizes].map((sizes) =>
      perGroup(groups.classes, groups.names.length, sizes),
    );
    if (!sampled) {
      // Only some totals can be shared out in whole numbers.
      const fits = totalFits(this.problem, groups, here);
      while (highs[k * ledger.rules] > 0 && !fits(level.count - highs[k * ledger.rules])) highs[k * ledger.rules]--;
    }
    for (const [rule, { group, kind }] of this.rules.entries()) {
      if (kind === "size") continue;
      // The clusters of a sample share out the members that it has too many or too few.
      const room = sampled ? (Math.abs(here[group] - (overall[group] * level.count) / n) + 1) / k : 0;
      let [low, high] = [kind === "most" ? -Infinity : -room, kind === "least" ? Infinity : room];
      let dropped = Infinity;
      if (kind === "count") {
        low = groups.countMin[group] > 0 ? groups.countMin[group] * level.leastShare - room : -Infinity;
        high = groups.countMax[group] < n ? groups.countMax[group] * level.share + room : Infinity;
        const scale = sampled ? Math.max(level.share, level.outliers / (outliers || 1)) : 1;
        if (groups.outlierMax) dropped = Math.ceil(groups.outlierMax[group] * scale);
      }
      for (let j = 0; j <= k; j++) {
        lows[j * ledger.rules + rule] = j < k ? low : -Infinity;
        highs[j * ledger.rules + rule] = j < k ? high : dropped;
      }
    }
  }

  /** Limits each cluster to the sizes that are possible on its site. Returns false if the points cannot fit then. */
  fit(sites: Int32Array): boolean {
    const { level, ledger, gaps } = this;
    const { k, sizeCapacity } = this.problem;
    const [lows, highs] = [ledger.lows.view, ledger.highs.view];
    let [needed, room, possible] = [0, highs[k * ledger.rules], true];
    for (let j = 0; j < k; j++) {
      const capacity = sizeCapacity ? Math.ceil(sizeCapacity[sites[j]] * level.share) : Infinity;
      let [least, most] = [level.sizeMin[j], Math.min(level.sizeMax[j], capacity)];
      while (level.share === 1 && gaps[least] > 0) least++;
      while (level.share === 1 && gaps[most] > 0) most--;
      possible &&= least <= most;
      needed += lows[j * ledger.rules] = least;
      room += highs[j * ledger.rules] = Math.max(least, most);
    }
    return possible && needed <= level.count && room >= level.count;
  }
}
