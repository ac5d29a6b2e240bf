import { indices, list, refuse } from "../text";
import { isMissing, isNumber, spell } from "../text/spelling";
import { fold, nameOf, subset, tidy, type Table } from "./table";
import { isNumeric, numberReader, sampleOf } from "./values";

export const wordsOf = (name: string): string[] =>
  fold(name.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2"))
    .split(/[^\p{L}\p{N}#]+/u)
    .filter(Boolean);

const ID_NAMES = /^(id|#|unnamed 0|index level \d+|cluster( \d+)?)$/;
const CODE_NAMES = [
  /^(index|idx|row|rownames|node|when|account)$|^id |\b(date|timestamp)\b/,
  /(\b(key|no|nr|num|number|code|phone|mobile|sku|ssn|isbn|ean|upc)|#|(bar|pin)code|nummer)$/,
  /\b(zip(code)? ?\d?|post(al)?(code)?|plz|postleitzahl|cep|fips)$/,
  /(?<!pa|ac|gr|val|sol|flu|liqu|\bm|hum|\bb|cov|lip|rap|hybr)id$/,
];
const MEASURES = /^(.|.\d+|.*\b(year|month|day|hour|time|age|rank))$/;

/** Codes such as 02134 all have one length. A stray zero before one measurement does not make its column a code. */
const isZeroPadded = (cells: string[], padded: RegExp): boolean =>
  cells.some((cell) => padded.test(cell)) && new Set(cells.filter(Boolean).map((cell) => cell.length)).size === 1;

/** Whether numbers name their rows and do not measure them: by their name or padding, or because they count up. */
export function isId(table: Table, column: number): boolean {
  const name = table.named ? wordsOf(table.names[column]).join(" ") : "";
  if (ID_NAMES.test(name) || (table.named && name === "" && column === 0)) return true;
  const isWhole = (cell: string): boolean => /^\d+([.,]0+)?$/.test(tidy(cell)) || !isNumber(cell);
  if (!isWhole(table.cell(0, column)) || !sampleOf(table, column).every(isWhole)) return false;
  if (CODE_NAMES.some((pattern) => pattern.test(name))) return true;
  // In a workbook, even one zero in front was put there on purpose.
  const padded = table.stored ? /^0\d+$/ : /^0\d{3,}$/;
  if (table.named && !MEASURES.test(name) && isZeroPadded(sampleOf(table, column).map(tidy), padded)) return true;
  if (table.count < 4 || (table.named ? MEASURES.test(name) : column > 0 || table.delimiter === "")) return false;
  const read = numberReader(table, column, { lenient: true });
  for (let row = 1; row < table.count; row++) if (read(row) !== read(0) + row) return false;
  return true;
}

/** The columns that `--distances` wrote in an earlier run: each follows a column of clusters. */
export const earlierDistances = ({ names }: Table, pinned: readonly number[]): number[] =>
  indices(names.length).filter(
    (column) =>
      /^distance(_\d+)?$/.test(names[column]) &&
      (/^cluster(_\d+)?$/.test(names[column - 1] ?? "") || pinned.includes(column - 1)),
  );

const GLOBE = [/^(lon|lng|long|longitude|longitud|längengrad)$/, /^(lat|latitude|latitud|breitengrad)$/];
const UNIT_WORDS = /^(deg|degrees?|dd|dec|decimal|wgs84|gps|geo|x|y|n|e|north|east|\d+)$/;

/** Longitude and latitude among these columns, by name. */
export function findGlobe(table: Table, among: readonly number[]): number[] | null {
  const { places } = table;
  if (!places) return namedGlobe(table, among);
  const own = !places.projected && places.columns.every((column) => among.includes(column)) ? places.columns : null;
  const others = among.filter((column) => !places.columns.includes(column));
  // Beside well-known text, columns that the file has for them come first.
  return places.text === undefined ? (own ?? namedGlobe(table, others)) : (namedGlobe(table, others) ?? own);
}

function namedGlobe(table: Table, among: readonly number[]): number[] | null {
  if (!table.named) return null;
  const found = GLOBE.map((pattern) => {
    const named = among.filter((column) => wordsOf(table.names[column]).some((word) => pattern.test(word)));
    // "long_term" and "lat_error" give way to a plain "lon" and "lat".
    const plain = named.filter((column) =>
      wordsOf(table.names[column]).every((word) => pattern.test(word) || UNIT_WORDS.test(word)),
    );
    return plain.length ? plain : named;
  });
  if (found.some((columns) => columns.length === 0)) return null;
  if (found.every((columns) => columns.length === 1)) {
    // "store_lon" goes with "store_lat", but "long" not with "lat_error".
    const [east, north] = found.map(([column], axis) =>
      wordsOf(table.names[column]).filter((word) => !GLOBE[axis].test(word) && !UNIT_WORDS.test(word)),
    );
    return String(east) === String(north) ? found.flat() : null;
  }
  const names = list(found.flat().map((column) => nameOf(table, column)));
  return refuse(`${table.source.name} has several longitudes or latitudes: ${names}. Pick two with --columns.`);
}

/** The numeric columns that are not ids. Those that hold some numbers and are left out are noted. */
export function numericColumns(table: Table, among: readonly number[]): number[] {
  const numeric = among.filter((column) => isNumeric(table, column));
  const measures = numeric.filter((column) => !isId(table, column));
  // A lone column that counts up is all there is to cluster.
  const chosen = measures.length === 0 && table.names.length === 1 ? numeric : measures;
  if (chosen.length === 0) {
    const names = list(table.names.map(tidy));
    refuse(`${table.source.name} has no numeric column to cluster by, only ${names}. See --columns and --delimiter.`);
  }
  const known = new Set(numeric);
  for (const column of among) {
    if (known.has(column) || !sampleOf(table, column).some(isNumber)) continue;
    const name = nameOf(table, column);
    table.source.note(`${table.source.name}: ${name} holds more text than numbers, and is not a coordinate.`);
  }
  return chosen;
}

/** Longitude and latitude, or else the centroids on a plane, or else all that is numeric. */
export function findCoordinates(table: Table, among: readonly number[]): { columns: number[]; globe: boolean } {
  const { places } = table;
  const globe = findGlobe(table, among);
  const plane = places?.projected && places.columns.every((column) => among.includes(column)) ? places.columns : null;
  return { columns: globe ?? plane ?? numericColumns(table, among), globe: globe !== null };
}

/** Whether the last row says "Total" and adds up the others. */
export function endsWithTotals(table: Table): boolean {
  const last = table.count - 1;
  const columns = indices(table.names.length);
  const word = /^(grand )?(totals?|totale|sum|summe|gesamt|totaal):?$/;
  if (last < 2 || !columns.some((column) => word.test(fold(table.cell(last, column))))) return false;
  const above = subset(table, indices(last));
  return columns.some((column) => {
    const cell = table.cell(last, column);
    const spelling = isMissing(cell) ? null : spell(cell);
    if (!spelling) return false;
    const read = numberReader(above, column, { lenient: true });
    const sum = indices(last).reduce((total, row) => total + (read(row) || 0), 0);
    return [spelling["."], spelling[","]].some((total) => Math.abs(total - sum) <= 1e-3 * Math.abs(sum));
  });
}
