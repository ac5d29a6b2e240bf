// A module of its own that compresses the kernels at build time, and restores them in a browser. It leaves them
// a third smaller than deflate does; LZMA and Brotli gain less than half of that, with larger decoders.
//
// A range coder writes each nibble by the prediction of model.ts. Both directions run the same compiled model, and so
// agree to the last bit. The model learns as it goes: an instance serves one call.
import { Vec } from "../vec";
import { observe } from "./contexts";
import { frequency, learn, predict, TOTAL } from "./model";

export { reserve } from "./memory";

/** The coder works on this many bytes at a time, and moves on when the range no longer needs the first. */
const WINDOW = 6;
const FULL_RANGE: u64 = 1 << (8 * WINDOW);
const LEAST_RANGE: u64 = FULL_RANGE >> 8;

/** Adds to the big-endian number that ends before `end`. */
function add(digits: Vec<u8>, end: i32, amount: u64): void {
  for (let at = end - 1; amount; at--, amount >>= 8) {
    amount += digits[at];
    digits[at] = <u8>amount;
  }
}

/** Returns the length of the output. `packed` must be zeros: 4 for each byte, and `WINDOW` more. */
export function compress(plain: Vec<u8>, length: i32, packed: Vec<u8>): i32 {
  let range = FULL_RANGE;
  let end = WINDOW;
  for (let at = 0; at < length; at++) {
    for (let prefix = 1, shift = 4; shift >= 0; shift -= 4) {
      const nibble = ((<i32>plain[at]) >> shift) & 15;
      predict(prefix);
      const unit = range / TOTAL;
      for (let lower = 0; lower < nibble; lower++) add(packed, end, unit * frequency(lower));
      for (range = unit * frequency(nibble); range < LEAST_RANGE; range <<= 8) end++;
      learn(nibble);
      prefix = 16 * prefix + nibble;
    }
    observe(plain, at);
  }
  return end;
}

/** Writes the `length` bytes that `packed` was made from. */
export function decompress(plain: Vec<u8>, length: i32, packed: Vec<u8>): void {
  let range: u64 = 1;
  let code: u64 = 0;
  let end = 0;
  for (; end < WINDOW; range <<= 8) code = (code << 8) | packed[end++];
  for (let at = 0; at < length; at++) {
    let prefix = 1;
    while (prefix < 256) {
      predict(prefix);
      const unit = range / TOTAL;
      let nibble = 0;
      for (; code >= (range = unit * frequency(nibble)); nibble++) code -= range;
      for (; range < LEAST_RANGE; range <<= 8) code = (code << 8) | packed[end++];
      learn(nibble);
      prefix = 16 * prefix + nibble;
    }
    plain[at] = <u8>prefix;
    observe(plain, at);
  }
}
