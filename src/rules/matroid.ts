import type { Matroid } from "../model/problem";
import { invalid, readAnswer, readFields, readFunction, readLabel, readListOf, readPerLabel } from "../common/read";
import type { Family } from "./family";
import { plural } from "../common/words";

export function readMatroid(value: unknown, candidates: number): Matroid {
  // A class instance keeps its method on the prototype, beside fields of its own.
  const given = value as { independent?: unknown; categories?: unknown; limits?: unknown };
  if (given.independent !== undefined) {
    if (given.categories !== undefined && given.limits !== undefined) {
      throw invalid("matroid takes { categories, limits } or { independent }, not both.");
    }
    const test = readFunction<(indices: number[]) => unknown>(given.independent, "matroid.independent");
    return {
      independent: (indices) => readAnswer(test.call(value, [...indices]), "matroid.independent"),
      partition: null,
    };
  }
  const fields = readFields(value, "matroid", ["categories", "limits", "independent"]);
  const categories = readListOf(fields.categories, "matroid.categories", candidates, "candidate");
  const indexOf = new Map<string, number>();
  const categoryOf = new Int32Array(candidates).map((_, f) =>
    readLabel(categories[f], "matroid.categories", f, indexOf),
  );
  const limits = new Int32Array(indexOf.size).fill(candidates);
  for (const [category, most] of readPerLabel(fields.limits, "matroid.limits", indexOf, {
    whole: true,
    infinite: true,
  })) {
    limits[category] = Math.min(most, candidates);
  }
  return {
    partition: { categoryOf, limits },
    independent(indices) {
      const used = new Map<number, number>();
      return indices.every((f) => {
        const count = (used.get(categoryOf[f]) ?? 0) + 1;
        used.set(categoryOf[f], count);
        return count <= limits[categoryOf[f]];
      });
    },
  };
}

/** Adds candidates to `start`, in the order offered, where the matroid allows it and until there are `most`. */
export function extend(
  matroid: Matroid | null,
  start: readonly number[],
  offers: Iterable<number>,
  most: number,
): number[] {
  const chosen = new Set(start);
  const partition = matroid?.partition;
  const left = partition?.limits.slice() ?? [];
  if (partition) for (const f of start) left[partition.categoryOf[f]]--;
  for (const f of offers) {
    if (chosen.size >= most) break;
    if (chosen.has(f)) continue;
    if (partition ? left[partition.categoryOf[f]]-- > 0 : (matroid?.independent([...chosen, f]) ?? true)) chosen.add(f);
  }
  return [...chosen];
}

export const matroid: Family = {
  tooMany: [
    ({ k, matroid, fixed }, { roomiest }) => {
      if (!matroid || !roomiest) return null;
      if (fixed.length > 0 && !matroid.independent(fixed as number[])) {
        return `The matroid does not let the ${plural(fixed.length, "given center")} open together. Change either.`;
      }
      if (roomiest.length >= k) return null;
      const advice = roomiest.length > 0 ? `Lower k to ${roomiest.length} or loosen` : "Loosen";
      return `The matroid lets at most ${plural(roomiest.length, "center")} open together, not ${k}. ${advice} the matroid.`;
    },
  ],

  *violations({ matroid }, { centers }) {
    if (matroid && !matroid.independent(centers as number[]))
      yield "The matroid does not let these centers open together.";
  },
};
