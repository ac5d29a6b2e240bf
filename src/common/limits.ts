// The limits in docs/limits.md. The kernels have 4 GB, and need 12 bytes per coordinate and about 100 per point.
import { ClusterError } from "./errors";

export const MAX_ROWS = 20_000_000;
export const MAX_COORDINATES = 200_000_000;
/** Entries of a matrix, which stays in the caller's memory. */
export const MAX_MATRIX = 1_000_000_000;
export const MAX_CLUSTERS = 100_000;
/** Clusters times groups, or times distinct sets of labels. */
export const MAX_TABLE = 2_000_000;
/** For coordinates and distances. With the limits above and below, no sum of weighted squares reaches 1e300. */
export const MAX_MAGNITUDE = 1e100;
/** For weights and demands. */
export const MAX_MULTIPLIER = 1e80;

export function enforceLimit(count: number, limit: number, what: string, wayOut: string): void {
  if (count > limit) throw new ClusterError("too-large", `${what}: ${count} is past the limit of ${limit}. ${wayOut}`);
}
