// Three builds of one source: dist/ for Node, Deno and Bun, dist/web/ for browsers, and dist/workerd/.
// The entries of a build share chunks, and so one ClusterError and one copy of the kernels.
import { appendFileSync, copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { defineConfig, type Options } from "tsup";

const portable = { index: "src/index.ts", solvers: "src/solvers/index.ts" };
const libraries = {
  ...portable,
  bullmq: "src/parallel/node/bullmq.ts",
  geo: "src/geo/index.ts",
  io: "src/io/index.ts",
};
const programs = { cli: "src/cli/main.ts", thread: "src/parallel/thread.ts" };

// KCORRAL_QUICK=1 builds only the JavaScript for Node.
const quick = Boolean(process.env.KCORRAL_QUICK);

/** Builds with some modules in place of others. */
function replacing(replacements: Record<string, string>): NonNullable<Options["esbuildPlugins"]> {
  const targets = new Map(Object.entries(replacements).map(([from, to]) => [resolve(from), resolve(to)]));
  return [
    {
      name: "replace",
      setup: (build) =>
        build.onResolve({ filter: /^\./ }, ({ path, resolveDir, importer }) => {
          const target = targets.get(resolve(resolveDir, `${path}.ts`));
          return target && target !== importer ? { path: target } : null;
        }),
    },
  ];
}

const common: Options = { format: "esm", target: "es2022", splitting: true, silent: true };
const node: Options = {
  ...common,
  removeNodeProtocol: false,
  esbuildPlugins: replacing({
    "src/parallel/platform.ts": "src/parallel/node/platform.ts",
    "src/blocks/files.ts": "src/blocks/node/files.ts",
    "src/wasm/bytes.ts": "src/wasm/node-bytes.ts",
  }),
};
/** The packages that the web build holds copies of. */
const inWeb = ["workerpool"];
const web: Options = {
  ...common,
  platform: "browser",
  outDir: "dist/web",
  noExternal: inWeb,
  banner: { js: "/*! kcorral (MIT), with parts of workerpool and AssemblyScript (Apache-2.0): licenses.txt */" },
  minify: "terser",
  terserOptions: { module: true, ecma: 2020, compress: { passes: 3, lhs_constants: false, keep_fargs: false } },
  // Only esbuild can shorten the names that chunks share.
  esbuildOptions: (options) => void Object.assign(options, { mainFields: ["main"], minify: true }),
  esbuildPlugins: [
    ...replacing({ "src/parallel/index.ts": "src/parallel/lazy.ts" }),
    {
      name: "one-core",
      setup(build) {
        // esbuild makes a chunk for each set of entries that share code. If the others import all of the core, that is
        // one chunk and not four, which saves requests and compresses better.
        build.onResolve({ filter: /^core$/ }, () => ({ path: resolve(portable.index), sideEffects: true }));
        build.onLoad({ filter: /src.((solvers|parallel).index|parallel.blocks|blocks.task)\.ts$/ }, ({ path }) => ({
          contents: `import "core";${readFileSync(path, "utf8")}`,
          loader: "ts",
        }));
      },
    },
    {
      name: "omit",
      setup(build) {
        // A browser cannot resolve workerpool's Node modules. Its embedded script, which ours replaces, names a source
        // map that Vite would look for and not find.
        const filter = /^(os|worker_threads|child_process|\.\/generated\/embeddedWorker)$/;
        build.onResolve({ filter }, ({ path }) => ({ path, namespace: "omitted" }));
        build.onLoad({ filter, namespace: "omitted" }, () => ({ contents: "" }));
        build.onResolve({ filter: /thread-text\.js$/ }, () => ({ external: true }));
      },
    },
  ],
};

/** The geometry packages are ES modules only: before 20.19, Node cannot require those. So the CommonJS build holds copies. */
const copied = ["d3-array", "d3-geo", "delaunator", "flatbush", "robust-predicates", "hyparquet", "saxen"];

const licenseOf = (name: string): string =>
  readdirSync(`node_modules/${name}`)
    .filter((file) => /^(LICENSE|NOTICE)$/.test(file))
    .reduce((text, file) => `${text}\n\n${readFileSync(`node_modules/${name}/${file}`, "utf8").trim()}`, name);

async function addLicenses(): Promise<void> {
  for (const file of readdirSync("dist").filter((name) => name.endsWith(".cjs"))) {
    const code = readFileSync(`dist/${file}`, "utf8");
    const texts = copied.filter((name) => code.includes(`node_modules/${name}/`)).map(licenseOf);
    if (texts.length === 0) continue;
    appendFileSync(
      `dist/${file}`,
      `\n/*! This file holds parts of these packages.\n\n${texts.join("\n\n---\n\n")}\n*/\n`,
    );
  }
}

/** Writes the threads' script as a module too, and the licenses. The kernels hold parts of AssemblyScript's library. */
async function finishWeb(): Promise<void> {
  const script = readFileSync("dist/web/kcorral-thread.js", "utf8");
  writeFileSync("dist/web/thread-text.js", `export default ${JSON.stringify(script)};\n`);
  const texts = [
    `kcorral\n\n${readFileSync("LICENSE", "utf8").trim()}`,
    ...[...inWeb, "assemblyscript"].map(licenseOf),
  ];
  writeFileSync("dist/web/licenses.txt", `${texts.join("\n\n---\n\n")}\n`);
}

rmSync("dist", { recursive: true, force: true });

const nodeBuilds: Options[] = [
  { ...node, entry: { ...libraries, ...programs } },
  // With treeshake, Rollup writes the CommonJS. Otherwise Sucrase does, and turns `a ?? (yield b)` into a syntax error.
  { ...node, entry: libraries, format: "cjs", treeshake: true, noExternal: copied, onSuccess: addLicenses },
];
const otherBuilds: Options[] = [
  { ...common, entry: libraries, format: ["esm", "cjs"], dts: { only: true } },
  // As an entry, the kernels get a chunk to themselves. Amid code, gzip spends 2 kB more on their base64.
  { ...web, entry: { ...portable, kernels: "build/compressed.ts" } },
  // Whole in one classic script, because a bundler copies it as an asset and does not follow its imports. Where a
  // bundler leaves it behind, its name is looked for among the app's own files.
  {
    ...web,
    entry: { "kcorral-thread": programs.thread },
    format: "iife",
    splitting: false,
    outExtension: () => ({ js: ".js" }),
    onSuccess: finishWeb,
  },
  {
    ...common,
    entry: portable,
    platform: "neutral",
    outDir: "dist/workerd",
    external: ["./kernels.wasm"],
    esbuildPlugins: replacing({
      "src/wasm/compile.ts": "src/wasm/precompiled.ts",
      "src/parallel/platform.ts": "src/parallel/workerd.ts",
    }),
    onSuccess: async () => copyFileSync("build/kernels.wasm", "dist/workerd/kernels.wasm"),
  },
];

export default defineConfig(quick ? nodeBuilds : [...nodeBuilds, ...otherBuilds]);
