// A range of k: the figures of each, and the one to recommend.
import { largest, sum } from "../../common/arrays";
import { ClusterError } from "../../common/errors";
import type { Job } from "../job";
import type { Outcome, Tried } from "../job/solve";
import { counted, figure } from "../../io/text";
import { measuresOf } from "../write/limits";
import { silhouettes, type Silhouettes } from "./silhouette";

/** Silhouettes that differ by less than this are as good as each other: it is about the error of the sample. */
const SAME_SILHOUETTE = 0.005;
/** Kaufman and Rousseeuw read a silhouette up to this as no structure. */
const NO_STRUCTURE = 0.25;

export interface Rated {
  k: number;
  result: Outcome | null;
  error: ClusterError | null;
  fill: number | null;
  silhouette: number | null;
}

type Solved = Rated & { result: Outcome };

export interface Choice extends Omit<Silhouettes, "values"> {
  runs: Rated[];
  best: Solved;
  reason: string;
  /** Whether fill is measured against upper limits, and not against the largest cluster. */
  limited: boolean;
}

/** The share in use of the room that the tightest limit gives; `null` without one. */
function fillOf(job: Job, result: Outcome): number | null {
  const limited = measuresOf(job, result).filter(({ max }) => max.every(Number.isFinite));
  return limited.length > 0 ? Math.max(...limited.map(({ values, max }) => sum(values) / (sum(max) || 1))) : null;
}

const evenness = ({ sizes }: Outcome): number => sum(sizes) / (sizes.length * largest(sizes) || 1);

/** The run whose cost lies farthest below the line from the first to the last, if any does. */
function elbowOf(runs: readonly Solved[]): Solved | undefined {
  const [first, last] = [runs[0], runs[runs.length - 1]];
  const slope = (last.result.cost - first.result.cost) / (last.k - first.k);
  const depth = ({ k, result }: Solved): number => first.result.cost + slope * (k - first.k) - result.cost;
  const inner = runs.slice(1, -1).filter((run) => depth(run) > 0);
  return inner.sort((a, b) => depth(b) - depth(a))[0];
}

function recommend(job: Job, solved: readonly Solved[], top: number): Pick<Choice, "best" | "reason"> {
  if (solved.length === 1) return { best: solved[0], reason: "no other k has a result" };
  const { outliers, weights } = job.options;
  const leftOut = ({ result }: Solved): number => sum(result.outliers.map((row) => weights?.[row] ?? 1));
  const least = Math.min(...solved.map(leftOut));
  if (outliers === "fewest" && solved.some((run) => leftOut(run) > least)) {
    const best = solved.find((run) => leftOut(run) === least) as Solved;
    const count = counted(best.result.outliers.length, "row");
    return { best, reason: `it is the smallest k that leaves out as little as any (${count})` };
  }
  // A silhouette sees only the rows that are kept, and so favors a k that keeps few. The cost counts them all.
  const knee = job.options.outlierDistance !== undefined && solved.some((run) => leftOut(run) > least);
  if (knee) {
    const best = elbowOf(solved) ?? solved[solved.length - 1];
    const last = best === solved[solved.length - 1];
    return {
      best,
      reason: `the cost, which counts the rows left out, ${last ? "is still falling fast" : "falls more slowly from here on"}`,
    };
  }
  const scoreOf = ({ silhouette }: Solved): number => silhouette ?? -Infinity;
  const [highest, second] = [...solved].sort((a, b) => scoreOf(b) - scoreOf(a));
  const score = (run: Solved): string => scoreOf(run).toFixed(3);
  const elbow = scoreOf(highest) <= NO_STRUCTURE && elbowOf(solved);
  const weak = `no silhouette is above ${NO_STRUCTURE}, so the rows form no clear clusters`;
  if (elbow) return { best: elbow, reason: `${weak}, and the cost falls more slowly from here on` };
  if (highest.silhouette === null) return { best: solved[0], reason: "it is the smallest, and none has a silhouette" };

  const best = solved.find((run) => scoreOf(run) >= scoreOf(highest) - SAME_SILHOUETTE) as Solved;
  const next = second.silhouette === null ? "" : `; next is ${score(second)} at k = ${second.k}`;
  const reason =
    best === highest
      ? `it has the highest silhouette (${score(best)}${next})`
      : `it is the smallest k with a silhouette (${score(best)}) close to the highest (${score(highest)} at k = ${highest.k})`;
  const caveat =
    scoreOf(highest) <= NO_STRUCTURE
      ? `, although ${weak}`
      : best.k === top
        ? `. A k above ${figure(top)} may do better still`
        : "";
  return { best, reason: reason + caveat };
}

/** Throws if no k has a result: the reason of the largest, with its advice. */
export function choose(job: Job, tried: readonly Tried[]): Choice {
  const results = tried.flatMap(({ result }) => result ?? []);
  const [first, last] = [tried[0], tried[tried.length - 1]];
  if (results.length === 0) {
    const { code, message } = last.error as ClusterError;
    const open = code === "infeasible" && tried.some(({ error }) => error?.code === "not-found");
    const range = `No k from ${first.k} to ${last.k} has a result.`;
    throw new ClusterError(open ? "not-found" : code, `${range} For ${last.k}: ${message}`);
  }
  const { values, ...sample } = silhouettes(job, results);
  const runs = tried.map(({ k, result, error }): Rated => ({
    k,
    result,
    error,
    fill: result && (fillOf(job, result) ?? evenness(result)),
    silhouette: result && values[results.indexOf(result)],
  }));
  const solved = runs.filter((run): run is Solved => run.result !== null);
  return { runs, ...recommend(job, solved, last.k), ...sample, limited: fillOf(job, results[0]) !== null };
}
