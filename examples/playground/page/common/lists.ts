export const indices = (count: number): number[] => Array.from({ length: count }, (_, index) => index);

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

/** The least and the greatest of every `step`th value from `first` on. */
export function extent(values: ArrayLike<number>, first = 0, step = 1): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (let at = first; at < values.length; at += step) {
    if (values[at] < least) least = values[at];
    if (values[at] > most) most = values[at];
  }
  return [least, most];
}
