// Pieces of messages.

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Without the noise of binary fractions. */
export const tidy = (value: number): number => Number(value.toPrecision(12));

/** "a, b, or c", of the choices that apply. */
export function either(...choices: (string | false)[]): string {
  const open = choices.filter((choice) => choice !== false);
  return open.length < 3 ? open.join(" or ") : `${open.slice(0, -1).join(", ")}, or ${open.at(-1)}`;
}

/** "Point 3" or "Points 3, 5, 8", with the first ten of a long list. */
export function namePoints(points: readonly number[]): string {
  const more = points.length > 10 ? ` and ${points.length - 10} more` : "";
  return `${points.length === 1 ? "Point" : "Points"} ${points.slice(0, 10).join(", ")}${more}`;
}

export const besides = (outliers: number): string => (outliers > 0 ? `, even with ${outliers} left out` : "");
