import { MOST_JSON_CELLS, tooLarge } from "./limits";
import type { Table } from "./table";

type Value = string | number | boolean | null | undefined;

/** Records as columns. Nested values become columns such as `home.x` and `vector.0`. */
export class Fields {
  private readonly names: string[] = [];
  private readonly columns: Value[][] = [];
  private readonly byPath = new Map<string, Value[]>();

  constructor(
    private readonly file: string,
    private readonly count: number,
  ) {}

  store(row: number, path: string, value: unknown): void {
    if (typeof value === "object" && value !== null) {
      const prefix = path && `${path}.`;
      const base = Array.isArray(value) && !path ? 1 : 0;
      for (const key in value) this.store(row, base ? String(Number(key) + 1) : prefix + key, value[key as never]);
      return;
    }
    let column = this.byPath.get(path);
    if (!column) {
      if ((this.columns.length + 1) * this.count > MOST_JSON_CELLS) tooLarge(this.file, MOST_JSON_CELLS, "cells");
      this.byPath.set(path, (column = new Array<Value>(this.count)));
      this.names.push(path || "1");
      this.columns.push(column);
    }
    column[row] = value as Value;
  }

  cells(): Pick<Table, "names" | "count" | "cell" | "quick"> {
    const { names, count, columns } = this;
    return {
      names,
      count,
      cell: (row, column) => String(columns[column][row] ?? ""),
      quick: (row, column) => {
        const value = columns[column][row];
        return Number.isFinite(value) ? (value as number) : NaN;
      },
    };
  }
}
