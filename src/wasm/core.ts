import type { Exports } from "../../build/exports";
import { ClusterError } from "../common/errors";
import type { Steps } from "../common/steps";
import { instantiate, type Sharing } from "./load";

type Numbers = Float64Array | Float32Array | Int32Array | Uint8Array;
interface NumbersType<T extends Numbers> {
  new (buffer: ArrayBufferLike, offset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** An array in the kernels' memory. */
export class Block<T extends Numbers> {
  private cached: T | null = null;

  constructor(
    private readonly core: Core,
    private readonly type: NumbersType<T>,
    readonly pointer: number,
    readonly length: number,
  ) {}

  /** Valid until the next call into the kernels or allocation: growing the memory empties older views. */
  get view(): T {
    if (!this.cached?.length) this.cached = new this.type(this.core.buffer, this.pointer >>> 0, this.length);
    return this.cached;
  }

  release(): void {
    this.core.kernels.release(this.pointer);
  }
}

/** Distances that the kernels cannot compute themselves. */
export interface Distances {
  fill(candidate: number, from: number, to: number, column: Float64Array): void;
  pair(point: number, candidate: number): number;
}

/** A call of a kernel that takes an object, a range and at most two more numbers. */
export interface Job {
  readonly kernel:
    "scanPoints" | "rankPoints" | "repriceItems" | "relabelItems" | "reflect" | "pointCosts" | "cutBox" | "boxCost";
  readonly values: readonly number[];
}

/** Threads with one memory. */
export interface Team {
  /** How many there are by now, this one included. */
  readonly size: number;
  /** Runs the jobs in any order and at once, and returns their values. */
  run(jobs: readonly Job[]): number[];
}

/** An instance up to this size is kept for the next call; a larger one goes back to the garbage collector. */
const KEPT_BYTES = 32 << 20;
let idle: Core | null = null;

/** One instance of the kernels with its own memory. A call has it to itself, so callbacks may throw or call again. */
export class Core {
  readonly kernels: Exports;
  distances: Distances | null = null;
  team: Team | null = null;
  private readonly memory: WebAssembly.Memory;

  /** Only a team makes its own; others `open` one. */
  constructor(sharing?: Sharing) {
    const exports = instantiate(sharing, {
      outOfMemory(bytes: number) {
        throw new ClusterError(
          "too-large",
          `This problem needs more than ${Math.floor(bytes / 2 ** 20)} MB of working memory, which WebAssembly ` +
            "cannot give here (4 GB at most). Use fewer points, dimensions or clusters.",
        );
      },
      fillColumn: (candidate: number, from: number, to: number, column: number) =>
        this.distances?.fill(candidate, from, to, new Float64Array(this.buffer, column >>> 0, to)),
      pairDistance: (point: number, candidate: number) => this.distances?.pair(point, candidate),
    });
    this.memory = exports.memory as WebAssembly.Memory;
    this.kernels = exports as unknown as Exports;
  }

  /** Closing is optional: an instance that is dropped is collected like any object. */
  static open(): Core {
    const core = idle ?? new Core();
    idle = null;
    return core;
  }

  /** Runs work on an instance of its own, and closes it unless the work throws. */
  static *use<T>(work: (core: Core) => Steps<T>): Steps<T> {
    const core = Core.open();
    const result = yield* work(core);
    core.close();
    return result;
  }

  /** Every block is invalid afterwards. */
  close(): void {
    if (this.buffer.byteLength > KEPT_BYTES) return;
    this.kernels.resetArena();
    this.distances = null;
    idle = this as Core;
  }

  get buffer(): ArrayBuffer {
    return this.memory.buffer;
  }

  /** Zeros of a length, or a copy of some values. */
  doubles(source: number | ArrayLike<number>): Block<Float64Array> {
    return this.allocate<Float64Array>(Float64Array, source);
  }

  floats(source: number | ArrayLike<number>): Block<Float32Array> {
    return this.allocate<Float32Array>(Float32Array, source);
  }

  ints(source: number | ArrayLike<number>): Block<Int32Array> {
    return this.allocate<Int32Array>(Int32Array, source);
  }

  bytes(source: number | ArrayLike<number>): Block<Uint8Array> {
    return this.allocate<Uint8Array>(Uint8Array, source);
  }

  private allocate<T extends Numbers>(type: NumbersType<T>, source: number | ArrayLike<number>): Block<T> {
    const length = typeof source === "number" ? source : source.length;
    const block = new Block(this, type, this.kernels.allocate(length * type.BYTES_PER_ELEMENT), length);
    if (typeof source !== "number") block.view.set(source);
    return block;
  }
}
