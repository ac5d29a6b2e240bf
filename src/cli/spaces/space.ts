import type { Data, MetricName, Options, Result } from "../../common/types";
import type { Pair } from "../../geo/borders";
import type { Flags } from "../flags";
import type { Table } from "../../io/read/table";
import type { Reading } from "../../io/read/values";
import type { Sheet } from "../../io/write/cells";

/** The columns of a table that say where its rows are. They are chosen before incomplete rows are set aside. */
export interface Plan {
  columns: number[];
  /** How these columns are read as numbers; `null` if they hold labels. */
  reading: Reading | null;
  /**
   * `rows` are the table's rows that take part, and `sites` is the candidates file. Without that, the nodes of a
   * network that are `named` as centers become candidates beside the rows.
   */
  build(rows: Table, sites: Table | null, named?: readonly string[]): TableSpace;
}

export type Planner = (table: Table, free: number[], flags: Flags) => Plan;

/** The rows as the library takes them, and the way back to the user's terms. */
export interface TableSpace {
  data: Data;
  metric: MetricName;
  /** For the summary: which columns, which metric. */
  description: string;
  /** Whether the two coordinates are a place on a map, as GeoJSON needs. */
  onMap?: boolean;
  /** In a network, the rows that an edge joins. */
  neighbors?(): Pair[];
  candidates?: Options["candidates"];
  /** The names of a matrix's columns. */
  siteNames?: string[];
  /** The centers that a file lists: rows like `data`'s, or the columns of a matrix. */
  centersIn(table: Table): Data;
  /** Where each center is, in the input's units. */
  describe(result: Result<unknown>): Sheet;
  picture(result: Result<unknown>): Picture;
}

/** Points and centers as vectors, for the plot. */
export interface Picture {
  axes: string[];
  globe?: boolean;
  /** What the vectors are, where they are not the user's coordinates. */
  of?: string;
  point(row: number): ArrayLike<number>;
  centers: ArrayLike<number>[];
}
