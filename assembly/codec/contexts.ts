// What the bytes so far say about the next one. They are read as WebAssembly instructions, but only roughly: a
// misreading costs a few bits and nothing else, so any bytes can be coded.
import { Vec } from "../vec";
import { clearHints, hint } from "./hints";
import { Match } from "./match";
import { zeros } from "./memory";

export const CONTEXTS = 5;
/** A hash for each context. */
export const contexts = zeros<u32>(CONTEXTS);

const LOCAL_GET = 0x20;

/** The last four opcodes, the latest in the low byte; and the two before them. */
let opcodes: u32 = 0;
let olderOpcodes: u16 = 0;
/** What the instruction still lacks: LEB128 numbers, or the bytes of a float. */
let numbersLeft = 0;
let bytesLeft = 0;
/** The field that comes next; 0 for an opcode. */
let field: u32 = 0;
/** Hashes of this instruction so far, and of the one before. */
let current: u32 = 0;
let previous: u32 = 0;
/** The last four bytes. */
let recent: u32 = 0;

/** Where those bytes and those opcodes came before, and the byte that each expects. */
const sameBytes = Match.create();
const sameOpcodes = Match.create();
let byBytes = -1;
let byOpcodes = -1;

/** How often locals have been used; and for each, that count and the opcode at its last use. */
let uses: u32 = 0;
const lastUses = zeros<u32>(256);
/** For each local, the instruction whose value it holds; and that of the local used last. */
const sources = zeros<u32>(256);
let source: u32 = 0;

/** Its high bits are the best mixed. */
export function hash(seed: u32, value: u32): u32 {
  return (rotl(seed, 15) + value + 1) * 0x9e3779b1;
}

function numbersAfter(opcode: u32): i32 {
  if (opcode >= 0x28 && opcode <= 0x3e) return 2; // Loads and stores
  const control = (opcode >= 0x02 && opcode <= 0x04) || opcode == 0x0c || opcode == 0x0d || opcode == 0x10;
  const variable = opcode >= 0x20 && opcode <= 0x24;
  const integer = opcode == 0x41 || opcode == 0x42;
  const prefixed = opcode >= 0xfc;
  return i32(control || variable || integer || prefixed);
}

/** local.get, local.set or local.tee, with its operand still to come. */
function lacksLocal(): bool {
  return numbersLeft != 0 && (opcodes & 0xff) - LOCAL_GET < 3;
}

function useLocal(local: u32): void {
  const opcode = opcodes & 0xff;
  lastUses[local] = (++uses << 8) | opcode;
  if (opcode != LOCAL_GET) sources[local] = previous;
  source = sources[local];
}

function parse(byte: u32): void {
  if (bytesLeft) bytesLeft--;
  else if (numbersLeft) {
    if (lacksLocal()) useLocal(byte);
    if (byte < 0x80) numbersLeft--;
    // After the prefix 0xfd, the low codes are SIMD loads and stores.
    if (byte < 0x0c && <u8>(recent >> 8) == 0xfd) numbersLeft = 2;
  } else {
    olderOpcodes = (olderOpcodes << 8) | (<u16>(opcodes >> 24));
    opcodes = (opcodes << 8) | byte;
    numbersLeft = numbersAfter(byte);
    bytesLeft = byte == 0x44 ? 8 : byte == 0x43 ? 4 : 0; // f64.const and f32.const
  }
  current = hash(current, byte);
  if (numbersLeft || bytesLeft) return;
  previous = current;
  current = 0;
}

/** Takes in the byte at a place, and sets the contexts of the next. */
export function observe(bytes: Vec<u8>, at: i32): void {
  const byte = <u32>bytes[at];
  recent = (recent << 8) | byte;
  sameBytes.advance(bytes, at, current != 0);
  sameOpcodes.advance(bytes, at, current != 0);
  parse(byte);

  sameBytes.file(hash(0, recent), at + 1);
  if (!current) sameOpcodes.file(hash(hash(0, opcodes), olderOpcodes), at + 1);
  byBytes = sameBytes.expected(bytes);
  byOpcodes = sameOpcodes.expected(bytes);

  field = current ? (opcodes & 0xff) | (numbersLeft << 8) | (bytesLeft << 10) | ((byte >> 7) << 14) : 0;
  contexts[0] = hash(0, current);
  contexts[1] = hash(previous, current);
  contexts[2] = hash(hash(2, field), opcodes & 0xffff);
  contexts[3] = hash(hash(3, field), opcodes);
  contexts[4] = hash(hash(4, current), source);
}

function hintByte(byte: i32, prefix: i32, reason: u32): void {
  if (byte < 0) return;
  if (prefix == 1) hint(byte >> 4, hash(reason, 0));
  else if (prefix == 16 + (byte >> 4)) hint(byte & 15, hash(reason, 1));
}

/** Gives the hints for a nibble: the matches, and for each local that it could name, how and when that was last used. */
export function gatherHints(prefix: i32): void {
  clearHints();
  const setting = hash(field, u32(byBytes == byOpcodes));
  hintByte(byBytes, prefix, hash(setting, sameBytes.run));
  hintByte(byOpcodes, prefix, hash(setting, ~sameOpcodes.run));
  if (prefix == 1 || !lacksLocal()) return;
  for (let low = 0; low < 16; low++) {
    const last = lastUses[16 * (prefix - 16) + low];
    const age = uses - (last >> 8);
    // From 8 on, only the logarithm counts.
    const roughAge = age < 8 ? age : 36 - clz(min(age, 256));
    hint(low, hash(hash(0, opcodes & 0xffff), (roughAge << 8) | (last & 0xff)));
  }
}
