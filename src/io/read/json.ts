import { featuresOf, isGeometryType, isProjected, type GeoObject } from "../../geo/geometry";
import { list as listed, refuse } from "../text";
import { featureCells, featureTable, keysFor, type Layer } from "./features";
import { Fields } from "./fields";
import type { Shape } from "./layout";
import { MOST_JSON_BYTES, tooLarge } from "./limits";
import { members, parse, withoutExtras, type Span } from "./spans";
import { fold, lineAt, type Dialect, type Source, type Table } from "./table";

const isFeature = (record: GeoObject): boolean =>
  record.type === "Feature" || (Object(record.geometry).coordinates !== undefined && "properties" in record);

const isGeometry = ({ type, coordinates, geometries }: GeoObject): boolean =>
  isGeometryType(type) && Array.isArray(coordinates ?? geometries);

/** JSON, JSON Lines, GeoJSON and TopoJSON. */
export async function readJson(file: Source, dialect: Dialect, shape: Shape): Promise<Table> {
  if (file.text.length > MOST_JSON_BYTES) tooLarge(file.name, MOST_JSON_BYTES, "bytes");
  const source = { ...file, text: withoutExtras(file.text) };
  const { text } = source;
  const top = members(source);
  const outer = top.length === 1 && text[top[0].start] === "{" ? members(source, top[0].start) : [];
  const member = (key: string): Span | undefined => outer.findLast((span) => span.key === key);
  const [type, crs] = [member("type"), member("crs")].map((span) => span && parse(source, span));
  if (member("arcs") && member("objects")) {
    return (await import("./topojson")).readTopology(source, dialect, parse(source, top[0]));
  }
  // With these flags the user has said what the coordinates are, and the geometry's keep their usual names.
  const said = dialect.metric ?? dialect.columns ?? dialect.exclude?.find((name) => fold(name) === "longitude");
  const system: Pick<Layer, "projected" | "crs"> = {
    projected: !said && isProjected(crs),
    crs: JSON.stringify(crs ?? undefined),
  };
  // A geometry has no properties to take a label.
  if (isGeometryType(type) && (member("coordinates") ?? member("geometries"))) {
    return featureTable(source, dialect, featuresOf(parse(source, top[0])), system);
  }
  const inner = top.length === 1 && type !== "Feature" ? rowsIn(source, top[0], outer, shape) : null;
  const spans = inner ?? top;
  const place = (row: number): string => `line ${lineAt(text, spans[row].start)}${inner ? `, record ${row + 1}` : ""}`;
  const opening = text[spans[0]?.start];
  function record(row: number): unknown {
    const value = parse(source, spans[row]);
    const kind = (start: string): string => (start === "{" ? "an object" : start === "[" ? "a list" : "a single value");
    const own = kind(text[spans[row].start]);
    if (own !== kind(opening))
      refuse(`${source.name}, ${place(row)} is ${own}, but the first record is ${kind(opening)}.`);
    return value;
  }
  const head = opening === "{" ? (record(0) as GeoObject) : {};
  const isBare = (object: GeoObject): boolean =>
    isGeometry(object) && Object.keys(object).every((key) => /^(type|coordinates|geometries|bbox|crs)$/.test(key));
  if (isBare(head)) return featureTable(source, dialect, featuresOf(spans.map((_, row) => record(row))), system);
  const geo = isFeature(head) || (type === "FeatureCollection" && opening === "{");

  function plainCells(): ReturnType<Fields["cells"]> {
    const fields = new Fields(source.name, spans.length);
    spans.forEach((_, row) => fields.store(row, "", record(row)));
    return fields.cells();
  }
  const cells = geo
    ? await featureCells(source, dialect, {
        ...system,
        count: spans.length,
        feature: (row) => record(row) as GeoObject,
      })
    : plainCells();

  /** Where the added values go in a record, and the text to put there. */
  function edit(span: Span, keys: string[], values: string[]): Span & { text: string } {
    const pairs = values.map((value, at) => `${keys[at]}:${value}`).join();
    const append = (into: Span, item: string): Span & { text: string } => {
      const end = into.start + text.slice(into.start, into.end - 1).trimEnd().length;
      return { start: end, end, text: end === into.start + 1 ? item : `,${item}` };
    };
    if (opening === "[") return append(span, values.join());
    if (opening !== "{") return { ...span, text: `[${text.slice(span.start, span.end)},${values}]` };
    if (!geo) return append(span, pairs);
    const properties = members(source, span.start).findLast((member) => member.key === "properties");
    if (!properties) return append(span, `"properties":{${pairs}}`);
    return text[properties.start] === "{" ? append(properties, pairs) : { ...properties, text: `{${pairs}}` };
  }

  const format = geo ? "geojson" : inner ? "json" : "jsonl";
  return {
    source,
    format,
    delimiter: "",
    decimal: dialect.decimal,
    ...cells,
    named: opening === "{",
    place,
    *labelled(added, wanted) {
      const keys = keysFor(cells.names, added).map((key) => JSON.stringify(key));
      const valuesOf = (row: number): string[] => added.map(({ value }) => JSON.stringify(value(row)));
      if (wanted !== format) {
        for (const [row, span] of spans.entries()) {
          const change = edit(span, keys, valuesOf(row));
          const record = text.slice(span.start, change.start) + change.text + text.slice(change.end, span.end);
          const line = record.replace(/[\r\n]\s*/g, "");
          yield wanted === "jsonl"
            ? `${line}\n`
            : `${row ? "," : "["}\n${line}${row === spans.length - 1 ? "\n]\n" : ""}`;
        }
        return;
      }
      let from = 0;
      for (const [row, span] of spans.entries()) {
        const change = edit(span, keys, valuesOf(row));
        yield text.slice(from, change.start) + change.text;
        from = change.end;
      }
      yield `${text.slice(from).trimEnd()}\n`;
    },
  };
}

/** The records of a list, of a FeatureCollection, or of an object around one list; `null` for a lone record. */
function rowsIn(source: Source, value: Span, all: Span[], shape: Shape): Span[] | null {
  const { text, name } = source;
  const checked = (list: Span): Span[] => {
    const rows = members(source, list.start);
    const gap = rows.findIndex((row, index) => index > 0 && text.slice(rows[index - 1].end, row.start).trim() !== ",");
    if (gap > 0) refuse(`${name}, line ${lineAt(text, rows[gap].start)} is not valid JSON: one comma must precede it.`);
    return rows;
  };
  if (text[value.start] === "[") return checked(value);
  if (text[value.start] !== "{") return null;
  const lists = all.filter(({ start }) => /^\[\s*[[\]{]/.test(text.slice(start, start + 200)));
  const usual = shape === "edges" ? /^(edges|links)$/ : /^(features|nodes|data|rows|results|items|records)$/;
  const named = lists.filter(({ key = "" }) => usual.test(key));
  const [list, other] = named.length ? named : lists;
  if (other) refuse(`${name} holds several lists: ${listed(lists.map(({ key = "" }) => key))}. Give a file with one.`);
  if (!list && all.length > 0 && all.every(({ start }) => "[{".includes(text[start]))) {
    refuse(`${name} is one object, not a list of rows. From pandas, write it with orient="records".`);
  }
  return list ? checked(list) : null;
}
