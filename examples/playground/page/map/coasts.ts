// Land, coasts and borders, from Natural Earth by way of world-atlas. The files are the page's own.
import { geoArea, geoPath } from "d3-geo";
import { feature } from "topojson-client";
import { SIDE, type Scene } from "./scene";
import { drawOnScene, drawOnScreen, toScreen, type View } from "./view";

type Topology = Parameters<typeof feature>[0];

/** A path for each polygon, so that a canvas can pass over those out of view. */
export type Land = Path2D[];

/** In radians from the middle. Smaller regions get the finest outlines, which are five times the download. */
const SMALL_REGION = 0.08;
/** Beyond what zooming out and panning can show. */
const CLIP = 8 * SIDE;
const EARTH_KM = 6371;

const atlases = new Map<string, Promise<Topology>>();
const lands = new WeakMap<Scene, Promise<Land>>();

async function project({ projection, reach }: NonNullable<Scene["globe"]>): Promise<Land> {
  const file = `data/countries-${reach < SMALL_REGION ? 10 : 50}m.json`;
  if (!atlases.has(file))
    atlases.set(
      file,
      fetch(file).then((response) => response.json()),
    );
  const atlas = (await atlases.get(file)) as Topology;
  const { features } = feature(atlas, atlas.objects.countries) as GeoJSON.FeatureCollection;
  projection.clipExtent([
    [-CLIP, -CLIP],
    [CLIP, CLIP],
  ]);
  const land: Land = [];
  let pausedAt = performance.now();
  for (const { geometry } of features) {
    for (const coordinates of geometry.type === "MultiPolygon"
      ? geometry.coordinates
      : [Object(geometry).coordinates]) {
      const polygon = { type: "Polygon", coordinates } as const;
      // A few islets are wound the wrong way, and would cover all the sea.
      if (geoArea(polygon) > 2 * Math.PI) continue;
      const path = new Path2D();
      geoPath(projection, path as CanvasRenderingContext2D & Path2D)(polygon);
      land.push(path);
    }
    if (performance.now() - pausedAt < 12) continue;
    await new Promise((resolve) => setTimeout(resolve));
    pausedAt = performance.now();
  }
  return land;
}

export function landOf(scene: Scene): Promise<Land> {
  if (!lands.has(scene)) lands.set(scene, scene.globe ? project(scene.globe) : Promise.resolve([]));
  return lands.get(scene) as Promise<Land>;
}

export function drawLand(context: CanvasRenderingContext2D, view: View, land: Land): void {
  context.fillStyle = view.color("sea");
  context.fillRect(0, 0, view.width, view.height);
  drawOnScene(context, view);
  // A line of one device pixel is drawn many times faster than a wider one.
  const lineWidth = 0.99 / (view.scale * view.ratio);
  Object.assign(context, { fillStyle: view.color("land"), strokeStyle: view.color("coast"), lineWidth });
  for (const path of land) context.fill(path, "evenodd");
  for (const path of land) context.stroke(path);
  drawOnScreen(context, view);
}

/** A bar of a round length. A map of the whole world has no one scale, and gets none. */
export function drawScale(context: CanvasRenderingContext2D, view: View, { globe }: Scene): void {
  if (!globe || globe.reach === Math.PI) return;
  const [[left], [right]] = [0, globe.projection.scale()].map((x) => toScreen(view, [x, 0]));
  const most = (110 * EARTH_KM) / (right - left);
  const power = 10 ** Math.floor(Math.log10(most));
  const km = Number((power * ([5, 2].find((step) => step * power <= most) ?? 1)).toPrecision(1));
  context.fillStyle = view.color("soft");
  context.textAlign = "left";
  context.fillRect(12, view.height - 12, (110 * km) / most, 2);
  context.fillText(km < 1 ? `${Math.round(1000 * km)} m` : `${km} km`, 12, view.height - 18);
}
