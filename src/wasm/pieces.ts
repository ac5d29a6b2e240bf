import type { Steps } from "../common/steps";

/** The kernels' units of work between two pauses. */
export const WORK_PER_PAUSE = 2e6;
/** Pieces of a pass are whole multiples of this many points, which is the longest run in `Locales`. */
export const PIECE = 512;
/** Arrays per point are read in whole tiles. */
export const TILE = 8;

/** From one index up to another. */
export interface Range {
  readonly from: number;
  readonly to: number;
}

/** Calls a kernel on pieces of a range, and pauses between them. The short first pieces let the runtime optimize it. */
export function* inPieces(count: number, workEach: number, kernel: (from: number, to: number) => void): Steps<void> {
  const longest = PIECE * Math.ceil(WORK_PER_PAUSE / workEach / PIECE);
  for (let from = 0, length = 4 * PIECE; from < count; length *= 2) {
    const to = Math.min(count, from + Math.min(length, longest));
    kernel(from, to);
    from = to;
    if (to < count || count * workEach > WORK_PER_PAUSE / 8) yield;
  }
}

/** Gives a kernel ever longer turns of work, with pauses, until it returns something other than 0. */
export function* untilDone(kernel: (work: number) => number): Steps<number> {
  for (let work = WORK_PER_PAUSE / 16; ; work = Math.min(2 * work, WORK_PER_PAUSE)) {
    const outcome = kernel(work);
    if (outcome !== 0) return outcome;
    yield;
  }
}

/** Runs a kernel over a range whose items take unequal work. The kernel returns where to go on. */
export function* inTurns(count: number, kernel: (from: number, work: number) => number): Steps<void> {
  let from = 0;
  yield* untilDone((work) => Number((from = kernel(from, work)) >= count));
}
