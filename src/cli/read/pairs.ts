// The files of `--links` and `--neighbors`: in each row, two rows of the main table.
import { counted, indices, quote, refuse } from "../../io/text";
import { isMissing, spell } from "../../io/text/spelling";
import { isId, wordsOf } from "../../io/read/columns";
import { columnsNamed, findColumns, fold, nameOf, tidy, where, type Table } from "../../io/read/table";
import { sampleOf } from "../../io/read/values";

export interface Pairs {
  must: number[][];
  cannot: number[][];
  /** The column of the main table that names the rows; `null` where they are numbered. */
  ids: number | null;
}

function kindOf(cell: string): "must" | "cannot" | null {
  const word = fold(cell).replace(/[-_ ]?link$/, "");
  return /^(must|ml|together)$/.test(word) ? "must" : /^(cannot|cl|apart)$/.test(word) ? "cannot" : null;
}

/** The row of each value; -1 where several have it. */
function rowsByValue(table: Table, column: number): Map<string, number> {
  const rows = new Map<string, number>();
  for (let row = 0; row < table.count; row++) {
    const id = tidy(table.cell(row, column));
    if (id) rows.set(id, rows.has(id) ? -1 : row);
  }
  return rows;
}

/** Among the columns that look like ids, the one that holds most of these; `null` if none holds any. */
function idColumn(table: Table, ends: readonly string[]): number | null {
  const looksLikeIds = (column: number): boolean =>
    (table.named && /\b(id|key|code|name|node)$/.test(wordsOf(table.names[column]).join(" "))) ||
    isId(table, column) ||
    sampleOf(table, column).some((cell) => !isMissing(cell) && !spell(cell));
  let [best, most] = [null as number | null, 0];
  for (const column of indices(table.names.length).filter(looksLikeIds)) {
    const rows = rowsByValue(table, column);
    // A column of groups holds an id only by chance.
    if (2 * rows.size <= table.count) continue;
    const held = ends.filter((end) => rows.has(end)).length;
    if (held > most) [best, most] = [column, held];
  }
  return best;
}

interface Lookup {
  ids: number | null;
  /** For messages: what the rows go by. */
  naming: string;
  /** -1 for an id that several rows have. */
  rowOf(id: string): number | undefined;
  /** The ids in a row of the file, and the rows that they name. */
  endsOf(row: number): string[];
  pairIn(row: number): number[];
}

function lookUp(file: Table, sides: number[], table: Table, idName: string | undefined): Lookup {
  const endsOf = (row: number): string[] => sides.map((column) => tidy(file.cell(row, column)));
  const byNumber = idName === "row" && findColumns(table, idName).length === 0;
  const ids = byNumber
    ? null
    : idName === undefined
      ? idColumn(table, indices(file.count).flatMap(endsOf))
      : columnsNamed(table, [idName], "--link-ids")[0];
  const known = ids === null ? null : rowsByValue(table, ids);
  const rowOf = (id: string): number | undefined =>
    known ? known.get(id) : /^\d+$/.test(id) && Number(id) < table.count ? Number(id) : undefined;
  const naming = ids === null ? "their number, counting from 0" : `column ${quote(nameOf(table, ids))}`;
  const pairIn = (row: number): number[] =>
    endsOf(row).map((id, side) => {
      const found = rowOf(id);
      if (found !== undefined && found >= 0) return found;
      return refuse(
        `${where(file, row, sides[side])}: ${quote(id)} names ${found ? "several rows" : "no row"} of ${table.source.name}, ` +
          `whose rows go by ${naming}. Correct it, or name the column of ids with --link-ids.`,
      );
    });
  return { ids, naming, rowOf, endsOf, pairIn };
}

/** `file` is read like that of `readPairs`. Its first row is a header if it names no row. */
export function readNeighbors(
  file: Table,
  table: Table,
  idName: string | undefined,
): { pairs: number[][]; ids: number | null } {
  const columns = indices(file.names.length);
  const sides = columns.filter((column) => column > 0 || columns.length < 3 || tidy(file.cell(0, 0))).slice(0, 2);
  if (sides.length < 2) refuse(`--neighbors: each row of ${file.source.name} needs two ids, as in A7,B2.`);
  const { ids, naming, rowOf, endsOf, pairIn } = lookUp(file, sides, table, idName);
  const isName = (cell: string): boolean => rowOf(cell) === undefined && !spell(cell);
  const first = Number(!file.named && endsOf(0).every(isName));
  const pairs = indices(file.count)
    .slice(first)
    .map(pairIn)
    .filter(([a, b]) => a !== b);
  if (idName === undefined) {
    file.source.note(
      `${file.source.name}: ${counted(pairs.length, "pair")} of neighbors, named by ${naming}. --link-ids overrides that.`,
    );
  }
  return { pairs, ids };
}

/** `file` is read as if it had no header, since one cannot be told from links between names by its looks. */
export function readPairs(file: Table, table: Table, idName: string | undefined): Pairs {
  const columns = indices(file.names.length);
  const kinds = columns.findLast((column) => sampleOf(file, column).some(kindOf));
  const headed = !file.named && kinds !== undefined && !kindOf(file.cell(0, kinds));
  // An unnamed column is the index that pandas and R write.
  const sides = columns.filter((column) => column !== kinds && (!headed || tidy(file.cell(0, column)))).slice(0, 2);
  if (kinds === undefined || sides.length < 2) {
    refuse(`--links: each row of ${file.source.name} needs two ids and the word must or cannot, as in A7,B2,must.`);
  }
  const { ids, naming, rowOf, endsOf, pairIn } = lookUp(file, sides, table, idName);

  const pairs: Pairs = { must: [], cannot: [], ids };
  // A first row that names two rows is a link with a misspelled kind.
  const first = Number(headed && !endsOf(0).every((id) => rowOf(id) !== undefined));
  for (let row = first; row < file.count; row++) {
    const word = file.cell(row, kinds);
    const kind = kindOf(word) ?? refuse(`${where(file, row, kinds)}: ${quote(word)} is neither must nor cannot.`);
    const pair = pairIn(row);
    if (kind === "cannot" && pair[0] === pair[1])
      refuse(`${file.source.name}, ${file.place(row)}: a row cannot be kept apart from itself.`);
    pairs[kind].push(pair);
  }
  if (idName === undefined) {
    const count = counted(pairs.must.length + pairs.cannot.length, "link");
    file.source.note(`${file.source.name}: ${count}, which name rows by ${naming}. --link-ids overrides that.`);
  }
  return pairs;
}
