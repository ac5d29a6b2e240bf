// An outlier-free instance in the user's own terms.
import type { Problem } from "../model/problem";
import { type Fields } from "../common/read";
import { readItems, rowOf } from "../common/coordinates";
import { FAMILIES } from "../rules";
import type { Instance } from "./types";

/** These concern the whole call. */
const WITHHELD = ["outliers", "outlierDistance", "onProgress", "bound", "distances", "timeLimit"];

/** Returns a function that cuts the data and the options to some of the points. */
export function instancesOf(
  problem: Problem,
  data: unknown,
  given: Fields,
  ownOptions: readonly string[],
): (kept: Int32Array) => Instance<unknown> {
  const { k, z, geometry } = problem;
  const rows = rowsOf(problem, data);
  const passed = ([name, value]: [string, unknown]): boolean =>
    value !== undefined && value !== null && !WITHHELD.includes(name) && !ownOptions.includes(name);
  const shared: Record<string, unknown> = { ...Object.fromEntries(Object.entries(given).filter(passed)), k };
  shared.objective = z === 2 ? "means" : "median";
  if (geometry.matrix) delete shared.candidates;
  else if (geometry.candidatesArePoints) shared.candidates = rows;
  // With k left out, there may be more starting centers than clusters.
  if (shared.initial && typeof given.k !== "number") {
    shared.initial = problem.initial.map((center) => (typeof center === "number" ? center : geometry.present(center)));
  }

  return (kept) => ({
    data: Array.from(kept, (point) => rows[point]),
    options: Object.assign({ ...shared }, ...FAMILIES.map((family) => family.instanceOptions(shared, kept, problem))),
  });
}

function rowsOf({ n, geometry }: Problem, data: unknown): unknown[] {
  const { matrix, points } = geometry;
  if (matrix) return [...matrix];
  if (!points) return Array.from(readItems(data, "data"));
  if (Array.isArray(data) && Array.isArray(data[0])) return [...data];
  return Array.from({ length: n }, (_, i) => geometry.present(Float64Array.from(rowOf(points, i))));
}
