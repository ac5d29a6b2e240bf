import { scaleLinear } from "d3-scale";
import type { Scene } from "./scene";
import { toScene, type View } from "./view";

/** The room for the labels, at the left and at the bottom. */
export const GUTTER = { left: 64, bottom: 38 };

function ticksOf(view: View, scene: Scene, axis: number): { at: number; text: string }[] {
  const length = axis ? view.height - GUTTER.bottom : view.width;
  const ends = [axis ? 8 : GUTTER.left, length - (axis ? 0 : 16)];
  const scale = scaleLinear(
    ends.map((at) => scene.valueAt(axis, toScene(view, [at, at])[axis])),
    ends,
  );
  const count = Math.max(2, length / (axis ? 70 : 120));
  const ticks = axis < scene.points.columns.length ? scale.ticks(count) : [];
  const format = scale.tickFormat(count, axis && ticks.some((tick) => Math.abs(tick) >= 1e5) ? "s" : ",f");
  return ticks.map((tick) => ({ at: Math.round(scale(tick)), text: format(tick) }));
}

export function drawGrid(context: CanvasRenderingContext2D, view: View, scene: Scene): void {
  context.fillStyle = view.color("card");
  context.fillRect(0, 0, view.width, view.height);
  context.fillStyle = view.color("line");
  for (const { at } of ticksOf(view, scene, 0)) context.fillRect(at, 0, 1, view.height);
  for (const { at } of ticksOf(view, scene, 1)) context.fillRect(0, at, view.width, 1);
}

/** Over the points, which zooming moves under the labels. */
export function drawAxes(context: CanvasRenderingContext2D, view: View, scene: Scene): void {
  const { width, height } = view;
  const [across, up = ""] = scene.points.columns.slice(0, 2).map((column) => scene.points.table.names[column]);
  const floor = height - GUTTER.bottom;
  context.fillStyle = view.color("card");
  context.fillRect(0, 0, GUTTER.left, height);
  context.fillRect(0, floor, width, GUTTER.bottom);
  Object.assign(context, { fillStyle: view.color("soft"), textAlign: "right", textBaseline: "middle" });
  for (const { at, text } of ticksOf(view, scene, 1)) context.fillText(text, GUTTER.left - 5, at, GUTTER.left - 22);
  context.textAlign = "center";
  for (const { at, text } of ticksOf(view, scene, 0)) context.fillText(text, at, floor + 11);
  context.fillStyle = view.color("ink");
  context.fillText(across, (GUTTER.left + width) / 2, height - 9);
  context.save();
  context.rotate(-Math.PI / 2);
  context.fillText(up, -floor / 2, 8);
  context.restore();
}
