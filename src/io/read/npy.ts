// A NumPy array, as a table without a header.
import { ClusterError } from "../../common/errors";
import { readNpy } from "../../common/npy";
import { indices, refuse } from "../text";
import type { Source, Table } from "./table";

function rowsOf(bytes: Uint8Array, name: string): ReturnType<typeof readNpy> {
  try {
    return readNpy(bytes, name);
  } catch (error) {
    if (!(error instanceof ClusterError)) throw error;
    return refuse(error.message);
  }
}

export function readArray(bytes: Uint8Array, source: Source): Table {
  const { count, dimensions, values } = rowsOf(bytes, source.name);
  const value = (row: number, column: number): number => values[row * dimensions + column];
  return {
    source: { ...source, marked: false },
    format: "npy",
    delimiter: "",
    decimal: ".",
    names: indices(count && dimensions).map((column) => String(column + 1)),
    named: false,
    count,
    cell: (row, column) => String(value(row, column)),
    quick: (row, column) => (Number.isFinite(value(row, column)) ? value(row, column) : NaN),
    place: (row) => `row ${row + 1}`,
  };
}
