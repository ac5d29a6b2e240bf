// Runs one job in JavaScript. A tool prepares its input and returns the call that is timed.
import { readFileSync, writeFileSync } from "node:fs";
import { rowsOf } from "../data.mjs";

const TOOLS = {
  async kcorral({ data, centers, options, workers }) {
    const { assign, cluster, clusterAsync } = await import("../../dist/index.js");
    if (workers) return () => clusterAsync(data, { ...options, workers });
    return () => (centers ? assign(data, centers, options) : cluster(data, options));
  },
  async "ml-kmeans"({ data, options: { k, seed = 0 } }) {
    const { kmeans } = await import("ml-kmeans");
    const rows = rowsOf(data);
    return () => ({ labels: kmeans(rows, k, { seed: seed + 1 }).clusters });
  },
  async skmeans({ data, options: { k } }) {
    const { default: skmeans } = await import("skmeans");
    const rows = rowsOf(data);
    return () => ({ labels: skmeans(rows, k, "kmpp").idxs });
  },
};

const job = JSON.parse(readFileSync(process.argv[2], "utf8"));
const { buffer, byteOffset, length } = readFileSync(job.data.file);
const type = job.data.bytes === 4 ? Float32Array : Float64Array;
const data = { values: new type(buffer, byteOffset, length / job.data.bytes), dimensions: job.data.dimensions };
const call = await TOOLS[job.tool]({ ...job, data });
for (let earlier = 1; earlier < (job.calls ?? 1); earlier++) await call();

console.log("ready");
const usage = process.cpuUsage();
const started = performance.now();
const { labels, centers, centerIndices } = await call();
const seconds = (performance.now() - started) / 1000;
const { user, system } = process.cpuUsage(usage);

writeFileSync(job.labels, labels instanceof Int32Array ? labels : Int32Array.from(labels));
console.log(JSON.stringify({ seconds, cpuSeconds: (user + system) / 1e6, centers, centerIndices }));
