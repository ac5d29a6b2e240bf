import { linkSync, readdirSync, statSync, symlinkSync, chmodSync } from "node:fs";
import { dirname } from "node:path";
import { Readable } from "node:stream";
import Papa from "papaparse";
import { describe, expect, it } from "vitest";
import { run } from "../../src/cli/run";
import { writeFiles } from "../../src/cli/write/files";
import { Random } from "../../src/common/random";
import { CLEAN, FORMS } from "./forms";
import { file, kcorral, read, refusalOf } from "./support";

describe("rows", () => {
  it.each([
    [
      "zip,x,big\n007,1.50,12345678901234567890\n",
      "--columns x",
      "zip,x,big,cluster\n007,1.50,12345678901234567890,0\n",
    ],
    ['name;x\n"a;b"; 1,50\n', "", 'name;x;cluster\n"a;b"; 1,50;0\n'],
    ["x,y,note\n1,2\n3,4,ok\n5,6,ok\n", "", "x,y,note,cluster\n1,2,,0\n3,4,ok,0\n5,6,ok,0\n"],
    ["1,2\n3,5\n", "", "1,2,0\n3,5,0\n"],
    ["x,cluster\n1,9\n", "", "x,cluster,cluster_2\n1,9,0\n"],
    ["x\n1\n", "--label-column team", "x,team\n1,0\n"],
    ["x,y\n1,\n2,3\n", "--skip-incomplete", "x,y,cluster\n1,,\n2,3,0\n"],
    ['[ {"id": 12345678901234567890, "x": 1.50 } ]', "", '[ {"id": 12345678901234567890, "x": 1.50,"cluster":0 } ]\n'],
    ['{"x":1,"u":"http://a/}"}\n{"x":2}', "", '{"x":1,"u":"http://a/}","cluster":0}\n{"x":2,"cluster":0}\n'],
    ["[[1,2],[3,5]]", "", "[[1,2,0],[3,5,0]]\n"],
    ["[1,5]", "", "[[1,0],[5,0]]\n"],
    ['[{"x":1,"n":"a,b"}]', "--format csv", 'x,n,cluster\n1,"a,b",0\n'],
    ['[{"id":12345678901234567890,"x":1}]', "--format csv", "id,x,cluster\n12345678901234567890,1,0\n"],
    [
      '[{"x":1,\n "a":{"b":true}},{"x":2}]',
      "--format jsonl",
      '{"x":1,"a":{"b":true},"cluster":0}\n{"x":2,"cluster":0}\n',
    ],
    ['{"x":1,"a":null}\n{"x":2}', "--format json", '[\n{"x":1,"a":null,"cluster":0},\n{"x":2,"cluster":0}\n]\n'],
    ["x  y\n1  2\n", "--format csv", "x,y,cluster\n1,2,0\n"],
    ["zip;x\n007;1,5\n", "--format jsonl", '{"zip":"007","x":1.5,"cluster":0}\n'],
  ])("keeps the values of %j", async (input, flags, output) => {
    expect((await kcorral(input, "-k 1", flags)).out).toBe(output);
  });

  it("adds the cluster to the properties of GeoJSON, and keeps the rest", async () => {
    const geometry = { type: "Point", coordinates: [8, 47, 400] };
    const features = [{ name: "a", cluster: 9 }, {}, null, undefined].map((properties, id) => ({
      type: "Feature",
      id,
      properties,
      geometry,
    }));
    const input = { type: "FeatureCollection", bbox: [0, 0, 9, 50], features };
    const { out } = await kcorral(JSON.stringify(input, null, 1), "-k 1");
    const labelled = features.map((feature) => ({ ...feature, properties: { ...feature.properties, cluster_2: 0 } }));
    expect(JSON.parse(out)).toEqual({ ...input, features: labelled });
  });

  it("turns a table of places into GeoJSON", async () => {
    const output = file("out.geojson");
    await kcorral("name,lat,lon\na,47,8\n", "-k 1", ["-o", output]);
    expect(JSON.parse(read(output)).features).toEqual([
      { type: "Feature", geometry: { type: "Point", coordinates: [8, 47] }, properties: { name: "a", cluster: 0 } },
    ]);
  });

  it.each([",", ";", "\t"])("keeps formulas as text and numbers as numbers between %j", async (delimiter) => {
    const formulas = ["=1+1", "+cmd|x", "-2+3", "@SUM(A1)", " =1", '=HYPERLINK("a","b")', "-1e"];
    const harmless = ["-5", "-5.5", "+7", "-", "a=b", "-1,5"];
    const input = Papa.unparse([["=head", "x"], ...[...formulas, ...harmless].map((cell) => [cell, "-1"])], {
      delimiter,
    });
    const expected = ["'=head", ...formulas.map((cell) => `'${cell}`), ...harmless];
    for (const flags of ["", delimiter === "\t" ? "--format csv" : "--format tsv"]) {
      const { out, err } = await kcorral(input, "-k 1 --columns x", flags);
      expect(Papa.parse<string[]>(out.trim()).data.map(([cell]) => cell)).toEqual(expected);
      expect(err).toContain("formula");
    }
  });
});

describe("files", () => {
  it("never overwrites an input, under any name", async () => {
    const input = file("in.csv", CLEAN);
    const [soft, hard] = [file("soft.csv"), file("hard.csv")];
    symlinkSync(input, soft);
    linkSync(input, hard);
    for (const flags of [
      ["-o", input],
      ["-o", soft],
      ["--centers", hard],
      ["--plot", input],
    ]) {
      expect(await refusalOf("", [input, ...flags], "-k 2")).toContain("is an input");
    }
    expect(await refusalOf(CLEAN, ["--assign", input, "--centers", input])).toContain("is an input");
    expect(read(input)).toBe(CLEAN);
  });

  it("refuses targets that cannot be written", async () => {
    const output = file("out.csv");
    expect(await refusalOf(CLEAN, "-k 2", ["-o", output, "--centers", output])).toContain("two outputs");
    expect(await refusalOf(CLEAN, "-k 2", ["-o", `${output}/deeper.csv`])).toContain("no such file or folder");
    expect(await refusalOf(CLEAN, "-k 2", ["-o", dirname(output)])).toContain("is a folder");
  });

  it("leaves old files as they were when a run or a write fails", async () => {
    const [first, second] = [file("a.csv", "old"), file("b.csv", "old")];
    expect((await kcorral(CLEAN, "-k 1 --max-size 1", ["-o", first])).code).toBe(1);
    function* failing(): Iterable<string> {
      yield "x".repeat(1 << 17);
      throw new Error("halfway");
    }
    expect(() =>
      writeFiles([
        [first, ["new"]],
        [second, failing()],
      ]),
    ).toThrow("halfway");
    for (const path of [first, second]) expect([read(path), readdirSync(dirname(path)).length]).toEqual(["old", 1]);
  });

  it("keeps a file's permissions, and marks UTF-8 for spreadsheets if the input was not plain UTF-8", async () => {
    const output = file("out.csv", "old");
    chmodSync(output, 0o600);
    await kcorral(FORMS["Windows-1252"], "-k 2", ["-o", output]);
    expect(read(output)).toMatch(/^\ufeffid,name,x,y,cluster\n11,Zoë €/);
    expect(statSync(output).mode & 0o777).toBe(0o600);
  });
});

describe("the summary", () => {
  it("lists size, load, shares and cost for each cluster, and the gap", async () => {
    const input = "x,kg,g\n0,1,f\n1,2,m\n3,3,m\n4,1,m\n100,5,f\n900,1,f\n";
    const { err } = await kcorral(
      input,
      "-k 2 --outliers 1 --candidates points --fixed 1,4 --demands kg --max-load 9 --groups g --bound",
    );
    const lines = err.split("\n").map((line) => line.trim().split(/ {2,}/).join("|"));
    expect(lines).toEqual(
      expect.arrayContaining([
        "cluster|size|load|limit|f|m|cost|x",
        "0|4|7|<= 9|25.0%|75.0%|14|1",
        "1|1|5|<= 9|100.0%|0.0%|0|100",
      ]),
    );
    expect(err).toMatch(
      /Outliers: 1\nCost: 14 .*\nLower bound: [\d.]+ \(gap [\d.]+%\)\nTime: .* WebAssembly SIMD core/,
    );
  });

  it("keeps terminal codes out", async () => {
    expect((await kcorral("x,g\n1,\x1b[31mred\n", "-k 1 --groups g")).err).not.toContain("\x1b");
  });

  it("draws a progress bar on a terminal, and clears it", async () => {
    let err = "";
    await run(["-k", "2"], {
      stdin: () => Readable.from([Buffer.from(CLEAN)]),
      out: async () => true,
      err: { isTTY: true, write: (text) => (err += text) },
      catchInterrupt: () => new AbortController().signal,
    });
    expect(err.replaceAll("\x1b", "^")).toMatch(/^\r\^\[K\[[#-]+\] \d+%[^\n]*\r\^\[Kstandard input/);
  });
});

describe("the plot", () => {
  async function plotOf(input: string, flags: string): Promise<string> {
    const path = file("plot.svg");
    const { code, err } = await kcorral(input, flags, ["--plot", path]);
    expect(code, err).toBe(0);
    expect(read(path)).not.toMatch(/NaN|Infinity|undefined/);
    return read(path);
  }
  const dotsOf = (svg: string): number[][] =>
    [...svg.matchAll(/M([\d.]+) ([\d.]+)h\.1/g)].map(([, x, y]) => [Number(x), Number(y)]);

  it("shows rows, centers, outliers and limits, with names as text", async () => {
    const svg = await plotOf("<script>&,y\n0,0\n1,1\n10,10\n11,11\n900,900\n", "-k 2 --outliers 1 --max-size 3");
    expect(dotsOf(svg)).toHaveLength(4);
    for (const words of [
      "2 clusters, 1 outlier",
      "1 outlier beyond the edge",
      "size and its limits",
      "&#60;script&#62;&#38;",
    ])
      expect(svg).toContain(words);
    expect(svg).not.toContain("<script");
  });

  it("projects a tilted plane without changing its distances", async () => {
    const corners = [
      [0, 0],
      [4, 0],
      [4, 3],
      [0, 3],
    ].map(([u, v]) => [0.6 * u, 0.8 * u, v]);
    const svg = await plotOf(`a,b,c\n${corners.join("\n")}`, "-k 1");
    const [first, ...rest] = dotsOf(svg);
    const lengths = rest.map(([x, y]) => Math.hypot(x - first[0], y - first[1])).sort((a, b) => a - b);
    expect(lengths.map((length) => (5 * length) / lengths[2])).toEqual(
      [3, 4, 5].map((side) => expect.closeTo(side, 1)),
    );
    expect(svg).toContain("principal component 1 of 3 columns (64% of the variance)");
  });

  it.each([
    ["x\n1\n1\n", "-k 2"],
    ["a,b,c\n1,1,1\n1,1,1\n", "-k 1"],
    ["x,y\n1e-25,1e25\n2e-25,3e25\n", "-k 1 --outliers 2"],
    ["lon,lat\n179,0\n-179,1\n", "-k 1"],
    ["0,1,inf\n1,0,inf\ninf,inf,0\n", "-k 2 --metric precomputed"],
    ["a,b,c\nb,a,c\nc,b,a\n", "-k 2 --metric ulam"],
  ])("draws %j", async (input, flags) => {
    expect(await plotOf(input, flags)).toContain("</svg>");
  });

  it("stays small at 100,000 points", async () => {
    const random = new Random(1);
    const rows = Array.from({ length: 100_000 }, () => `${random.fraction()},${random.fraction()}`);
    expect((await plotOf(rows.join("\n"), "-k 4 --effort fast")).length).toBeLessThan(1e6);
  });
});
