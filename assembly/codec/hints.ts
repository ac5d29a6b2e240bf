// A hint speaks for one value of the next nibble, such as "the local that was set last". Its weight is learned whatever
// that value is, so it holds in a new function at once, where a context's row would have to learn each value anew.
import { Vec } from "../vec";
import { zeros } from "./memory";

const SLOT_BITS = 16;
/** One for each value, and one for each match. */
const MOST_HINTS = 18;
/** A weight moves by its value's error divided by this. Fitted to the kernels. */
const SLOWNESS: i16 = 128;

const weights = zeros<i16>(1 << SLOT_BITS);
const slots = zeros<i32>(MOST_HINTS);
const values = zeros<i32>(MOST_HINTS);
let count = 0;

/** For each value, the sum of its hints' weights. */
export const support = zeros<i16>(16);

export function clearHints(): void {
  support.setQuad(0, i16x8.splat(0));
  support.setQuad(1, i16x8.splat(0));
  count = 0;
}

/** `reason` is a hash. */
export function hint(value: i32, reason: u32): void {
  const slot = reason >> (32 - SLOT_BITS);
  support[value] += weights[slot];
  slots[count] = slot;
  values[count++] = value;
}

export function correctHints(errors: Vec<i16>): void {
  for (let i = 0; i < count; i++) weights[slots[i]] -= errors[values[i]] / SLOWNESS;
}
