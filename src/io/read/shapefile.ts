// ESRI Shapefile Technical Description (1998).
import type { GeoObject, Polygon, Position, Ring } from "../../geo/geometry";
import { encloses, momentsOf, rewound } from "../../geo/rings";
import { counted, indices, refuse } from "../text";
import type { Archive } from "./archive";
import { readDbase } from "./dbase";
import { featureTable } from "./features";
import { chooseLayer } from "./layers";
import type { Dialect, Source, Table } from "./table";

type Convert = (position: Position) => Position;

const FILE_CODE = 9994;
const HEADER = 100;
/** Less 10 for a type with heights, or 20 for one with measures. */
const [POINT, LINES, POLYGON, POINTS] = [1, 3, 5, 8];

export async function readShapefile(
  archive: Archive,
  paths: string[],
  source: Source,
  dialect: Dialect,
): Promise<Table> {
  const bases = paths.map((path) => path.slice(0, -".shp".length));
  const names = bases.map((base) => base.slice(base.lastIndexOf("/") + 1));
  const base = bases[chooseLayer(source, names, dialect.layer)];
  const part = (extension: string): Uint8Array | undefined =>
    archive.has(`${base}.${extension}`) ? archive.read(`${base}.${extension}`) : undefined;
  const text = (extension: string): string => new TextDecoder().decode(part(extension)).trim();

  const system = text("prj");
  const convert = await toDegrees(system, source);
  const geometries = readGeometries(archive.read(`${base}.shp`), source.name, convert ?? ((position) => position));
  const dbf = part("dbf");
  const records = dbf && (await readDbase(dbf, source, dialect, text("cpg")));
  if (!records) source.note(`${source.name} has no .dbf file, so its shapes have no columns.`);
  else if (records.length !== geometries.length) {
    const counts = `${counted(geometries.length, "shape")}, but ${counted(records.length, "record")}`;
    refuse(`${source.name} has ${counts} in its .dbf file. Export it again.`);
  }
  const features = geometries.flatMap((geometry, row) =>
    records?.[row] === null ? [] : { type: "Feature", properties: records?.[row] ?? {}, geometry },
  );
  return {
    ...(await featureTable(source, dialect, features, { projected: system ? !convert : undefined })),
    layers: names,
  };
}

/** From the system of a .prj file to longitude and latitude; `null` if there is none, or no way from it. */
async function toDegrees(system: string, { name, note }: Source): Promise<Convert | null> {
  if (!system) return null;
  if (/^GEOG/.test(system) && /WGS.?(19)?84/.test(system)) return (position) => position;
  const { default: proj4 } = await import("proj4");
  try {
    const { forward } = proj4(system, "WGS84");
    // Nine decimals are a tenth of a millimetre.
    return ([x, y, ...height]) => [...forward([x, y]).map((degrees) => Number(degrees.toFixed(9))), ...height];
  } catch {
    note(`${name}: the system in its .prj file is unknown, so its coordinates are not converted to degrees.`);
    return null;
  }
}

function readGeometries(bytes: Uint8Array, name: string, convert: Convert): (GeoObject | null)[] {
  const geometries: (GeoObject | null)[] = [];
  try {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const end = 2 * view.getUint32(24);
    if (view.getInt32(0) !== FILE_CODE || end > bytes.length) throw new RangeError("Not a whole shapefile.");
    for (let at = HEADER; at < end; at += 8 + 2 * view.getUint32(at + 4)) {
      const content = bytes.subarray(at + 8, at + 8 + 2 * view.getUint32(at + 4));
      geometries.push(readGeometry(new DataView(content.buffer, content.byteOffset, content.length), name, convert));
    }
  } catch (error) {
    if (!(error instanceof RangeError || error instanceof TypeError)) throw error;
    refuse(`${name} is damaged at shape ${geometries.length + 1} of its .shp file. Export it again.`);
  }
  return geometries;
}

function readGeometry(view: DataView, name: string, convert: Convert): GeoObject | null {
  const int = (at: number): number => view.getUint32(at, true);
  const position = (at: number): Position => [view.getFloat64(at, true), view.getFloat64(at + 8, true)];
  function items<T>(count: number, from: number, size: number, read: (at: number) => T): T[] {
    if (from + count * size > view.byteLength) throw new RangeError("The count is past the record's end.");
    return indices(count).map((index) => read(from + index * size));
  }
  const code = int(0);
  if (code === 0) return null;
  const kind = code < 30 ? code % 10 : NaN;
  if (kind === POINT) {
    return {
      type: "Point",
      coordinates: convert([...position(4), ...(code === 11 ? [view.getFloat64(20, true)] : [])]),
    };
  }
  if (kind === POINTS) return { type: "MultiPoint", coordinates: items(int(36), 40, 16, position).map(convert) };
  if (kind !== LINES && kind !== POLYGON) refuse(`${name} has shapes of type ${code}, not points, lines or polygons.`);
  const starts = items(int(36), 44, 4, int);
  if (starts.some((start, at) => start < starts[at - 1])) throw new RangeError("The parts overlap.");
  const positions = items(int(40), 44 + 4 * starts.length, 16, position).map(convert);
  const paths = starts.map((start, at) => positions.slice(start, starts[at + 1])).filter((path) => path.length > 0);
  const [type, parts] = kind === LINES ? ["LineString", paths] : ["Polygon", polygonsOf(paths)];
  return parts.length === 1 ? { type, coordinates: parts[0] } : { type: `Multi${type}`, coordinates: parts };
}

/** Outer rings run clockwise. A hole belongs to the smallest around it; one that none surrounds was wound wrongly. */
function polygonsOf(rings: Ring[]): Polygon[] {
  const sized = rings.map((ring) => ({ polygon: [ring], area: momentsOf(ring).area }));
  const outers = sized.filter(({ area }) => area <= 0).sort((a, b) => b.area - a.area);
  function isHole({ polygon: [ring], area }: (typeof sized)[number]): boolean {
    if (area <= 0) return false;
    // A hole may touch its outer ring, but only in a point.
    const middle = [0, 1].map((axis) => (ring[0][axis] + ring[1][axis]) / 2);
    return Boolean(
      outers.find((outer) => -outer.area > area && encloses(outer.polygon[0], middle))?.polygon.push(ring),
    );
  }
  return sized.filter((ring) => !isHole(ring)).map(({ polygon }) => rewound(polygon));
}
