import { writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { describe, expect, inject, test } from "vitest";
import { run, tool } from "./harness";

const app = inject("app");
const expected = inject("expected") as Record<string, { labels: string }[]>;
const evaluate = (flags: string[], code: string) => run("node", [...flags, "--input-type=module", "-e", code], app);

test("on Node by import, the promised results are the blocking ones", () => {
  const { refusal, ...calls } = expected;
  expect(refusal).toBe("infeasible");
  expect(Object.keys(calls)).toHaveLength(5);
  for (const [blocking, promised] of Object.values(calls)) {
    expect(blocking.labels).toMatch(/0.*1|1.*0/);
    expect(promised).toEqual(blocking);
  }
});

test.each([
  ["Node by require", "node", ["require.cjs"]],
  ["Deno", tool("deno"), ["run", "--cached-only", "--allow-read", "--allow-sys", "--allow-env", "import.js"]],
  ["Bun", tool("bun"), ["--no-install", "import.js"]],
])("%s gives the same labels", async (_, command, args) => {
  expect(JSON.parse(await run(command, args, app))).toEqual(expected);
});

test.each([
  ["Node", "node", []],
  ["Deno", tool("deno"), ["run", "--cached-only", "--allow-read", "--allow-sys", "--allow-env"]],
  ["Bun", tool("bun"), ["--no-install"]],
])("idle threads do not keep %s alive", async (_, command, args) => {
  // The timer holds nothing open, and would fire before the threads end by themselves.
  const code = `
    import { setTimeout } from "node:timers";
    import { clusterAsync } from "kcorral";
    console.log((await clusterAsync([1, 2, 8, 9], { k: 2, workers: 2 })).cost);
    setTimeout(() => console.log("held"), 8000).unref();`;
  writeFileSync(join(app, "idle.js"), code);
  expect(await run(command, [...args, "idle.js"], app)).toBe("1\n");
});

test.each([
  ["Deno", tool("deno"), ["run", "--cached-only", "--allow-read", "--allow-sys", "--allow-env"]],
  ["Bun", tool("bun"), ["--no-install"]],
])("a team of threads gives the same labels on %s", async (_, command, args) => {
  const code = `
    import * as kcorral from "kcorral";
    import process from "node:process";
    import { sameOnTeam } from "./team.js";
    let threads = 0;
    process.on("worker", () => threads++);
    console.log(await sameOnTeam(kcorral), threads);`;
  writeFileSync(join(app, "on-team.js"), code);
  expect(await run(command, [...args, "on-team.js"], app)).toBe(`true ${Math.min(2, availableParallelism())}\n`);
});

test("workerd gives the same labels", async () => {
  // Bundled the way that Wrangler does it.
  buildSync({
    entryPoints: [join(app, "edge.js")],
    outdir: join(app, "edge"),
    bundle: true,
    format: "esm",
    conditions: ["workerd", "worker", "browser"],
    loader: { ".wasm": "copy" },
    assetNames: "[name]",
  });
  const output = await run(tool("workerd"), ["test", "workerd.capnp"], app);
  expect(JSON.parse(/report (.*)/.exec(output)![1])).toEqual(expected);
});

test("a server bundle that has lost thread.js falls back to the calling thread with a warning, unless workers were asked for", async () => {
  const contents = `
    import { clusterAsync } from "kcorral";
    console.warn = console.log;
    console.log((await clusterAsync([1, 2, 8, 9], { k: 2 })).cost);
    await clusterAsync([1, 2, 8, 9], { k: 2, workers: 1 }).catch((error) => console.log(error.message));`;
  const stdin = { contents, resolveDir: app };
  buildSync({
    stdin,
    outfile: join(app, "server/main.js"),
    bundle: true,
    platform: "node",
    format: "esm",
    external: ["workerpool"],
  });
  const advice = expect.stringMatching(/No worker thread could start(?!.*memory).*--external:kcorral/);
  expect((await run("node", ["server/main.js"], app)).split("\n")).toEqual([advice, "1", advice, ""]);
});

test("one ClusterError serves import and require", async () => {
  const code = `
    import { createRequire } from "node:module";
    import { ClusterError } from "kcorral";
    try { createRequire(process.cwd() + "/")("kcorral").cluster([], { k: 1 }); }
    catch (error) { console.log(error instanceof ClusterError, new Error() instanceof ClusterError); }`;
  expect(await evaluate([], code)).toBe("true false\n");
});

const attempt = `
  import { cluster } from "kcorral";
  try { cluster([1, 2, 8, 9], { k: 2 }); } catch ({ code, message }) { console.log(code, message); }`;

test.runIf(process.arch === "x64")("a processor without SIMD gets a clear error", async () => {
  expect(await evaluate(["--no-enable-sse4-1"], attempt)).toMatch(/^unavailable kcorral needs WebAssembly SIMD/);
});

test("an engine without WebAssembly gets a clear error", async () => {
  expect(await evaluate(["--jitless"], attempt)).toMatch(
    /^unavailable kcorral needs WebAssembly, which is switched off/,
  );
});

describe.runIf(process.platform === "linux" && process.arch === "x64")("with 4 GB of address space", () => {
  /** The code and message of each call's error, or "ok". */
  async function outcomes(flags: string[], from: string, calls: string[], setUp = ""): Promise<string[]> {
    const code = `
      import * as kcorral from "${from}";
      ${setUp}
      for (const call of [${calls.map((call) => `async () => kcorral.${call}`)}])
        console.log(await call().then(() => "ok", (error) => \`\${error.code ?? error.name} \${error.message}\`));`;
    const limited = [
      "-c",
      'ulimit -c 0 -v 4000000 && MALLOC_ARENA_MAX=1 exec node "$@"',
      "node",
      ...flags,
      "--input-type=module",
      "-e",
      code,
    ];
    return (await run("bash", limited, app)).trim().split("\n");
  }
  const FLAG = "--disable-wasm-trap-handler";
  const SMALL = [
    "cluster([1, 2, 8, 9], { k: 2 })",
    ...[0, 1].map((n) => `clusterAsync([1, 2, 8, 9], { k: 2, workers: ${n} })`),
  ];

  test("the kernels and their codec cannot start, and the error names a flag that helps", async () => {
    const advice = expect.stringMatching(`^unavailable WebAssembly cannot get memory.*${FLAG}`);
    expect(await outcomes([], "kcorral", SMALL)).toEqual([advice, advice, advice]);
    expect(await outcomes([], "./node_modules/kcorral/dist/web/index.js", [SMALL[0]])).toEqual([advice]);
    expect(await outcomes([FLAG], "kcorral", SMALL.slice(0, 2))).toEqual(["ok", "ok"]);
  });

  test("where an array finds no room, a problem is too large", async () => {
    // 100 MB are left, and the weights alone take 160 MB as doubles.
    const setUp = `
      const data = { values: new Float32Array(2e7).fill(1), dimensions: 1 };
      const used = /VmSize:\\s*(\\d+)/.exec((await import("node:fs")).readFileSync("/proc/self/status", "utf8"))[1];
      globalThis.ballast = new ArrayBuffer((4000000 - used - 100000) * 1024);`;
    const calls = [
      ...["cluster", "clusterAsync", "reduce", "reduceAsync"].map(
        (name) => `${name}(data, { k: 2, weights: data.values })`,
      ),
      "predict(new Int8Array(2e7), [1])",
      "verify(data, { k: 1, weights: data.values }, { labels: [0], centers: [1] })",
      "shortestPaths({ nodes: 2e7, edges: [], rows: [0] })",
    ];
    const refusal = expect.stringMatching(/^too-large .*more memory than this process/);
    expect(await outcomes([FLAG], "kcorral", calls, setUp)).toEqual(calls.map(() => refusal));
  });

  test("where the kernels' memory cannot grow, a problem is too large", async () => {
    const call = "cluster({ values: new Float64Array(1e6).map((_, at) => at), dimensions: 1 }, { k: 2 })";
    const refusal = expect.stringMatching(/^too-large .*MB of working memory/);
    expect(await outcomes([FLAG, "--wasm-max-mem-pages=100"], "kcorral", [call])).toEqual([refusal]);
  });
});
