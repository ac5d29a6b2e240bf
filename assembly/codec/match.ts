import { Vec } from "../vec";
import { reserve } from "./memory";

const SLOT_BITS = 16;
const LONG_RUN = 8;

/** An earlier place whose bytes are being repeated. */
@unmanaged
export class Match {
  /** Where the next byte is predicted from, or 0. */
  place: i32;
  /** How often in a row it has been right. */
  run: i32;

  static create(): Match {
    return changetype<Match>(reserve(offsetof<Match>() + (sizeof<i32>() << SLOT_BITS)));
  }

  /** Code often repeats with other locals and offsets, so a miss in an operand does not end the match. */
  advance(bytes: Vec<u8>, at: i32, inOperand: bool): void {
    const place = this.place;
    this.run = place && bytes[place] == bytes[at] ? min(this.run + 1, LONG_RUN) : 0;
    this.place = this.run || (place && inOperand) ? place + 1 : 0;
  }

  /** Files the next place under a hash. Without a match, the one filed there before becomes it. */
  file(key: u32, next: i32): void {
    const followers = changetype<Vec<i32>>(changetype<usize>(this) + offsetof<Match>());
    const slot = key >> (32 - SLOT_BITS);
    if (!this.place) this.place = followers[slot];
    followers[slot] = next;
  }

  /** The next byte, or -1. */
  expected(bytes: Vec<u8>): i32 {
    return this.place ? bytes[this.place] : -1;
  }
}
