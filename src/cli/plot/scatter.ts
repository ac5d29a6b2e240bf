import { scaleLinear, type ScaleLinear } from "d3-scale";
import { Random } from "../../common/random";
import { wrapped } from "../../geo/rings";
import type { Picture } from "../spaces/space";
import { indices, shorten } from "../../io/text";
import { filled, inView, ringsOn, type Drawing } from "./areas";
import { colorsOf } from "./colors";
import { project, type Plane, type Spot } from "./project";
import { element, FAINT, GRID, INK, path, round, text, type Box } from "./svg";

type Scale = ScaleLinear<number, number>;

const MARGIN = 14;
const MOST_NUMBERED = 100;

function extent(spots: readonly Spot[], axis: number): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const spot of spots) [low, high] = [Math.min(low, spot[axis]), Math.max(high, spot[axis])];
  return low < high ? [low, high] : [low - (Math.abs(low) || 1), low + (Math.abs(low) || 1)];
}

/** The view holds the clusters and the outliers near them. Farther ones would squeeze the clusters into a corner. */
function scalesOf(core: Spot[], outliers: Spot[], plane: Plane, box: Box): [Scale, Scale] {
  const inner = [extent(core, 0), extent(core, 1)];
  const isNear = (spot: Spot): boolean =>
    inner.every(([low, high], axis) => Math.abs(spot[axis] - (low + high) / 2) <= 0.65 * (high - low));
  const seen = outliers.filter(isNear).concat([
    [inner[0][0], inner[1][0]],
    [inner[0][1], inner[1][1]],
  ]);
  const [x, y] = [extent(seen, 0), extent(seen, 1)];
  let perUnit = [(box.width - 2 * MARGIN) / (x[1] - x[0]), (box.height - 2 * MARGIN) / (y[1] - y[0])];
  const stretch = perUnit[0] / (plane.aspect ?? NaN) / perUnit[1];
  // Distances look true, unless that would flatten the picture to a line.
  if (stretch > 1 / 6 && stretch < 6)
    perUnit = stretch > 1 ? [perUnit[0] / stretch, perUnit[1]] : [perUnit[0], perUnit[1] * stretch];
  const around = ([low, high]: number[], span: number): number[] => [(low + high - span) / 2, (low + high + span) / 2];
  return [
    scaleLinear(around(x, box.width / perUnit[0]), [box.x, box.x + box.width]),
    scaleLinear(around(y, box.height / perUnit[1]), [box.y + box.height, box.y]),
  ];
}

export function tickText(scale: Scale, count: number): (value: number) => string {
  const size = Math.max(...scale.domain().map(Math.abs));
  return size >= 1e7 || size < 1e-3 ? scale.tickFormat(count, "~e") : scale.tickFormat(count);
}

function axes([x, y]: [Scale, Scale], plane: Plane, box: Box): string {
  const bottom = box.y + box.height;
  const [xs, ys] = [x.ticks(7), y.ticks(6).filter((value) => !plane.wraps || Math.abs(value) <= 90)];
  const shown = (value: number): number => (plane.wraps ? wrapped(value) : value);
  const lines = [
    ...xs.map((value) => `M${round(x(value))} ${box.y}V${bottom}`),
    ...ys.map((value) => `M${box.x} ${round(y(value))}h${box.width}`),
  ];
  const labels = [
    ...xs.map((value) => text(x(value), bottom + 16, tickText(x, 7)(shown(value)), { "text-anchor": "middle" })),
    ...ys.map((value) => text(box.x - 6, y(value) + 4, tickText(y, 6)(value), { "text-anchor": "end" })),
  ];
  const [across, up] = plane.titles.map((title) => shorten(title, 72));
  return (
    path(lines.join(""), { stroke: GRID }) +
    element("rect", { ...box, fill: "none", stroke: "#bbb" }) +
    element("g", { fill: FAINT, "font-size": 11 }, labels.join("")) +
    text(box.x + box.width / 2, bottom + 36, across, { "text-anchor": "middle" }) +
    text(-box.y - box.height / 2, 18, up, { "text-anchor": "middle", transform: "rotate(-90)" })
  );
}

export const cross = ([x, y]: Spot, size = 3): string =>
  `M${round(x - size)} ${round(y - size)}l${2 * size} ${2 * size}m0 ${-2 * size}l${-2 * size} ${2 * size}`;

export const triangle = ([x, y]: Spot): string => `M${round(x)} ${round(y - 4)}l4 7h-8z`;

export function centerMark([x, y]: Spot, color: string, label: string, radius = 10): string {
  const disc = (r: number, paint: Record<string, string | number>): string =>
    element("circle", { cx: x, cy: y, r, ...paint });
  const type = { "text-anchor": "middle", "font-weight": "bold", "font-size": radius + 1 };
  return (
    disc(radius + 1, { fill: color, stroke: INK }) +
    disc(label ? radius - 2 : radius / 2, { fill: "#fff" }) +
    (label ? text(x, y + 0.39 * radius, label, type) : "")
  );
}

/** A center whose number would cover another's gets a small mark, drawn on top. */
function centerMarks(spots: readonly Spot[], colors: readonly string[]): string {
  const radius = spots.length > 10 ? 9 : 10;
  const numbered: Spot[] = [];
  let [large, small] = ["", ""];
  spots.forEach(([x, y], j) => {
    if (spots.length <= MOST_NUMBERED && numbered.every(([a, b]) => Math.hypot(a - x, b - y) > 1.9 * radius)) {
      numbered.push([x, y]);
      large += centerMark([x, y], colors[j], String(j), radius);
    } else small += centerMark([x, y], colors[j], "", 3);
  });
  return large + small;
}

/** The points or areas, and the colors that their clusters got. `beyond` counts the outliers and areas drawn at the edge. */
export function scatter(
  picture: Picture,
  labels: Int32Array,
  box: Box,
  drawing: Drawing | null,
): { svg: string; colors: string[]; beyond: number } {
  const rows = indices(labels.length);
  const members = rows.filter((row) => labels[row] >= 0);
  const plane = project(picture, members.length ? members : rows);
  const spots = rows.map((row) => plane.place(picture.point(row), row));
  const centers = picture.centers.map((center) => plane.place(center, labels.length / 2));
  const outliers = spots.filter((_, row) => labels[row] < 0);
  const rings = drawing ? ringsOn(plane, drawing) : [];
  const dotted = members.filter((row) => !drawing?.isArea(row));
  const core = centers.concat(
    dotted.map((row) => spots[row]),
    drawing ? inView(rings.flat(), spots) : [],
  );
  const scales = scalesOf(core, outliers, plane, box);
  const pixel = ([x, y]: Spot): Spot => [scales[0](x), scales[1](y)];

  // A cell of a grid takes one mark, from a point picked at random: the file stays small, and where clusters overlap
  // each shows in proportion, not the last one drawn.
  const thinned = (size: number): ((spot: Spot) => boolean) => {
    const taken = new Set<number>();
    return ([x, y]) => taken.size < taken.add(Math.round(x / size) * 4096 + Math.round(y / size)).size;
  };
  const size = Math.min(8, Math.max(2, 2 * Math.sqrt(10_000 / labels.length)));
  const isFirst = thinned(Math.min(size, 2));
  const dots = centers.map(() => "");
  for (const row of new Random(0).shuffle(dotted)) {
    const spot = pixel(spots[row]);
    if (isFirst(spot)) dots[labels[row]] += `M${round(spot[0])} ${round(spot[1])}h.1`;
  }

  const inside = ([x, y]: Spot): Spot => [
    Math.min(Math.max(x, box.x + 5), box.x + box.width - 5),
    Math.min(Math.max(y, box.y + 5), box.y + box.height - 5),
  ];
  const isInside = (spot: Spot): boolean => inside(spot).every((value, axis) => value === spot[axis]);
  const near = outliers.map(pixel).filter(isInside);
  const far = (drawing ? spots : outliers).map(pixel).filter((spot) => !isInside(spot));
  const arm = near.length > 300 ? 2 : 3;
  const crosses = near.filter(thinned(2 * arm)).map((spot) => cross(spot, arm));
  const colors = colorsOf(centers.map(pixel));
  const svg = [
    axes(scales, plane, box),
    drawing ? filled(rings, pixel, colors, box) : "",
    element(
      "g",
      { "stroke-width": size + 0.4, "stroke-linecap": "round" },
      dots.map((d, j) => path(d, { stroke: colors[j] })).join(""),
    ),
    path(crosses.join(""), { stroke: "#fff", "stroke-width": arm / 2 + 1.5, "stroke-linecap": "round" }),
    path(crosses.join(""), { stroke: INK, "stroke-width": arm / 2 }),
    path(far.map(inside).filter(thinned(3)).map(triangle).join(""), { fill: INK }),
    centerMarks(centers.map(pixel), colors),
  ];
  return { svg: svg.join(""), colors, beyond: far.length };
}
