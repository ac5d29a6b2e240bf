import type { Groups } from "../model/problem";
import { readLabel, readListOf } from "../common/read";

/** Who is in which group, before any rule. */
export interface Labelling extends Pick<Groups, "classOf" | "classes" | "classSizes"> {
  readonly indexOf: ReadonlyMap<string, number>;
  readonly groupSizes: Int32Array;
}

/** A trie of the lists of labels met so far, so that a list that repeats costs one look-up per label. */
interface Seen {
  class?: number;
  next?: Map<unknown, Seen>;
}

function follow(seen: Seen, label: unknown): Seen {
  let child = (seen.next ??= new Map<unknown, Seen>()).get(label);
  if (!child) seen.next.set(label, (child = {}));
  return child;
}

/** Groups and classes are numbered in order of first appearance. */
export function readLabelling(value: unknown, n: number): Labelling {
  const list = readListOf(value, "groups", n, "point");
  const indexOf = new Map<string, number>();
  const classes: number[][] = [];
  const byGroups = new Map<string, number>();

  function classify(labels: readonly unknown[], point: number): number {
    const groups = [...new Set(Array.from(labels, (label) => readLabel(label, "groups", point, indexOf)))];
    const key = groups.sort((a, b) => a - b).join();
    if (!byGroups.has(key)) byGroups.set(key, classes.push(groups) - 1);
    return byGroups.get(key) as number;
  }

  const root: Seen = {};
  const classOf = new Int32Array(n);
  for (let i = 0; i < n; i++) {
    const entry = list[i];
    let seen = root;
    if (Array.isArray(entry)) for (let t = 0; t < entry.length; t++) seen = follow(seen, entry[t]);
    else seen = follow(seen, entry);
    classOf[i] = seen.class ??= classify(Array.isArray(entry) ? entry : [entry], i);
  }
  const classSizes = new Int32Array(classes.length);
  for (let i = 0; i < n; i++) classSizes[classOf[i]]++;
  return { indexOf, classOf, classes, classSizes, groupSizes: perGroup(classes, indexOf.size, classSizes) };
}

/** Turns a count per class into a count per group. */
export function perGroup(classes: Groups["classes"], groups: number, counts: ArrayLike<number>): Int32Array {
  const totals = new Int32Array(groups);
  for (let c = 0; c < classes.length; c++) for (const group of classes[c]) totals[group] += counts[c];
  return totals;
}

/** The members of each group in one cluster. */
export function membersIn({ classes, names }: Groups, table: Int32Array, cluster: number): Int32Array {
  return perGroup(classes, names.length, table.subarray(cluster * classes.length));
}
