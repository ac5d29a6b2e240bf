import { element } from "../common/dom";
import { precise, whole } from "../common/format";
import { swatch } from "./details";
import type { Measure } from "./measures";
import type { Run } from "./run";

const MOST_ROWS = 1000;

/** A line for each cluster: what it comes to, and where its center is. */
export function clusterTable({ points, result, slots }: Run, measures: Measure[]): HTMLElement {
  const axes = points.columns.slice(0, 2).map((column) => `Center, ${points.table.names[column]}`);
  const line = (tag: "th" | "td", cells: (string | Node)[][]): HTMLElement =>
    element("tr", {}, ...cells.map((cell) => element(tag, {}, ...cell)));
  const centers = result.centers as number[][];
  const lines = centers
    .slice(0, MOST_ROWS)
    .map((center, cluster) =>
      line("td", [
        [swatch(slots[cluster]), String(cluster)],
        ...measures.map(({ values, format }) => [format(values[cluster])]),
        ...axes.map((_, axis) => [precise(center[axis] * points.divisors[axis])]),
      ]),
    );
  const titles = ["Cluster", ...measures.map(({ title }) => title), ...axes].map((title) => [title]);
  const caption = centers.length > MOST_ROWS ? [element("caption", {}, `The first ${whole(MOST_ROWS)} clusters`)] : [];
  return element("table", {}, ...caption, line("th", titles), ...lines);
}
