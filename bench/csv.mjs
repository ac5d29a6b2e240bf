import { appendFileSync, rmSync } from "node:fs";
import { gaussian, nearlyEven, rowOf } from "./data.mjs";
import { local } from "./install.mjs";
import { measure } from "./measure.mjs";
import { NODE, runProcess, scratch } from "./process.mjs";

const CAP = 120;

function writeTable(file, data, n) {
  rmSync(file, { force: true });
  let text = `name,${Array.from({ length: data.dimensions }, (_, t) => `v${t + 1}`)}\n`;
  for (let i = 0; i < n; i++) {
    text += `row ${i},${Array.from(rowOf(data, i), (value) => value.toFixed(5))}\n`;
    if (text.length < 1e6 && i < n - 1) continue;
    appendFileSync(file, text);
    text = "";
  }
}

/** Reading is timed from outside, as a whole run with nothing to decide: one cluster, and no table to write. */
export async function* csvFigures({ size }) {
  const n = size(1_000_000);
  const k = 50;
  const options = { k, size: nearlyEven(n, k), outliers: Math.floor(n / 100) };
  const file = scratch("points.csv");
  const command = (...flags) => runProcess([...NODE, local("../dist/cli.js"), file, "--effort", "fast", ...flags], CAP);
  for (const d of [2, 10]) {
    const data = gaussian({ n, d, clusters: k });
    writeTable(file, data, n);
    const name = `${n.toLocaleString("en-US")} rows of ${d} numbers`;
    const { seconds } = await measure({ tool: "kcorral", data, options, cap: CAP });
    yield {
      label: `${name}: clustering, k = ${k}, size bounds, 1% outliers, standard`,
      unit: "s",
      take: () => seconds,
    };
    yield {
      label: `${name}: starting and reading`,
      unit: "s",
      take: async () => (await command("-k", 1, "--json")).seconds,
    };
    const limits = ["--min-size", options.size.min, "--max-size", options.size.max, "--outliers", options.outliers];
    yield {
      label: `${name}: peak memory to read, cluster and write`,
      unit: "MB",
      take: async () => (await command("-k", k, ...limits, "-o", scratch("clustered.csv"))).megabytes,
    };
  }
}
