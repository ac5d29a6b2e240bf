import { ClusterError } from "../common/errors";
import type { Progress } from "../common/types";
import type { Executor } from "./executor";
import { type Output, type Part, seal, type Shared, unseal, type Values } from "./tasks";

const DEFAULT_CONCURRENCY = 16;

/** The caller's side of one call's tasks. */
export class Call {
  readonly concurrency: number;
  private readonly id = Array.from(crypto.getRandomValues(new Uint32Array(2)), (bits) => bits.toString(36)).join("");
  private readonly controller = new AbortController();

  private constructor(
    private readonly executor: Executor,
    private readonly input: Shared,
  ) {
    this.concurrency = executor.concurrency ?? DEFAULT_CONCURRENCY;
  }

  /** Settles as soon as the signal aborts, whatever the executor does. Tasks that are left over are told to stop. */
  static async run<T>(
    executor: Executor,
    input: Shared,
    signal: AbortSignal | undefined,
    work: (call: Call) => Promise<T>,
  ): Promise<T> {
    signal?.throwIfAborted();
    const call = new Call(executor, input);
    const abort = (): void => call.controller.abort(signal?.reason);
    signal?.addEventListener("abort", abort);
    try {
      return await new Promise<T>((resolve, reject) => {
        call.signal.addEventListener("abort", () => reject(call.signal.reason));
        work(call).then(resolve, reject);
      });
    } finally {
      signal?.removeEventListener("abort", abort);
      call.controller.abort();
    }
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  /** The time limit runs from now, through any wait in a queue. */
  async task<P extends Part>(
    part: P,
    timeLimit: number,
    report?: (progress: Progress) => void,
  ): Promise<Values[P["kind"]]> {
    const { signal } = this;
    signal.throwIfAborted();
    const onProgress = (progress: Progress): void => {
      try {
        if (!signal.aborted) report?.(progress);
      } catch (error) {
        this.controller.abort(error);
      }
    };
    const task = { call: this.id, input: this.input, part: seal({ ...part, deadline: Date.now() + timeLimit }) };
    const answer = await this.executor.run(task, { signal, onProgress });
    signal.throwIfAborted();
    const output = unseal<Output>(answer, "executor.run must resolve to what runTask gave");
    if ("refusal" in output) throw new ClusterError(output.refusal.code, output.refusal.message);
    return output.value as Values[P["kind"]];
  }
}
