import type { Effort } from "./types";

/** What an effort may spend. Work is counted in the units of `Space.work`. */
export interface EffortSettings {
  /** Independent searches, of which the best wins. */
  readonly starts: number;
  /** The sample that the search explores: at least `least` points, and `perCluster` for each cluster. */
  readonly sample: { readonly least: number; readonly perCluster: number };
  /** Exploring stops after `fixed` work and the work of `passes` passes over all points and centers. */
  readonly work: { readonly fixed: number; readonly passes: number };
  /** It also stops after this many trials in a row without a gain, and so many more for each cluster. */
  readonly patience: { readonly fixed: number; readonly perCluster: number };
  /** The tolerance of the last descent on a large problem, and the work that a descent may take. */
  readonly tolerance: number;
  readonly polish: EffortSettings["work"];
}

export const EFFORTS: Record<Effort, EffortSettings> = {
  fast: {
    starts: 1,
    sample: { least: 1500, perCluster: 50 },
    work: { fixed: 1.5e6, passes: 1 },
    patience: { fixed: 10, perCluster: 1 },
    tolerance: 1e-6,
    polish: { fixed: 2.5e8, passes: 10 },
  },
  standard: {
    starts: 1,
    sample: { least: 5000, perCluster: 100 },
    work: { fixed: 2.3e8, passes: 50 },
    patience: { fixed: 120, perCluster: 15 },
    tolerance: 1e-9,
    polish: { fixed: 5e8, passes: 50 },
  },
  thorough: {
    starts: 4,
    sample: { least: 12_000, perCluster: 200 },
    work: { fixed: 1.2e9, passes: 200 },
    patience: { fixed: 400, perCluster: 60 },
    tolerance: 1e-10,
    polish: { fixed: 1e9, passes: 100 },
  },
};
