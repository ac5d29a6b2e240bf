import type { Clock } from "../common/clock";
import { WORK_PER_PAUSE } from "../wasm/pieces";

/** Work, counted in steps of a nanosecond or two so that results repeat, and the time limit. */
export class Budget {
  spent = 0;
  /** Whether work was left undone, so that nothing is proven. */
  cut = false;
  private paused = 0;

  constructor(
    readonly limit: number,
    readonly clock: Clock,
  ) {}

  /** Returns whether it is time to yield, and then ask `exhausted`. */
  spend(work: number): boolean {
    this.spent += work;
    if (!this.cut && this.spent < this.paused + WORK_PER_PAUSE) return false;
    this.paused = this.spent;
    return true;
  }

  /** Ask only when there is work left to skip. */
  get exhausted(): boolean {
    return (this.cut ||= this.spent > this.limit || this.clock.expired);
  }
}
