import { cpSync, lstatSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { expect, inject, test } from "vitest";
import { root, run, script, tool } from "./harness";

const app = inject("app");

test("publint finds nothing", async () => {
  expect(await run(tool("publint"), ["run", inject("tarball"), "--strict"], root)).toContain("All good");
});

test("the types are right under every module resolution", async () => {
  expect(await run(tool("attw"), [inject("tarball"), "--no-definitely-typed"], root)).toContain("No problems found");
});

test("a strict TypeScript project compiles against it", async () => {
  const flags = ["--strict", "--noEmit", "--module", "nodenext", "--target", "es2022"];
  expect(await run(join(root, "node_modules/.bin/tsc"), [...flags, "types.ts"], app)).toBe("");
});

test("what a page fetches to import the core entry is under 160 kB gzipped", () => {
  const entry = "node_modules/kcorral/dist/web/index.js";
  const settings = { absWorkingDir: app, bundle: true, format: "esm", write: false, metafile: true } as const;
  const { inputs } = buildSync({ entryPoints: [entry], ...settings }).metafile;
  const files = new Set([entry]);
  for (const file of files) {
    for (const { path, kind } of inputs[file].imports) if (kind === "import-statement") files.add(path);
  }
  const sizeOf = (paths: string[]) =>
    paths.reduce((sum, path) => sum + gzipSync(readFileSync(join(app, path))).length, 0);
  const bytes = sizeOf([...files]);
  console.log(
    `The core entry is ${bytes} bytes gzipped, and ${sizeOf(Object.keys(inputs))} with the asynchronous calls.`,
  );
  expect(bytes).toBeLessThan(160_000);
  expect(bytes).toBeGreaterThan(sizeOf(["node_modules/kcorral/dist/workerd/kernels.wasm"]));
});

test("an install is under 20 MB, and no package in it is deprecated", () => {
  const modules = join(app, "node_modules");
  const paths = readdirSync(modules, { recursive: true }) as string[];
  const { packages } = JSON.parse(readFileSync(join(modules, ".package-lock.json"), "utf8"));
  const bytes = paths.reduce((sum, path) => sum + lstatSync(join(modules, path)).size, 0);
  console.log(`An install is ${bytes} bytes in ${Object.keys(packages).length} packages.`);
  expect(bytes).toBeLessThan(20e6);
  expect(Object.keys(packages)).toContain("node_modules/proj4");
  expect(Object.keys(packages).filter((name) => packages[name].deprecated)).toEqual([]);
});

test("kcorral/geo can be imported, required and bundled for a page", async () => {
  const use = `console.log(String(geo.fromGeoJSON({ type: "MultiPoint", coordinates: [[0, 0], [2, 0], [1, 0]] }).neighbors));`;
  writeFileSync(join(app, "geo.mjs"), `import * as geo from "kcorral/geo"; ${use}`);
  writeFileSync(join(app, "geo.cjs"), `const geo = require("kcorral/geo"); ${use}`);
  buildSync({
    absWorkingDir: app,
    entryPoints: ["geo.mjs"],
    bundle: true,
    platform: "browser",
    outfile: "geo.page.js",
  });
  for (const script of ["geo.mjs", "geo.cjs", "geo.page.js"])
    expect(await run("node", [script], app)).toBe("0,2,1,2\n");
});

test("kcorral/io reads Parquet and shapes when it is imported, required and bundled for a page", async () => {
  const bytes = [...readFileSync(join(root, "test/parquet/shapes.parquet"))];
  const use = `io.readTable(Uint8Array.of(${bytes})).then((table) => console.log(table.cell(1, "name"), table.geometry(1).type));`;
  writeFileSync(join(app, "io.mjs"), `import * as io from "kcorral/io"; ${use}`);
  writeFileSync(join(app, "io.cjs"), `const io = require("kcorral/io"); ${use}`);
  buildSync({ absWorkingDir: app, entryPoints: ["io.mjs"], bundle: true, platform: "browser", outfile: "io.page.js" });
  for (const script of ["io.mjs", "io.cjs", "io.page.js"])
    expect(await run("node", [script], app)).toBe("east Polygon\n");
});

test("each CommonJS file has the license of each package that it holds", () => {
  const dist = join(app, "node_modules/kcorral/dist");
  const held = readdirSync(dist).flatMap((file) => {
    const text = file.endsWith(".cjs") ? readFileSync(join(dist, file), "utf8") : "";
    const names = Array.from(text.matchAll(/^\/\/ .*node_modules\/([^/]+)/gm), (match) => match[1]);
    for (const name of names) expect(text).toContain(readFileSync(`node_modules/${name}/LICENSE`, "utf8").trim());
    return names;
  });
  expect(held).toEqual(expect.arrayContaining(["flatbush", "hyparquet"]));
});

test("the command runs from the tarball", async () => {
  writeFileSync(join(app, "points.csv"), "x,y\n0,0\n0,1\n9,9\n9,8\n");
  const output = await run(join(app, "node_modules/.bin/kcorral"), ["points.csv", "-k", "2", "--json"], app);
  expect(JSON.parse(output)).toMatchObject({ sizes: [2, 2], cost: 1 });
});

test("the web build comes with the licenses of what it holds", () => {
  const text = readFileSync(join(app, "node_modules/kcorral/dist/web/licenses.txt"), "utf8");
  const entryPoints = ["src/index.ts", "src/solvers/index.ts", "src/parallel/thread.ts"];
  const settings = { absWorkingDir: root, bundle: true, format: "esm", write: false, metafile: true } as const;
  const { inputs } = buildSync({
    entryPoints,
    outdir: "out",
    ...settings,
    platform: "node",
    external: ["*-text.js"],
  }).metafile;
  const names = Object.keys(inputs).flatMap((path) => /node_modules\/([^/]+)/.exec(path)?.[1] ?? []);
  expect(names).toContain("workerpool");
  for (const name of new Set([...names, "assemblyscript"]))
    expect(text).toContain(readFileSync(join(root, "node_modules", name, "LICENSE"), "utf8").trim());
});

/** Installs into a new copy of the app, and returns its folder. */
async function installByNpm12(name: string, ...args: string[]): Promise<string> {
  const folder = join(app, "..", name);
  cpSync(join(import.meta.dirname, "app"), folder, { recursive: true });
  await run("node", [script("npm/bin/npm-cli.js"), "install", "--no-audit", "--prefer-offline", ...args], folder);
  return folder;
}

test("npm 12 installs the tarball with no script to warn of", async () => {
  const folder = await installByNpm12("from-tarball", "--strict-allow-scripts", inject("tarball"));
  expect(JSON.parse(await run("node", ["import.js"], folder))).toEqual(inject("expected"));
  expect(JSON.parse(readFileSync(join(root, "package.json"), "utf8")).scripts).toHaveProperty("prepare");
});

test("npm 12 installs it from a git URL, by the documented flag", async () => {
  const folder = await installByNpm12("from-git", "--allow-git=root", `git+${pathToFileURL(root)}`);
  expect(readFileSync(join(folder, "package.json"), "utf8")).toContain("git+file:");
  expect(JSON.parse(await run("node", ["import.js"], folder))).toEqual(inject("expected"));
});
