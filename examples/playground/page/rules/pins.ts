// Rows that the visitor has put in a cluster.
import type { Options, Result } from "kcorral";
import { rowName, type Points } from "../data/points";
import { button, element, part } from "../common/dom";
import type { Rules } from "./form";

/** The cluster for each pinned point. */
export type Pins = Map<number, number>;

/** What settles the number of clusters. */
const limitsOf = ({ load: column, options: { k, size, load, maxRadius, outliers } }: Rules): string =>
  JSON.stringify([column, k, size, load, maxRadius, outliers]);

/**
 * A pin alone says little: the cheapest way to keep it is to give the row's own cluster that number. So clusters also
 * keep their most central row and start where they were, which holds numbers and colors in place.
 */
export function pinOptions(pins: Pins, earlier: { rules: Rules; result: Result } | undefined, rules: Rules): Options {
  if (pins.size === 0 || !earlier) return {};
  const { k } = rules.options;
  const { labels, centers, distances } = earlier.result as Required<Result>;
  const central = new Map<number, number>();
  labels.forEach((cluster, point) => {
    const best = central.get(cluster);
    if (cluster < 0 || pins.has(point)) return;
    if (best === undefined || distances[point] < distances[best]) central.set(cluster, point);
  });
  // Where the number of clusters may change, only those that have pins are held.
  const same = k === undefined ? limitsOf(rules) === limitsOf(earlier.rules) : k === centers?.length;
  const wanted = new Set(pins.values());
  const held = [...central].filter(([cluster]) => same || (wanted.has(cluster) && cluster < (k ?? Infinity)));
  return {
    pinned: [...pins, ...held.map(([cluster, point]) => [point, cluster])],
    initial: same && k !== undefined ? (centers as number[][]) : undefined,
  };
}

export function showPins(pins: Pins, points: Points | null, onChange: () => void): void {
  part("#pins").hidden = pins.size === 0;
  function remove(...some: number[]): void {
    for (const point of some) pins.delete(point);
    onChange();
    (pins.size > 0 ? button("unpin-all") : part("#effort")).focus({ preventScroll: true });
  }
  const items = [...pins].map(([point, cluster]) => {
    const name = points ? rowName(points.table, points.rows[point]) : "";
    const onclick = (): void => remove(point);
    const unpin = element("button", { type: "button", ariaLabel: `Unpin ${name}`, onclick }, "×");
    return element("li", { className: "row" }, element("span", {}, `In cluster ${cluster}: ${name}`), unpin);
  });
  part("#pins ul").replaceChildren(...items);
  button("unpin-all").onclick = () => remove(...pins.keys());
}
