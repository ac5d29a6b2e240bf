import type { Result } from "../../common/types";
import type { Job } from "../job";
import { counted, figure } from "../../io/text";
import { costingOf } from "./costs";

/** Leaving out this share of the rows is no longer a trimming of noise. */
const MANY = 0.25;
/** Enough outliers to tell whether some could have been served. */
const MOST_CHECKED = 2000;

/** A count or a share of outliers is an allowance that the search spends in full, which may not be what was meant. */
export function outliersNote(job: Job, result: Result<unknown>): string | null {
  const { outliers, outlierDistance, maxRadius, k } = job.options;
  const [left, n] = [result.outliers.length, result.labels.length];
  if (left === 0 || outliers === "fewest" || outlierDistance != null) return null;
  function someWithin(radius: number): boolean {
    const { geometry, fixed } = costingOf(job, result);
    const checked = result.outliers.slice(0, MOST_CHECKED);
    return checked.some((row) => fixed.some((center) => geometry.distance(row, center) <= radius));
  }
  const many = left > 1 && left >= MANY * n;
  const servable = maxRadius != null && maxRadius < Infinity && someWithin(maxRadius);
  if (!many && !servable) return null;
  const withK = k === undefined && !job.given && !job.range ? " with -k" : "";
  return (
    `${figure(left)} of ${counted(n, "row")} ${left === 1 ? "was" : "were"} left out` +
    `${servable ? `, ${left === 1 ? "although" : "some of them"} within --max-radius of a center` : ""}: ` +
    "--outliers leaves out as many as it allows, since that costs least. " +
    `To serve as many rows as the limits let, say --outliers fewest${withK}. ` +
    `To leave out only far rows, say --outlier-distance ${maxRadius ?? "DISTANCE"}${withK} in place of --outliers.`
  );
}
