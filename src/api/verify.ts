import { costOf } from "../model/cost";
import { misshapen, violations } from "../rules";
import { byDemand, capacityLists } from "../rules/demands";
import { readSpace } from "../metrics";
import type { MetricSpace } from "../metrics/metric";
import { draftAssignment } from "../input";
import { type Draft, readDraft, readOptions } from "../input/draft";
import { matchCenters, sameItem } from "../input/match";
import { perCandidateOption, readPlaces } from "../input/places";
import type { Center, Geometry } from "../model/problem";
import { type Fields, invalid, isList, readList, readNumbers, show } from "../common/read";
import { withinMemory } from "../common/memory";
import type { Data, Options, Verdict } from "../common/types";

/** The options of `reduce` and of the asynchronous calls, which say nothing about what is feasible. */
const IGNORED = ["epsilon", "solver", "far", "maxInstances", "signal", "workers", "executor"];

/** A result of this library, the same after JSON, or another tool's labels and centers. */
interface Claim<Item> {
  labels: ArrayLike<number> | Readonly<Record<number, number>>;
  centers?: Data | readonly Item[] | null;
  centerIndices?: ArrayLike<number> | null;
}

interface Reading {
  readonly draft: Draft;
  readonly centers: readonly Center[];
  readonly faults: readonly string[];
}

/** Recomputes the cost and checks every rule. The cost is `NaN` if the labels or centers do not have the right shape. */
export function verify<Item = number[]>(
  data: Data | readonly Item[],
  options: Options<Item>,
  result: Claim<Item>,
): Verdict {
  return withinMemory(() => verdictOn(data, options, result));
}

function verdictOn(data: unknown, options: unknown, result: Claim<unknown>): Verdict {
  const fields = readOptions(options, IGNORED);
  if (typeof result !== "object" || result === null) {
    throw invalid(`result must be an object like { labels, centers }, not ${show(result)}.`);
  }
  const given = readList(result.labels, "result.labels");
  const { draft, centers, faults } = readClaim(fields, readSpace(data, fields.metric), result);
  const problem = draft.at(
    typeof fields.k === "number" ? fields.k : (draft.k ?? Math.max(draft.fewest, centers.length)),
  );
  const fault = misshapen(problem, centers, given);
  if (fault !== null) return { feasible: false, cost: NaN, violations: [fault] };
  const labels = Int32Array.from(given as ArrayLike<number>);
  const broken = [...faults, ...violations(problem, centers, labels)];
  return { feasible: broken.length === 0, cost: costOf(problem, centers, labels), violations: broken };
}

function readClaim(options: Fields, space: MetricSpace, claim: Claim<unknown>): Reading {
  /** The centers as their own candidates, as `assign` takes them. */
  function asGiven(fields: Fields, faults: string[]): Reading {
    const count = space.geometry(claim.centers ?? null, "result.centers").candidateCount;
    const centers = Array.from({ length: count }, (_, j) => j);
    return { draft: draftAssignment({ ...fields, k: count }, space, claim.centers), centers, faults };
  }

  if (space.readCenters && !("candidates" in options)) {
    if (perCandidateOption(options) && !("fixed" in options)) return asGiven(options, []);
    const draft = readDraft(options, space, readPlaces(options, space));
    return { draft, centers: space.readCenters(claim.centers, "result.centers"), faults: [] };
  }
  if (options.metric === "precomputed") {
    const geometry = space.geometry(options.candidates, "candidates");
    const lists = [
      ...capacityLists(options).map(([, list]) => list),
      (options.matroid as Fields | undefined)?.categories,
    ];
    // An entry per center, not per column: the options of `assign`.
    if (lists.some((list) => isList(list) && list.length !== geometry.candidateCount)) {
      const centers = indicesOf(claim, space, geometry);
      return { draft: draftAssignment(options, space, centers), centers, faults: [] };
    }
  }
  const places = readPlaces(options, space);
  const centers = indicesOf(claim, space, places.geometry);
  if (!centers.includes(-1)) return { draft: readDraft(options, space, places), centers, faults: [] };
  // Rules that tell candidates apart say nothing about a center that is none.
  const common = [...byDemand(options, "capacity")].filter(([, most]) => typeof most !== "object");
  const capacity = common[0]?.[0] === null ? common[0][1] : common.length > 0 ? Object.fromEntries(common) : null;
  const rest = readOptions({ ...options, matroid: null, capacity }, IGNORED);
  const faults = centers.flatMap((f, j) => (f < 0 ? [`Center ${j} does not stand on a candidate of its own.`] : []));
  return asGiven(rest, faults);
}

/** Where rows and indices disagree, the rows count: the indices of `assign` are positions among its given centers. */
export function indicesOf(
  { centers, centerIndices }: Claim<unknown>,
  space: MetricSpace,
  geometry: Geometry,
): number[] {
  if (geometry.matrix || !centers) {
    const list = readList(centerIndices ?? centers, "result.centerIndices");
    return Array.from(readNumbers(list, "result.centerIndices", { whole: true, max: geometry.candidateCount - 1 }));
  }
  const given = space.geometry(centers, "result.centers");
  const rows = Array.from({ length: given.candidateCount }, (_, j) => given.present(j));
  const indices = Array.from(centerIndices ? readList(centerIndices, "result.centerIndices") : []) as number[];
  const agrees = (f: number, j: number): boolean =>
    Number.isInteger(f) && f >= 0 && f < geometry.candidateCount && sameItem(geometry.present(f), rows[j]);
  return indices.length === rows.length && indices.every(agrees) ? indices : matchCenters(geometry, rows);
}
