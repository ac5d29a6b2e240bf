// A job is `{ tool, data, options, centers?, workers?, calls?, repeated?, cap }`, with the options in kcorral's spelling
// for every tool. Of several `calls` in one process, the last is timed.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { verify } from "../dist/index.js";
import { rowOf } from "./data.mjs";
import { local, PYTHON } from "./install.mjs";
import { NODE, runProcess, scratch } from "./process.mjs";

const JAVASCRIPT = ["kcorral", "ml-kmeans", "skmeans"];
/** These stop by themselves at the cap and keep their answer, so they get time to end their last step. */
const GRACE = { "k-means-constrained": 60, HiGHS: 30 };
/** A run shorter than this many seconds is made three times, each in a new process, and the median counts. */
const SHORT = 1;

let written = null;

/** Equal for jobs that are the same. */
export function keyOf({ tool, data, options, centers, workers, calls, cap }) {
  const description = JSON.stringify([
    tool,
    data.values.length,
    data.dimensions,
    options,
    centers,
    workers,
    calls,
    cap,
  ]);
  return createHash("sha1").update(description).update(data.values.subarray(-1000)).digest("hex");
}

/** `{ seconds, cpuSeconds, megabytes, cost, feasible, digest, stopped, bound }`; a stopped run may have no cost. */
export async function measure(job) {
  const first = await runOnce(job);
  const runs = first.seconds < SHORT || job.repeated ? [first, await runOnce(job), await runOnce(job)] : [first];
  const median = runs.sort((a, b) => a.seconds - b.seconds)[runs.length >> 1];
  const { seconds, cpuSeconds, megabytes, stopped = false, bound } = median;
  return { seconds, cpuSeconds, megabytes, stopped, bound, ...(median.labels && score(job, median)) };
}

async function runOnce(job) {
  const { values, dimensions } = job.data;
  const data = { file: scratch("data"), bytes: values.BYTES_PER_ELEMENT, dimensions };
  if (written !== values) writeFileSync(data.file, (written = values));
  const labels = scratch("labels");
  rmSync(labels, { force: true });
  writeFileSync(scratch("job"), JSON.stringify({ ...job, data, labels }));

  const runner = JAVASCRIPT.includes(job.tool)
    ? [...NODE, local("runners/node.mjs")]
    : [PYTHON, local("runners/python.py")];
  const limit = job.cap + (GRACE[job.tool] ?? 0);
  const { line, megabytes } = await runProcess([...runner, scratch("job")], limit);
  if (line === null) return { seconds: limit, stopped: true };
  const found = existsSync(labels) && new Int32Array(Uint8Array.from(readFileSync(labels)).buffer);
  return { ...JSON.parse(line), megabytes, labels: found };
}

/** Every tool is judged alike. Where centers are free, each gets the best ones for its labels: the means. */
function score({ data, options, centers }, { labels, centerIndices }) {
  const chosen =
    !centers && centerIndices ? { centerIndices } : { centers: centers ?? meansOf(data, labels, options.k) };
  const { cost, feasible } = verify(data, options, { labels, ...chosen });
  return { cost, feasible, digest: createHash("sha1").update(labels).digest("hex") };
}

function meansOf(data, labels, k) {
  const sums = Array.from({ length: k }, () => new Float64Array(data.dimensions));
  const sizes = new Int32Array(k);
  labels.forEach((j, i) => {
    if (j < 0) return;
    const row = rowOf(data, i);
    for (let t = 0; t < row.length; t++) sums[j][t] += row[t];
    sizes[j]++;
  });
  return sums.map((sum, j) => Array.from(sum, (value) => value / (sizes[j] || 1)));
}
