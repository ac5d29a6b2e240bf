import { titleOf, type Points } from "../data/points";
import { element, styled } from "../common/dom";
import { amount, whole } from "../common/format";
import { cssOf } from "../map/colors";
import type { Run } from "./run";

const MOST_COLUMNS = 8;

export const swatch = (slot: number): HTMLElement =>
  styled(element("i", { className: "swatch" }), { backgroundColor: cssOf(slot) });

/** A row's name, its cluster and its first cells. */
export function detailsOf({ table, rows, unit }: Points, point: number, run: Run | null): HTMLElement[] {
  const row = rows[point];
  const number = `Row ${whole(row + 1)}`;
  const title = titleOf(table, row);
  const lines: HTMLElement[] = [element("strong", {}, title || number, element("small", {}, title && ` ${number}`))];
  if (run) {
    const label = run.result.labels[point];
    const distance = `${amount(run.result.distances?.[point] ?? NaN)} ${unit}`;
    const said =
      label < 0
        ? [`Left out, ${distance} from a center`]
        : [swatch(run.slots[label]), `Cluster ${label}, ${distance} from its center`];
    lines.push(element("p", {}, ...said));
  }
  const cells = table.names
    .slice(0, MOST_COLUMNS + 2)
    .flatMap((name, column) => (table.centroids?.includes(column) ? [] : { name, text: table.cell(row, column) }))
    .slice(0, MOST_COLUMNS)
    .flatMap(({ name, text }) => [element("dt", {}, name), element("dd", {}, text.slice(0, 100))]);
  return [...lines, element("dl", {}, ...cells)];
}
