import { scaleLinear } from "d3-scale";
import { figure, shorten } from "../../io/text";
import type { Measure } from "../write/limits";
import { tickText } from "./scatter";
import { element, FAINT, INK, path, round, text, type Box } from "./svg";

/** A bar for each cluster. The range that it had to keep is shaded behind it, with a line at each limit. */
export function bars({ kind, name, values, min, max }: Measure, colors: readonly string[], box: Box): string {
  const step = Math.min(30, box.height / values.length);
  const worded = step >= 11;
  const largest = values.reduce((a, b) => Math.max(a, b), 0) || 1;
  // A limit far above every bar is off the scale, and its shading runs to the edge.
  const top = max.reduce((a, b) => (b <= 4 * largest ? Math.max(a, b) : a), largest);
  const x = scaleLinear([0, 1.03 * top], [box.x + 22, box.x + box.width - (worded ? 58 : 8)]).clamp(true);
  const bottom = box.y + step * values.length;
  const limited = min.some((least) => least > 0) || max.some((most) => most < Infinity);
  const parts = [
    text(box.x, box.y - 10, `${shorten(name, 18)}${limited ? " and its limits" : ""}`, { "font-weight": "bold" }),
  ];
  let limits = "";
  values.forEach((value, j) => {
    const y = box.y + j * step;
    // Thin bars need more digits than `element` keeps.
    const band = (from: number, to: number, fill: string, inset: number): string =>
      element("rect", {
        x: x(from),
        y: (y + inset).toFixed(2),
        width: x(to) - x(from),
        height: (step - 2 * inset).toFixed(2),
        fill,
      });
    if (min[j] > 0 || max[j] < Infinity) parts.push(band(min[j], Math.min(max[j], 2 * top), "#e9e9e9", 0));
    parts.push(band(0, value, colors[j], step > 3 ? 0.18 * step : 0));
    for (const limit of [min[j], max[j]])
      if (limit > 0 && limit <= top) limits += `M${round(x(limit))} ${y.toFixed(2)}v${step.toFixed(2)}`;
    const type = { "text-anchor": "end", "font-size": 11 };
    if (j % Math.ceil(11 / step) === 0) parts.push(text(x(0) - 5, y + step / 2 + 4, String(j), type));
    if (worded) parts.push(text(box.x + box.width, y + step / 2 + 4, figure(value), type));
  });
  parts.push(path(limits, { stroke: INK, "stroke-width": 1.5 }));
  const ticks = x.ticks(3).filter((tick) => kind === "load" || Number.isInteger(tick));
  parts.push(
    path(
      `M${x(0)} ${round(bottom + 2)}H${x(2 * top)}${ticks.map((tick) => `M${round(x(tick))} ${round(bottom + 2)}v4`).join("")}`,
      { stroke: "#bbb" },
    ),
  );
  const type = { "text-anchor": "middle", "font-size": 11, fill: FAINT };
  return parts.join("") + ticks.map((tick) => text(x(tick), bottom + 18, tickText(x, 3)(tick), type)).join("");
}
