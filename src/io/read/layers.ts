import { list, quote, refuse } from "../text";
import { fold, type Source } from "./table";

/** The place of the sheet or layer that a flag names, by name or else by position from 1. */
export function placeNamed(file: string, names: readonly string[], wanted: string, noun: "sheet" | "layer"): number {
  const places = [names.indexOf(wanted), names.map(fold).indexOf(fold(wanted)), Number(wanted) - 1];
  return (
    places.find((place) => names[place] !== undefined) ??
    refuse(`--${noun}: ${file} has no ${noun} ${quote(wanted)}. It has ${list(names)}.`)
  );
}

/** The layer of `--layer`, or else the first. */
export function chooseLayer({ name, note }: Source, names: readonly string[], wanted: string | undefined): number {
  if (wanted !== undefined) return placeNamed(name, names, wanted, "layer");
  if (names.length === 0) refuse(`${name} has no layer.`);
  if (names.length > 1) note(`${name}: ${quote(names[0])} was read, of ${list(names)}. --layer picks another.`);
  return 0;
}
