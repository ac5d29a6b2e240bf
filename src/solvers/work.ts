import type { Effort } from "../common/types";

/** The most work for one instance. */
export const INSTANCE_WORK: Record<Effort, number> = { fast: 3e8, standard: 3e9, thorough: 3e10 };
