import type { Format, Table } from "../read/table";

/** The content of a file. */
export type Pieces = Iterable<string | Uint8Array>;

/** Joins small pieces of text, since a write for each row would take longer than clustering. */
export function* blocks<Piece extends string | Uint8Array>(pieces: Iterable<Piece>): Iterable<Piece | string> {
  let block = "";
  for (const piece of pieces) {
    const isText = typeof piece === "string";
    if (isText) block += piece;
    if (block.length >= (isText ? 1 << 16 : 1)) {
      yield block;
      block = "";
    }
    if (!isText) yield piece;
  }
  if (block) yield block;
}

/** With a byte-order mark, if a spreadsheet needs one to read what came from this table. */
export function* markedLike({ source }: Table, format: Format, pieces: Pieces): Pieces {
  if (source.marked && !format.includes("json") && format !== "xlsx") yield "\ufeff";
  yield* pieces;
}
