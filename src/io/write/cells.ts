import type { Stored } from "../read/table";

/** Only a workbook is given booleans, and numbers with a format. */
export type Cell = Stored | null;

/** Rows that can be written in any format. */
export interface Sheet {
  names: string[];
  rows: Iterable<Cell[]>;
  /** For GeoJSON, the columns of longitude and latitude. */
  globe?: number[];
  /** Whether those are degrees, so that a longitude past 180 is wrapped. */
  wraps?: boolean;
  /** For GeoJSON, each row's geometry in place of a point, and the member `crs` as JSON. */
  geometry?(row: number): unknown;
  crs?: string;
}
