// The allocator. An instance serves one library call, so the arena only has to recycle what a call outgrows.
//
//   | size class (16 bytes) | block ... | size class | block ... | top -> untouched pages
//
// Sizes are rounded up to a quarter of a power of two, and each class keeps a list of its released blocks.
import { outOfMemory } from "./host";

const HEADER: u64 = 16;
const PAGE: u64 = 65536;
const LIMIT: u64 = 0xfff00000;
/** The kernel tests run on a managed runtime, whose own heap lies below this address. */
const TEST_HEAP: u64 = 1 << 26;
const LEAST: f64 = 80;
const CLASSES = 128;
const released = memory.data(CLASSES * sizeof<usize>(), 16);

let top: u64 = 0;
/** Memory from here on has never been used, so it is still zero. */
let pristine: u64 = 0;

/** Zeroed memory, aligned to 16 bytes. The size is a float so that it cannot have wrapped. */
export function allocate(bytes: f64): usize {
  const used = pristine;
  const block = allocateDirty(bytes);
  if (block < used) memory.fill(block, 0, <usize>min(<u64>max(bytes, LEAST), used - block));
  return block;
}

/** Like `allocate`, with any contents. */
export function allocateDirty(bytes: f64): usize {
  if (bytes >= <f64>LIMIT) outOfMemory(bytes);
  const wanted = <u64>max(bytes, LEAST);
  const shift = 61 - clz(wanted - 1);
  const quarters = ((wanted - 1) >> shift) + 1;
  const list = released + <usize>(shift * 4 + quarters - 8) * sizeof<usize>();
  const recycled = load<usize>(list);
  if (recycled) {
    store<usize>(list, load<usize>(recycled));
    return recycled;
  }
  if (top == 0) top = max(<u64>((__heap_base + 15) & ~15), ASC_RUNTIME == 0 ? 0 : TEST_HEAP);
  const block = top + HEADER;
  top = block + (quarters << shift);
  reserve(top);
  pristine = max(pristine, top);
  store<usize>(<usize>(block - HEADER), list);
  return <usize>block;
}

function reserve(end: u64): void {
  const pages = <u64>memory.size();
  if (end <= pages * PAGE) return;
  // Growing is slow and untouched pages cost nothing, so take half as much again.
  const needed = end / PAGE + 1;
  const ample = min(needed + needed / 2 + 16, LIMIT / PAGE);
  if (end >= LIMIT || (memory.grow(<i32>(ample - pages)) < 0 && memory.grow(<i32>(needed - pages)) < 0)) {
    outOfMemory(<f64>end);
  }
}

export function release(block: usize): void {
  if (!block) return;
  const list = load<usize>(block - <usize>HEADER);
  store<usize>(block, load<usize>(list));
  store<usize>(list, block);
}

/** Forgets every allocation, so that the instance can serve another call. */
export function resetArena(): void {
  top = 0;
  memory.fill(released, 0, CLASSES * sizeof<usize>());
}

/** A zeroed instance of an unmanaged class. Field initializers and constructors do not run. */
export function create<T>(): T {
  return changetype<T>(allocate(<f64>offsetof<T>()));
}
