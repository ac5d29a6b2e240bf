// What a matrix and a metric function share: the user gives the distances, and there are no coordinates.
import { ClusterError } from "../common/errors";
import { enforceLimit, MAX_MAGNITUDE } from "../common/limits";
import { invalid, show } from "../common/read";

export const WITHOUT_COORDINATES = {
  norm: null,
  points: null,
  candidates: null,
  withCandidates(): never {
    throw new ClusterError("unsupported", "Without coordinates, centers can only stand on the candidates.");
  },
};

export const isDistance = (value: unknown): value is number =>
  typeof value === "number" && value >= 0 && (value <= MAX_MAGNITUDE || value === Infinity);

export function refuseDistance(value: unknown, what: string): never {
  if (typeof value === "number") {
    enforceLimit(value, MAX_MAGNITUDE, what, "Scale it down, or use Infinity to forbid the pair.");
  }
  throw invalid(`${what} is ${show(value)}. A distance is a number of at least 0, or Infinity to forbid the pair.`);
}
