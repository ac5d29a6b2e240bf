/** A decimal mark. */
export type Mark = "." | ",";

const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** A cell's value with a decimal point and with a decimal comma: NaN where it cannot be read so. */
export interface Spelling {
  ".": number;
  ",": number;
  /** A currency sign or a unit beside the digits. */
  unit: string;
}

const GROUPED = {
  ".": /^[1-9]\d{0,2}([, '’])(\d{2,3}\1)*\d{3}(\.\d*)?$/,
  ",": /^[1-9]\d{0,2}([. '’])(\d{3}\1)*\d{3}(,\d*)?$/,
};
const PARTS =
  /^([-+]?) ?(\p{Sc}?) ?([-+]?)([\d.,](?:[\d., '’]*[\d.,])?(?:e[-+]?\d+)?)(-?) ?(\p{Sc}|%|°?[a-zμ/]*[23]?)$/iu;
// A list, because "3 May" and "12 Main" are not amounts.
const UNITS =
  /^(|\p{Sc}|%|°[cf]?|deg|[μmcdk]?m[23]?|mi|ft|in|yd|ha|[μmk]?g|t|lbs?|oz|[mc]?l|m?s|sec|min|h|hrs?|days?|yrs?|years?|km\/h|m\/s|mph|[km]?wh?|v|hp|k?hz|[kmgt]b|px|pcs|eur|usd|gbp|chf)$/iu;

function withMark(digits: string, mark: Mark): number {
  const bare = GROUPED[mark].test(digits) ? digits.replace(mark === "." ? /[, '’]/g : /[. '’]/g, "") : digits;
  if (mark === "," && bare.includes(".")) return NaN;
  const pointed = mark === "," ? bare.replace(",", ".") : bare;
  return PLAIN.test(pointed) && Number.isFinite(Number(pointed)) ? Number(pointed) : NaN;
}

const even = (cell: string): string => cell.normalize("NFKC").replaceAll("\0", "").replace(/[−–]/g, "-").trim();

/** Reads a number as people and spreadsheets write one: 1,234.5, 1 234,5, (12), 12-, $12, 12 kg. */
export function spell(cell: string): Spelling | null {
  if (cell.length > 400) return null;
  const parts = PARTS.exec(even(cell).replace(/^\((.*)\)$/, "-$1"));
  if (!parts) return null;
  const [, before, currency, after, digits, trailing, unit] = parts;
  const signs = before + after + trailing;
  // A capital right after the digits makes a code, such as 12H.
  if (signs.length > 1 || !UNITS.test(unit) || /^\d+[A-Z]$/.test(cell.trim())) return null;
  const sign = signs === "-" ? -1 : 1;
  const spelling = { ".": sign * withMark(digits, "."), ",": sign * withMark(digits, ","), unit: currency + unit };
  return Number.isNaN(spelling["."]) && Number.isNaN(spelling[","]) ? null : spelling;
}

const ANGLE =
  /^([NSEW]?) ?(-?)([\d.,]+) ?(?:[°o] ?(?:([\d.,]+) ?['′’] ?(?:([\d.,]+) ?(?:["”]|['′’]{2}))?)?)? ?([NSEW]?)$/;

/** Reads degrees such as 73.9 W or 40°42'46"N; NaN for anything else. */
export function degrees(cell: string): number {
  const parts = ANGLE.exec(even(cell));
  if (!parts || !/[NSEW°º]/.test(cell)) return NaN;
  const [, before, minus, whole, minutes = "0", seconds = "0", after] = parts;
  if ((before + minus + after).length > 1) return NaN;
  const [d, m, s] = [whole, minutes, seconds].map((part) => Number(part.replace(",", ".")));
  return m < 60 && s < 60 ? (/[SW-]/.test(before + minus + after) ? -1 : 1) * (d + m / 60 + s / 3600) : NaN;
}

export const isInfinite = (cell: string): boolean => /^\+?(inf|infinity|∞)$/i.test(cell.trim());

/** Empty, or one of the marks that programs leave for "no value". */
export const isMissing = (cell: string): boolean => /^(|n\/?a|nan|null|none|[-?.]|#[a-z/0]+[!?]?)$/i.test(even(cell));

/** Whether the cell starts like a geometry in well-known text. */
export const isWkt = (cell: string): boolean =>
  /^\s*(SRID=\d+;\s*)?((MULTI)?(POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION) ?(ZM?|M)?\s*(\(\s*[-+.\d(PLM]|EMPTY)/i.test(
    cell,
  );

export const isNumber = (cell: string): boolean => spell(cell) !== null || !Number.isNaN(degrees(cell));
