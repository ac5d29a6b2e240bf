// Clusters generated .npy blocks, and prints reads, time, peak memory, and the cost against the run in memory.
//
//   node bench/blocks.mjs [--points 30e6] [--dimensions 8] [-k 50] [--blocks 30] [--workers 2] [--effort standard]
//                         [--shuffled] [--memory] [--redis URL]
//
// The points are uneven Gaussian groups, of which a thousandth may be left out, and sizes are equal. Unless --shuffled,
// they come one group after another, so that no block stands for the whole. --memory also clusters them in one piece.
// --redis needs workers with --data build/blocks.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { cluster, clusterAsync, runTask } from "../dist/index.js";

const text = (value) => ({ type: "string", default: value });
const { values: flags } = parseArgs({
  options: {
    points: text("30e6"),
    dimensions: text("8"),
    k: { ...text("50"), short: "k" },
    blocks: text("30"),
    workers: text("2"),
    effort: text("standard"),
    shuffled: { type: "boolean" },
    memory: { type: "boolean" },
    redis: { type: "string" },
    run: { type: "string" },
  },
});
const [n, d, k, count, workers] = ["points", "dimensions", "k", "blocks", "workers"].map((name) => Number(flags[name]));
const folder = fileURLToPath(new URL(`../build/blocks/${n}-${d}-${count}-${flags.shuffled ?? false}`, import.meta.url));
const paths = Array.from({ length: count }, (_, at) => `${folder}/${at}.npy`);
const options = { k, size: "equal", outliers: { fraction: 0.001 }, effort: flags.effort };
const [GROUPS, HEADER] = [200, 128];

function generate() {
  let state = 1;
  const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const centers = Array.from({ length: GROUPS * d }, () => (6 / Math.sqrt(d)) * normal());
  mkdirSync(folder, { recursive: true });
  for (const [at, path] of paths.entries()) {
    const [from, to] = [at, at + 1].map((block) => Math.floor((block * n) / count));
    const values = new Float32Array((to - from) * d);
    for (let i = from, place = 0; i < to; i++) {
      const group = Math.floor(GROUPS * (flags.shuffled ? uniform() : i / n) ** 2);
      for (let t = 0; t < d; t++) values[place++] = centers[group * d + t] + normal();
    }
    const header = `\x93NUMPY\x01\x00\x76\x00{'descr': '<f4', 'fortran_order': False, 'shape': (${to - from}, ${d}), }`;
    writeFileSync(
      path,
      Buffer.concat([Buffer.from(`${header.padEnd(HEADER - 1)}\n`, "latin1"), Buffer.from(values.buffer)]),
    );
  }
}

function inMemory() {
  const values = new Float32Array(n * d);
  let at = 0;
  for (const path of paths) at += readFileSync(path).copy(Buffer.from(values.buffer), at, HEADER);
  return cluster({ values, dimensions: d }, options);
}

/** Counts the reads of all rows and the bytes of their tasks, on one thread or on the queue. */
async function counted(tally) {
  const { serialize } = await import("node:v8");
  const inner = flags.redis
    ? (await import("../dist/bullmq.js")).bullmqExecutor({ connection: flags.redis })
    : { concurrency: 1, run: runTask };
  return {
    concurrency: inner.concurrency,
    async run(task, context) {
      const output = await inner.run(task, context);
      tally.reads += Number(task.part.work.piece?.first === 0);
      tally.sentMB += serialize(task.part).length / 1e6;
      tally.returnedMB += serialize(output).length / 1e6;
      return output;
    },
  };
}

async function measure() {
  const tally =
    flags.run === "blocks" && (flags.redis || workers === 0) ? { reads: 0, sentMB: 0, returnedMB: 0 } : null;
  const venue = tally ? { executor: await counted(tally) } : { workers };
  const started = performance.now();
  const result = flags.run === "memory" ? inMemory() : await clusterAsync({ blocks: paths }, { ...options, ...venue });
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  return {
    cost: result.cost,
    sizes: `${Math.min(...result.sizes)} to ${Math.max(...result.sizes)}`,
    outliers: result.outliers.length,
    seconds: (performance.now() - started) / 1000,
    cpuSeconds: (userCPUTime + systemCPUTime) / 1e6,
    peakMB: (maxRSS * 1024) / 1e6,
    ...tally,
  };
}

if (flags.run) {
  console.log(JSON.stringify(await measure()));
} else {
  if (!existsSync(paths.at(-1))) generate();
  // Each run has a process of its own, so that its peak is its own.
  const measured = (run) => JSON.parse(execFileSync(process.execPath, [...process.argv.slice(1), "--run", run]));
  const runs = { blocks: measured("blocks"), ...(flags.memory && { memory: measured("memory") }) };
  const rounded = (_, value) => (typeof value === "number" ? Number(value.toPrecision(value > 1e4 ? 7 : 3)) : value);
  console.table(JSON.parse(JSON.stringify(runs, rounded)));
  if (runs.memory) console.log(`Cost against memory: ${(100 * (runs.blocks.cost / runs.memory.cost - 1)).toFixed(3)}%`);
}
