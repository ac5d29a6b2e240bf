// A canvas that shows a scene, and zooms. While it moves, the last picture is stretched; at rest it is drawn anew.
import { select } from "d3-selection";
import { zoom, zoomIdentity, zoomTransform, type ZoomTransform } from "d3-zoom";
import { drawAxes, drawGrid, GUTTER } from "./axes";
import { drawLand, drawScale, landOf, type Land } from "./coasts";
import { cssOf } from "./colors";
import { drawPin, drawRing, drawRows, type Coloring } from "./marks";
import type { Scene, Spot } from "./scene";
import { blank, isInside, toScreen, type View } from "./view";

const MARGIN = 16;
const REST_MS = 120;
const ZOOM: [number, number] = [0.4, 4000];

export class MapView {
  scene: Scene | null = null;
  hovered: number | null = null;
  selected: number | null = null;
  onMove = (): void => {};

  private coloring: Coloring | null = null;
  private land: Land = [];
  /** The land or the grid, and that with the rows on it; each with the view that it shows, unless it is out of date. */
  private readonly ground = { canvas: document.createElement("canvas"), view: null as View | null };
  private readonly picture = { canvas: document.createElement("canvas"), view: null as View | null };
  private readonly zoomer = zoom<HTMLCanvasElement, unknown>().scaleExtent(ZOOM).clickDistance(4);
  private frame = 0;
  private resting = 0;

  constructor(
    readonly canvas: HTMLCanvasElement,
    private readonly pins: ReadonlyMap<number, number>,
  ) {
    this.zoomer.on("zoom", () => {
      clearTimeout(this.resting);
      this.resting = window.setTimeout(() => this.redraw(), REST_MS);
      this.onMove();
      this.refresh();
    });
    select(canvas).call(this.zoomer).on("dblclick.zoom", null);
    new ResizeObserver(() => this.redraw()).observe(canvas);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.redraw());
  }

  get view(): View {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const { left, bottom } = this.scene?.globe ? { left: 0, bottom: 0 } : GUTTER;
    const { width: across = 1, height: up = 1 } = this.scene ?? {};
    const fit = Math.min((width - left - 2 * MARGIN) / across, (height - bottom - 2 * MARGIN) / up);
    const moved: ZoomTransform = zoomTransform(this.canvas);
    const [x, y] = moved.apply([(width + left) / 2, (height - bottom) / 2]);
    const theme = getComputedStyle(this.canvas);
    const color = (name: string): string => theme.getPropertyValue(`--${name}`);
    return { x, y, scale: fit * moved.k, zoom: moved.k, width, height, ratio: Math.min(devicePixelRatio, 2), color };
  }

  async begin(scene: Scene | null): Promise<void> {
    Object.assign(this, { scene, coloring: null, land: [], hovered: null, selected: null });
    this.showAll();
    this.redraw();
    // Without its coasts, a map still shows the clusters.
    const land = scene ? await landOf(scene).catch(() => []) : [];
    if (scene !== this.scene) return;
    this.land = land;
    this.redraw();
  }

  color(coloring: Coloring): void {
    this.coloring = coloring;
    this.picture.view = null;
    this.refresh();
  }

  zoomBy(factor: number): void {
    const at = this.scene && this.selected !== null ? this.spotOf(this.selected) : undefined;
    this.zoomer.scaleBy(select(this.canvas), factor, at);
  }

  panBy([right, down]: Spot): void {
    const { zoom } = this.view;
    this.zoomer.translateBy(select(this.canvas), -right / zoom, -down / zoom);
  }

  showAll(): void {
    this.zoomer.transform(select(this.canvas), zoomIdentity);
  }

  spotOf(point: number): Spot {
    return toScreen(this.view, this.scene?.spots ?? [], 2 * point);
  }

  /** Selects a point, and brings it into view. */
  select(point: number | null): void {
    this.selected = point;
    const { view } = this;
    const spot = point === null ? null : this.spotOf(point);
    if (spot && !isInside(view, spot)) this.panBy([spot[0] - view.width / 2, spot[1] - view.height / 2]);
    this.refresh();
  }

  /** Shows a change of the rings or the pins in the next frame. */
  refresh(): void {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.paint(this.canvas, this.view, [this.hovered, this.selected]);
    });
  }

  /** What is in view, without rings, at twice the size. */
  snapshot(): HTMLCanvasElement {
    const canvas = document.createElement("canvas");
    this.ground.view = this.picture.view = null;
    this.paint(canvas, { ...this.view, ratio: 2 }, []);
    this.redraw();
    return canvas;
  }

  private redraw(): void {
    this.ground.view = this.picture.view = null;
    this.refresh();
  }

  /** Brings the picture up to date, and returns its view. */
  private compose(scene: Scene, wanted: View): View {
    const { ground, picture } = this;
    if (!ground.view) {
      const context = blank(ground.canvas, (ground.view = wanted));
      if (scene.globe) drawLand(context, wanted, this.land);
      else drawGrid(context, wanted, scene);
    }
    if (!picture.view) {
      const view = (picture.view = ground.view);
      const context = blank(picture.canvas, view);
      context.drawImage(ground.canvas, 0, 0, view.width, view.height);
      drawRows(context, view, scene, this.coloring);
    }
    return picture.view;
  }

  private paint(canvas: HTMLCanvasElement, view: View, ringed: (number | null)[]): void {
    const { scene, coloring } = this;
    const context = blank(canvas, view);
    if (!scene || !(view.scale > 0)) return;
    const drawn = this.compose(scene, view);
    const stretch = view.scale / drawn.scale;
    context.fillStyle = view.color(scene.globe ? "sea" : "card");
    context.fillRect(0, 0, view.width, view.height);
    const [left, top] = [view.x - stretch * drawn.x, view.y - stretch * drawn.y];
    context.drawImage(this.picture.canvas, left, top, stretch * drawn.width, stretch * drawn.height);
    for (const point of ringed) if (point !== null) drawRing(context, view, scene, point);
    for (const [point, cluster] of this.pins) {
      const slot = coloring?.slots[cluster];
      drawPin(context, view, scene, point, slot === undefined ? view.color("card") : cssOf(slot));
    }
    (scene.globe ? drawScale : drawAxes)(context, view, scene);
  }
}
