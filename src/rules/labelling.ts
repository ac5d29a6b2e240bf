// Who is in which group, before any rule.
import { readLabel, readListOf } from "../common/read";
import type { Tally } from "../common/types";
import { oneClass, sizesOf } from "../model/classes";
import type { Basis, Center, Groups } from "../model/problem";

export type Labelling = Pick<Basis, "groups" | "labelled">;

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
  if (value === undefined) return { groups: null, labelled: oneClass(n) };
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
  const sizes = new Int32Array(classes.length);
  for (let i = 0; i < n; i++) sizes[classOf[i]]++;
  return {
    groups: { names: [...indexOf.keys()], ofClass: classes },
    labelled: { classOf: classes.length > 1 ? classOf : null, sizes },
  };
}

export const indexOfNames = ({ names }: Groups): Map<string, number> => new Map(names.map((name, g) => [name, g]));

/** Turns a count per class into a count per group. */
export function perGroup({ names, ofClass }: Groups, counts: ArrayLike<number>): Int32Array {
  const totals = new Int32Array(names.length);
  for (let c = 0; c < ofClass.length; c++) for (const group of ofClass[c]) totals[group] += counts[c];
  return totals;
}

/** The members of each group in one cluster. */
export function membersIn(groups: Groups, table: Int32Array, cluster: number): Int32Array {
  return perGroup(groups, table.subarray(cluster * groups.ofClass.length));
}

/** The names of the groups that some points are in. */
export function groupsAmong({ groups, labelled }: Labelling, points: Int32Array): Set<string> {
  const classes = new Set(points.map((point) => labelled.classOf?.[point] ?? 0));
  return new Set(groups ? [...classes].flatMap((c) => groups.ofClass[c].map((group) => groups.names[group])) : []);
}

/** The clusters as the user sees them, in `check` and in the result. */
export function tallyOf(
  { geometry, groups, labelled }: Labelling & Pick<Basis, "geometry">,
  table: Int32Array,
  centers: readonly Center[],
): Tally<unknown> {
  return {
    sizes: sizesOf(table, labelled.sizes.length),
    groupCounts: centers.map((_, j) => {
      if (!groups) return {};
      const members = membersIn(groups, table, j);
      // Unlike assignment, this makes "__proto__" an ordinary key.
      return Object.fromEntries(groups.names.map((name, g) => [name, members[g]]));
    }),
    centers: geometry.matrix ? null : centers.map((center) => geometry.present(center)),
    centerIndices: geometry.candidateCount > 0 ? (centers.slice() as number[]) : null,
  };
}
