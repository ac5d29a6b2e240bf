import { readFileSync } from "node:fs";
import { strToU8, zipSync } from "fflate";
import { neighbors as sharingArcs } from "topojson-client";
import { describe, expect, it } from "vitest";
import { file, kcorral, partition, read, refusalOf, resultOf } from "./support";

const box = (w: number, s: number, e: number, n: number) => [
  [w, s],
  [e, s],
  [e, n],
  [w, n],
  [w, s],
];
// A U: the two posts are near each other, but each touches only its half of the base, and in part of an edge.
const U = { left: box(0, 1, 1, 13), right: box(2, 1, 3, 13), west: box(0, 0, 1.5, 1), east: box(1.5, 0, 3, 1) };
const [APART, WHOLE] = [
  [0, 0, 1, 1],
  [0, 1, 0, 1],
];
const FEATURES = Object.entries(U).map(([name, ring], at) => ({
  type: "Feature",
  properties: { name, people: [5, 9, 7, 3][at] },
  geometry: { type: "Polygon", coordinates: [ring] },
}));
const collection = (features: object[], more = {}) => JSON.stringify({ type: "FeatureCollection", ...more, features });
const AREAS = collection(FEATURES);
const wktOf = (ring: number[][]) => `POLYGON ((${ring.map((position) => position.join(" ")).join(", ")}))`;
const clustersOf = async (...args: Parameters<typeof resultOf>) => partition((await resultOf(...args)).labels);

/** A zipped shapefile of polygons, with a name and a number for each. */
function shapefile(shapes: number[][][][], records: string[], others: Record<string, string> = {}): Buffer {
  const words = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer);
  const contents = shapes.map((rings, at) => {
    const starts = rings.map((_, ring) => rings.slice(0, ring).flat().length);
    const numbers = Buffer.from(Float64Array.from(rings.flat(2)).buffer);
    const body = Buffer.concat([
      words(5),
      Buffer.alloc(32),
      words(rings.length, rings.flat().length, ...starts),
      numbers,
    ]);
    return Buffer.concat([words(at + 1, body.length / 2).swap32(), body]);
  });
  const shp = Buffer.concat([Buffer.alloc(100), ...contents]);
  shp.writeInt32BE(9994);
  shp.writeInt32BE(shp.length / 2, 24);
  const field = (name: string, type: string, width: number) =>
    `${name.padEnd(11, "\0")}${type}\0\0\0\0${String.fromCharCode(width).padEnd(16, "\0")}`;
  const dbf = Buffer.from(
    `${"\0".repeat(32)}${field("name", "C", 5)}${field("people", "N", 3)}\r${records.join("")}`,
    "latin1",
  );
  dbf.writeInt32LE(records.length, 4);
  dbf.writeInt16LE(97, 8);
  dbf.writeInt16LE(9, 10);
  const texts = Object.entries(others).map(([extension, text]) => [`maps/u.${extension}`, strToU8(text)]);
  return Buffer.from(
    zipSync({ "__MACOSX/._u.shp": strToU8("x"), "maps/u.shp": shp, "maps/u.DBF": dbf, ...Object.fromEntries(texts) }),
  );
}

describe("areas", () => {
  const rings = Object.values(U);
  const forms: Record<string, string | Buffer> = {
    GeoJSON: AREAS,
    "a bare MultiPolygon": JSON.stringify({ type: "MultiPolygon", coordinates: rings.map((ring) => [ring]) }),
    "a GeometryCollection": JSON.stringify({ type: "GeometryCollection", geometries: FEATURES.map((f) => f.geometry) }),
    "lines of geometries": FEATURES.map(({ geometry }) => JSON.stringify(geometry)).join("\n"),
    TopoJSON: JSON.stringify({
      type: "Topology",
      arcs: rings,
      objects: {
        u: { type: "GeometryCollection", geometries: rings.map((_, at) => ({ type: "Polygon", arcs: [[at]] })) },
      },
    }),
    "well-known text": `people,shape\n${rings.map((ring, at) => `${100 * at * at},"${wktOf(ring)}"\n`).join("")}`,
    "well-known text alone": rings.map(wktOf).join("\n"),
    "well-known text in JSON": JSON.stringify(rings.map((ring) => ({ wkt: `SRID=4326;${wktOf(ring).toLowerCase()}` }))),
    "a shapefile": shapefile(
      rings.map((ring) => [ring.toReversed()]),
      Object.keys(U).map((name) => ` ${name.padEnd(5)}  1`),
    ),
  };
  it.each(Object.keys(forms))("are read from %s, and written as GeoJSON", async (form) => {
    const demands = form === "well-known text" ? "--demands people" : "";
    expect(await clustersOf(forms[form], "-k 2 --size equal", demands)).toEqual(APART);
    const { features } = JSON.parse(
      (await kcorral(forms[form], "-k 2 --size equal --contiguous --format geojson")).out,
    );
    expect(partition(features.map(({ properties }) => properties.cluster))).toEqual(WHOLE);
    expect(features.map(({ geometry }) => geometry)).toEqual(FEATURES.map(({ geometry }) => geometry));
  });

  it("are written back unchanged but for the label", async () => {
    const text = AREAS.replace("[1,13]", "[1.000, 13.0]");
    expect((await kcorral(text, "-k 2")).out.replace(/,"cluster":\d/g, "")).toBe(`${text}\n`);
  });

  it("keep their borders when other columns are clustered", async () => {
    expect(await clustersOf(AREAS, "-k 2 --size equal --columns people")).toEqual([0, 1, 1, 0]);
    expect(await clustersOf(AREAS, "-k 2 --size equal --columns people --contiguous")).toEqual(WHOLE);
  });

  it("are dissolved by --territories, with their totals", async () => {
    const path = file("territories.geojson");
    await resultOf(AREAS, "-k 2 --contiguous --size equal --demands people --territories", [path]);
    const { features } = JSON.parse(read(path));
    expect(features.map(({ properties }) => properties)).toMatchObject(
      [0, 1].map((cluster) => ({ cluster, size: 2, load: 12 })),
    );
    for (const { geometry } of features) {
      const [ring, hole] = geometry.coordinates;
      const area = ring.slice(1).reduce((sum, [x, y], at) => sum + (ring[at][0] * y - x * ring[at][1]) / 2, 0);
      expect([geometry.type, hole, area]).toEqual(["Polygon", undefined, expect.closeTo(13.5)]);
    }
  });

  it.each(["", "--columns people"])("are filled by --plot %s", async (flags) => {
    const path = file("map.svg");
    await resultOf(AREAS, "-k 2 --contiguous --size equal", flags, "--plot", [path]);
    const fills = [...read(path).matchAll(/<path d="((?:M[^Mz"]+z){2})" fill="(#\w+)"/g)];
    expect(new Set(fills.map((match) => match[2])).size).toBe(2);
  });

  it("touch at corners only under queen, and islands are noted", async () => {
    const board = JSON.stringify({ type: "MultiPolygon", coordinates: [[box(0, 0, 1, 1)], [box(1, 1, 2, 2)]] });
    expect((await resultOf("", "--contiguous", [file("board.json", board)], "-k 1")).err).toMatch(
      /1 island joined.*feature 1 with feature 2/,
    );
    expect((await resultOf(board, "--contiguous queen -k 1")).err).not.toMatch(/island/);
    expect((await resultOf(board, "-k 1 --config", [file("c.json", '{"contiguous":"queen"}')])).err).toMatch(
      /^(?![^]*island)[^]*Connected/,
    );
  });

  it("without a geometry are refused, or skipped", async () => {
    const text = collection([{ type: "Feature", properties: null, geometry: null }, ...FEATURES]);
    expect(await refusalOf(text, "-k 2")).toMatch(/record 1 has no geometry.*--skip-incomplete/);
    expect(await clustersOf(text, "-k 2 --size equal --contiguous --skip-incomplete")).toEqual([null, ...WHOLE]);
  });

  it("of the documented command come out equal and connected", async () => {
    const [command] = /(?<=^npx )kcorral node_modules\/us-atlas.*$/m.exec(read("docs/territories.md")) ?? [""];
    const [path, ...flags] = command
      .split(" ")
      .slice(1)
      .map((word) => (/^\w+\.(svg|geojson)$/.test(word) ? file(word) : word));
    const { labels, sizes } = await resultOf("", [path], flags.slice(0, flags.indexOf("-o")), "--effort fast");
    expect(new Set(sizes)).toEqual(new Set([269, 270]));
    const lists = sharingArcs(JSON.parse(readFileSync(path, "utf8")).objects.counties.geometries);
    function pieceOf(start: number, joins: (other: number) => boolean): Set<number> {
      const piece = new Set([start]);
      for (const county of piece) for (const other of lists[county]) if (joins(other)) piece.add(other);
      return piece;
    }
    const mainland = [...pieceOf(0, () => true)];
    expect(mainland.length).toBeGreaterThan(3100);
    for (let cluster = 0; cluster < sizes.length; cluster++) {
      const members = mainland.filter((county) => labels[county] === cluster);
      expect(pieceOf(members[0], (other) => labels[other] === cluster).size).toBe(members.length);
    }
  });
});

describe("neighbors", () => {
  const ROWS = "name,x,y,z\na,0,0,0\nb,1,0,0\nc,9,0,1\nd,10,0,0\n";

  it.each(["from,to\na,c\nc,d\nd,b\n", "a,c\nc,d\nd,b\nb,b\n", "0,2\n2,3\n3,1\n", "[[0,2],[2,3],[3,1]]"])(
    "are read from %j",
    async (pairs) => {
      expect(await clustersOf(ROWS, "-k 2 --size equal --neighbors", [file("pairs", pairs)])).toEqual([0, 1, 0, 1]);
    },
  );

  it("count all rows, also skipped ones", async () => {
    const config = file("c.json", '{"contiguous":[[0,1],[1,3],[3,4],[4,2]]}');
    const rows = ROWS.replace("a,", "none,,,\na,");
    expect(await clustersOf(rows, "-k 2 --size equal --skip-incomplete --config", [config])).toEqual([
      null,
      0,
      1,
      0,
      1,
    ]);
  });

  it("of points are by place, and of nodes by edge", async () => {
    const places = "lon,lat,rent\n1,50,1\n2,50,9\n3,50,1\n4,50,9\n";
    expect(await clustersOf(places, "-k 2 --size equal --columns rent --contiguous")).toEqual([0, 0, 1, 1]);
    const star = "from,to\nhub,a\nhub,b\nhub,c\n";
    expect((await kcorral(star, "--edges - -k 2 --size equal")).code).toBe(0);
    expect((await kcorral(star, "--edges - -k 2 --size equal --contiguous")).code).toBe(1);
  });

  it("are asked for where there is no map", async () => {
    expect(await refusalOf(ROWS, "-k 2 --contiguous")).toMatch(/--neighbors FILE/);
    expect(await refusalOf(ROWS, "-k 2 --neighbors", [file("n.csv", "a,b\nc,e\n")])).toMatch(
      /line 2, column 2: "e" names no row/,
    );
  });
});

describe("coordinates", () => {
  it("of a bare MultiPoint are on the globe, and come back as features", async () => {
    const coordinates = [
      [179.5, 5, 20],
      [-179.6, 5],
      [170, 5],
      [170.5, 5],
    ];
    const { features } = JSON.parse((await kcorral(JSON.stringify({ type: "MultiPoint", coordinates }), "-k 2")).out);
    expect(partition(features.map(({ properties }) => properties.cluster))).toEqual(APART);
    expect(features.map(({ geometry }) => geometry.coordinates)).toEqual(coordinates);
  });

  it.each([{ type: "Point", coordinates: [1, 2] }, { type: "LineString", coordinates: U.west }, FEATURES[0].geometry])(
    "of a bare $type make one feature",
    async (geometry) => {
      const { features } = JSON.parse((await kcorral(JSON.stringify(geometry), "-k 1")).out);
      expect(features).toEqual([{ type: "Feature", geometry, properties: { cluster: 0 } }]);
    },
  );

  it("under a projected crs are on a plane, and the centers keep it", async () => {
    const crs = { type: "name", properties: { name: "urn:ogc:def:crs:EPSG::27700" } };
    const [text, path] = [collection(FEATURES, { crs }), file("centers.geojson")];
    const { centers } = await resultOf(text, "-k 2 --size equal --centers", [path]);
    expect(centers.sort()).toEqual([
      [1.5, 0.5],
      [1.5, 7],
    ]);
    expect(JSON.parse(read(path)).crs).toEqual(crs);
    expect(await clustersOf(text, "--assign", [path])).toEqual(APART);
  });

  it.each(["--columns people", "--columns longitude,latitude,people", "--exclude longitude,latitude"])(
    "under a projected crs keep their names with %s",
    async (flags) => {
      const crs = { type: "name", properties: { name: "EPSG:27700" } };
      expect((await kcorral(collection(FEATURES, { crs }), "-k 2 --format csv", flags)).out).toMatch(
        /^longitude,latitude,/,
      );
    },
  );

  it("past 180 degrees are wrapped in GeoJSON", async () => {
    const path = file("centers.geojson");
    const { out } = await kcorral("lon,lat\n350,5\n", "-k 1 --candidates points --format geojson --centers", [path]);
    for (const text of [out, read(path)]) expect(JSON.parse(text).features[0].geometry.coordinates).toEqual([-10, 5]);
  });

  it("of well-known text give way to columns of longitude and latitude", async () => {
    const rows = "wkt,lon,lat\nPOINT Z (0 0 9),0,0\npoint(0 1),50,0\nPOINT M (50 0 3),0,1\nMULTIPOINT (50 1),50,1\n";
    expect(await clustersOf(rows, "-k 2")).toEqual(WHOLE);
    expect(await clustersOf(rows, "-k 2 --columns wkt")).toEqual(APART);
  });

  describe("beside well-known text", () => {
    const ROWS = "a,b,wkt\n0,0,POINT (0 0)\n50,0,POINT (0 1)\n0,1,POINT (50 0)\n50,1,POINT (50 1)\n";

    it("are the numeric columns, unless a flag needs the geometry", async () => {
      const { labels, err } = await resultOf(ROWS, "-k 2");
      expect([partition(labels), err]).toEqual([WHOLE, expect.stringContaining('say --columns "wkt"')]);
      for (const flags of ["--columns wkt", "--contiguous", "--demands a --exclude b"])
        expect(await clustersOf(ROWS, "-k 2", flags)).toEqual(APART);
      expect(await clustersOf(ROWS, "-k 2 --centers", [file("centers.geojson")])).toEqual(APART);
    });

    it("leave it unread", async () => {
      const rows = "a,from,to\n0,SRID=4326;POINT (0 0),POINT (0 0)\n9,SRID=3857;POINT (900 0),POINT (0 0)\n";
      expect(await clustersOf(rows, "-k 2")).toEqual([0, 1]);
    });

    it("are the points of GeoJSON output, and of sites, if they are longitude and latitude", async () => {
      const sites = "lon,lat,wkt\n1,2,POINT (7 8)\n";
      const { features } = JSON.parse((await kcorral(sites, "-k 1 --format geojson")).out);
      expect(features).toMatchObject([{ geometry: { coordinates: [1, 2] }, properties: { wkt: "POINT (7 8)" } }]);
      const centersFrom = async (text: string) =>
        (await resultOf("longitude,latitude\n0,0\n", "-k 1 --candidates", [file("sites.csv", text)])).centers;
      expect(await centersFrom(sites)).toEqual([[1, 2]]);
      expect(await centersFrom("room,wkt\n5,POINT (7 8)\n")).toEqual([[7, 8]]);
    });
  });

  it.each(["EPSG:3824", "urn:ogc:def:crs:EPSG::9057", "GCS_WGS_1984"])("under the crs %s are degrees", async (name) => {
    const crs = { type: "name", properties: { name } };
    expect((await resultOf(collection(FEATURES, { crs }), "-k 2")).err).toMatch(/haversine/);
    const far = JSON.stringify({ type: "MultiPoint", crs, coordinates: [[5e5, 4e6]] });
    expect((await resultOf(far, "-k 1")).err).toMatch(/on a plane/);
  });

  it("of a shapefile are converted to degrees, and its text decoded", async () => {
    const prj =
      'PROJCS["WGS_1984_UTM_Zone_31N",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],' +
      'PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],' +
      'PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",3.0],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]';
    const ringed = [box(499_900, -100, 500_100, 100), box(499_000, -1000, 501_000, 1000).reverse()];
    const zip = shapefile([ringed, ringed], [" \xcc\xe8\xf0   12", "*gone   1"], { prj, cpg: "1251" });
    expect((await resultOf(zip, "-k 1")).centers).toEqual([[expect.closeTo(3, 6), expect.closeTo(0, 6)]]);
    expect(JSON.parse((await kcorral(zip, "-k 1")).out).features).toMatchObject([
      { properties: { name: "Мир", people: 12 }, geometry: { type: "Polygon", coordinates: { length: 2 } } },
    ]);
  });
});

it.each([
  ["wkt,n\nPOINT (1 2),a\nPOINT (1 2) x,b\n", "", /line 3 has "POINT \(1 2\) x", which is not/],
  ["wkt,n\nPOINT (1 2),a\nPOLYGON (1 2),b\n", "", /line 3 has a Polygon whose lists/],
  ["a,b\nPOINT (1 2),POINT (3 4)\n", "", /several columns of geometries: a, b/],
  ["wkt,n\nSRID=4326;POINT (1 2),a\nSRID=3857;POINT (1 2),b\n", "", /mixes the SRIDs/],
  ['{"type":"Topology","arcs":[],"objects":{"a":{"type":"Polygon","arcs":[[3]]}}}', "", /arc 3/],
  ['{"type":"Topology","arcs":[],"objects":{"a":{}}}', "--layer b", /no layer "b". It has a/],
  [shapefile([[U.west]], []), "", /1 shape, but 0 records/],
  [AREAS, "--layer b", /--layer needs/],
  [AREAS, "-o out.topojson", /FILE.geojson/],
  [AREAS, "--territories out.csv", /--territories writes GeoJSON/],
  ["lon,lat\n1,2\n", "--territories out.geojson", /dissolves polygons/],
])("refuses bad maps and flags, case %#", async (input, flags, message) => {
  expect(await refusalOf(input, "-k 1", flags)).toMatch(message);
});

it("refuses a topology that unfolds past the limit", async () => {
  const arcs = [Array(4000).fill([0, 0])];
  const text = JSON.stringify({
    type: "Topology",
    arcs,
    objects: { a: { type: "LineString", arcs: Array(4000).fill(0) } },
  });
  expect(await refusalOf(text, "-k 1")).toMatch(/limit of 10,000,000 positions/);
});
