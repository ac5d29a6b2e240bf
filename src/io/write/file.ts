import type { Added, Table } from "../read/table";
import { blocks, markedLike } from "./blocks";
import { writeTable } from "./rows";
import { checkFitsWorkbook, formatFor } from "./sheet";

/** The whole of a table with more columns, in its own format where that can be written. */
export async function writeFile(
  table: Table,
  added: readonly Added[],
): Promise<{ bytes: Uint8Array<ArrayBuffer>; extension: string }> {
  const format = table.format === "xlsx" ? "xlsx" : formatFor(undefined, table.format);
  if (format === "xlsx") {
    checkFitsWorkbook(table);
    table.source.note("The new workbook holds only this table and its values: no other sheets, titles or formulas.");
  }
  const pieces = await writeTable(table, added, format, { columns: [], reading: null, wraps: false });
  const blob = new Blob([...blocks(markedLike(table, format, pieces))] as BlobPart[]);
  return { bytes: new Uint8Array(await blob.arrayBuffer()), extension: format === "spaces" ? "txt" : format };
}
