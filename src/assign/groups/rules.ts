// The limits on sizes, counts and shares as linear rules on a table of counts.
import { possibleSize, possibleTotal } from "../../model/compositions";
import type { Problem } from "../../model/problem";
import { limitAt, membersOf, rowsByClass } from "../../model/rows";
import type { Core } from "../../wasm/core";
import { Ledger } from "../../wasm/groups";
import type { Level } from "../levels";

/**
 * Above 0 for each size at which the shares have no whole numbers, and rising ever more slowly with the distance from
 * a size at which they do, so that two clusters gain by pooling their remainders. Past its end all sizes are possible.
 */
function gapsOf(problem: Problem): Float64Array {
  const { n } = problem;
  const fits = possibleSize(problem);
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
  private level!: Level;

  constructor(
    core: Core,
    private readonly problem: Problem,
  ) {
    const { k, rows, classes } = problem;
    const ofClass = rowsByClass(rows, classes).map((own) => own.map((r) => r + 1));
    this.ledger = new Ledger(core, k + 1, [-1, ...rows.map(({ offset }) => -offset)], ofClass);
    this.gaps = gapsOf(problem);
  }

  /** Sets the limits for a level that has so many points of each class. Follow with `fit`. */
  enter(level: Level, classSizes: Int32Array): void {
    const { n, k, rows, classes, outliers } = this.problem;
    const { ledger } = this;
    const [lows, highs] = [ledger.lows.view, ledger.highs.view];
    this.level = level;
    lows[k * ledger.rules] = 0;
    highs[k * ledger.rules] = level.outliers;
    const sampled = level.share < 1;
    if (!sampled) {
      // Only some totals can be shared out in whole numbers.
      const fits = possibleTotal({ n, k, rows, classes: { ...classes, sizes: classSizes } });
      while (highs[k * ledger.rules] > 0 && !fits(level.count - highs[k * ledger.rules])) highs[k * ledger.rules]--;
    }
    for (const [r, row] of rows.entries()) {
      const room = sampled
        ? (Math.abs(membersOf(row, classSizes) - (membersOf(row, classes.sizes) * level.count) / n) + 1) / k
        : 0;
      const scale = sampled ? Math.max(level.share, level.outliers / (outliers || 1)) : 1;
      for (let j = 0; j <= k; j++) {
        lows[j * ledger.rules + r + 1] = j < k ? limitAt(row.lower, j) * (level.leastShare || 1e-9) - room : -Infinity;
        highs[j * ledger.rules + r + 1] =
          j < k ? limitAt(row.upper, j) * level.share + room : Math.ceil(row.outlierUpper * scale);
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
