import { scaleLinear } from "d3-scale";
import type { Choice, Rated } from "../choice";
import { fillText, silhouetteText } from "../choice/report";
import type { Job } from "../job";
import { percent } from "../../io/text";
import { tickText } from "./scatter";
import { element, FAINT, GRID, path, round, text, type Box } from "./svg";

const [LINE, CHOSEN] = ["#3b75c4", "#e0474c"];
const GAP = 70;

type Panel = [name: string, remark: string, value: (run: Rated) => number | null];

function curve([name, remark, value]: Panel, { runs, best }: Choice, box: Box): string {
  const [right, bottom] = [box.x + box.width, box.y + box.height];
  const values = runs.flatMap((run) => value(run) ?? []);
  const [first, last] = [runs[0].k, runs[runs.length - 1].k];
  const x = scaleLinear([first - 0.5, last + 0.5], [box.x, right]);
  const top = name === "fill" ? 1 : Math.max(0, ...values) || 1;
  const y = scaleLinear([Math.min(0, ...values), top], [bottom, box.y]).nice(4);
  const label = name === "fill" ? (tick: number) => percent(tick, 0) : tickText(y, 4);
  const small = { "font-size": 11, fill: FAINT };
  const ks = x.ticks(last < 100 ? 11 : 6).filter(Number.isInteger);
  // The line breaks where a k has no value.
  const spots = runs.map((run) => (value(run) === null ? null : [round(x(run.k)), round(y(value(run) as number))]));
  return [
    text(box.x, box.y - 26, `${name} by k`, { "font-weight": "bold" }),
    text(box.x, box.y - 11, remark, small),
    path(
      y.ticks(4).reduce((d, tick) => `${d}M${round(box.x)} ${round(y(tick))}H${round(right)}`, ""),
      { stroke: GRID },
    ),
    ...y.ticks(4).map((tick) => text(box.x - 6, y(tick) + 4, label(tick), { ...small, "text-anchor": "end" })),
    ...ks.map((k) => text(x(k), bottom + 16, String(k), { ...small, "text-anchor": "middle" })),
    path(`M${round(x(best.k))} ${box.y}V${bottom}`, { stroke: CHOSEN, "stroke-dasharray": "3 3" }),
    path(spots.map((spot, at) => (spot ? `${spots[at - 1] ? "L" : "M"}${spot.join(" ")}` : "")).join(""), {
      stroke: LINE,
      "stroke-width": 1.5,
    }),
    ...spots.map((spot, at) => {
      if (runs[at].error) return text(x(runs[at].k), bottom - 4, "×", { fill: FAINT, "text-anchor": "middle" });
      const chosen = runs[at] === best;
      return spot
        ? element("circle", { cx: spot[0], cy: spot[1], r: chosen ? 4.5 : 2.5, fill: chosen ? CHOSEN : LINE })
        : "";
    }),
  ].join("");
}

/** Cost, fill and silhouette by k, side by side, with the recommended k marked. */
export function curves(job: Job, choice: Choice, box: Box): string {
  const failed = choice.runs.some(({ error }) => error) ? "; × has no result" : "";
  const panels: Panel[] = [
    ["cost", `the dashed line is the recommended k${failed}`, ({ result }) => result?.cost ?? null],
    ["fill", fillText(choice), ({ fill }) => fill],
    ["silhouette", silhouetteText({ ...choice, byCenters: false }, job), ({ silhouette }) => silhouette],
  ];
  const width = (box.width - GAP * (panels.length - 1)) / panels.length;
  return panels.map((panel, at) => curve(panel, choice, { ...box, x: box.x + at * (width + GAP), width })).join("");
}
