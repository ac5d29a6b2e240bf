import type { Geometry } from "../model/problem";

/** Equal for an item and its copy through JSON; an item that JSON cannot hold equals only itself. */
function keyOf(item: unknown): unknown {
  try {
    return JSON.stringify(ArrayBuffer.isView(item) ? Array.from(item as Float64Array) : item) ?? item;
  } catch {
    return item;
  }
}

export const sameItem = (a: unknown, b: unknown): boolean => a === b || keyOf(a) === keyOf(b);

/**
 * The candidate that each center (as the user sees it) stands on, or -1. Centers in one place take distinct candidates
 * while there are any: the very same object first, then the lowest index.
 */
export function matchCenters(geometry: Geometry, centers: readonly unknown[]): number[] {
  const matches = centers.map(() => -1);
  const taken = new Set<number>();
  for (const key of geometry.points ? [keyOf] : [(item: unknown) => item, keyOf]) {
    const waiting = new Map<unknown, number[]>();
    for (const [j, center] of centers.entries()) {
      if (matches[j] < 0) waiting.set(key(center), [...(waiting.get(key(center)) ?? []), j]);
    }
    for (let f = 0; f < geometry.candidateCount && taken.size < centers.length; f++) {
      const j = taken.has(f) ? undefined : waiting.get(key(geometry.present(f)))?.shift();
      if (j === undefined) continue;
      matches[j] = f;
      taken.add(f);
    }
  }
  return matches;
}
