// The memory of a large instance comes back only when the garbage collector gets to it. A stage that loaded all points
// into a new one would hold them twice, so it takes over the last stage's.
import type { Steps } from "../common/steps";
import type { Problem } from "../model/problem";
import { Core } from "./core";

/** `Core` itself keeps an instance up to this size. */
const LARGE = 32 << 20;
/** By geometry, which lives no longer than the call. */
const spares = new WeakMap<object, Core>();

/** Like `Core.use`, for work on all of a problem's points. */
export function* useSpare<T>({ geometry }: Problem, work: (core: Core) => Steps<T>): Steps<T> {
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
