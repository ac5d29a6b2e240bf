// Assembles the playground as static files, from the built package as any app would.
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { datasets } from "./datasets.mjs";
import { writeManual } from "./manual.mjs";

const root = fileURLToPath(new URL("../..", import.meta.url));
const page = join(root, "examples/playground/page");

/** The core is copied whole and not bundled, so that it finds the script of its threads beside itself. */
const core = {
  name: "core",
  setup: ({ onResolve }) => onResolve({ filter: /^kcorral$/ }, () => ({ path: "./kcorral/index.js", external: true })),
};

/** Of the packages that the site holds parts of. */
function licensesOf(inputs) {
  const bundled = inputs.flatMap((path) => /node_modules\/([^/]+)/.exec(path)?.[1] ?? []);
  return [...new Set([...bundled, "world-atlas", "us-atlas"])].sort().flatMap((name) => {
    const folder = join(root, "node_modules", name);
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return file ? `${name}\n\n${readFileSync(join(folder, file), "utf8").trim()}\n` : [];
  });
}

/** Returns the folder. */
export async function assemble() {
  const site = join(root, "build/playground");
  rmSync(site, { recursive: true, force: true });
  mkdirSync(join(site, "data"), { recursive: true });
  const { metafile } = await build({
    entryPoints: [join(page, "main.ts")],
    outdir: site,
    ...{ bundle: true, splitting: true, minify: true, metafile: true, format: "esm", target: "es2022" },
    // The page's tsconfig.json points at the sources, for their types.
    tsconfigRaw: {},
    plugins: [core],
    // esbuild says this of every package's chunks, but keeps quiet inside node_modules.
    logOverride: { "ignored-bare-import": "silent" },
  });
  writeFileSync(join(site, "licenses.txt"), licensesOf(Object.keys(metafile.inputs)).join("\n---\n\n"));
  cpSync(join(root, "dist/web"), join(site, "kcorral"), { recursive: true });
  for (const file of ["index.html", "style.css", "icon.svg"]) cpSync(join(page, file), join(site, file));
  for (const file of ["countries-50m.json", "countries-10m.json"]) {
    cpSync(join(root, "node_modules/world-atlas", file), join(site, "data", file));
  }
  const index = datasets.map(({ text, ...about }) => {
    writeFileSync(join(site, "data", about.name), text);
    return about;
  });
  writeFileSync(join(site, "data/index.json"), JSON.stringify(index));
  writeManual(root, site);
  return site;
}
