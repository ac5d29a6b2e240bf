// Threads that share one memory of the kernels. The lead runs a task, and hands the pieces of its passes to helpers. These
// may come late or never, since the lead takes pieces too. All of them block, so none may be the calling thread.
import { Core, type Job, type Team } from "../wasm/core";
import type { Sharing } from "../wasm/load";

/** What a helper needs. It travels by `postMessage`. */
export interface Invitation extends Sharing {
  readonly board: SharedArrayBuffer;
}

export const MOST_HELPERS = 15;

// The board starts with counters. Those of the jobs only rise, and `NEWS` rises with anything that a helper waits for.
const [POSTED, TAKEN, DONE, NEWS, HELPERS, ENDED, PAGES, DISMISSED, COUNTERS] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
/** Then comes a ring of jobs: the kernel, whose place takes its value, and the arguments. */
const [SLOTS, WIDTH] = [256, 6];
/** Waking a thread takes as long as a small piece, so one that waits first looks so many times. */
const SPINS = 20_000;

class Board {
  private readonly counters: Int32Array;
  readonly slots: Float64Array;

  constructor(readonly buffer = new SharedArrayBuffer(4 * COUNTERS + 8 * SLOTS * WIDTH)) {
    this.counters = new Int32Array(buffer, 0, COUNTERS);
    this.slots = new Float64Array(buffer, 4 * COUNTERS);
  }

  read(counter: number): number {
    return Atomics.load(this.counters, counter);
  }

  raise(counter: number, by = 1): void {
    Atomics.add(this.counters, counter, by);
    Atomics.notify(this.counters, counter);
  }

  /** Returns once the counter no longer has this value. */
  awaitChange(counter: number, value: number): void {
    for (let spin = 0; spin < SPINS; spin++) if (this.read(counter) !== value) return;
    Atomics.wait(this.counters, counter, value);
  }

  /** Runs jobs until none is left to take. */
  work(run: (kernel: number, values: Float64Array) => number): void {
    for (let job; (job = this.read(TAKEN)) < this.read(POSTED);) {
      if (Atomics.compareExchange(this.counters, TAKEN, job, job + 1) !== job) continue;
      const at = (job % SLOTS) * WIDTH;
      this.slots[at] = run(this.slots[at], this.slots.subarray(at + 1, at + WIDTH));
      this.raise(DONE);
    }
  }
}

/** The helpers leave. A lead that is still at work fails, since a piece may be lost. Any thread may call this. */
export function disband({ board }: Invitation): void {
  const own = new Board(board);
  for (const counter of [ENDED, DONE, NEWS]) own.raise(counter);
}

/** The helper with the lowest seat leaves after the current round, and the others go on. */
export function dismiss({ board }: Invitation): void {
  const own = new Board(board);
  for (const counter of [DISMISSED, NEWS]) own.raise(counter);
}

const kernelsOf = (core: Core): ((...values: number[]) => number)[] => Object.values(core.kernels);

export class Lead implements Team {
  readonly invitation: Invitation;
  private readonly board = new Board();
  private readonly names: string[];

  constructor(
    private readonly core: Core,
    sharing: Sharing,
  ) {
    this.invitation = { ...sharing, board: this.board.buffer };
    this.names = Object.keys(core.kernels);
  }

  get size(): number {
    return this.board.read(ENDED) ? 1 : 1 + this.board.read(HELPERS);
  }

  run(jobs: readonly Job[]): number[] {
    if (jobs.length > SLOTS) return [...this.run(jobs.slice(0, SLOTS)), ...this.run(jobs.slice(SLOTS))];
    const { board, core } = this;
    const first = board.read(POSTED);
    const places = jobs.map((_, at) => ((first + at) % SLOTS) * WIDTH);
    jobs.forEach(({ kernel, values }, at) => board.slots.set([this.names.indexOf(kernel), ...values], places[at]));
    board.raise(PAGES, core.buffer.byteLength / 65536 - board.read(PAGES));
    board.raise(POSTED, jobs.length);
    board.raise(NEWS);
    const kernels = kernelsOf(core);
    board.work((kernel, values) => kernels[kernel](...values));
    for (;;) {
      const done = board.read(DONE);
      if (board.read(ENDED)) throw new Error("A thread of the team was lost");
      if (done === first + jobs.length) return places.map((at) => board.slots[at]);
      board.awaitChange(DONE, done);
    }
  }
}

/** Returns when the team is disbanded, or this helper dismissed. Seats count from 0. */
export function help(invitation: Invitation, seat: number): void {
  const board = new Board(invitation.board);
  const kernels = kernelsOf(new Core(invitation));
  let pages = 0;
  board.raise(HELPERS);
  const wanted = (): boolean => !board.read(ENDED) && board.read(DISMISSED) <= seat;
  for (let news; (news = board.read(NEWS)), wanted(); board.awaitChange(NEWS, news)) {
    board.work((kernel, values) => {
      // An instance may not notice by itself that another has grown the memory.
      if (pages < board.read(PAGES)) pages = invitation.memory.grow(0);
      return kernels[kernel](...values);
    });
  }
  board.raise(HELPERS, -1);
}
