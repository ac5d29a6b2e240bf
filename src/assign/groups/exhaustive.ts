// For tiny problems: every table of counts, each with its best labels.
import type { Steps } from "../../common/steps";
import type { Workspace } from "../workspace";

/** The cheapest way to label the first points of a class with certain counts, as a list from the last point back. */
interface Column {
  readonly cost: number;
  readonly label: number;
  readonly outliers: number;
  readonly rest: Column | null;
}

/** About how many steps `exhaust` takes at worst. */
export function exhaustiveSteps(classSizes: Int32Array, k: number, outliers: number): number {
  let [tables, steps] = [1, 0];
  for (const size of classSizes) {
    let columns = 0;
    for (let kept = 0, ways = 1; kept <= size && ways < Infinity; kept++) {
      if (kept >= size - outliers) columns += ways;
      ways = (ways * (kept + k)) / (kept + 1);
    }
    tables *= columns || Infinity;
    steps += 3 * size * columns;
  }
  return tables + steps;
}

/** One for each way to split the points among the clusters, cheapest first. */
function* columnsOf({ level, space }: Workspace, points: number[], costs: Float64Array[]): Steps<Column[]> {
  const digits = costs.map((_, j) => BigInt(points.length + 1) ** BigInt(j));
  let columns = new Map<bigint, Column>([[0n, { cost: 0, label: -1, outliers: 0, rest: null }]]);
  for (const point of points) {
    const longer = new Map<bigint, Column>();
    for (const [counts, rest] of columns) {
      for (let label = 0; label < space.k + Number(rest.outliers < level.outliers); label++) {
        const [key, cost] = [counts + digits[label], rest.cost + costs[label][point]];
        if (cost >= (longer.get(key)?.cost ?? Infinity)) continue;
        longer.set(key, { cost, label, outliers: rest.outliers + Number(label === space.k), rest });
      }
    }
    space.spend(80 * columns.size * costs.length);
    columns = longer;
    if (columns.size > 500) yield;
  }
  return [...columns.values()].sort((a, b) => a.cost - b.cost);
}

/** Writes the best labels whose table is accepted, if they cost less than `cutoff`. Returns their cost, or `Infinity`. */
export function* exhaust(workspace: Workspace, accepts: (table: Int32Array) => boolean, cutoff: number): Steps<number> {
  const { band, space, level } = workspace;
  const { classes } = band;
  const labels = space.core.ints(space.count);
  const costs = Array.from({ length: space.k + 1 }, (_, j) => (labels.view.fill(j), space.pointCosts(labels)));
  labels.release();
  const members = Array.from({ length: classes }, (): number[] => []);
  for (let i = 0; i < space.count; i++) members[band.classOf?.view[i] ?? 0].push(i);
  const columns: Column[][] = [];
  for (const points of members) columns.push(yield* columnsOf(workspace, points, costs));
  // The least that the classes from each on can cost.
  const floors = [0];
  for (const own of [...columns].reverse()) floors.unshift(floors[0] + (own[0]?.cost ?? Infinity));

  const table = new Int32Array(band.counts.length);
  const chosen: Column[] = [];
  let best: { cost: number; chosen: Column[]; table: Int32Array | null } = { cost: cutoff, chosen, table: null };
  let steps = 0;
  function* choose(c: number, cost: number, outliers: number): Steps<void> {
    for (const column of columns[c]) {
      if (cost + column.cost + floors[c + 1] >= best.cost) return;
      if (++steps % 512 === 0) yield;
      if (outliers + column.outliers > level.outliers) continue;
      chosen[c] = column;
      for (let cell = c; cell < table.length; cell += classes) table[cell] = 0;
      for (let at = column; at.rest; at = at.rest) table[at.label * classes + c]++;
      if (c + 1 < classes) yield* choose(c + 1, cost + column.cost, outliers + column.outliers);
      else if (accepts(table)) best = { cost: cost + column.cost, chosen: [...chosen], table: table.slice() };
    }
  }
  yield* choose(0, 0, 0);
  space.spend(10_000 + 200 * steps);
  if (!best.table) return Infinity;
  band.counts.view.set(best.table);
  for (const [c, points] of members.entries()) {
    for (let at = best.chosen[c], rank = points.length; at.rest; at = at.rest)
      band.labels.view[points[--rank]] = at.label;
  }
  return space.cost(band.labels);
}
