import { indices } from "../common/lists";

export type Color = readonly [red: number, green: number, blue: number];

/** The eye tells no more apart, and matching them takes the square of this. */
const COUNT = 90;

/** Hues a golden angle apart, in three lightnesses. */
const palette = ((): Color[] => {
  const context = new OffscreenCanvas(COUNT, 1).getContext("2d") as OffscreenCanvasRenderingContext2D;
  for (const slot of indices(COUNT)) {
    context.fillStyle = `oklch(${[0.6, 0.76, 0.68][slot % 3]} 0.15 ${255 + 137.5 * slot})`;
    context.fillRect(slot, 0, 1, 1);
  }
  const { data } = context.getImageData(0, 0, COUNT, 1);
  return indices(COUNT).map((slot) => [data[4 * slot], data[4 * slot + 1], data[4 * slot + 2]]);
})();

export const colorOf = (slot: number): Color => palette[slot % COUNT];
export const cssOf = (slot: number): string => `rgb(${colorOf(slot)})`;

/** Gives each center the color of a near one in an earlier picture, so that colors stay put as sliders move. */
export function slotsFor(centers: number[][], earlier?: { centers: number[][]; slots: number[] }): number[] {
  if (!earlier || Math.max(centers.length, earlier.slots.length) > COUNT) return indices(centers.length);
  const pairs = centers.flatMap(([x, y = 0], cluster) =>
    earlier.centers.map(([u, v = 0], at) => ({ cluster, slot: earlier.slots[at], gap: Math.hypot(x - u, y - v) })),
  );
  const slots = new Map<number, number>();
  const unused = new Set(indices(COUNT));
  for (const { cluster, slot } of pairs.sort((a, b) => a.gap - b.gap)) {
    if (!slots.has(cluster) && unused.delete(slot)) slots.set(cluster, slot);
  }
  const rest = [...unused];
  return centers.map((_, cluster) => slots.get(cluster) ?? (rest.shift() as number));
}
