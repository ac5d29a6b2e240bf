import { sum } from "../../common/arrays";
import type { Job } from "../job";
import type { Outcome } from "../job/solve";
import { aligned, counted, figure, indices, percent, shorten } from "../../io/text";
import { costingOf, costsOf } from "./costs";
import { measuresOf, type Measure } from "./limits";

const MOST_ROWS = 100;
const MOST_GROUPS = 10;
const MOST_AXES = 3;

function limitText({ min, max }: Measure, cluster: number): string {
  const [least, most] = [min[cluster], max[cluster]];
  if (most === Infinity) return least > 0 ? `>= ${figure(least)}` : "";
  return least === most ? figure(most) : least > 0 ? `${figure(least)}-${figure(most)}` : `<= ${figure(most)}`;
}

function clusterTable(job: Job, result: Outcome, costs: number[]): string[] {
  const { sizes, groupCounts } = result;
  const shown = indices(Math.min(sizes.length, MOST_ROWS));
  const columns: string[][] = [];
  const add = (name: string, cell: (cluster: number) => string): void => {
    const cells = shown.map(cell);
    if (cells.some(Boolean)) columns.push([shorten(name, 20), ...cells]);
  };
  add("cluster", String);
  for (const measure of measuresOf(job, result)) {
    add(measure.name, (j) => figure(measure.values[j]));
    add("limit", (j) => limitText(measure, j));
  }
  const groups = [...new Set(groupCounts.flatMap(Object.keys))].sort();
  const countOf = (j: number, group: string): number =>
    Object.hasOwn(groupCounts[j], group) ? groupCounts[j][group] : 0;
  for (const group of groups.slice(0, MOST_GROUPS))
    add(group, (j) => (sizes[j] ? percent(countOf(j, group) / sizes[j]) : ""));
  add("cost", (j) => figure(costs[j]));
  const places = job.space.describe(result);
  const rows = [...places.rows];
  const text = (cell: unknown): string => (typeof cell === "number" ? figure(cell) : shorten(String(cell), 30));
  if (job.space.metric === "ulam") add("center", (j) => shorten(rows[j].join(" > "), 50));
  else if (places.names.length <= MOST_AXES)
    places.names.forEach((name, axis) => add(name, (j) => text(rows[j][axis])));

  const lines = aligned(columns);
  if (sizes.length > MOST_ROWS)
    lines.push(`and ${counted(sizes.length - MOST_ROWS, "more cluster")}: see --centers or --json`);
  if (groups.length > MOST_GROUPS) lines.push(`and ${counted(groups.length - MOST_GROUPS, "more group")}: see --json`);
  return lines;
}

/** To the six digits of `figure`, so that no more is claimed than was proven. The last bits of a product do not count. */
function roundedUp(factor: number): number {
  const scale = 10 ** (5 - Math.floor(Math.log10(factor)));
  return Math.ceil(factor * scale - 1e-8) / scale;
}

function reductionLine(reduction: NonNullable<Outcome["reduction"]>): string {
  const { instances, complete, factor, proof, failureProbability } = reduction;
  const run = `Reduction: ${counted(instances, "instance")}, ${complete ? "complete" : "not complete"}`;
  if (factor === null) return `${run}, no proven factor`;
  const source = proof === "bound" ? "a lower bound" : "the reduction and its solver's factor";
  const risk = failureProbability ? `, except with probability ${figure(failureProbability)}` : "";
  return `${run}, within ${figure(roundedUp(factor))} times the optimum, proven by ${source}${risk}`;
}

function linksLine({ options: { mustLink, cannotLink, pinned } }: Job): string[] {
  const sets = (lists: typeof mustLink): number => lists?.filter(({ length }) => length > 1).length ?? 0;
  const parts = [
    sets(mustLink) && `${counted(sets(mustLink), "set")} of rows kept together`,
    sets(cannotLink) && `${counted(sets(cannotLink), "set")} of rows kept apart`,
    pinned?.length && `${counted(pinned.length, "row")} pinned`,
  ].filter(Boolean);
  return parts.length > 0 ? [`Links: ${parts.join(", ")}`] : [];
}

export interface Run {
  /** Milliseconds. */
  reading: number;
  solving: number;
  interrupted: boolean;
  /** Lines on how k was chosen, and on what more clusters would cost. */
  choice: string[];
  hint: string | null;
}

export function summary(job: Job, result: Outcome, run: Run): string {
  const { space, options, table } = job;
  const { cost, lowerBound, reduction, labels } = result;
  const { weights, outlierDistance } = options;
  const problem = costingOf(job, result);
  const costs = costsOf(problem, labels);
  const ofOutliers =
    outlierDistance != null && result.outliers.length > 0
      ? `, of which ${figure(Math.max(0, cost - sum(costs)))} is for the outliers, each at ${figure(outlierDistance)}`
      : "";
  const seconds = (time: number): string => `${(time / 1000).toFixed(2)} s`;
  const lines = [
    `${table.source.name}: ${counted(labels.length, "row")} by ${space.description}`,
    "",
    ...run.choice,
    ...clusterTable(job, result, costs),
    "",
    `Outliers: ${figure(result.outliers.length)}`,
    `Cost: ${figure(cost)} (sum of ${weights ? "weighted " : ""}${problem.z === 2 ? "squared " : ""}distances${ofOutliers})`,
    ...linksLine(job),
    ...(options.contiguous
      ? [`Connected: each cluster is in one piece, by ${counted(options.contiguous.length, "pair")} of neighbors`]
      : []),
  ];
  if (lowerBound !== null) {
    lines.push(
      `Lower bound: ${figure(lowerBound)} (gap ${percent(cost > 0 ? Math.max(0, 1 - lowerBound / cost) : 0, 2)})`,
    );
  } else if (options.bound) {
    lines.push("Lower bound: none was proven in time");
  }
  if (run.hint) lines.push(run.hint);
  if (reduction) lines.push(reductionLine(reduction));
  if (result.stopped === "timeLimit") {
    lines.push(
      `Stopped ${run.interrupted ? "by Ctrl-C" : "at the time limit"}: this is the best feasible result so far`,
    );
  }
  lines.push(`Time: ${seconds(run.solving)} on the WebAssembly SIMD core, after ${seconds(run.reading)} of reading`);
  return `${lines.join("\n")}\n`;
}
