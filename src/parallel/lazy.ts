// Stands in for index.ts in the web build. The asynchronous calls bring workerpool, a tenth of the download, and a
// page without a bundler cannot shake them out. This way it fetches them only if it makes one.
import type { Data, Options } from "../common/types";
import type { Task, TaskContext } from "./executor";

const load = (): Promise<typeof import("./index")> => import("./index");

export const clusterAsync = async (data: Data, options: Options): Promise<unknown> =>
  (await load()).clusterAsync(data, options);
export const reduceAsync = async (data: Data, options: Options): Promise<unknown> =>
  (await load()).reduceAsync(data, options);
export const runTask = async (task: Task, context?: TaskContext): Promise<unknown> =>
  (await load()).runTask(task, context);
