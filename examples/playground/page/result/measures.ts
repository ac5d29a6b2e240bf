// What each cluster comes to, against the limits of some rules.
import type { Options } from "kcorral";
import { amount, percent, quoted, whole } from "../common/format";
import { sum } from "../common/lists";
import type { Rules } from "../rules/form";
import type { Run } from "./run";

export interface Limits {
  min?: number;
  max?: number;
}

export interface Measure extends Limits {
  title: string;
  /** For each cluster. */
  values: number[];
  format(value: number): string;
  /** Whether it gets a chart. */
  charted: boolean;
}

const SLACK = 1e-9;

export const isOutside = (value: number, { min = 0, max = Infinity }: Limits): boolean =>
  value < min * (1 - SLACK) || value > max * (1 + SLACK);

function limitsOf(range: Options["size"] | Options["load"], even: number): Limits {
  const { tolerance, min, max } = (range ?? {}) as Limits & { tolerance?: number };
  return tolerance === undefined ? { min, max } : { min: even * (1 - tolerance), max: even * (1 + tolerance) };
}

export function farthestIn({ result: { labels, sizes, distances = new Float64Array() } }: Run): number[] {
  const farthest = sizes.map(() => 0);
  labels.forEach((label, point) => label >= 0 && (farthest[label] = Math.max(farthest[label], distances[point])));
  return farthest;
}

export function measuresOf(run: Run, { options, load, groups }: Rules): Measure[] {
  const { sizes, loads, groupCounts, labels } = run.result;
  const k = sizes.length;
  const { min, max } = limitsOf(options.size, (labels.length - (Number(options.outliers) || 0)) / k);
  const rounded = { min: min && Math.floor(min), max: max && Math.ceil(max) };
  const measures: Measure[] = [{ title: "Rows", values: sizes, format: whole, charted: true, ...rounded }];
  if (load !== undefined) {
    const limits = limitsOf(options.load, sum(options.demands as Float64Array) / k);
    measures.push({ title: `Load of ${quoted(load)}`, values: loads, format: amount, charted: true, ...limits });
  }
  const { tolerance = 0 } = (options.fairness ?? {}) as { tolerance?: number };
  groups?.shares.forEach(([label, share], rank) =>
    measures.push({
      title: `Share of ${quoted(label)}`,
      values: sizes.map((size, cluster) => (size ? (groupCounts[cluster][label] ?? 0) / size : share)),
      format: percent,
      charted: rank === 0,
      min: share * (1 - tolerance),
      max: Math.min(share / (1 - tolerance), 1),
    }),
  );
  const title = `Farthest row, ${run.points.unit}`;
  const { maxRadius } = options;
  return [
    ...measures,
    { title, values: farthestIn(run), format: amount, charted: maxRadius !== undefined, max: maxRadius },
  ];
}
