import { element, styled } from "../common/dom";
import { extent, indices } from "../common/lists";
import { cssOf } from "../map/colors";
import { isOutside, type Measure } from "./measures";

/** Of more clusters, this many are shown, from the least to the greatest. */
const MOST_BARS = 80;

/** `rival` is the same measure in the other panel, so that both have one scale. Bars outside the limits are hatched. */
export function barChart(measure: Measure, slots: number[], rival?: Measure): HTMLElement {
  const { title, values, format, min = 0, max } = measure;
  const [least, most] = extent(values);
  const top = 1.05 * Math.max(most, extent(rival?.values ?? [])[1], max ?? min) || 1;
  const height = (value: number): string => `${(100 * Math.min(value, top)) / top}%`;
  let shown = indices(values.length);
  if (shown.length > MOST_BARS) {
    const sorted = shown.sort((a, b) => values[a] - values[b]);
    shown = indices(MOST_BARS).map((at) => sorted[Math.round((at * (sorted.length - 1)) / (MOST_BARS - 1))]);
  }
  const bars = shown.map((cluster) => {
    const value = values[cluster];
    const bar = element("i", { title: `Cluster ${cluster}: ${format(value)}` });
    bar.classList.toggle("broken", isOutside(value, measure));
    return styled(bar, { height: height(value), backgroundColor: cssOf(slots[cluster]) });
  });
  const range = `${format(least)} to ${format(most)}`;
  const chart = element("div", { className: "bars", role: "img", ariaLabel: `${title}: ${range}` }, ...bars);
  if (min || max !== undefined) {
    const band = element("div", { className: max === undefined ? "band open" : "band" });
    chart.append(styled(band, { bottom: height(min), height: height((max ?? top) - min) }));
  }
  const caption = element("figcaption", {}, element("span", {}, title), element("span", {}, range));
  return element("figure", {}, caption, chart);
}
