// Work whose pieces do not depend on each other. Where a team of threads shares the kernels' memory, each piece runs on a
// fork (see assembly/space/forks.ts). The pieces are the same without one, and count in their order, so the result is too.
import type { Steps } from "../common/steps";
import type { Core, Job } from "./core";
import { inPieces, type Range } from "./pieces";

/** What a pass needs of a `Space`. */
interface Worked {
  readonly core: Core;
  readonly pointer: number;
}

export interface Pass {
  /** It takes an object, a range and the `settings`, and must not allocate. */
  readonly kernel: Job["kernel"];
  readonly object: number;
  readonly settings?: readonly number[];
  /** Forks the object, around a fork of the space. `null` keeps the pass on one thread. */
  readonly fork: ((object: number, space: number, length: number) => number) | null;
  readonly join?: (object: number, fork: number) => void;
}

/** For each thread. All wait for the last piece of a round, and there is no pause within it. */
const PIECES_PER_ROUND = 16;

const call = ({ core }: Worked, { kernel, object, settings }: Pass, from: number, to: number): number =>
  core.kernels[kernel](object, from, to, settings?.[0] ?? 0, settings?.[1] ?? 0) as number;

/** What the kernel returns for each piece. */
export function runPieces(space: Worked, pass: Pass, pieces: readonly Range[]): number[] {
  const { kernels, team } = space.core;
  const { kernel, object, settings = [], fork, join } = pass;
  if (!fork || !team || team.size < 2 || pieces.length < 2) {
    return pieces.map(({ from, to }) => {
      // From 0, as on a fork, so that the work rounds alike.
      const before = kernels.spend(space.pointer, 0);
      kernels.spend(space.pointer, -before);
      const value = call(space, pass, from, to);
      kernels.spend(space.pointer, before);
      return value;
    });
  }
  const spaces = pieces.map(() => kernels.forkSpace(space.pointer));
  const forks = pieces.map(({ from, to }, at) => fork(object, spaces[at], to - from));
  const values = team.run(pieces.map(({ from, to }, at) => ({ kernel, values: [forks[at], from, to, ...settings] })));
  for (const [at, own] of spaces.entries()) {
    join?.(object, forks[at]);
    kernels.spend(space.pointer, kernels.spend(own, 0));
  }
  kernels.releaseScratch();
  return values;
}

/** Like `inPieces`. The piece that starts at 0 runs alone, so it may prepare for the others, and allocate. */
export function runPass(space: Worked, pass: Pass, count: number, workEach: number): Steps<void> {
  const { team } = space.core;
  const waiting: Range[] = [];
  return inPieces(count, workEach, (from, to) => {
    if (from === 0) return void call(space, pass, from, to);
    const round = team && team.size > 1 && pass.fork ? PIECES_PER_ROUND * team.size : 1;
    if (waiting.push({ from, to }) >= round || to === count) runPieces(space, pass, waiting.splice(0));
  });
}
