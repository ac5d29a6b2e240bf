// Reads everything that does not depend on k.
import { readCenters, sameCenter } from "../rules/centers";
import { readCheck } from "../rules/check";
import { type Facts, largest } from "../rules/family";
import { readFaultTolerance } from "../rules/fault-tolerance";
import { readGroups } from "../rules/groups";
import { readLabelling } from "../rules/labelling";
import { extend } from "../rules/matroid";
import { readOutliers } from "../rules/outliers";
import { readRanges } from "../rules/ranges";
import type { Space } from "../metrics/metric";
import { enforceLimit, MAX_CLUSTERS, MAX_MULTIPLIER, MAX_TABLE } from "../common/limits";
import { type Places, roomiest } from "./places";
import type { Center, Problem } from "../model/problem";
import {
  type Fields,
  invalid,
  readChoice,
  readFields,
  readFunction,
  readListOf,
  readNumber,
  readNumbers,
  show,
} from "../common/read";

const OPTION_NAMES = (
  "k size outliers objective metric candidates demands load capacity weights maxRadius fixed initial matroid " +
  "faultTolerance groups fairness diversity minPerGroup maxPerGroup check effort seed timeLimit bound onProgress"
).split(" ");

/** On a sphere, rounding alone puts two spellings of one place up to this far apart. */
const SMALLEST_RADIUS: Partial<Record<string, number>> = { cosine: 1e-14, haversine: 1e-10 };

/** Checked input, for which nothing has been proved yet. */
export interface Draft {
  /** `null` where it is left out. */
  readonly k: number | null;
  /** Whether some limit says how many clusters are enough. */
  readonly limited: boolean;
  /** The fixed centers and `faultTolerance` need this many clusters. */
  readonly fewest: number;
  /** More clusters than this are past a limit. */
  readonly ceiling: number;
  /** `size: "equal"` is the one rule that changes with k; `equal = false` leaves it out. */
  at(k: number, equal?: boolean): Problem;
  /** For proofs about at most this many clusters. */
  facts(k: number): Facts;
}

export function readOptions(options: unknown, extraNames: readonly string[]): Fields {
  return readFields(options ?? {}, "options", [...OPTION_NAMES, ...extraNames]);
}

function readMultipliers(options: Fields, name: string, n: number): Float64Array | null {
  if (!(name in options)) return null;
  const values = readNumbers(readListOf(options[name], name, n, "point"), name);
  enforceLimit(largest(values), MAX_MULTIPLIER, `The largest of the ${name}`, "Scale them down.");
  return values;
}

function readSettings(options: Fields): Pick<Problem, "effort" | "seed" | "timeLimit" | "bound" | "onProgress"> {
  const { effort = "standard", seed = 0, timeLimit = Infinity, bound = false, onProgress } = options;
  if (typeof bound !== "boolean") throw invalid(`bound must be true or false, not ${show(bound)}.`);
  return {
    effort: readChoice(effort, "effort", ["fast", "standard", "thorough"]),
    seed: readNumber(seed, "seed", { whole: true, min: Number.MIN_SAFE_INTEGER, max: Number.MAX_SAFE_INTEGER }),
    timeLimit: readNumber(timeLimit, "timeLimit", { infinite: true }),
    bound,
    onProgress: onProgress === undefined ? null : readFunction(onProgress, "onProgress"),
  };
}

/** The starting centers that can follow the fixed ones. */
function readInitial(value: unknown, k: number | null, space: Space, { geometry, fixed, matroid }: Places): Center[] {
  const initial = readCenters(value, "initial", space, geometry);
  if (k !== null && initial.length > k) throw invalid(`initial has ${initial.length} centers, but k is ${k}.`);
  if (initial.length === 0) return initial;
  if (geometry.candidateCount === 0) return initial.filter((row) => !fixed.some((other) => sameCenter(row, other)));
  return extend(matroid, fixed as number[], initial as number[], Infinity).slice(fixed.length);
}

export function readDraft(options: Fields, space: Space, places: Places): Draft {
  const { n } = space;
  const { geometry, fixed, matroid, capacities } = places;
  const stated = "k" in options ? readNumber(options.k, "k", { min: 1, whole: true }) : null;
  enforceLimit(stated ?? 0, MAX_CLUSTERS, "k", "Split the data into parts first.");
  const faultTolerance = readFaultTolerance(options, n);
  const demands = readMultipliers(options, "demands", n);
  const ranges = readRanges(options, n, stated, demands, capacities);
  const labelling = "groups" in options ? readLabelling(options.groups, n) : null;
  const budget = readOutliers(options.outliers, n, labelling);
  const groups = readGroups(options, labelling, budget.perGroup);
  const width = Math.max(groups?.classes.length ?? 1, groups?.names.length ?? 1);
  const initial = readInitial(options.initial, ranges.k, space, places);
  const objective = options.objective ?? (space.z === 2 ? "means" : "median");
  const common = {
    n,
    openK: null,
    z: readChoice(objective, "objective", ["means", "median"]) === "means" ? 2 : 1,
    geometry,
    weights: readMultipliers(options, "weights", n),
    outliers: budget.total,
    demands,
    maxRadius: Math.max(
      readNumber(options.maxRadius ?? Infinity, "maxRadius", { infinite: true }),
      SMALLEST_RADIUS[geometry.metric] ?? 0,
    ),
    fixed,
    matroid,
    faultTolerance,
    groups,
    check: readCheck(options.check, geometry, groups),
    ...readSettings(options),
  } as const;

  const fewest = Math.max(1, fixed.length, faultTolerance ? largest(faultTolerance) : 1);
  if (ranges.k !== null && ranges.k < fewest) {
    const name = fixed.length === fewest ? "fixed" : "faultTolerance";
    throw invalid(`${name} asks for ${fewest} centers, but k is ${ranges.k}. Raise k to ${fewest}.`);
  }

  return {
    k: ranges.k,
    limited: ranges.limited || "maxRadius" in options,
    fewest,
    ceiling: Math.min(MAX_CLUSTERS, Math.floor(MAX_TABLE / width)),
    at(k, equal = true) {
      enforceLimit(k, MAX_CLUSTERS, "k", "Split the data into parts first.");
      enforceLimit(
        k * width,
        MAX_TABLE,
        `${k} clusters times ${width} groups or sets of labels`,
        "Use fewer of either.",
      );
      const bounds = ranges.at(k, equal ? n - budget.stated : null);
      return { ...common, ...bounds, k, initial: initial.slice(0, Math.max(0, k - fixed.length)) };
    },
    facts(k) {
      return {
        options,
        roomiest: roomiest(places, k),
        sortedDemands: demands && ranges.at(ranges.k ?? 1, null).loads ? demands.slice().sort() : new Float64Array(),
      };
    },
  };
}
