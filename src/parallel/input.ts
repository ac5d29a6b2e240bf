// A call's data and options in a form that can leave the thread.
import { version } from "../../package.json";
import type { Problem } from "../model/problem";
import { type Fields, isList } from "../common/read";
import type { Steps } from "../common/steps";
import type { FlatData } from "../common/types";

export interface Input {
  /** Another version may search differently, so a worker refuses it. */
  readonly version: string;
  readonly data: unknown;
  readonly options: Fields;
}

const STEP = 1 << 16;
const ballasts = new WeakMap<object, ArrayBuffer>();

/**
 * Shared memory is freed once every thread has collected its handle, but V8 does not count it when it decides to collect.
 * So each thread ties an ordinary buffer of that size to its handle. Nothing touches it, so it takes only addresses.
 */
export function weigh({ data }: Input): void {
  const buffer = (data as Partial<FlatData> | null)?.values?.buffer;
  if (buffer && !(buffer instanceof ArrayBuffer)) ballasts.set(buffer, new ArrayBuffer(buffer.byteLength));
}

export const holdsFunctions = ({ geometry, check, matroid }: Problem): boolean =>
  geometry.metric === "function" || check !== null || (matroid !== null && matroid.partition === null);

/** Drops the options named in `local`. With `share`, coordinates go to memory that all threads read. */
export function* packInput(
  problem: Problem,
  data: unknown,
  options: Fields,
  local: readonly string[],
  share: boolean,
): Steps<Input> {
  const kept: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(options)) if (!local.includes(name)) kept[name] = yield* plain(value);
  const input = { version, data: (yield* flatten(problem, share)) ?? (yield* plain(data)), options: kept };
  weigh(input);
  return input;
}

/** One typed array travels many times faster than rows do. */
function* flatten({ geometry }: Problem, share: boolean): Steps<FlatData | null> {
  const { norm, points, matrix } = geometry;
  const Memory = share && typeof SharedArrayBuffer !== "undefined" ? SharedArrayBuffer : ArrayBuffer;
  if (matrix) {
    const dimensions = geometry.candidateCount;
    const values = new Float64Array(new Memory(8 * matrix.length * dimensions));
    const rowsPerStep = Math.ceil(STEP / dimensions);
    for (let i = 0; i < matrix.length; i++) {
      values.set(matrix[i], i * dimensions);
      if (i % rowsPerStep === 0) yield;
    }
    return { values, dimensions };
  }
  if (!norm || !points) return null;
  const { values: source, dimensions } = points;
  // A view of part of a buffer would take the whole buffer along.
  if (Memory === ArrayBuffer && source.byteLength === source.buffer.byteLength) return { values: source, dimensions };
  const memory = new Memory(source.byteLength);
  const values = source.BYTES_PER_ELEMENT === 4 ? new Float32Array(memory) : new Float64Array(memory);
  for (let at = 0; at < source.length; at += STEP) {
    values.set(source.subarray(at, at + STEP), at);
    yield;
  }
  return { values, dimensions };
}

/** A copy without what `structuredClone` refuses or loses: the proxies of reactive frameworks, and list classes. */
function* plain(value: unknown): Steps<unknown> {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
  if (!isList(value) || !(Symbol.iterator in value || 0 in value)) {
    const entries = Object.entries(value);
    for (const entry of entries) entry[1] = yield* plain(entry[1]);
    return Object.fromEntries(entries);
  }
  const items = Array.from(value);
  for (let i = 0; i < items.length; i++) {
    if (typeof items[i] === "object") items[i] = yield* plain(items[i]);
    if (i % 1024 === 1023) yield;
  }
  return items;
}
