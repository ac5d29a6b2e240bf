/** Rows hold within this much, and a radius within this fraction. No other number says what counts as feasible. */
export const TOLERANCE = 1e-9;

/** How far an activity may be past a limit: the tolerance, and the last two bits of a double. */
export const allowanceAt = (limit: number): number => TOLERANCE + 2 * Number.EPSILON * Math.abs(limit);

export const exceeds = (activity: number, limit: number): boolean => activity > limit + allowanceAt(limit);

/** The longest distance within a radius. It is finite, because a distance of `Infinity` forbids the pair. */
export const reachOf = (radius: number, share = 1): number =>
  Math.min(radius * (1 + share * TOLERANCE), Number.MAX_VALUE);

/** The kernels add and measure in another order than the final check, so they use only this share of the tolerance. */
export const KERNEL_SHARE = 0.5;
