// An outlier-free instance in the user's own terms.
import type { Groups, Problem } from "../model/problem";
import { type Fields, readList } from "../common/read";
import { readItems } from "../common/coordinates";
import type { Tally } from "../common/types";
import type { Instance } from "./types";

const PER_POINT = ["weights", "demands", "faultTolerance", "groups"];
/** These concern the whole call. */
const WITHHELD = ["outliers", "onProgress", "bound", "timeLimit"];

/** Returns a function that cuts the data and the options to some of the points. */
export function instancesOf(
  problem: Problem,
  data: unknown,
  given: Fields,
  ownOptions: readonly string[],
): (kept: Int32Array) => Instance<unknown> {
  const { k, z, geometry, groups, sizeMin, sizeMax } = problem;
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
  if (shared.size === "equal") {
    const alike = (bounds: Int32Array): number | number[] =>
      bounds.every((bound) => bound === bounds[0]) ? bounds[0] : [...bounds];
    shared.size = { min: alike(sizeMin), max: alike(sizeMax) };
  }
  const lists = PER_POINT.filter((name) => typeof shared[name] === "object");

  return (kept) => {
    const cut = <T>(list: ArrayLike<T>): T[] => Array.from(kept, (point) => list[point]);
    const options = { ...shared };
    for (const name of lists) options[name] = cut(readList(shared[name], name));
    if (groups) Object.assign(options, groupOptions(groups, kept, shared));
    return { data: cut(rows), options };
  };
}

function rowsOf({ n, geometry }: Problem, data: unknown): unknown[] {
  const { matrix, points } = geometry;
  if (matrix) return [...matrix];
  if (!points) return Array.from(readItems(data, "data"));
  if (Array.isArray(data) && Array.isArray(data[0])) return [...data];
  const { values, dimensions } = points;
  return Array.from({ length: n }, (_, i) =>
    geometry.present(Float64Array.from(values.subarray(i * dimensions, (i + 1) * dimensions))),
  );
}

/** An option may not name a label that no point has, and `check` still expects to see it. */
function groupOptions(groups: Groups, kept: Int32Array, options: Fields): Fields {
  const { names, classes, classOf, shareMin, shareMax } = groups;
  const keptClasses = new Set(Array.from(kept, (point) => classOf[point]));
  const present = new Set([...keptClasses].flatMap((kind) => classes[kind].map((group) => names[group])));
  const ofPresent = (entries: [string, unknown][]): Fields =>
    Object.fromEntries(entries.filter(([name]) => present.has(name)));
  const changed: Record<string, unknown> = {};

  for (const name of ["minPerGroup", "maxPerGroup"]) {
    if (typeof options[name] === "object") changed[name] = ofPresent(Object.entries(options[name] as Fields));
  }
  const fairness = options.fairness as Record<string, Fields | undefined> | undefined;
  if (fairness) {
    const side = (end: string, shares: Float64Array): Fields =>
      ofPresent(
        typeof fairness.tolerance === "number"
          ? names.map((name, group) => [name, shares[group]])
          : Object.entries(fairness[end] ?? {}),
      );
    changed.fairness = { min: side("min", shareMin), max: side("max", shareMax) };
  }
  const check = options.check as ((tally: Tally<unknown>) => boolean) | undefined;
  if (check && present.size < names.length) {
    const zeros = Object.fromEntries(names.map((name) => [name, 0]));
    changed.check = (tally: Tally<unknown>): boolean =>
      check({ ...tally, groupCounts: tally.groupCounts.map((counts) => ({ ...zeros, ...counts })) });
  }
  return changed;
}
