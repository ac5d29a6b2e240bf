import { figure, refuse } from "../text";

// One JavaScript string holds a little over 512 million characters.
export const MOST_BYTES = 500e6;
export const MOST_JSON_BYTES = 250e6;
export const MOST_CELLS = 100e6;
export const MOST_JSON_CELLS = 25e6;
/** Of the parts of a workbook, a zipped shapefile or a Parquet file that are read. */
export const MOST_UNPACKED_BYTES = 250e6;
/** Of a TopoJSON layer, whose arcs may be used any number of times. */
export const MOST_POSITIONS = 10e6;
/** Lists and objects in JSON. Reading and writing them takes a stack frame for each. */
export const MOST_DEPTH = 500;
/** Origins times destinations of `--pairs`, at 8 bytes each. */
export const MOST_PAIRS = 250e6;

export function tooLarge(name: string, limit: number, unit: "bytes" | "cells"): never {
  const amount = unit === "bytes" ? `${limit / 1e6} MB` : `${figure(limit)} cells`;
  const way = limit === MOST_BYTES || limit === MOST_CELLS ? "Leave out columns" : "Save it as CSV";
  return refuse(`${name} is past the limit of ${amount}. ${way}, or call the library with a typed array.`, "too-large");
}

export function tooLargeUnpacked(name: string): never {
  const limit = `${MOST_UNPACKED_BYTES / 1e6} MB`;
  return refuse(
    `${name} is past the limit of ${limit} when unpacked. Save it as CSV, or leave out columns.`,
    "too-large",
  );
}
