import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import iconv from "iconv-lite";
import Papa from "papaparse";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { afterAll, beforeAll, expect, inject, onTestFinished, test } from "vitest";
import { BROWSERS, launchChromium, root, run, type Service, start } from "./harness";

const app = inject("app");
let browser: Browser;
let server: Service;
let address: string;

beforeAll(async () => {
  mkdirSync(join(root, "build/screenshots"), { recursive: true });
  browser = await launchChromium();
  server = await start("node", ["examples/playground/serve.mjs", "--port", "0"], root, /http.*\/\n/);
  address = /http\S*/.exec(server.output)![0];
});
afterAll(() => Promise.all([browser?.close(), server?.stop()]));

const settled = (page: Page) =>
  page.locator('main[aria-busy="false"] #data[aria-busy="false"]').waitFor({ timeout: 120_000 });
const textOf = async (page: Page, selector: string) => (await settled(page), page.innerText(selector));
const screenshot = (name: string) => join(root, `build/screenshots/${name}.png`);
const shoot = (page: Page, name: string) => page.screenshot({ path: screenshot(name) });

/** Opens the page. The test fails if the page logs an error, or does anything but get its own files. */
async function open(sample = "Palmer penguins", options: BrowserContextOptions = {}): Promise<Page> {
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 }, ...options });
  const page = await context.newPage();
  const faults: string[] = [];
  page.on("pageerror", ({ message }) => faults.push(message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  context.on("request", (request) => {
    const own = request.url().startsWith(address) && !request.url().includes("?") && request.method() === "GET";
    if (!own) faults.push(request.url());
  });
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  // The page starts with the first sample, and solving that for every test would take as long as the tests.
  const samples: { title: string }[] = JSON.parse(readFileSync(join(root, "build/playground/data/index.json"), "utf8"));
  const json = samples.sort((a, b) => Number(b.title === sample) - Number(a.title === sample));
  await page.route("**/data/index.json", (route) => route.fulfill({ json }));
  await page.goto(address);
  await settled(page);
  return page;
}

/** Sets controls by their ids, as a visitor would. */
async function set(page: Page, values: Record<string, string | boolean>) {
  for (const [id, value] of Object.entries(values)) {
    if (typeof value === "boolean") await page.setChecked(`#${id}`, value);
    else if (await page.locator(`select#${id}`).count()) await page.selectOption(`#${id}`, value);
    else await page.fill(`#${id}`, value);
  }
  await settled(page);
}

async function give(page: Page, name: string, content: string | Buffer) {
  await page.setInputFiles("#file", { name, mimeType: "", buffer: Buffer.from(content) });
  await settled(page);
}

async function download(page: Page, button = "#save-rows") {
  await settled(page);
  const [file] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  const name = file.suggestedFilename();
  await file.saveAs(join(app, name));
  const bytes = readFileSync(join(app, name));
  return { name, bytes, text: bytes.toString() };
}

const rowsOf = async (page: Page) =>
  Papa.parse<Record<string, string>>((await download(page)).text, { header: true, skipEmptyLines: true }).data;
const byCluster = <Row extends { cluster?: unknown }>(rows: Row[]) =>
  [...new Set(rows.map(({ cluster }) => Number(cluster)))]
    .filter((cluster) => cluster >= 0)
    .map((cluster) => rows.filter((row) => Number(row.cluster) === cluster));

/** The share of the map's pixels that have the color of a bar or of a variable in the style sheet. */
function shareOfMap(what: string) {
  const canvas = document.querySelector<HTMLCanvasElement>("#ruled canvas")!;
  const probe = new OffscreenCanvas(canvas.width, canvas.height + 1).getContext("2d")!;
  probe.fillStyle = what.startsWith("--")
    ? getComputedStyle(canvas).getPropertyValue(what)
    : getComputedStyle(document.querySelector(what)!).backgroundColor;
  probe.fillRect(0, 0, 1, 1);
  probe.drawImage(canvas, 0, 1);
  const pixels = new Uint32Array(probe.getImageData(0, 0, canvas.width, canvas.height + 1).data.buffer);
  return pixels.filter((pixel) => pixel === pixels[0]).length / pixels.length;
}
const coverOf = (page: Page, what: string) => page.evaluate(shareOfMap, what);

/** 40 places on a meridian. */
const LINE = `name,lat,lon\n${Array.from({ length: 40 }, (_, at) => `stop ${at},${50 + at / 100},8\n`).join("")}`;

const middleOf = async (page: Page) => {
  const { x, y, width, height } = (await page.locator("#ruled canvas").boundingBox())!;
  return [x + width / 2, y + height / 2] as const;
};

test("every sample is clustered within limits that clusters without rules break", async () => {
  const page = await open("Towns of Europe");
  await page.check("#compare");
  const count = await page.locator("#dataset option").count();
  expect(count).toBe(5);
  for (let index = 0; index < count; index++) {
    if (index > 0) await page.selectOption("#dataset", { index });
    expect(await textOf(page, "#ruled .verdict")).toMatch(/✓ \d+ clusters, all within your rules/);
    expect(await textOf(page, "#plain .verdict")).toMatch(/break your limits/);
    expect(await textOf(page, "#ruled .cost")).toMatch(/^[\d,.]+ (\w+ )?(km|units).* [-+][\d.]+%$/);
    // The last is no map.
    await expect.poll(async () => (await coverOf(page, "--land")) > 0.03).toBe(index < 4);
    await shoot(page, `sample-${index}`);
  }
});

test("a European export is read as the command reads it, and comes back with its names and its text intact", async () => {
  const page = await open();
  // On a flat map, the two stores by the date line would be the farthest apart.
  const stores = [
    "1;Zoë €;-16,5;179,9",
    "2;=1+1;52,5;13,4",
    "3;<b>Müller</b>;-16,5;-179,9",
    "4;Café;52,6;13,4",
    "5;gap;;1",
  ];
  await give(
    page,
    "<i>stores.csv",
    iconv.encode(`id;name;store_lat;store_lon\r\n${stores.join("\r\n")}\r\n`, "win1252"),
  );
  expect(await textOf(page, "#about")).toContain("4 rows, placed by “store_lon” and “store_lat”. Distances are in km");
  expect(await textOf(page, "#notes")).toMatch(
    /row 5 \(“gap”\) has no number in “store_lat”.*\n.*<i>stores.*use “Alphabet”\. See “How the file is read”/,
  );
  // 0.2° of longitude there are 21.3 km, and 0.1° of latitude 11.1 km.
  expect(await textOf(page, "#ruled .cost")).toBe("32.4 km");
  await page.fill("#find", "müller");
  await page.press("#find", "Enter");
  expect(await textOf(page, "#row strong")).toContain("<b>Müller</b>");
  await shoot(page, "own-file");

  const lines = (await download(page)).text.split("\r\n");
  expect(lines[0]).toBe("\ufeffid;name;store_lat;store_lon;cluster;distance");
  expect(lines[1]).toMatch(/^1;Zoë €;-16,5;179,9;\d;\d+(,\d+)?$/);
  expect(lines[2]).toContain("2;'=1+1;");
  expect(lines[5]).toBe("5;gap;;1;;");
  const [a, b, c, d] = lines.slice(1).map((line) => line.split(";")[4]);
  expect([a === c, b === d, a === b]).toEqual([true, true, false]);

  await set(page, { across: "store_lat", up: "store_lon" });
  expect(await textOf(page, "#data-error")).toContain("“store_lon” is 179.9, which is no latitude");
  expect([await textOf(page, "#ruled .verdict"), await page.isDisabled("#save-rows")]).toEqual(["", true]);
  await set(page, { kind: "numbers", up: "none", k: "1" });
  expect(await textOf(page, "#ruled .cost")).toBe("4,768 units²");
});

test("a file that cannot be read says why, and the control that it names mends it", async () => {
  const page = await open();
  await give(page, "cities.csv", iconv.encode("name,lat,lon\nСочи,43.6,39.7\nАнапа,44.9,37.3\n", "win1251"));
  expect(await textOf(page, "#data-error")).toMatch(/line 2.* Name it with “Alphabet”\.$/);
  await set(page, { encoding: "windows-1251" });
  expect((await rowsOf(page))[0].name).toBe("Сочи");
  // Two towns on a coast, which the finest outlines show.
  for (const side of ["--land", "--sea"]) await expect.poll(() => coverOf(page, side)).toBeGreaterThan(0.2);

  await give(page, "trips.csv", "from_lat,from_lon,to_lat,to_lon\n1.5,2,3,4\n5.5,6,7,8\n");
  expect(await textOf(page, "#data-error")).toBe("Choose the columns that hold longitude and latitude.");
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["a,b\nx,y\n"], "words.csv"));
    return transfer;
  });
  await page.dispatchEvent("body", "drop", { dataTransfer });
  expect(await textOf(page, "#data-error")).toMatch(/words.csv has no column of numbers.* in a column each/);
  await give(page, "addresses.csv", "street,ZIP\nMain St,10115\nHigh St,80331\n");
  expect(await textOf(page, "#data-error")).toContain("An address or a postcode cannot place a row");
});

test("degrees under looser names make a map, and a guess that may be wrong is said to be one", async () => {
  const page = await open();
  const rows = "\n107,52.521,13.405,800\n231,48.137,11.575,35\n412,53.551,9.993,410\n";
  for (const [north, east] of [
    ["store_lat", "lng"],
    ["storelat", "storelon"],
    ["Breite", "Länge"],
  ]) {
    await give(page, "a.csv", `store,${north},${east},population${rows}`);
    expect(await textOf(page, "#about")).toContain(`by “${east}” and “${north}”. Distances are in km`);
  }
  await give(page, "boxes.csv", "Breite,Länge\n20.5,30\n12,45.25\n");
  expect(await textOf(page, "#about")).toContain("in the units of these columns");
  await give(page, "b.csv", `store,Y,X,kg${rows}`);
  expect(await textOf(page, "#notes")).toMatch(/^“X” and “Y” are taken as flat.*“Places on a map”.*$/);
  await give(page, "c.csv", "store,address,kg\n107,Main St,800\n231,High St,35\n");
  expect(await textOf(page, "#notes")).toMatch(/^No longitude and latitude were found/);
  await give(page, "d.csv", `store,lat,lon,kg${rows}500,0,0,1\n501,,,1\n`);
  expect(await textOf(page, "#notes")).toContain("1 row at 0, 0");
  expect(await textOf(page, "#ruled .verdict")).toBe("2 clusters; 1 row not placed");
});

test("a doubt about a load is told in the page's words, and settling it keeps the rules", async () => {
  const page = await open();
  await give(page, "a.csv", "lat;lon;kg;zone\n50;8;1,200;North\n51;9;2,400;north\n53;7;1,200;North\n");
  await set(page, { k: "1", load: "kg", groups: "zone" });
  expect(await textOf(page, "#ruled .refusal")).toMatch(/^a\.csv.* may be 1200 or 1\.2\..* with “Decimal mark”\.$/);
  await set(page, { decimal: "." });
  expect(await textOf(page, "#load-hint")).toBe("4,800 in all; an even split is 4,800.");
  expect(await textOf(page, "#fair-hint")).toContain("“North” and “north” count as different");
  await set(page, { loads: "between", "load-min": "2.500" });
  expect(await textOf(page, "#ruled .refusal")).toBe("In “Least load”, write 2500 or 2.5, not 2.500.");

  await give(page, "b.csv", "lat;lon;kg\n50,5;8;1.200\n51,5;9;2.400\n");
  await set(page, { load: "kg" });
  expect(await textOf(page, "#notes")).toMatch(/"1\.200" may be 1\.2 or 1200; read as 1200.*“Decimal mark”/);
});

test("a typed percent sign or unit is taken at its word, or refused", async () => {
  const page = await open();
  await give(page, "a.csv", LINE);
  await set(page, { leave: "count", outliers: "12,5%", sizes: "equal", "size-spread": "±20 %", radius: "900 km" });
  expect([await textOf(page, "#ruled .left"), await textOf(page, "#ruled .verdict")]).toEqual([
    "5",
    expect.stringContaining("✓"),
  ]);
  await set(page, { radius: "900 m" });
  expect(await textOf(page, "#ruled .refusal")).toContain("not “900m”");
  await set(page, { radius: "", sizes: "between", "size-max": "30%" });
  expect(await textOf(page, "#ruled .refusal")).toBe("“Most rows” needs a whole number of at least 0, not “30%”.");
});

test("pins leave the limits free to settle the number of clusters, and say when they are in the way", async () => {
  const page = await open();
  await give(page, "a.csv", LINE);
  await set(page, { k: "", sizes: "between", "size-max": "8" });
  await page.fill("#find", "stop 8");
  await page.press("#find", "Enter");
  await page.selectOption("#pin-to", "1");
  await page.click("#pin");
  expect(await textOf(page, "#ruled .verdict")).toContain("✓ 5 clusters");
  await set(page, { "size-max": "20" });
  expect(await textOf(page, "#ruled .verdict")).toContain("✓ 2 clusters");
  await set(page, { k: "1", sizes: "any" });
  expect(await textOf(page, "#ruled .refusal")).toMatch(/“stop 8”.* cluster 1.* Unpin it, or raise “Clusters”\.$/);
});

test("there is no tick for empty clusters, and none, nor a download, while a rule is being typed", async () => {
  const page = await open();
  await give(page, "a.csv", "name,lat,lon\na,50,8\nb,51,9\nc,53,7\nd,54,7\n");
  await set(page, { k: "3", groups: "name" });
  expect(await textOf(page, "#ruled .verdict")).toMatch(/^✕ 2 of 3 clusters got no rows/);
  await set(page, { groups: "no column", leave: "count", outliers: "2" });
  expect(await textOf(page, "#ruled .refusal")).toContain("“Rows to leave out” can be at most 1");
  await set(page, { leave: "none", radius: "0" });
  expect(await textOf(page, "#ruled .refusal")).toContain("needs a number above 0");
  await set(page, { radius: "900" });
  const atOnce = await page.$eval("#radius", (box: HTMLInputElement) => {
    box.value = "9";
    box.dispatchEvent(new Event("input", { bubbles: true }));
    return [document.querySelector("#ruled .verdict")!.textContent, document.querySelector("#save-rows:enabled")];
  });
  expect(atOnce).toEqual(["Working…", null]);
  expect(await textOf(page, "#ruled .verdict")).toBe("These rules cannot be met");
});

test("a world map is cut where there are no places, and an area on the cut is not smeared across it", async () => {
  const page = await open();
  async function showAreas(wests: number[]) {
    const features = wests.map((west) => {
      const east = ((west + 200) % 360) - 180;
      const coordinates = [[[west, -10], [east, -10], [east, 10], [west, 10], [west, -10]]]; // prettier-ignore
      return { type: "Feature", properties: {}, geometry: { type: "Polygon", coordinates } };
    });
    await give(page, "belt.geojson", JSON.stringify({ type: "FeatureCollection", features }));
    const [x, y] = await middleOf(page);
    await page.mouse.move(x + 3, y + 3);
    return textOf(page, "#ruled .tip strong");
  }
  expect(await showAreas([-130, -70, -10, 50, 110, 170])).toBe("Row 3");
  expect(await showAreas([90, 170, -110])).toBe("Row 2");
});

test("a workbook comes back as a workbook, Parquet is read, and the map is saved as a picture", async () => {
  const page = await open();
  const flags = ["node_modules/vega-datasets/data/airports.csv", "-k", "1", "-o", join(app, "ports.xlsx")];
  await run("node", ["dist/cli.js", ...flags], root);
  await give(page, "ports.xlsx", readFileSync(join(app, "ports.xlsx")));
  const { name, bytes } = await download(page);
  expect(name).toBe("ports-clusters.xlsx");
  expect(await textOf(page, "#save-note")).toMatch(/no other sheets.*the new one is cluster_2/);
  expect(Buffer.from(unzipSync(bytes)["xl/worksheets/sheet1.xml"]).toString()).toMatch(/>cluster_2<.*>Thigpen</);

  const picture = await download(page, "#save-picture");
  expect([picture.name, picture.text.slice(1, 4)]).toEqual(["ports-clusters.png", "PNG"]);
  expect(picture.bytes.readUInt32BE(16)).toBe(2 * (await page.locator("#ruled canvas").boundingBox())!.width);
  expect(picture.bytes.length).toBeGreaterThan(100_000);

  await give(page, "x.parquet", readFileSync(join(root, "test/parquet/snappy.parquet")));
  expect(await rowsOf(page)).toHaveLength(200);
});

test("typed rules hold in the download, and the call that the page shows reproduces it", async () => {
  const page = await open("Palmer penguins", { colorScheme: "dark" });
  await set(page, { k: "4", sizes: "between", "size-min": "70", "size-max": "90", leave: "count", outliers: "3" });
  await set(page, { load: "Body Mass (g)", loads: "between", "load-max": "380 000", radius: "9,5" });
  await shoot(page, "rules-dark");
  const rows = await rowsOf(page);
  expect(rows.filter(({ cluster }) => cluster === "-1")).toHaveLength(3);
  expect(byCluster(rows)).toHaveLength(4);
  for (const members of byCluster(rows)) {
    expect(Math.abs(members.length - 80)).toBeLessThanOrEqual(10);
    expect(members.reduce((sum, row) => sum + Number(row["Body Mass (g)"]), 0)).toBeLessThanOrEqual(380_000);
    expect(members.filter(({ Sex }) => Sex === "MALE").length / members.length).toBeGreaterThan(0.45);
  }
  await page.click("#take summary");
  const call = await textOf(page, "#call");
  expect(call).toContain("maxRadius: 9.5");
  await download(page, "#save-json");
  const printed = await run("node", ["--input-type=module", "-e", `${call} console.log(result.labels.join())`], app);
  expect(printed.trim()).toBe(rows.map(({ cluster }) => cluster).join());
  await page.evaluate("delete Navigator.prototype.clipboard");
  await page.click("#copy");
  expect(await page.evaluate("String(getSelection())")).toContain("cluster(points");

  await set(page, { k: "120", sizes: "any", load: "no column", groups: "no column", radius: "" });
  expect(byCluster(await rowsOf(page))).toHaveLength(120);
  await set(page, { k: "3", leave: "distance", "outlier-distance": "4" });
  for (const { cluster, distance } of await rowsOf(page)) expect(cluster === "-1").toBe(Number(distance) > 4);
});

test("refusals name the page's controls and rows, and their advice works", async () => {
  const page = await open("US airports");
  const refusal = () => textOf(page, "#ruled .refusal");
  await set(page, { "size-max": "100" });
  const [, most] = /Raise “Most rows” to (\d+), “Clusters” to 34, or “Leave out” to 2564 rows/.exec(await refusal())!;
  expect(await page.isDisabled("#save-rows")).toBe(true);
  await shoot(page, "refusal");
  await set(page, { "size-max": most });
  expect(await textOf(page, "#ruled .verdict")).toContain("all within");
  expect(await page.isVisible("#ruled .refusal")).toBe(false);
  await set(page, { leave: "none", "size-max": "", radius: "300" });
  expect(await refusal()).toMatch(/^Row 1 \(“Thigpen”\), row .* more are .* “Longest distance” of 300 km/);
  expect(await refusal()).not.toMatch(/\bk\b|maxRadius|outliers|point/);
  await set(page, { k: "2,5" });
  expect(await refusal()).toBe("“Clusters” needs a whole number of at least 1, not “2,5”.");
});

test("areas are filled by cluster, tell their details, and are connected if that is asked", async () => {
  const page = await open();
  // A hook of squares, whose two ends are close but share no border.
  const hook = [0, 1, 2, 3, 4]
    .map((x) => [x, 0])
    .concat(
      [[4, 1]],
      [4, 3, 2, 1, 0].map((x) => [x, 2]),
    );
  const features = hook.map(([x, y], at) => ({
    type: "Feature",
    properties: { name: `zone ${at}` },
    geometry: { type: "Polygon", coordinates: [[[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1], [x, y]]] }, // prettier-ignore
  }));
  await give(page, "zones.geojson", JSON.stringify({ type: "FeatureCollection", features }));
  async function borders() {
    const labels = JSON.parse((await download(page)).text).features.map(
      ({ properties }: never) => properties["cluster"],
    );
    return labels.filter((label: number, at: number) => at > 0 && label !== labels[at - 1]).length;
  }
  await set(page, { k: "2", objective: "other" });
  expect(await borders()).toBe(2);
  await set(page, { connected: true });
  expect(await borders()).toBe(1);
  await expect.poll(() => coverOf(page, "#ruled .bars i")).toBeGreaterThan(0.1);
  const [x, y] = await middleOf(page);
  await page.mouse.move(x + 60, y + 200);
  expect(await textOf(page, "#ruled .tip")).toMatch(/^zone 2 Row 3\s+Cluster \d, [\d.]+ km from its center/);
  await shoot(page, "areas");
});

test("a row that is clicked and pinned moves, while the other rows keep their numbers and colors", async () => {
  const page = await open("US airports");
  const colors = () => page.$$eval("#ruled .bars i", (bars) => bars.map((bar) => bar.style.backgroundColor));
  await set(page, { sizes: "any" });
  const [before, colorsBefore] = [await rowsOf(page), await colors()];
  const [x, y] = await middleOf(page);
  await page.mouse.click(x + 60, y + 90);
  const row = Number(/Row ([\d,]+)/.exec(await textOf(page, "#row strong"))![1].replace(",", "")) - 1;
  const target = String((Number(before[row].cluster) + 3) % 8);
  await page.selectOption("#pin-to", target);
  await page.click("#pin");
  const after = await rowsOf(page);
  await shoot(page, "pinned");
  expect(after[row].cluster).toBe(target);
  expect(after.filter(({ cluster }, at) => cluster !== before[at].cluster).length).toBeLessThan(0.05 * after.length);
  expect(await colors()).toEqual(colorsBefore);
  await page.click("#unpin-all");
  expect(await rowsOf(page)).toEqual(before);
});

test("at 100,000 points it draws frames while it zooms and solves, and a long run can be stopped", async () => {
  const page = await open("World cities");
  expect(await textOf(page, "#about")).toContain("100,000 rows");
  await expect.poll(() => coverOf(page, "--land")).toBeGreaterThan(0.1);
  const sea = await coverOf(page, "--sea");
  await page.fill("#k", "28");
  await page.selectOption("#effort", "thorough");
  await page.waitForFunction(() => document.querySelector<HTMLProgressElement>("#ruled progress")!.value > 0);
  const gaps = await page.evaluate(async () => {
    const canvas = document.querySelector("#ruled canvas")!;
    const { x, y, width, height } = canvas.getBoundingClientRect();
    const gaps: number[] = [];
    for (let last = await new Promise(requestAnimationFrame); gaps.length < 60; last += gaps.at(-1)!) {
      canvas.dispatchEvent(
        new WheelEvent("wheel", { deltaY: -30, clientX: x + 0.52 * width, clientY: y + 0.2 * height }),
      );
      gaps.push((await new Promise(requestAnimationFrame)) - last);
    }
    return gaps.sort((a, b) => a - b).map(Math.round);
  });
  console.log(`Gaps between frames while it zooms and solves: median ${gaps[30]} ms, longest ${gaps[59]} ms.`);
  expect([await page.isVisible("#ruled progress"), await page.innerText("#stop")]).toEqual([true, "Stop"]);
  await page.click("#stop");
  expect(await textOf(page, "#ruled .verdict")).toBe("Stopped. This is the earlier result.");
  expect(await page.isDisabled("#save-rows")).toBe(true);
  await expect.poll(() => coverOf(page, "--sea")).toBeLessThan(0.7 * sea);

  await page.selectOption("#effort", "fast");
  for (const k of ["5", "9", "14", "21"]) await page.fill("#k-slider", k);
  expect(await textOf(page, "#ruled .verdict")).toContain("21 clusters, all within");
  await shoot(page, "zoomed");
});

test("it works by keyboard alone", async () => {
  const page = await open("US airports");
  const press = async (...keys: string[]) => {
    for (const key of keys) await page.keyboard.press(key);
    await settled(page);
  };
  async function tabTo(selector: string, key = "Tab") {
    const there = () => page.evaluate((selector) => document.activeElement!.matches(selector), selector);
    for (let presses = 0; !(await there()); presses++) {
      expect(presses, selector).toBeLessThan(30);
      await press(key);
    }
  }
  await tabTo("#k-slider");
  await press("ArrowRight");
  expect([await page.inputValue("#k"), await textOf(page, "#ruled .verdict")]).toEqual([
    "9",
    expect.stringContaining("9 clusters"),
  ]);
  await tabTo("#ruled canvas");
  await press("ArrowDown");
  const first = await textOf(page, "#row strong");
  await press("+", "ArrowDown", "ArrowRight");
  expect(await textOf(page, "#row strong")).not.toBe(first);
  await press("Enter", "End", "Tab", "Enter");
  expect(await textOf(page, "#pins ul")).toMatch(/^In cluster 8: row/);
  expect(await textOf(page, "#row p")).toContain("Cluster 8");
  await shoot(page, "keyboard");
  await press("Escape");
  expect(await page.isVisible("#row")).toBe(false);
  await tabTo("#save-rows", "Shift+Tab");
  const [file] = await Promise.all([page.waitForEvent("download"), page.keyboard.press("Enter")]);
  expect(file.suggestedFilename()).toBe("airports-clusters.csv");
});

test.each([320, 390])("on a phone %i pixels wide, the map and the rules are in view together", async (width) => {
  const phone = { viewport: { width, height: 720 }, isMobile: true, hasTouch: true, deviceScaleFactor: 2 };
  const page = await open("Midwest counties", phone);
  await settled(page);
  async function expectBothInView() {
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(width);
    const [map, rules] = await Promise.all(["#ruled canvas", "#rules"].map((part) => page.locator(part).boundingBox()));
    expect(map!.y).toBeGreaterThanOrEqual(0);
    expect(map!.y + map!.height).toBeLessThanOrEqual(rules!.y);
    expect(rules!.y + rules!.height).toBeLessThanOrEqual(721);
  }
  await set(page, { "k-slider": "5" });
  await expectBothInView();
  await page.tap("#ruled canvas");
  await page.tap("#pin");
  await set(page, { "load-spread-slider": "20" });
  await shoot(page, `phone-${width}`);
  await expectBothInView();
  expect(await page.locator("#pins li").count()).toBe(1);
  await page.goto(`${address}docs/benchmarks.html`);
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(width);
});

test("in Firefox, a file is read, drawn on the coasts, pinned and written back", async () => {
  const firefox = await BROWSERS.Firefox();
  onTestFinished(() => firefox.close());
  const page = await firefox.newPage();
  const faults: unknown[] = [];
  page.on("pageerror", (error) => faults.push(error));
  await page.setViewport({ width: 1440, height: 900 });
  const shows = (selector: string, text: string) =>
    expect.poll(() => page.$eval(selector, ({ textContent }) => textContent)).toContain(text);
  await page.goto(address);
  await shows("#ruled .verdict", "✓ 12 clusters");
  await expect.poll(() => page.evaluate(shareOfMap, "--land")).toBeGreaterThan(0.03);
  await page.screenshot({ path: screenshot("firefox") });

  const stores = "id;name;store_lat;store_lon\n1;Zoë;52,5;13,4\n2;b;52,4;13,1\n3;c;52,6;13,2\n4;d;48,1;11,6\n";
  writeFileSync(join(app, "stores.csv"), iconv.encode(stores, "win1252"));
  await (await page.$("input#file"))!.uploadFile(join(app, "stores.csv"));
  await shows("#about", "4 rows, placed by “store_lon” and “store_lat”");
  await shows("#ruled .verdict", "2 clusters");
  await page.type("#find", "zoë\n");
  await page.select("#pin-to", "0");
  await page.click("#pin");
  await shows("#ruled .verdict", "✓ 2 clusters");
  // The file is taken on its way to the downloads folder.
  const saved = await page.evaluate(
    () =>
      new Promise<string>((resolve) => {
        HTMLAnchorElement.prototype.click = () => {};
        URL.createObjectURL = (blob) => (resolve((blob as Blob).text()), "");
        document.querySelector<HTMLElement>("#save-rows")!.click();
      }),
  );
  expect(saved).toMatch(/\n1;Zoë;52,5;13,4;0;[^]*\n3;c;52,6;13,2;1;.*\n4;d;48,1;11,6;0;/);
  expect(faults).toEqual([]);
});

test("its links lead to the manual, which it serves itself", async () => {
  const page = await open();
  const [guide] = await Promise.all([page.context().waitForEvent("page"), page.click("header >> text=Guide")]);
  expect(await guide.innerText("h1")).toBe("The playground");
  await shoot(guide, "guide");
  await guide.click("a[href^='cli.html#input']");
  expect(await guide.innerText(":target")).toBe("Input");
});
