// The memory of a large instance comes back only when the garbage collector gets to it. A stage that loaded all points
// into a new one would hold them twice, so it takes over the last stage's.
import type { Steps } from "../common/steps";
import { TEAMS } from "../common/tuning";
import type { Problem } from "../model/problem";
import { Core } from "./core";

/** `Core` itself keeps an instance up to this size. */
const LARGE = 32 << 20;
/** By geometry, which lives no longer than the call. */
const spares = new WeakMap<object, Core>();

/** A worker thread that may lead a team sets this for each task. It has one instance to lend, or none. */
export const lender: { lend: (() => Core | null) | null } = { lend: null };

/** Like `Core.use`, for work on all of a problem's points. */
export function* useSpare<T>({ n, k, geometry }: Problem, work: (core: Core) => Steps<T>): Steps<T> {
  const large = geometry.norm && n * k * (geometry.points?.dimensions ?? 0) >= TEAMS.products;
  const { lend } = lender;
  const shared = large && lend?.();
  if (shared) {
    lender.lend = null;
    // Its last work may have failed, or been dropped, at any place.
    shared.kernels.releaseScratch();
    shared.kernels.resetArena();
    try {
      return yield* work(shared);
    } finally {
      lender.lend = lend;
    }
  }
  const core = spares.get(geometry) ?? Core.open();
  spares.delete(geometry);
  const result = yield* work(core);
  if (core.buffer.byteLength > LARGE) {
    core.kernels.resetArena();
    spares.set(geometry, core);
  } else {
    core.close();
  }
  return result;
}

export const dropSpare = ({ geometry }: Problem): boolean => spares.delete(geometry);
