export { assign, cluster, predict } from "./api/cluster";
export { ClusterError, type ErrorCode } from "./common/errors";
export type * from "./common/types";
export { verify } from "./api/verify";
export { type Graph, shortestPaths } from "./api/shortest-paths";
export { reduce } from "./reduction";
export type * from "./reduction/types";
export { clusterAsync, reduceAsync, runTask } from "./parallel/index";
export type * from "./parallel/executor";
