// Compares two builds, by CPU time and cost, on a grid of shapes that the benchmark does not have.
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { gaussian, groupsOf, integers, repeated, rowOf, topics, uneven, uniform } from "./data.mjs";

const USAGE = "node bench/shapes.mjs BEFORE AFTER [PATTERN...] [--seeds N] [--effort E], or --list [PATTERN...]";

const KINDS = {
  gaussian,
  uniform,
  uneven,
  topics,
  lattice: (shape) => ({ values: gaussian(shape).values.map(Math.round), dimensions: shape.d }),
  copies: (shape) => repeated(uniform({ ...shape, n: shape.n / 1000 }), shape.n, shape.seed),
};

/** Kind, n, d and k. */
const LAYOUTS = [
  ["uniform", 60, 3, 4],
  ["gaussian", 300, 6, 12],
  ["uneven", 700, 3, 25],
  ["uniform", 1500, 16, 7],
  ["lattice", 2500, 4, 40],
  ["gaussian", 2000, 48, 35],
  ["uneven", 4000, 3, 300],
  ["uniform", 6000, 2, 150],
  ["gaussian", 9000, 3, 450],
  ["uniform", 8000, 24, 60],
  ["gaussian", 6000, 200, 8],
  ["gaussian", 12_000, 160, 24],
  ["uneven", 15_000, 7, 70],
  ["lattice", 30_000, 3, 16],
  ["gaussian", 40_000, 5, 32],
  ["uneven", 60_000, 2, 14],
  ["uniform", 70_000, 3, 6],
  ["uneven", 40_000, 2, 280],
  ["gaussian", 30_000, 32, 120],
  ["uneven", 20_000, 64, 100],
  ["topics", 20_000, 129, 10],
  ["topics", 12_000, 100, 2000],
  ["topics", 5000, 1536, 40],
  ["copies", 60_000, 3, 9],
  ["copies", 250_000, 2, 36],
];

const sizes = ({ n, k }) => ({ size: { min: Math.floor((0.7 * n) / k), max: Math.ceil((1.25 * n) / k) } });

/** The radius within which k evenly spaced rows reach all but 2% of some 500 others. */
function looseRadius({ data, n, k }) {
  const spaced = (count) => Array.from({ length: count }, (_, at) => rowOf(data, Math.floor(((at + 0.5) * n) / count)));
  const centers = spaced(k);
  const distance = (a, b) => Math.sqrt(a.reduce((sum, value, t) => sum + (value - b[t]) ** 2, 0));
  const nearest = spaced(499).map((row) => Math.min(...centers.map((center) => distance(row, center))));
  return nearest.sort((a, b) => b - a)[10];
}

const RULES = {
  plain: () => ({}),
  outliers: () => ({ outliers: { fraction: 0.04 } }),
  sizes,
  equal: () => ({ size: "equal" }),
  ranked: ({ n, k }) => ({
    size: { max: Array.from({ length: k }, (_, j) => Math.ceil(((0.4 + (1.5 * j) / (k - 1)) * n) / k)) },
  }),
  radius: (shape) => ({ maxRadius: looseRadius(shape), outliers: { fraction: 0.04 } }),
  median: (shape) => ({ ...sizes(shape), objective: "median" }),
  medoids: () => ({ candidates: "points", objective: "median" }),
  candidates: (shape) => ({ ...sizes(shape), candidates: "points" }),
  capacities: ({ n, k, seed }) => ({
    candidates: "points",
    capacity: integers(n, Math.ceil((0.6 * n) / k), Math.ceil((1.6 * n) / k), seed),
  }),
  shares: ({ data, seed }) => ({ groups: groupsOf(data, 3, seed), fairness: { tolerance: 0.25 } }),
  demands: ({ n, k, seed }) => ({ demands: integers(n, 1, 9, seed), capacity: Math.ceil((6 * n) / k) + 5 }),
};

export const SHAPES = Object.entries(RULES).flatMap(([rule, optionsFor]) =>
  LAYOUTS.map(([kind, n, d, k]) => ({
    name: `${rule} ${kind} n=${n} d=${d} k=${k}`,
    /** The seed draws the data too. The data has half again as many clusters as are asked for. */
    problem(seed) {
      const data = KINDS[kind]({ n, d, clusters: Math.ceil(1.5 * k), seed: 100 + seed });
      return { data, options: { k, seed, ...optionsFor({ data, n, k, seed }) } };
    },
  })),
);

/** A search that finds nothing costs `Infinity`. */
export function timed({ cluster }, { data, options }, effort) {
  const before = process.cpuUsage();
  let cost = Infinity;
  try {
    ({ cost } = cluster(data, { ...options, effort }));
  } catch (error) {
    if (error.code !== "not-found" && error.code !== "infeasible") throw error;
  }
  const { user, system } = process.cpuUsage(before);
  return { seconds: (user + system) / 1e6, cost };
}

const geometricMean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

function compare(builds, shape, seeds, effort) {
  for (const build of builds) timed(build, shape.problem(0), "fast");
  const runs = Array.from({ length: seeds }, (_, seed) => {
    const problem = shape.problem(seed);
    // Whichever build goes first also pays for collecting the generator's garbage.
    const inTurn = (pair) => (seed % 2 ? pair.toReversed() : pair);
    return inTurn(inTurn(builds).map((build) => timed(build, problem, effort)));
  });
  const ratio = (key) => geometricMean(runs.map(([a, b]) => (a[key] === b[key] ? 1 : b[key] / a[key])));
  return { seconds: geometricMean(runs.map(([a]) => a.seconds)), time: ratio("seconds"), cost: ratio("cost") };
}

function print(name, { seconds, time, cost }) {
  console.log(`${name.padEnd(42)} ${seconds.toFixed(3)} s   time ×${time.toFixed(2)}   cost ×${cost.toFixed(4)}`);
}

async function main() {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      seeds: { type: "string", default: "4" },
      effort: { type: "string", default: "fast" },
      list: { type: "boolean" },
    },
  });
  const folders = values.list ? [] : positionals.splice(0, 2);
  const shapes = SHAPES.filter(({ name }) => positionals.every((pattern) => new RegExp(pattern).test(name)));
  if (shapes.length === 0) return `No shape matches ${positionals.join(" and ")}. --list names them all.`;
  if (values.list) return console.log(shapes.map(({ name }) => name).join("\n"));
  const seeds = Number(values.seeds);
  if (folders.length < 2 || !Number.isInteger(seeds) || seeds < 1) return USAGE;

  const builds = await Promise.all(folders.map((folder) => import(pathToFileURL(resolve(folder, "index.js")))));
  const rows = shapes.map((shape) => {
    const row = compare(builds, shape, seeds, values.effort);
    print(shape.name, row);
    return row;
  });
  const mean = (key) => geometricMean(rows.map((row) => row[key]));
  print("geometric mean", { seconds: mean("seconds"), time: mean("time"), cost: mean("cost") });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const complaint = await main();
  if (complaint) {
    console.error(complaint);
    process.exitCode = 2;
  }
}
