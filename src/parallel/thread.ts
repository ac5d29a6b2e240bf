// The script of a worker thread.
import workerpool from "workerpool";
import type { Task } from "./executor";
import { type Input, weigh } from "./input";
import { leading } from "./leading";
import { runTask } from "./tasks";
import { help } from "./team";

let last: Pick<Task, "call" | "input"> | null = null;

workerpool.worker({
  /** It emits progress, and an invitation if the task `mayLead` a team and has use for one. */
  run({ call, input, part }: Task, mayLead: boolean) {
    if (last?.call !== call) {
      if (input === null) return null;
      last = { call, input };
      weigh(input as Input);
    }
    const task = { ...last, part };
    const run = (): Promise<unknown> => runTask(task, { onProgress: workerpool.workerEmit });
    return mayLead ? leading(run, workerpool.workerEmit) : run();
  },
  help,
});
