/** Points that every row on classes treats alike. A table counts class c in cluster j at `j * sizes.length + c`. */
export interface Classes {
  /** Each point's class; `null` where there is only one. */
  readonly classOf: Int32Array | null;
  readonly sizes: Int32Array;
}

export const oneClass = (n: number): Classes => ({ classOf: null, sizes: Int32Array.of(n) });

/** The same classes, some of which may now be empty, among some of the points. */
export function classesAmong({ classOf, sizes }: Classes, points: ArrayLike<number>): Classes {
  if (!classOf) return oneClass(points.length);
  const among = { classOf: new Int32Array(points.length), sizes: new Int32Array(sizes.length) };
  for (let at = 0; at < points.length; at++) among.sizes[(among.classOf[at] = classOf[points[at]])]++;
  return among;
}

/** Of k clusters; outliers are not counted. */
export function tableOf({ classOf, sizes }: Classes, k: number, labels: Int32Array): Int32Array {
  const width = sizes.length;
  const table = new Int32Array(k * width);
  for (let i = 0; i < labels.length; i++) if (labels[i] >= 0) table[labels[i] * width + (classOf ? classOf[i] : 0)]++;
  return table;
}

/** The size of each cluster in a table of so many classes. */
export function sizesOf(table: Int32Array, classes: number): number[] {
  const sizes = new Array<number>(table.length / classes).fill(0);
  for (let cell = 0; cell < table.length; cell++) sizes[Math.floor(cell / classes)] += table[cell];
  return sizes;
}
