import { Clock } from "../common/clock";
import { type Parse, withAdvice } from "../api/advice";
import { resultOf } from "../api/result";
import type { ItemOptions, MatrixOptions, RowOptions, WithCenters, WithIndices, Words } from "../api/cluster";
import { parseProblem } from "../input";
import type { Fields } from "../common/read";
import { memoryRefusal } from "../common/memory";
import { Refusal } from "../common/refusal";
import type { Problem } from "../model/problem";
import { type Batch, solveBatch } from "../reduction/batch";
import { Reduction } from "../reduction/plan";
import { readSettings, REDUCE_OPTIONS } from "../reduction/settings";
import type { ReduceOptions, ReduceResult } from "../reduction/types";
import { assignedToInitial, finish, orInitial, regionsAfter, solveCall } from "../stages";
import { isUnsolved } from "../stages/attempt";
import type { MethodName } from "../solvers/methods";
import type { Blocks, Data, Options, Result } from "../common/types";
import { Call } from "./call";
import type { AsyncOptions } from "./executor";
import { holdsFunctions, packInput } from "./input";
import { spreadRounds } from "./rounds";
import { runSliced } from "./slices";
import { spreadBatches, spreadStarts } from "./spread";
import { ASYNC_OPTIONS, readVenue } from "./venue";

export { runTask } from "./tasks";

const CALLER_OPTIONS = [...ASYNC_OPTIONS, ...REDUCE_OPTIONS, "onProgress", "timeLimit"];

/** `cluster` without blocking: the starts and regions of the search are spread over threads, or handed to an executor. */
export function clusterAsync<Item>(
  data: ArrayLike<Item>,
  options: ItemOptions<Item> & AsyncOptions,
): Promise<WithCenters<Item> & WithIndices<Item>>;
export function clusterAsync(
  data: Words,
  options: Options<string[]> & { metric: "ulam" } & AsyncOptions,
): Promise<WithCenters<string[]>>;
export function clusterAsync(data: Data, options: MatrixOptions & AsyncOptions): Promise<WithIndices<number[]>>;
export function clusterAsync(data: Data | Blocks, options: RowOptions & AsyncOptions): Promise<WithCenters<number[]>>;
export function clusterAsync<Center = number[]>(
  data: Data,
  options: Options<Center> & AsyncOptions,
): Promise<Result<Center>>;
export async function clusterAsync(data: unknown, options: unknown): Promise<Result<unknown>> {
  const startedAt = performance.now();
  if (typeof data === "object" && data !== null && "blocks" in data) {
    const { clusterInBlocks } = await import("./blocks");
    return clusterInBlocks(data, options, (rows, own) => clusterAsync(rows, own as Options), startedAt).catch((error) =>
      Promise.reject(memoryRefusal(error)),
    );
  }
  const parse: Parse = (given) => parseProblem(data, given, ASYNC_OPTIONS);
  try {
    return await solveAsync(parse(options), data, options, startedAt);
  } catch (error) {
    if (!(error instanceof Refusal)) throw memoryRefusal(error);
    throw await runSliced(withAdvice(error, options, parse, startedAt), readVenue(options as Fields).signal);
  }
}

async function solveAsync(
  problem: Problem,
  data: unknown,
  options: unknown,
  startedAt: number,
): Promise<Result<unknown>> {
  const { signal, executor, threads } = readVenue(options as Fields);
  const clock = Clock.start(problem.timeLimit, problem.onProgress, startedAt);
  if (!executor || holdsFunctions(problem))
    return runSliced(resultOf(await runSliced(solveCall(problem, clock), signal)), signal);

  const input = await runSliced(packInput(problem, data, options as Fields, CALLER_OPTIONS, threads), signal);
  const known = await runSliced(assignedToInitial(problem, clock), signal);
  const unsolved = (error: unknown): [] => {
    if (known && isUnsolved(error)) return [];
    throw error;
  };
  const [results, regions] = await Call.run(executor, input, signal, async (call) => {
    const found = known && clock.expired ? [] : await spreadStarts(call, problem, clock).catch(unsolved);
    const starts = await runSliced(orInitial(problem, found, known, clock), call.signal);
    const search = await runSliced(regionsAfter(problem, starts, clock), call.signal);
    if (search) await spreadRounds(call, search);
    return [starts, search] as const;
  });
  return runSliced(resultOf(await runSliced(finish(problem, results, regions, clock), signal)), signal);
}

/** `reduce` without blocking: the outlier-free instances are spread over threads, or handed to an executor. */
export function reduceAsync<Item>(
  data: ArrayLike<Item>,
  options: ReduceOptions<Item> & ItemOptions<Item> & AsyncOptions,
): Promise<ReduceResult<Item>>;
export function reduceAsync<Center = number[]>(
  data: Data,
  options: ReduceOptions<Center> & AsyncOptions,
): Promise<ReduceResult<Center>>;
export function reduceAsync(data: unknown, options: unknown): Promise<ReduceResult<unknown>> {
  return spreadReduction(data, options).catch((error) => Promise.reject(memoryRefusal(error)));
}

async function spreadReduction(data: unknown, options: unknown): Promise<ReduceResult<unknown>> {
  const startedAt = performance.now();
  const settings = readSettings(data, options, ASYNC_OPTIONS);
  const { signal, executor, threads } = readVenue(options as Fields);
  const clock = Clock.start(settings.problem.timeLimit, settings.problem.onProgress, startedAt);
  const reduction = await runSliced(Reduction.plan(settings, clock), signal);
  const { problem, preparation } = reduction;

  if (!executor || !settings.builtIn || holdsFunctions(problem)) {
    const solveHere = (batch: Batch) =>
      runSliced(solveBatch(problem, settings.method, preparation, batch, clock), signal);
    await spreadBatches(reduction, solveHere, 1, clock, signal);
  } else {
    const input = await runSliced(packInput(problem, data, options as Fields, CALLER_OPTIONS, threads), signal);
    const shared = { ...input, reduction: { solver: settings.method.name as MethodName, k: problem.k, preparation } };
    await Call.run(executor, shared, signal, (call) => {
      const solveThere = (batch: Batch) => call.task({ kind: "batch", batch }, clock.remaining);
      return spreadBatches(reduction, solveThere, call.concurrency, clock, call.signal);
    });
  }
  return runSliced(reduction.finish(), signal);
}
