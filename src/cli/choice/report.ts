// A range of k, for the summary and for --json.
import type { Job } from "../job";
import { aligned, counted, figure, percent } from "../../io/text";
import { inFlagTerms } from "../write/messages";
import type { Choice, Rated } from "./index";

export const fillText = ({ limited }: Choice): string =>
  limited ? "the share in use of the tightest upper limit" : "the mean size over the largest";

export const silhouetteText = ({ scored, byCenters }: Choice, { rows }: Job): string =>
  (scored < rows.count ? `from a seeded sample of ${counted(scored, "row")}` : "from all rows that are kept") +
  (byCenters ? ", by their distances to the centers" : "");

export function choiceLines(job: Job, choice: Choice): string[] {
  const { runs, best, reason } = choice;
  const column = (name: string, cell: (run: Rated) => string | undefined | null): string[] => [
    name,
    ...runs.map((run) => cell(run) ?? "-"),
  ];
  const counts = new Set(runs.flatMap(({ result }) => result?.outliers.length ?? []));
  const table = aligned([
    column("k", ({ k }) => String(k)),
    column("cost", ({ result }) => result && figure(result.cost)),
    ...(counts.size > 1 ? [column("outliers", ({ result }) => result && figure(result.outliers.length))] : []),
    column("fill", ({ fill }) => (fill === null ? null : percent(fill))),
    column("silhouette", ({ silhouette }) => silhouette?.toFixed(3)),
  ]);
  const remark = (run: Rated): string => {
    if (run.error) return run.error.code === "not-found" ? "none found" : run.error.code;
    return [run === best && "recommended", run.result?.stopped === "timeLimit" && "cut short"]
      .filter(Boolean)
      .join(", ");
  };
  const failed = runs.filter(({ error }) => error).sort((a, b) => Math.abs(a.k - best.k) - Math.abs(b.k - best.k));
  return [
    ...table.map((line, at) => (at === 0 ? line : `${line}  ${remark(runs[at - 1])}`.trimEnd())),
    "",
    `Fill is ${fillText(choice)}. Silhouettes are ${silhouetteText(choice, job)}.`,
    ...failed.slice(0, 1).map(({ k, error }) => `For k = ${k}: ${inFlagTerms(error?.message ?? "", job)}`),
    `Recommended: k = ${best.k}, as ${reason}.`,
    "",
  ];
}

export const choiceRecord = (job: Job, { runs, best, reason, scored }: Choice): object => ({
  recommended: { k: best.k, reason },
  silhouetteRows: scored,
  sweep: runs.map(({ k, result, error, fill, silhouette }) => ({
    k,
    cost: result?.cost ?? null,
    outliers: result?.outliers.length ?? null,
    fill,
    silhouette,
    error: error && { code: error.code, message: inFlagTerms(error.message, job) },
  })),
});
