import type { Steps } from "./steps";
import type { Progress } from "./types";

/** The time limit and the progress reports of one call, or of a part of it. */
export class Clock {
  private constructor(
    private readonly deadline: number,
    private readonly onProgress: ((progress: Progress) => void) | null,
    private readonly call: { ended: boolean; cut: boolean; fraction: number; cost: number },
    private readonly from: number,
    private readonly to: number,
  ) {}

  static start(timeLimit = Infinity, onProgress: Clock["onProgress"] = null, startedAt = performance.now()): Clock {
    const call = { ended: false, cut: false, fraction: 0, cost: Infinity };
    return new Clock(startedAt + timeLimit, onProgress, call, 0, 1);
  }

  /** A part that reports as the span `from` to `to` of this one, and may take a share of the time that is left. */
  part(from: number, to: number, timeShare = 1): Clock {
    const deadline = timeShare === 1 ? this.deadline : performance.now() + this.remaining * timeShare;
    return new Clock(deadline, this.onProgress, this.call, this.scaled(from), this.scaled(to));
  }

  /** Milliseconds; `Infinity` without a limit. */
  get remaining(): number {
    return this.deadline - performance.now();
  }

  /** Ask only when there is work left to skip: a yes marks the whole call as cut short. */
  get expired(): boolean {
    return this.lacks(0);
  }

  /** Like `expired`, but also true if the limit is no more than some milliseconds away. */
  lacks(milliseconds: number): boolean {
    const lacking = this.call.ended || (this.deadline < Infinity && this.remaining <= milliseconds);
    if (lacking) this.call.cut = true;
    return lacking;
  }

  /** Runs work that may be dropped half done, which runs its `finally` blocks. Returns `undefined` if the time ran out first. */
  *within<T>(work: Steps<T>): Steps<T | undefined> {
    try {
      for (;;) {
        const step = work.next();
        if (step.done) return step.value;
        if (this.expired) return undefined;
        yield;
      }
    } finally {
      work.return(undefined as T);
    }
  }

  /** A part that ends some milliseconds sooner. */
  sooner(milliseconds: number): Clock {
    return new Clock(this.deadline - milliseconds, this.onProgress, this.call, this.from, this.to);
  }

  /** A part whose reports go nowhere, for work on something other than the whole problem. */
  quiet(): Clock {
    return new Clock(this.deadline, null, this.call, this.from, this.to);
  }

  /** Makes the time run out now, for every part of the call. */
  end(): void {
    this.call.ended = true;
  }

  /** Whether any part of the call skipped work for lack of time. */
  get cut(): boolean {
    return this.call.cut;
  }

  /** Reported fractions never fall. Without a cost, the last one is repeated. */
  report(fraction: number, cost = this.call.cost): void {
    if (!this.onProgress) return;
    this.call.fraction = Math.max(this.call.fraction, this.scaled(Math.min(fraction, 1)));
    this.call.cost = cost;
    this.onProgress({ fraction: this.call.fraction, cost });
  }

  private scaled(fraction: number): number {
    return this.from + fraction * (this.to - this.from);
  }
}
