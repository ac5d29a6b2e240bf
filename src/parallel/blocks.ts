// Gives a run over blocks its threads or its executor.
import { version } from "../../package.json";
import { clusterBlocks, type Search } from "../blocks";
import type { Host } from "../blocks/reader";
import type { BlockOutputs } from "../blocks/task";
import { DEFAULT_THREADS } from "../blocks/tuning";
import { entriesOf, type Fields } from "../common/read";
import type { Result } from "../common/types";
import { Call } from "./call";
import { pause } from "./platform";
import { runSliced } from "./slices";
import { runTask } from "./tasks";
import { ASYNC_OPTIONS, readVenue } from "./venue";

export function clusterInBlocks(data: unknown, options: unknown, search: Search, startedAt: number): Promise<Result> {
  const fields: Fields = Object.fromEntries(entriesOf(options ?? {}, "options", "{ k, size, outliers }"));
  const { signal, executor: given, threads } = readVenue(fields);
  const capped = given && threads && !("workers" in fields);
  const executor = capped ? { ...given, concurrency: Math.min(given.concurrency ?? 1, DEFAULT_THREADS) } : given;
  const input = { version, data: null, options: {} };
  return Call.run(executor ?? { concurrency: 1, run: runTask }, input, signal, (call) => {
    const host: Host = {
      lanes: call.concurrency,
      pause: () => pause().then(() => call.signal.throwIfAborted()),
      task: (work) => call.task({ kind: "block", work }, Infinity) as Promise<BlockOutputs[(typeof work)["step"]]>,
      run: (steps) => runSliced(steps, call.signal),
    };
    // The sample has come from the executor's workers, and sending it back would double their traffic.
    const venue = { signal: call.signal, ...(capped ? { executor } : { workers: threads ? fields.workers : 0 }) };
    const searchHere: Search = (rows, own) => search(rows, { ...own, ...venue });
    return clusterBlocks(data, options, ASYNC_OPTIONS, host, searchHere, startedAt);
  });
}
