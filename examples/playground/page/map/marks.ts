// The rows in their clusters' colors, those left out as crosses, and the centers with their numbers.
import { colorOf, cssOf, type Color } from "./colors";
import type { Scene } from "./scene";
import { drawOnScene, drawOnScreen, isInside, toScreen, type View } from "./view";

export interface Coloring {
  labels: Int32Array;
  centers: number[][];
  slots: number[];
}

/** Before there is a result. */
const GRAY: Color = [140, 150, 155];
/** With more centers in view, their numbers would hide the rows. */
const PIXELS_PER_NUMBER = 5000;

/** The pixels of a soft-edged dot, as offsets from its middle. */
function discOf(radius: number, width: number): { offset: number; cover: number }[] {
  const disc = [];
  const reach = Math.ceil(radius);
  for (let y = -reach; y <= reach; y++) {
    for (let x = -reach; x <= reach; x++) {
      const cover = 0.9 * Math.min(radius + 0.5 - Math.hypot(x, y), 1);
      if (cover > 0.05) disc.push({ offset: 4 * (y * width + x), cover });
    }
  }
  return disc;
}

const radiusOf = ({ width, height, zoom }: View, { points }: Scene): number =>
  Math.min(Math.max(0.24 * Math.sqrt((zoom * width * height) / points.rows.length), 0.75), 4.5);

/** Writing pixels is many times faster than a path for each of 100,000 points. */
function drawDots(context: CanvasRenderingContext2D, view: View, scene: Scene, coloring: Coloring | null): void {
  const { spots, areas } = scene;
  const { ratio } = view;
  const radius = ratio * radiusOf(view, scene);
  // The rim takes the dots at the edges, which would otherwise wrap around.
  const rim = Math.ceil(radius);
  const [width, height] = [context.canvas.width + 4 * rim, context.canvas.height + 4 * rim];
  const image = new ImageData(width, height);
  const pixels = image.data;
  const disc = discOf(radius, width);
  for (let point = 0; 2 * point < spots.length; point++) {
    const x = Math.round(ratio * (view.x + view.scale * spots[2 * point])) + 2 * rim;
    const y = Math.round(ratio * (view.y + view.scale * spots[2 * point + 1])) + 2 * rim;
    const label = coloring?.labels[point] ?? 0;
    if (!(x >= rim && x < width - rim && y >= rim && y < height - rim) || label < 0 || areas[point]) continue;
    const color = coloring ? colorOf(coloring.slots[label]) : GRAY;
    for (const { offset, cover } of disc) {
      const at = 4 * (y * width + x) + offset;
      const alpha = pixels[at + 3];
      if (510 * cover > alpha) for (let channel = 0; channel < 3; channel++) pixels[at + channel] = color[channel];
      pixels[at + 3] = alpha + (255 - alpha) * cover;
    }
  }
  const layer = new OffscreenCanvas(width, height);
  layer.getContext("2d")?.putImageData(image, 0, 0);
  context.resetTransform();
  context.drawImage(layer, -2 * rim, -2 * rim);
  drawOnScreen(context, view);
}

function drawAreas(context: CanvasRenderingContext2D, view: View, { areas }: Scene, coloring: Coloring | null): void {
  drawOnScene(context, view);
  Object.assign(context, { strokeStyle: view.color("card"), lineWidth: 0.99 / (view.scale * view.ratio) });
  areas.forEach((area, point) => {
    if (!area) return;
    const label = coloring?.labels[point] ?? -1;
    context.fillStyle = coloring && label >= 0 ? cssOf(coloring.slots[label]) : view.color("coast");
    context.fill(area.path, "evenodd");
    context.stroke(area.path);
  });
  drawOnScreen(context, view);
}

function drawCrosses(context: CanvasRenderingContext2D, view: View, scene: Scene, { labels }: Coloring): void {
  const arm = Math.max(radiusOf(view, scene), 1.8);
  Object.assign(context, { strokeStyle: view.color("soft"), lineWidth: Math.max(0.9 / view.ratio, arm / 3) });
  labels.forEach((label, point) => {
    const spot = label < 0 && toScreen(view, scene.spots, 2 * point);
    if (!spot || !isInside(view, spot)) return;
    context.beginPath();
    for (const side of [arm, -arm]) {
      context.moveTo(spot[0] - arm, spot[1] - side);
      context.lineTo(spot[0] + arm, spot[1] + side);
    }
    context.stroke();
  });
}

function drawCenters(context: CanvasRenderingContext2D, view: View, scene: Scene, { centers, slots }: Coloring): void {
  const shown = centers
    .map((center, cluster) => ({ cluster, spot: toScreen(view, scene.place(center)) }))
    .filter(({ spot }) => isInside(view, spot));
  const room = (view.width * view.height) / shown.length;
  if (room < PIXELS_PER_NUMBER / 10) return;
  const numbered = room >= PIXELS_PER_NUMBER;
  context.save();
  Object.assign(context, { font: "600 11px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
  for (const { cluster, spot } of shown) {
    const width = numbered ? Math.max(20, context.measureText(String(cluster)).width + 9) : 5;
    const height = Math.min(width, 20);
    context.beginPath();
    context.roundRect(spot[0] - width / 2, spot[1] - height / 2, width, height, 10);
    context.fillStyle = view.color("card");
    context.strokeStyle = numbered ? cssOf(slots[cluster]) : view.color("ink");
    context.lineWidth = numbered ? 2 : 1;
    context.fill();
    context.stroke();
    context.fillStyle = view.color("ink");
    if (numbered) context.fillText(String(cluster), spot[0], spot[1] + 0.5);
  }
  context.restore();
}

export function drawRows(context: CanvasRenderingContext2D, view: View, scene: Scene, coloring: Coloring | null): void {
  drawAreas(context, view, scene, coloring);
  drawDots(context, view, scene, coloring);
  if (!coloring) return;
  drawCrosses(context, view, scene, coloring);
  drawCenters(context, view, scene, coloring);
}

/** The outline of a row that is pointed at or selected. */
export function drawRing(context: CanvasRenderingContext2D, view: View, scene: Scene, point: number): void {
  const area = scene.areas[point];
  const path = area?.path ?? new Path2D();
  if (area) drawOnScene(context, view);
  else path.arc(...toScreen(view, scene.spots, 2 * point), 7, 0, 2 * Math.PI);
  Object.assign(context, { strokeStyle: view.color("ink"), lineJoin: "round", lineWidth: 2 / (area ? view.scale : 1) });
  context.stroke(path);
  drawOnScreen(context, view);
}

const PIN = new Path2D("M0 0C-2-6-6-8-6-13a6 6 0 0 1 12 0C6-8 2-6 0 0Z");

export function drawPin(
  context: CanvasRenderingContext2D,
  view: View,
  scene: Scene,
  point: number,
  fill: string,
): void {
  context.translate(...toScreen(view, scene.spots, 2 * point));
  Object.assign(context, { fillStyle: fill, strokeStyle: view.color("ink"), lineWidth: 1.5 });
  context.fill(PIN);
  context.stroke(PIN);
  drawOnScreen(context, view);
}
