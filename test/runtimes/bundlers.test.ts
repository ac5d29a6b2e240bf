import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, describe, expect, inject, onTestFinished, test } from "vitest";
import webpack from "webpack";
import { freePort, install, run, script, start } from "./harness";
import { expectSameLabels, serve } from "./pages";

const app = inject("app");

/** Opens a page that loads one script of the app. */
async function expectScriptWorks(path: string, type = "text/javascript") {
  const page = `${path}.html`;
  writeFileSync(
    join(app, page),
    `<!doctype html><meta charset="utf-8"><script type="${type}" src="/${path}"></script>`,
  );
  const origin = await serve();
  await expectSameLabels((tab) => tab.goto(`${origin}/${page}`));
}

test.each([
  ["8", "dev", "vite"],
  ["8", "preview", "vite"],
  ["7", "dev", "vite7"],
  ["7", "preview", "vite7"],
])("Vite %s (%s) needs no setting", async (version, mode, name) => {
  const vite = script(`${name}/bin/vite.js`);
  expect(await run("node", [vite, "--version"], app)).toContain(`vite/${version}.`);
  if (mode === "preview") expect(await run("node", [vite, "build"], app)).toContain("built in");
  rmSync(join(app, "node_modules/.vite"), { recursive: true, force: true });
  const port = String(await freePort());
  const server = await start("node", [vite, mode, "--host", "127.0.0.1", "--port", port], app, /Local:/);
  onTestFinished(server.stop);
  await expectSameLabels((page) => page.goto(`http://127.0.0.1:${port}/`));
  expect(server.output).not.toMatch(/warn|error|externalized/i);
});

test.each([
  ["import, as modules", "page.js", "esm"],
  ["require, as a classic script", "page.cjs", "iife"],
] as const)("esbuild needs no setting: %s", async (_, entry, format) => {
  const outdir = `esbuild-${format}`;
  const settings = { absWorkingDir: app, bundle: true, minify: true, splitting: format === "esm" };
  expect(buildSync({ ...settings, entryPoints: [entry], format, outdir }).warnings).toEqual([]);
  await expectScriptWorks(`${outdir}/page.js`, format === "esm" ? "module" : undefined);
});

test("a bundle of blocking calls leaves out the threads", () => {
  const stdin = { contents: 'import { cluster } from "kcorral"; cluster([1], { k: 1 });', resolveDir: app };
  const [{ text }] = buildSync({ stdin, bundle: true, write: false }).outputFiles;
  expect(text).toContain("WebAssembly");
  expect(text).not.toContain("Workerpool");
});

test("webpack needs no setting, also for require", async () => {
  const output = { path: join(app, "webpack") };
  const settings = { mode: "production", context: app, entry: "./page.cjs", output, performance: false } as const;
  const stats = await promisify(webpack)([{ ...settings, optimization: { minimize: false } }]);
  expect(stats!.toString("errors-warnings")).toBe("webpack compiled successfully");
  await expectScriptWorks("webpack/main.js");
});

describe("Next.js", () => {
  // Here it finds next and react above itself. Turbopack follows no link out of a project.
  const site = join(import.meta.dirname, "build/next");
  const next = script("next/dist/bin/next");

  beforeAll(async () => {
    rmSync(site, { recursive: true, force: true });
    cpSync(join(import.meta.dirname, "next"), site, { recursive: true });
    for (const file of ["scenario.js", "watched.js"]) cpSync(join(app, file), join(site, file));
    writeFileSync(join(site, "package.json"), "{}");
    await install(site, inject("tarball"));
  });
  afterAll(() => rmSync(site, { recursive: true, force: true }));

  async function deploy(bundler: string, config: string): Promise<string> {
    writeFileSync(join(site, "next.config.mjs"), `export default { ${config} };`);
    await run("node", [next, "build", bundler], site);
    const port = String(await freePort());
    const server = await start("node", [next, "start", "-H", "127.0.0.1", "-p", port], site, /Ready/);
    onTestFinished(server.stop);
    return `http://127.0.0.1:${port}`;
  }
  const answer = async (origin: string) => (await fetch(`${origin}/api`)).json();
  const SETTING = 'serverExternalPackages: ["kcorral"]';

  test("a page needs no setting, and the server's error names the one that it needs", async () => {
    const origin = await deploy("--turbopack", "");
    await expectSameLabels((page) => page.goto(origin));
    expect(await answer(origin)).toEqual({ message: expect.stringContaining(SETTING) });
  });

  test("with that setting the server has threads, and the page still does, also under webpack", async () => {
    const origin = await deploy("--webpack", SETTING);
    await expectSameLabels((page) => page.goto(origin));
    expect(await answer(origin)).toEqual({ cost: 1 });
  });
});
