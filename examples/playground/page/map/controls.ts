// The pointer and the keyboard on a map.
import type { MapView } from "./map";
import { pointAt, pointToward } from "./picking";
import type { Spot } from "./scene";
import { toScene } from "./view";

/** In CSS pixels. */
const REACH = { mouse: 10, finger: 22 };
const STRIDE = 10;
const PAN = 80;
export const ZOOM_STEP = 1.8;

const ARROWS: Record<string, Spot> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

function pointUnder({ scene, view }: MapView, event: MouseEvent): number | null {
  const reach = (event as PointerEvent).pointerType === "touch" ? REACH.finger : REACH.mouse;
  return scene && pointAt(scene, toScene(view, [event.offsetX, event.offsetY]), reach / view.scale);
}

export function watchHover(map: MapView, onHover: (point: number | null) => void): void {
  function hover(point: number | null): void {
    if (point === map.hovered) return;
    map.hovered = point;
    map.refresh();
    onHover(point);
  }
  map.canvas.onpointermove = (event) =>
    hover(event.buttons || event.pointerType === "touch" ? null : pointUnder(map, event));
  map.canvas.onpointerleave = map.onMove = () => hover(null);
}

export function watchZoomKeys(map: MapView): void {
  map.canvas.addEventListener("keydown", (event) => {
    const { key, shiftKey, ctrlKey, metaKey, altKey } = event;
    if (ctrlKey || metaKey || altKey) return;
    if (key === "+" || key === "=" || key === "-") map.zoomBy(key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP);
    else if (key === "0") map.showAll();
    else if (ARROWS[key] && shiftKey) map.panBy(ARROWS[key].map((way) => way * PAN) as Spot);
    else return;
    event.preventDefault();
  });
}

/** `onSelect` is told whether the visitor means to go on to the row's controls. */
export function watchSelection(map: MapView, onSelect: (point: number | null, enter: boolean) => void): void {
  map.canvas.onclick = (event) => onSelect(pointUnder(map, event), false);
  map.canvas.addEventListener("keydown", (event) => {
    const { scene, view, selected } = map;
    const arrow = !event.shiftKey && !event.altKey && ARROWS[event.key];
    if (!scene || !(arrow || event.key === "Enter")) return;
    event.preventDefault();
    if (selected === null) onSelect(pointAt(scene, toScene(view, [view.width / 2, view.height / 2]), Infinity), !arrow);
    else onSelect(arrow ? pointToward(scene, selected, arrow, STRIDE / view.scale) : selected, !arrow);
  });
}
