// Tables to offer to a rule that only says yes or no.
import type { Random } from "../../common/random";
import { dealt, rowSums } from "./tables";

const MULTIPLES = [2, 3, 4, 5, 6, 8, 10, 12, 20, 25, 50, 100];

/** Takes counts in turn to the nearest multiples that keep their running total. The last one gets what is left. */
function toMultiples(counts: readonly number[], multiple: number): number[] {
  const total = counts.reduce((sum, count) => sum + count, 0);
  const outliers = counts[counts.length - 1];
  // Outliers are usually at their limit, so they may only become fewer.
  const kept = Math.min(Math.ceil((total - outliers) / multiple), Math.floor(total / multiple)) * multiple;
  let [due, given] = [0, 0];
  const rounded = counts.slice(0, -1).map((count, j) => {
    due += count;
    const reached = j === counts.length - 2 ? kept : Math.min(kept, Math.round(due / multiple) * multiple);
    const own = reached - given;
    given = reached;
    return own;
  });
  return [...rounded, total - kept];
}

/** Moves as few points as it takes to give the clusters these sizes, each from its cluster's largest class. */
function resized(table: Int32Array, classes: number, sizes: readonly number[]): Int32Array {
  const result = table.slice();
  const surplus = rowSums(table, classes).map((size, j) => size - sizes[j]);
  for (let from = 0, to = 0; from < sizes.length; from++) {
    const row = result.subarray(from * classes, (from + 1) * classes);
    for (; surplus[from] > 0; surplus[from]--, surplus[to]++) {
      while (surplus[to] >= 0) to++;
      let c = 0;
      for (let other = 1; other < classes; other++) if (row[other] > row[c]) c = other;
      row[c]--;
      result[to * classes + c]++;
    }
  }
  return result;
}

function withColumns(
  table: Int32Array,
  classes: number,
  change: (column: number[], c: number) => number[],
): Int32Array {
  const result = table.slice();
  for (let c = 0; c < classes; c++) {
    const column = Array.from({ length: table.length / classes }, (_, j) => table[j * classes + c]);
    for (const [j, count] of change(column, c).entries()) result[j * classes + c] = count;
  }
  return result;
}

/** The table a share of the way to another with the same classes. */
export function between(from: Int32Array, to: Int32Array, classes: number, share: number): Int32Array {
  return withColumns(from, classes, (column, c) => {
    let [due, given] = [0, 0];
    return column.map((count, j) => {
      due += to[j * classes + c] - count;
      const change = Math.round(due * share) - given;
      given += change;
      return count + change;
    });
  });
}

/** Shapes that rules tend to ask for, made from the best table without the rule; then random ones without end. */
export function* shapes(free: Int32Array, classes: number, random: Random): Generator<Int32Array, never> {
  const counts = rowSums(free, classes);
  const sizes = counts.slice(0, -1);
  const k = sizes.length;
  const weighted = (weight: (j: number) => number, table = free): Int32Array =>
    dealt(table, classes, Array.from(sizes.keys(), weight));
  const full = withColumns(free, classes, (column) => [column[0] + column[k], ...column.slice(1, k), 0]);
  const ascending = [...sizes].sort((a, b) => a - b);
  const even = weighted(() => 1);
  yield even;
  yield weighted((j) => sizes[j]);
  for (const multiple of [k, k * classes]) {
    yield weighted(
      () => 1,
      withColumns(even, classes, (column) => toMultiples(column, multiple)),
    );
  }
  yield weighted(() => 1, resized(even, classes, toMultiples(rowSums(even, classes), k)));
  yield weighted((j) => ascending[j]);
  yield weighted((j) => ascending[k - 1 - j]);
  for (const multiple of MULTIPLES) {
    yield resized(free, classes, toMultiples(counts, multiple));
    if (classes > 1) yield withColumns(free, classes, (column) => toMultiples(column, multiple));
  }
  yield weighted((j) => sizes[j], full);
  yield weighted((j) => j + 1);
  yield weighted((j) => k - j);
  // Each class where most of it is, and each cluster given to one class.
  const gathered = (column: number[], hosts: number[]): number[] => [
    ...dealt(Int32Array.from(column), 1, hosts.includes(1) ? hosts : column.slice(0, k)),
  ];
  yield withColumns(free, classes, (column) => {
    const host = column.indexOf(Math.max(...column.slice(0, k)));
    return gathered(
      column,
      sizes.map((_, j) => Number(j === host)),
    );
  });
  const majors = sizes.map((_, j) => {
    const row = free.subarray(j * classes, (j + 1) * classes);
    return row.indexOf(row.reduce((most, count) => Math.max(most, count)));
  });
  for (const owners of [majors, sizes.map((_, j) => j % classes)]) {
    yield withColumns(free, classes, (column, c) =>
      gathered(
        column,
        owners.map((owner) => Number(owner === c)),
      ),
    );
  }
  for (const factor of [0, 2, 4 * k, Infinity]) {
    for (let special = 0; special < k; special++) {
      yield weighted((j) =>
        factor === Infinity ? Number(j === special) : j === special ? factor * (ascending[k - 1] || 1) : sizes[j],
      );
    }
  }
  const weights = (): number[] => sizes.map(() => (random.below(4) === 0 ? 0 : random.fraction()));
  for (;;) {
    const table = random.below(4) === 0 ? full : free;
    const target =
      random.below(2) === 0
        ? dealt(table, classes, weights())
        : withColumns(table, classes, (column) => [...dealt(Int32Array.from(column), 1, weights())]);
    yield between(free, target, classes, Math.min(1, 2 * random.fraction()));
  }
}

/** Changes a table at random, by a few transfers of about one amount that tend to share their clusters. */
export function shake(table: Int32Array, classes: number, largest: number, random: Random): void {
  const clusters = table.length / classes;
  const amount = 1 + random.below(1 + random.below(largest));
  const other = (j: number): number => (j + 1 + random.below(clusters - 1)) % clusters;
  const transfer = (c: number, from: number, to: number, wanted: number): void => {
    const moved = Math.min(wanted, table[from * classes + c]);
    table[from * classes + c] -= moved;
    table[to * classes + c] += moved;
  };
  let [a, c] = [random.below(clusters), random.below(classes)];
  let b = other(a);
  const kind = random.below(16);
  if (kind === 0) {
    for (c = 0; c < classes; c++) {
      const difference = table[a * classes + c] - table[b * classes + c];
      table[a * classes + c] -= difference;
      table[b * classes + c] += difference;
    }
  } else if (kind === 1) {
    for (c = 0; c < classes; c++) transfer(c, a, b, amount);
  } else if (kind === 2) {
    const inwards = random.below(2) === 0;
    for (let j = 0; j < clusters - 1; j++) transfer(c, inwards ? j : a, inwards ? a : j, amount);
  } else {
    do {
      transfer(c, a, b, amount);
      const turn = random.below(5);
      if (turn === 0) [a, b] = [b, a];
      else if (turn === 1) b = other(a);
      else if (turn === 2) a = other(b);
      else if (turn === 3) b = other((a = random.below(clusters)));
      c = random.below(classes);
    } while (random.below(2) === 0);
  }
}
