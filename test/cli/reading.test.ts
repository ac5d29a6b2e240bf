import { truncateSync } from "node:fs";
import fc from "fast-check";
import iconv from "iconv-lite";
import Papa from "papaparse";
import { describe, expect, it } from "vitest";
import { plainNumber } from "../../src/io/read/plain-number";
import { Records } from "../../src/io/read/records";
import { CLEAN, COST, FORMS } from "./forms";
import { file, kcorral, partition, refusalOf, resultOf } from "./support";

const meanOf = async (input: string | Buffer, flags = "") => (await resultOf(input, "-k 1", flags)).centers[0];
const near = (values: number[]) => values.map((value) => expect.closeTo(value, 6));

describe("files as people save them", () => {
  it.each(Object.entries(FORMS))("gives the clean result for %s", async (_, content) => {
    const { labels, cost } = await resultOf(content, "-k 2");
    expect(partition(labels)).toEqual([0, 0, 1, 1]);
    expect(cost).toBeCloseTo(COST, 6);
    const { out } = await kcorral(content, "-k 2 --format jsonl");
    expect(out).toContain("Zoë €");
    expect(out).toContain(JSON.stringify('Al "Big" Müller'));
  });

  it("splits records as Papa Parse does", () => {
    const cell = fc.string({ unit: fc.constantFrom("a", "1", " ", ",", ";", '"', "\n", "é"), maxLength: 5 });
    const rows = fc.array(
      fc.array(cell, { maxLength: 3 }).map((cells) => [...cells, "z"]),
      { minLength: 1 },
    );
    fc.assert(
      fc.property(
        rows,
        fc.constantFrom(",", ";"),
        fc.constantFrom("\n", "\r\n", "\r"),
        fc.boolean(),
        (data, delimiter, newline, quotes) => {
          const text = Papa.unparse(data, { delimiter, newline, quotes });
          const records = new Records({ name: "", text, marked: false, note() {} }, delimiter);
          expect(Array.from({ length: records.count }, (_, record) => records.cells(record))).toEqual(data);
        },
      ),
      { seed: 1, numRuns: 500 },
    );
  });

  it("reads a plain number as Number() does, and nothing else", () => {
    const soup = fc.string({ unit: fc.constantFrom(..."0001234567899..-+ex,"), maxLength: 22 });
    const written = fc
      .tuple(fc.double({ min: -1e9, max: 1e9, noNaN: true }), fc.nat(12))
      .map(([x, digits]) => x.toFixed(digits));
    fc.assert(
      fc.property(fc.oneof(soup, written, fc.double().map(String)), (text) => {
        const value =
          /^-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/.test(text) && Number.isFinite(Number(text)) ? Number(text) : NaN;
        expect(plainNumber(`7${text}7`, 1, text.length + 1, ".")).toBe(value);
      }),
      { seed: 1, numRuns: 5000 },
    );
  });

  it("keeps stray quotes and line breaks in cells", async () => {
    const { out } = await kcorral('name,x\n5" pipe,1\n"Big" Joe,2\n"two\nlines",4\n', "-k 1");
    expect(Papa.parse(out.trim()).data.slice(1)).toEqual([
      ['5" pipe', "1", "0"],
      ['"Big" Joe', "2", "0"],
      ["two\nlines", "4", "0"],
    ]);
  });

  it("reads degrees with a hemisphere", async () => {
    const input = 'lat,lon\n"33°30\'00""S",70.5 W\n';
    expect(await meanOf(input)).toEqual(near([-70.5, -33.5]));
  });

  it("knows that degrees have no thousands", async () => {
    expect(await meanOf("lat;lon\n48,137;11,575\n")).toEqual(near([11.575, 48.137]));
  });

  it("writes a totals row back without a cluster", async () => {
    const { out, err } = await kcorral("name,x\na,1\nb,2\nTotal,3\n", "-k 1");
    expect(out).toBe("name,x,cluster\na,1,0\nb,2,0\nTotal,3,\n");
    expect(err).toContain("line 4 is a totals row");
    expect((await resultOf("name,x\nShell,1\nBP,2\nTotal,7\n", "-k 1")).labels).toEqual([0, 0, 0]);
  });
});

describe("ambiguous files", () => {
  it("asks what 1,234 is, unless the file or a flag tells", async () => {
    expect(await refusalOf('x\n"1,234"\n"5,678"\n', "-k 1")).toMatch(
      /line 2, column "x": "1,234" may be 1234 or 1.234.*--decimal/,
    );
    expect(await refusalOf("a;x\np;950\nq;1.234\n", "-k 1")).toMatch(/line 3, column "x": "1.234" may be/);
    expect(await meanOf("a;x\np;950\nq;1.234\n", "--decimal comma")).toEqual(near([1092]));
    expect(await meanOf("a;x\np;1\nq;1.234\n", "--decimal point")).toEqual(near([1.117]));
    const { centers, err } = await resultOf("x;y\n0,5;950\n1,5;1.234\n", "-k 1");
    expect(centers[0]).toEqual(near([1, 1092]));
    expect(err).toMatch(/line 3, column "y".*read as 1234/);
  });

  it("asks whether one column of decimal commas is two", async () => {
    expect(await refusalOf("x\n1,5\n2,5\n", "-k 1")).toMatch(/line 2 may be one number or two/);
    expect(await meanOf("x\n1,5\n2,5\n", "--delimiter ;")).toEqual(near([2]));
  });

  it("asks whether a doubtful first line is a header", async () => {
    expect(await refusalOf("about 1,2\n3,4\n5,7\n", "-k 1")).toMatch(/line 1 may be a header/);
    expect(await refusalOf("0,1\n3.5,4\n5.5,7\n", "-k 1")).toMatch(/line 1 may be a header/);
    expect(await meanOf("0,1\n3.5,4\n5.5,7\n", "--header")).toEqual(near([4.5, 5.5]));
    expect(await meanOf("0,1\n3.5,4\n5.5,7\n", "--no-header")).toEqual(near([3, 4]));
    expect(await meanOf("country,2019,2020\na,1.5,2\nb,2.5,4\n")).toEqual(near([2, 3]));
    expect(await meanOf("9,9\nx,y\n1,2\n", "--skip 1")).toEqual(near([1, 2]));
  });

  it("asks for a code page that is not Western", async () => {
    const input = iconv.encode("name,x\nМосква,1\n", "windows-1251");
    expect(await refusalOf(input, "-k 1")).toMatch(/line 2, character 1 is not UTF-8.*--encoding/);
    expect((await kcorral(input, "-k 1 --encoding windows-1251")).out).toContain("Москва");
    expect(await refusalOf(input, "-k 1 --encoding utf8")).toContain("is not valid utf8");
    expect((await kcorral(FORMS["Windows-1252"], "-k 1 -q")).err).toMatch(
      /Windows-1252: line 2, character 6 was read as "ë"/,
    );
  });

  it("points out two spellings of a group", async () => {
    const { err } = await resultOf("x,g\n1,red\n2, Red\n", "-k 1 --groups g");
    expect(err).toContain('"red" (line 2) and "Red" (line 3) count as different');
  });
});

describe("bad cells", () => {
  it.each(["", "n/a", "NaN", "inf", "#DIV/0!", "about 3", "0x1F", "1e999", "3 lb", "1.2.3"])(
    "names the place of %j",
    async (cell) => {
      const input = `Title\n\nname,x,y\n"two\nlines",1 kg,2\nb,${cell},4\nc,5 kg,7\nd,6 kg,7\n`;
      expect(await refusalOf(input, "-k 1")).toContain('line 6, column "x"');
      expect((await resultOf(input, "-k 1 --skip-incomplete")).labels).toEqual([0, null, 0, 0]);
    },
  );

  it.each([
    ["x,y\n1,2\n3,4,5\n6,7\n", /line 3 has 3 cells, not 2/],
    ["x,y\n1,2\n3\n6,7\n", /line 3, column "y": no value/],
    ["NA,2\n3,4\n6,7\n", /line 1, column 1/],
    ["Al,,\nBo,1,2\nCy,3,5\n", /line 1, column 2: no value/],
    [",x,y\nAl,unknown,lost\nBo,1,2\nCy,3,5\nDi,1,1\n", /line 2, column "x"/],
    ["x,y\ncm,kg\n3,4\n6,7\n", /line 2, column "x".*row of units/],
    ["lat,lon\n10,20\n120,30\n", /line 3, column "lat": 120 is not a latitude/],
    ["x,y\n", /no rows of data/],
    [" \n", /is empty/],
    ["a,b\nc,d\n", /no numeric column/],
    ["PK\x03\x04rest", /workbook/],
    ['[{"x":1},\n{"x":null}]', /line 2, record 2, column "x": no value/],
    ['{"x":1}\n{"x":NaN}\n', /line 2, column "x": "NaN"/],
    ['[{"x":1},\n{"x":2,,"y":3}]', /line 2 is not valid JSON/],
    ['[{"x":1}\n{"x":2}]', /line 2 is not valid JSON/],
    ['[{"x":1},\n{"x":', /never closed/],
    ['[{"x":1},3]', /record 2 is a single value/],
    ['{"x":{"0":1,"1":2},"y":{"0":3,"1":4}}', /orient="records"/],
    ['{"type":"Feature","geometry":{"type":"Polygon","coordinates":[]},"properties":{}}', /line 1 has no geometry/],
  ])("refuses %j", async (input, message) => {
    expect(await refusalOf(input, "-k 1")).toMatch(message);
  });

  it("refuses a file past the limit without reading it", async () => {
    for (const [name, size, limit] of [
      ["big.csv", 500e6 + 1, "500 MB"],
      ["big.json", 250e6 + 1, "250 MB"],
    ] as const) {
      const path = file(name, CLEAN);
      truncateSync(path, size);
      expect(await refusalOf("", [path], "-k 1")).toContain(`past the limit of ${limit}`);
    }
  });
});

describe("the choice of columns", () => {
  it.each(["id", "Customer ID", "storeId", "OBJECTID", "zip", "order_no", "cluster"])("leaves out %s", async (name) => {
    const { centers, err } = await resultOf(`${name},x\n905,1\n17,2\n`, "-k 1");
    expect(centers).toEqual([[1.5]]);
    expect(err).toContain(`Numeric columns not used: ${name}`);
  });

  it.each(["Student Number", "Order #", "invoice_num", "zip5", "PostalCode", "Kundennummer"])(
    "takes %s for a code",
    async (name) => expect(await meanOf(`${name},x\n905,1\n17,2\n`)).toEqual([1.5]),
  );

  it.each(["covid", "lipid", "number of rooms", "# orders"])("takes %s for a measurement", async (name) => {
    expect(await meanOf(`${name},x\n9,1\n1,2\n`)).toEqual([5, 1.5]);
  });

  it("leaves out codes with leading zeros, but not a column with one stray zero", async () => {
    expect(await meanOf("area,x\n02134,1\n90210,2\n")).toEqual([1.5]);
    expect(await meanOf("area,x\n0100,1\n300,2\n")).toEqual([200, 1.5]);
  });

  it("leaves out a column that counts up, but not measurements that happen to", async () => {
    expect(await meanOf("pupil,x\n1,1\n2,2\n3,3\n4,4\n")).toEqual(near([2.5]));
    expect(await meanOf("paid,NO\n1,0.5\n7,1.5\n")).toEqual(near([4, 1]));
  });

  it.each(["lat,lon", "Latitude,LONGITUDE", "store_lat,store_lng", "decimalLatitude,decimalLongitude"])(
    "finds the globe in %s",
    async (header) => {
      const { cost, err } = await resultOf(`${header},people\n0,179,5\n0,-179,9\n`, "-k 1 --candidates points");
      expect(cost).toBeCloseTo((2 * Math.PI * 6371.0088) / 180, 6);
      expect(err).toContain("haversine");
    },
  );

  it.each(["store_lat,lng", "storelat,storelon", "Breite,Länge", "lat in °,Store Lon"])(
    "says how to take %s for the globe, which works",
    async (header) => {
      const table = `${header},people\n0.001,179.001,5\n0.001,-179.001,9\n`;
      const [, advice] = /taken as flat\. If they are, say (.*)\./.exec((await resultOf(table, "-k 1")).err) ?? [];
      const { cost, err } = await resultOf(table, "-k 1 --candidates points", advice);
      expect(cost).toBeCloseTo((1.998 * Math.PI * 6371.0088) / 180, 4);
      expect(err + (await resultOf(table, "-k 1 --metric euclidean")).err).not.toContain("flat");
    },
  );

  it("is not misled by text that starts with a number, or by a semicolon in it", async () => {
    expect(await meanOf("x,day,street,seat\n1,3 May,12 Main,4H\n2,4 May,7 Elm,9H\n")).toEqual([1.5]);
    expect(await meanOf("a,p;q,1\nb,r;s,2\n")).toEqual([1.5]);
    expect(await meanOf("long,lat_error,x\n1,2,3\n")).toEqual([1, 2, 3]);
  });

  it("puts longitude first however the columns are named, and obeys --metric", async () => {
    expect(await meanOf("lat,lon\n10,120\n", "--columns LAT,lon")).toEqual(near([120, 10]));
    expect((await resultOf("lat,lon\n0,179\n0,-179\n", "-k 1 --metric euclidean")).cost).toBeCloseTo(2 * 179 ** 2);
    expect(await refusalOf("a_lat,a_lon,b_lat,b_lon\n1,2,3,4\n", "-k 1")).toContain("Pick two with --columns");
  });

  it("takes names, positions and exclusions, and lists the columns after a wrong name", async () => {
    expect(await meanOf("a,b,c\n1,2,3\n", "--columns c,1")).toEqual([3, 1]);
    expect(await meanOf("a,b,c\n1,2,3\n", "--exclude b")).toEqual([1, 3]);
    expect(await meanOf("a,b,c\n1,2,3\n", "--weights a --demands c")).toEqual([2]);
    expect(await refusalOf("a,b,c\n1,2,3\n", "-k 1 --columns d")).toContain('no column "d". It has a, b, c');
    expect(await refusalOf("a,a,c\n1,2,3\n", "-k 1 --columns a")).toContain("columns 1 and 2");
  });
});

describe("networks and matrices as people save them", () => {
  const edges = (text: string): string[] => ["--edges", file("edges.csv", text)];

  it("keeps the first edge of a list without header and lengths", async () => {
    expect((await resultOf("", edges("Ayr,Bath\nBath,Cork\n"), "-k 1")).cost).toBe(2);
    expect((await resultOf("", edges("one,other\nAyr,Bath\nBath,Cork\n"), "-k 1")).cost).toBe(2);
  });

  it("does not take an edge's id for a node", async () => {
    expect((await resultOf("", edges("edge_id,node1,node2\n1,10,11\n2,11,12\n"), "-k 1")).cost).toBe(2);
  });

  it.each(["from,km\nA,1\nB,2\n", "km,a,b\n5,1,2\n7,2,3\n"])(
    "does not take the lengths of %j for nodes",
    async (text) => {
      expect(await refusalOf("", edges(text), "-k 1")).toContain("--edge-columns");
    },
  );

  it("reports a missing first length, and does not drop the lengths", async () => {
    expect(await refusalOf("", edges("a,b,len\nA,B,\nB,C,5\nC,D,7\n"), "-k 1")).toContain('line 2, column "len"');
  });

  it("does not lose the first of a list of nodes to the header", async () => {
    const roads = edges("from,to\nA,B\nB,C\n");
    expect(await refusalOf("A\nC\n", "-", roads, "-k 1")).toContain('starts with "A"');
    expect((await resultOf("A\nC\n", "-", roads, "-k 1 --no-header")).labels).toEqual([0, 0]);
  });

  it("does not take the numbers of a matrix's rows for distances", async () => {
    const { cost, err } = await resultOf("store,North,South\n2,30,90\n7,40,80\n", "--metric precomputed -k 1");
    expect(cost).toBe(70);
    expect(err).toContain('"store" names the rows');
  });

  it("reports words in a matrix, and does not drop their column", async () => {
    const input = "town,North,East\na,3,x\nb,4,x\nc,9,0\n";
    expect(await refusalOf(input, "--metric precomputed -k 1")).toContain('line 2, column "East"');
  });
});

it("keeps the id and height of a feature in a table", async () => {
  const input = '{"type":"Feature","id":"w1","geometry":{"type":"Point","coordinates":[1,2,30]},"properties":{"id":7}}';
  expect((await kcorral(input, "-k 1 --format csv")).out).toBe(
    "longitude,latitude,geometry.altitude,feature.id,id,cluster\n1,2,30,w1,7,0\n",
  );
});

it("says how it read a limit that may have a thousands separator", async () => {
  expect((await kcorral("x\n1\n5\n", "-k 2 --max-size 4,500")).err).toContain("For 4500, leave out the comma");
});

it("names the flag when k is missing", async () => {
  expect(await refusalOf("x\n1\n5\n")).toContain("Give -k");
});
