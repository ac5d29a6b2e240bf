// Memory that is released all at once: that of the forks of one round (see src/wasm/passes.ts).
import { allocateDirty, release } from "./arena";
import { Vec } from "./vec";

/** Holds the link to the block before, and keeps what two threads write out of one cache line. */
const PADDING: usize = 128;

let last: usize = 0;

/** An array of any contents. */
export function scratch<T>(length: i32, width: i32 = 1): Vec<T> {
  const block = allocateDirty(<f64>PADDING + <f64>length * <f64>width * <f64>sizeof<T>());
  store<usize>(block, last);
  last = block;
  return changetype<Vec<T>>(block + PADDING);
}

export function copyOfArray<T>(source: Vec<T>, length: i32): Vec<T> {
  const copy = scratch<T>(length);
  copy.copy(source, length);
  return copy;
}

/** The copy shares all that the object points to. */
export function copyOf<T>(object: T): T {
  return changetype<T>(copyOfArray(changetype<Vec<u8>>(object), <i32>offsetof<T>()));
}

export function releaseScratch(): void {
  while (last) {
    const block = last;
    last = load<usize>(block);
    release(block);
  }
}
