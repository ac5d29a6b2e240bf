// Tiny problems on candidates with all their clusterings, each judged by the plain definitions.
import fc from "fast-check";
import { Random } from "../../src/common/random";
import { readDraft, readOptions } from "../../src/input/draft";
import { readPlaces } from "../../src/input/places";
import { readSpace } from "../../src/metrics";
import { allRows } from "../../src/model/compile";
import type { Problem } from "../../src/model/problem";
import { coefficientOf, limitAt, upperAt } from "../../src/model/rows";
import { exceeds, reachOf } from "../../src/model/tolerance";
import { instances, type Settings } from "./arbitraries";
import { type Instance, judge, total, upTo } from "./definitions";

export interface Clustering {
  readonly centers: number[];
  readonly labels: number[];
}

export interface Case {
  readonly instance: Instance;
  readonly problem: Problem;
  readonly random: Random;
  /** `null` if it breaks a rule. */
  cost(clustering: Clustering): number | null;
}

/** Without the counting proofs, so that an infeasible instance is a problem too. */
export function problemOf({ data, options }: Instance): Problem {
  const fields = readOptions(options, []);
  const space = readSpace(data, fields.metric);
  return readDraft(fields, space, readPlaces(fields, space)).at(options.k!);
}

export function cases(settings: Settings, count: number, seed = 0): Case[] {
  return fc.sample(fc.noBias(instances(settings)), { numRuns: count, seed }).map((instance, at) => ({
    instance,
    problem: problemOf(instance),
    random: new Random(seed, at),
    cost: ({ centers, labels }) => judge(instance, { labels, centerIndices: centers }),
  }));
}

/** Every list of so many of the values. */
export const tuples = (values: readonly number[], length: number): number[][] =>
  length === 0 ? [[]] : tuples(values, length - 1).flatMap((start) => values.map((value) => [...start, value]));

export const distinct = (values: readonly number[]): boolean => new Set(values).size === values.length;

/** Distinct candidates, which start with the fixed ones more often than not, and labels that are often the nearest. */
export function drawClustering({ n, k, fixed, geometry, outliers }: Problem, random: Random): Clustering {
  const first = random.below(4) > 0 ? (fixed as number[]) : [];
  const centers = [...new Set([...first, ...random.shuffle(upTo(geometry.candidateCount))])].slice(0, k);
  const nearest = random.below(3) === 0;
  const labels = upTo(n).map((i) => {
    if (random.below(2 * n) < outliers + 0.5) return -1;
    const distances = centers.map((center) => geometry.distance(i, center));
    return nearest ? distances.indexOf(Math.min(...distances)) : random.below(k);
  });
  return { centers, labels };
}

/** Up to `count` feasible clusterings. */
export function drawFeasible({ problem, random, cost }: Case, count: number): Clustering[] {
  const found: Clustering[] = [];
  for (let tries = 0; tries < 40 && found.length < count; tries++) {
    const clustering = drawClustering(problem, random);
    if (cost(clustering) !== null) found.push(clustering);
  }
  return found;
}

export const members = (labels: readonly number[], j: number): number[] =>
  upTo(labels.length).filter((i) => labels[i] === j);

/** The rows, the outliers' count, reach and the fixed centers: all that `rowsSuffice` speaks of. */
export function keepsRows(problem: Problem, { centers, labels }: Clustering): boolean {
  const { classes, geometry, maxRadius, fixed, outliers } = problem;
  const rowsHold = allRows(problem).every((row) => {
    const activity = (j: number): number => total(members(labels, j).map((i) => coefficientOf(row, classes, i)));
    const within = (center: number, j: number): boolean =>
      !exceeds(limitAt(row.lower, j), activity(j)) && !exceeds(activity(j), upperAt(row, j, center));
    return centers.every(within) && activity(-1) <= row.outlierUpper;
  });
  return (
    rowsHold &&
    members(labels, -1).length <= outliers &&
    labels.every((j, i) => j < 0 || geometry.distance(i, centers[j]) <= reachOf(maxRadius)) &&
    fixed.every((center, j) => center === centers[j])
  );
}
