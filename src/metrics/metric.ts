import type { Geometry } from "../model/problem";

/** The points under a metric, before the places for centers are known. */
export interface MetricSpace {
  readonly n: number;
  /** The default objective. */
  readonly z: 1 | 2;
  /** `candidates` is the option of that name; `name` is what errors call it. */
  geometry(candidates: unknown, name: string): Geometry;
  /** Free centers in the encoding of the points. Absent where centers cannot be free. */
  readCenters?(rows: unknown, name: string): Float64Array[];
}

/** Checks the data. */
export type Metric = (data: unknown) => MetricSpace;
