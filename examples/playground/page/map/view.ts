import type { Spot } from "./scene";

/** A window on the scene: a spot is drawn at `x + scale * spot[0]`, in CSS pixels. */
export interface View {
  x: number;
  y: number;
  scale: number;
  width: number;
  height: number;
  /** The canvas's pixels for each CSS pixel. */
  ratio: number;
  /** Against the view that shows all. */
  zoom: number;
  color(name: "ink" | "soft" | "line" | "card" | "land" | "sea" | "coast"): string;
}

export const toScreen = ({ x, y, scale }: View, spot: ArrayLike<number>, at = 0): Spot => [
  x + scale * spot[at],
  y + scale * spot[at + 1],
];

export const toScene = ({ x, y, scale }: View, [left, top]: Spot): Spot => [(left - x) / scale, (top - y) / scale];

export const isInside = ({ width, height }: View, [left, top]: Spot): boolean =>
  left >= 0 && left <= width && top >= 0 && top <= height;

export const drawOnScreen = (context: CanvasRenderingContext2D, { ratio }: View): void =>
  context.setTransform(ratio, 0, 0, ratio, 0, 0);

export const drawOnScene = (context: CanvasRenderingContext2D, { ratio, scale, x, y }: View): void =>
  context.setTransform(ratio * scale, 0, 0, ratio * scale, ratio * x, ratio * y);

/** Sizes and clears a canvas. */
export function blank(canvas: HTMLCanvasElement, view: View): CanvasRenderingContext2D {
  const [width, height] = [view.width, view.height].map((side) => Math.round(side * view.ratio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d") as CanvasRenderingContext2D;
  context.reset();
  drawOnScreen(context, view);
  context.font = "12px system-ui, sans-serif";
  return context;
}
