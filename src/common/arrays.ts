export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function largest(values: ArrayLike<number>): number {
  let most = -Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] > most) most = values[i];
  return most;
}

export function smallest(values: ArrayLike<number>): number {
  let least = Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] < least) least = values[i];
  return least;
}

/** The entries at some indices; without indices, the array itself. */
export function pick<T extends Int32Array | Float64Array>(values: T, indices: ArrayLike<number> | undefined): T {
  if (!indices) return values;
  const picked = values instanceof Int32Array ? new Int32Array(indices.length) : new Float64Array(indices.length);
  for (let i = 0; i < picked.length; i++) picked[i] = values[indices[i]];
  return picked as T;
}

export const startsWith = (values: Int32Array, prefix: Int32Array): boolean =>
  prefix.every((value, at) => values[at] === value);

/** The indices below a count. */
export const upTo = (count: number): Int32Array<ArrayBuffer> => new Int32Array(count).map((_, index) => index);

/** Appends an item to the list of its key. */
export function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

export const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));
