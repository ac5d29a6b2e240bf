import { Clock } from "../common/clock";
import { parseAssignment, parsePrediction, parseProblem } from "../input";
import { type Parse, withAdvice } from "./advice";
import { resultOf } from "./result";
import { solveCall } from "../stages";
import { nearestCenters } from "../search/nearest";
import { withinMemory } from "../common/memory";
import { runSteps, type Steps } from "../common/steps";
import type { Data, MetricFunction, MetricName, Options, Result } from "../common/types";

/** Options under a metric function, whose points may be anything. */
export type ItemOptions<Item> = Options<Item> & { metric: MetricFunction<Item> };

// What the metric tells about a result, so that its centers can go into `assign` and `predict` as they are.
export type RowOptions = Options & { metric?: Exclude<MetricName, "precomputed"> };
export type MatrixOptions = Options & { metric: "precomputed" };
export type WithCenters<Center> = Result<Center> & { centers: Center[] };
export type WithIndices<Center> = Result<Center> & { centerIndices: number[] };
export type Words = readonly (readonly string[])[];

/** Reading the input counts against the time limit. A given clock replaces `timeLimit` and `onProgress`. */
function* resultSteps<Center>(parse: Parse, options: unknown, clock?: Clock): Steps<Result<Center>> {
  const started = performance.now();
  try {
    const problem = parse(options);
    const own = clock ?? Clock.start(problem.timeLimit, problem.onProgress, started);
    return yield* resultOf<Center>(yield* solveCall(problem, own));
  } catch (error) {
    throw yield* withAdvice(error, options, parse, started, clock);
  }
}

export function clusterSteps<Center = number[]>(data: unknown, options: unknown, clock?: Clock): Steps<Result<Center>> {
  return resultSteps((given) => parseProblem(data, given), options, clock);
}

export function assignSteps<Center = number[]>(
  data: unknown,
  centers: unknown,
  options: unknown,
  clock?: Clock,
): Steps<Result<Center>> {
  return resultSteps((given) => parseAssignment(data, centers, given), options, clock);
}

/** Chooses centers, clusters and outliers. */
export function cluster<Item>(data: ArrayLike<Item>, options: ItemOptions<Item>): WithCenters<Item> & WithIndices<Item>;
export function cluster(data: Words, options: Options<string[]> & { metric: "ulam" }): WithCenters<string[]>;
export function cluster(data: Data, options: MatrixOptions): WithIndices<number[]>;
export function cluster(data: Data, options: RowOptions): WithCenters<number[]>;
export function cluster<Center = number[]>(data: Data, options: Options<Center>): Result<Center>;
export function cluster(data: unknown, options: unknown): Result<unknown> {
  return runSteps(clusterSteps(data, options));
}

/** The best feasible assignment to given centers: rows like the data's, or column indices for `"precomputed"`. */
export function assign<Item>(data: ArrayLike<Item>, centers: ArrayLike<Item>, options: ItemOptions<Item>): Result<Item>;
export function assign<Center = number[]>(data: Data, centers: Data, options?: Options<Center>): Result<Center>;
export function assign(data: unknown, centers: unknown, options: unknown = {}): Result<unknown> {
  return runSteps(assignSteps(data, centers, options));
}

/** The nearest center of each point, under no constraint. */
export function predict<Item>(data: ArrayLike<Item>, centers: ArrayLike<Item>, options: ItemOptions<Item>): Int32Array;
export function predict(data: Data, centers: Data, options?: Options): Int32Array;
export function predict(data: unknown, centers: unknown, options: unknown = {}): Int32Array {
  return withinMemory(() => nearestCenters(parsePrediction(data, centers, options)));
}
