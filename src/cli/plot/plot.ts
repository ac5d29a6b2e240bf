import { basename } from "node:path";
import type { Result } from "../../common/types";
import type { Choice } from "../choice";
import type { Job } from "../job";
import { counted, figure, shorten } from "../../io/text";
import { measuresOf } from "../write/limits";
import { drawingOf } from "./areas";
import { bars } from "./bars";
import { curves } from "./curves";
import { centerMark, cross, scatter, triangle } from "./scatter";
import { element, INK, path, text } from "./svg";

const [WIDTH, HEIGHT] = [1040, 600];
const MAIN = { x: 78, y: 66, width: 700, height: 484 };
const SIDE = { x: 804, width: 220 };
const BELOW = { x: 78, y: 676, width: 946, height: 170 };

/** Clusters, centers and outliers on the left; sizes and loads against their limits on the right; a range of k below. */
export function plot(job: Job, result: Result<unknown>, choice: Choice | null): string {
  const height = choice ? BELOW.y + BELOW.height + 34 : HEIGHT;
  const { labels, sizes, outliers } = result;
  const drawing = drawingOf(job, result);
  const { svg, colors, beyond } = scatter(drawing?.picture ?? job.space.picture(result), labels, MAIN, drawing);
  const measures = measuresOf(job, result);
  const share = (MAIN.height + 56) / measures.length;
  const panels = measures.map((measure, at) =>
    bars(measure, colors, { ...SIDE, y: MAIN.y + at * share, height: share - 56 }),
  );

  const title =
    `${shorten(basename(job.table.source.name), 40)}: ${counted(labels.length, "row")} in ${counted(sizes.length, "cluster")}, ` +
    `${counted(outliers.length, "outlier")}, cost ${figure(result.cost)}`;
  const [x, y] = [MAIN.x, MAIN.y - 15];
  const legend = [
    drawing
      ? element("rect", { x, y: y - 4, width: 9, height: 9, fill: colors[0] }) + text(x + 13, y + 4, "area")
      : element("circle", { cx: x + 4, cy: y, r: 3, fill: colors[0] }) + text(x + 13, y + 4, "row"),
    centerMark([x + 66, y], colors[0], "", 6) + text(x + 79, y + 4, "center"),
    outliers.length
      ? path(cross([x + 146, y]), { stroke: INK, "stroke-width": 1.5 }) + text(x + 156, y + 4, "outlier")
      : "",
    beyond
      ? path(triangle([x + 224, y]), { fill: INK }) +
        text(x + 234, y + 4, `${counted(beyond, drawing ? "area" : "outlier")} beyond the edge`)
      : "",
  ];
  const content = [
    element("rect", { width: WIDTH, height, fill: "#fff" }),
    text(x, 28, title, { "font-size": 16, "font-weight": "bold" }),
    ...legend,
    svg,
    ...panels,
    choice ? text(x, HEIGHT + 18, `Recommended: k = ${choice.best.k}`, { "font-size": 16, "font-weight": "bold" }) : "",
    choice ? curves(job, choice, BELOW) : "",
  ];
  const root = { xmlns: "http://www.w3.org/2000/svg", width: WIDTH, height, viewBox: `0 0 ${WIDTH} ${height}` };
  return element("svg", { ...root, "font-family": "sans-serif", "font-size": 12, fill: INK }, `\n${content.join("")}`);
}
