// The worker's side of an asynchronous call.
import { version } from "../../package.json";
import type { BlockOutput, BlockWork } from "../blocks/task";
import { Clock } from "../common/clock";
import { ClusterError, type ErrorCode } from "../common/errors";
import { memoryRefusal } from "../common/memory";
import { parseProblem } from "../input";
import type { Problem } from "../model/problem";
import { invalid } from "../common/read";
import { type Batch, type BatchOutcome, solveBatch } from "../reduction/batch";
import type { StartResult } from "../search";
import { start } from "../stages";
import type { Rest } from "../model/rule";
import { visitRegions } from "../regions/visit";
import { withK } from "../search/fewest";
import type { Preparation } from "../reduction/method";
import { type MethodName, METHODS } from "../solvers/methods";
import type { Steps } from "../common/steps";
import type { Progress } from "../common/types";
import type { Task, TaskContext } from "./executor";
import type { Input } from "./input";
import { type PackedOutcomes, type PackedVisits, packOutcomes, unpackVisits } from "./packed";
import { runSliced } from "./slices";

/** `Task.input`. */
export interface Shared extends Input {
  readonly reduction?: { readonly solver: MethodName; readonly k: number; readonly preparation: Preparation };
}

interface StartPart {
  readonly kind: "start";
  readonly index: number;
  /** Of the time that is left once the worker is ready. */
  readonly share: number;
  /** Whether the caller has a solution already, so that this start may be dropped half done. */
  readonly optional: boolean;
}

interface VisitsPart {
  readonly kind: "visits";
  /** As the starts have settled it. */
  readonly k: number;
  readonly visits: PackedVisits;
  readonly rest: Rest | undefined;
}

interface BlockPart {
  readonly kind: "block";
  readonly work: BlockWork;
  /** Set by a worker of the queue, whatever the caller has sent: its `--data`, or `null`. */
  readonly folder?: string | null;
}

export type Part = StartPart | VisitsPart | BlockPart | { readonly kind: "batch"; readonly batch: Batch };

export interface Values {
  start: StartResult;
  visits: PackedOutcomes;
  block: BlockOutput;
  batch: BatchOutcome & { cut: boolean };
}

/** An error's class does not survive the journey, so a refusal travels as data. */
export type Output = { value: Values[Part["kind"]] } | { refusal: { code: ErrorCode; message: string } };

/** Parts and outputs carry a typed array, which shows whether an executor copied them faithfully. */
export const seal = <T extends object>(message: T): T => ({ ...message, seal: new Uint8Array() });

export function unseal<T>(message: unknown, expected: string): T {
  if (ArrayBuffer.isView((message as { seal?: unknown } | null)?.seal)) return message as T;
  throw invalid(`${expected}, unchanged. Copy it with structuredClone or v8.serialize, not as JSON.`);
}

const REPORT_MS = 30;
const DROPPED: StartResult = { solution: null, stopped: "timeLimit", proven: false, faults: [] };
const problems = new WeakMap<Shared, Problem>();
/** The same, with the k that was found. */
const settled = new WeakMap<Shared, Problem>();

/** Runs an executor's task on this thread, in slices. Hand the output back as it is. */
export async function runTask(task: Task, { signal, onProgress }: Partial<TaskContext> = {}): Promise<unknown> {
  const { deadline, ...part } = unseal<Part & { deadline: number }>(task?.part, "runTask needs the executor's task");
  let reportedAt = -Infinity;
  const report = (progress: Progress): void => {
    if (performance.now() - reportedAt < REPORT_MS) return;
    reportedAt = performance.now();
    onProgress?.(progress);
  };
  try {
    const input = task.input as Shared;
    checkVersion(input);
    const steps: Steps<Values[Part["kind"]]> =
      part.kind === "block"
        ? (await import("../blocks/task")).workOnBlock(part.work, part.folder)
        : solvePart(input, part, Clock.start(deadline - Date.now(), report));
    return seal<Output>({ value: await runSliced(steps, signal) });
  } catch (thrown) {
    const error = memoryRefusal(thrown);
    if (!(error instanceof ClusterError)) throw error;
    return seal<Output>({ refusal: { code: error.code, message: error.message } });
  }
}

function* solvePart(input: Shared, part: Exclude<Part, BlockPart>, clock: Clock): Steps<Values[Part["kind"]]> {
  const problem = problems.get(input) ?? readInput(input);
  problems.set(input, problem);
  if (part.kind === "visits") {
    const known = settled.get(input);
    const fixedK = known?.k === part.k ? known : (withK(problem, part.k) as Problem);
    settled.set(input, fixedK);
    return packOutcomes(yield* visitRegions(fixedK, unpackVisits(part.visits), part.rest, clock));
  }
  if (part.kind === "start") {
    const steps = start(problem, part.index, clock.part(0, 1, part.share));
    return (yield* part.optional ? clock.within(steps) : steps) ?? DROPPED;
  }
  const { solver, preparation } = input.reduction as NonNullable<Shared["reduction"]>;
  return { ...(yield* solveBatch(problem, METHODS[solver], preparation, part.batch, clock)), cut: clock.cut };
}

function checkVersion(input: Shared): void {
  if (input.version !== version) {
    const versions = `The caller has kcorral ${input.version}, but a worker has ${version}.`;
    throw new ClusterError("unavailable", `${versions} Their results could differ: install the same version on both.`);
  }
}

function readInput(input: Shared): Problem {
  const problem = parseProblem(input.data, input.options);
  return input.reduction ? (withK(problem, input.reduction.k) as Problem) : problem;
}
