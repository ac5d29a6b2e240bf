import { readFileSync } from "node:fs";
import iconv from "iconv-lite";
import { describe, expect, it } from "vitest";
import { readTable, type Table } from "../src/io";
import { decoderFor } from "../src/io/read/code-pages";
import { file, kcorral, read, resultOf } from "./cli/support";

const bytesOf = (text: string) => new TextEncoder().encode(text);
const parquet = (name: string) => readFileSync(`test/parquet/${name}.parquet`);
const rowsOf = (table: Table) =>
  Array.from({ length: table.count }, (_, row) => table.names.map((_, column) => table.cell(row, column)));

describe("readTable", () => {
  const stores = "id;name;store_lat;store_lon;kg\r\n1;Zoë €;52,5;13,4;3\r\n2;Müller;48,1;11,6;4\r\n;Total;;;7\r\n";

  it("reads a European export, and writes it back with the totals row unlabelled", async () => {
    const table = await readTable(iconv.encode(stores, "windows-1252"), { name: "stores.csv" });
    expect(table).toMatchObject({ count: 2, kinds: ["id", "text", "number", "number", "number"] });
    expect(table.coordinates()).toEqual({ columns: [3, 2], metric: "haversine" });
    expect([...table.numbers(["STORE_LON", 2]).values]).toEqual([13.4, 52.5, 11.6, 48.1]);
    expect(table.notes.join()).toMatch(/Windows-1252.*use the option encoding\..*totals row/);
    const { bytes, extension } = await table.write({ kg: [1, NaN], far: [0.5, null] });
    expect([extension, Buffer.from(bytes).toString()]).toEqual([
      "csv",
      "\ufeffid;name;store_lat;store_lon;kg;kg_2;far\r\n1;Zoë €;52,5;13,4;3;1;0,5\r\n2;Müller;48,1;11,6;4;;\r\n;Total;;;7;;\r\n",
    ]);
  });

  it.each([
    ['<?xml version="1.0"?>\n<kml><coordinates>13.4,52.5,0</coordinates></kml>', "XML or HTML"],
    ["\n<TABLE>\n<td>1,5,2</td>\n</TABLE>", "XML or HTML"],
    ['<svg xmlns="http://www.w3.org/2000/svg">\n<path d="M 1 2"/>\n</svg>', "XML or HTML"],
    ["%PDF-1.4\n1 0 obj", "a PDF file"],
  ])("takes no table from %j", async (text, kind) => {
    await expect(readTable(bytesOf(text))).rejects.toThrow(`The file is ${kind}`);
  });

  it("tells which columns may be degrees, and whether their names say so", async () => {
    const table = await readTable(bytesOf("Breite,Länge,a,b,kg\n52.521,13.405,1.001,2.002,8.5\n"));
    expect(table.likelyDegrees([0, 1, 2, 3, 4])).toEqual({ columns: [1, 0], named: true });
    expect(table.likelyDegrees(["a", "b", "kg"])).toEqual({ columns: [2, 3], named: false });
    expect(table.likelyDegrees(["a", "kg"])).toBeNull();
  });

  it("gives the shapes of well-known text, and their centroids as coordinates", async () => {
    const table = await readTable(bytesOf('people,shape\n5,"POLYGON((0 0,400 0,400 200,0 200,0 0))"\n9,\n').buffer);
    expect(table.geometry(0)).toMatchObject({ type: "Polygon", coordinates: [{ length: 5 }] });
    expect(table.geometry(1)).toBeNull();
    expect([...table.numbers(table.coordinates().columns, { lenient: true }).values]).toEqual([200, 100, NaN, NaN]);
  });

  it("names the sheet that has no rows", async () => {
    const path = file("out.xlsx");
    await kcorral("x\n1.5\n", "-k 1 -o", [path]);
    await expect(readTable(readFileSync(path), { skip: 1, header: true })).rejects.toThrow('on the sheet "Sheet1"');
  });

  it("writes a workbook as a workbook", async () => {
    const path = file("out.xlsx");
    await kcorral("code,x\n007,1.5\n008,9\n", "-k 1 -o", [path]);
    const table = await readTable(readFileSync(path));
    const { bytes, extension } = await table.write({ van: [4, 2] });
    expect([table.layers, extension]).toEqual([["Sheet1"], "xlsx"]);
    expect(rowsOf(await readTable(bytes)).join(" ")).toBe("007,1.5,0,4 008,9,0,2");
  });

  it("names options in its refusals, and leaves the user's text alone", async () => {
    const text = bytesOf("x;y\n1,234;5\n2,345;--skip\n3,456;6\n");
    const table = await readTable(text);
    expect(() => table.numbers(["x"])).toThrow(/1.234.*Name the decimal mark with the option decimal\.$/);
    expect(() => table.numbers(["y"])).toThrow('line 3, column "y": "--skip" is not a number. Correct it.');
    expect(() => table.numbers(["z"])).toThrow(/^The file has no column "z"/);
    expect(() => table.cell(3, 0)).toThrow("has no row 3");
    expect((await readTable(text, { decimal: "," })).numbers([0]).values[0]).toBe(1.234);
    await expect(table.write({ cluster: [1] })).rejects.toThrow("needs 3 values");
    await expect(readTable(text, { sheet: "A" })).rejects.toThrow(/^The option sheet needs a workbook/);
    await expect(readTable(text, { delimiter: "" })).rejects.toThrow("delimiter must be one character");
    await expect(readTable(text, { seperator: ";" } as never)).rejects.toThrow('Unknown option "seperator"');
    await expect(readTable("x,y" as never)).rejects.toThrow("needs the file's bytes");
  });

  it("decodes as iconv-lite does", () => {
    const all = Uint8Array.from({ length: 256 }, (_, byte) => byte);
    for (const name of ["437", "cp850", "IBM852", "windows-1252"])
      expect(decoderFor(name)?.(all), name).toBe(iconv.decode(all, name));
    const samples = { "utf-32be": "é😀", "utf-32le": "é😀", 1251: "Москва", 932: "東京", win1250: "Łódź" };
    for (const [name, text] of Object.entries(samples)) expect(decoderFor(name)?.(iconv.encode(text, name))).toBe(text);
    expect(decoderFor("constructor")).toBeUndefined();
  });
});

describe("Parquet", () => {
  it("spells each type, across row groups", async () => {
    const table = await readTable(parquet("types"));
    expect(table.names.join()).toBe("id,name,count,price,day,seen,opens,open,nothing,raw,home.x,vector.0,vector.1");
    expect(rowsOf(table).map(String)).toEqual([
      "4611686018427387905,Zoë,10,1.1,2024-01-31,2024-01-31 12:00:00.00025,08:30:00,true,,ff00,1.5,,",
      "7,,,2.25,1969-12-31,1969-12-31 23:59:59.5,09:00:00,false,,ok,,0.5,1",
      "9,=1+1,-3,,,,00:00:00,,,,2.5,2,4",
    ]);
    expect(table.coordinates().columns).toEqual([2, 3, 10, 11, 12]);
  });

  it("keeps the digits of long decimals, and adds none to 32-bit floats", async () => {
    const table = await readTable(parquet("digits"));
    expect(rowsOf(table).map(String)).toEqual([
      "48.806,12345678901234567.89,100000000000000001",
      "-0.1,-0.05,-10",
      "0.33333334,1200,0",
    ]);
    expect([...table.numbers(["long"]).values]).toEqual([12345678901234568, -0.05, 1200]);
  });

  it.each(["none", "snappy", "gzip", "zstd", "brotli", "lz4"])("reads the codec %s", async (codec) => {
    const { values } = (await readTable(parquet(codec))).numbers(["x"]);
    expect([...values]).toEqual(Array.from({ length: 200 }, (_, row) => (row % 5) / 2));
  });

  it("is clustered by a list column, and written as CSV", async () => {
    const flags = "-k 1 --columns vector --skip-incomplete";
    expect((await resultOf(parquet("types"), flags)).centers).toEqual([[1.25, 2.5]]);
    expect((await kcorral(parquet("types"), flags)).out).toMatch(
      /^id,name.*,cluster\n4611686018427387905,.*,\n.*,0\n9,'=1/,
    );
    expect((await kcorral(parquet("types"), "-k 1 --columns vector")).err).toContain(
      'row 1, column "vector.0": no value',
    );
  });

  it("is a map if it is GeoParquet", async () => {
    const path = file("out.geojson");
    await kcorral(parquet("shapes"), "-k 2 --contiguous -o", [path]);
    expect(JSON.parse(read(path)).features[1]).toMatchObject({
      properties: { name: "east", cluster: 1 },
      geometry: { type: "Polygon" },
    });
  });

  it("is refused if it is cut short or unpacks to too much", async () => {
    await expect(readTable(parquet("types").subarray(0, 900))).rejects.toThrow("damaged, cut short");
    await expect(readTable(parquet("large"))).rejects.toThrow("past the limit of 250 MB when unpacked");
  });
});
