// `reduce` beside `cluster` and beside trying every set of m outliers.
import { cluster, reduce } from "../dist/index.js";
import { exact } from "../dist/solvers.js";
import { gaussian, rowsOf, uniform } from "./data.mjs";

/** Milliseconds for a run that would otherwise take hours; its total is then projected. */
const CAP = 1000;
const MOST_INSTANCES = 200_000;

const count = (value) => Math.round(value).toLocaleString("en-US");
const seconds = (ms) => `${ms < 1e6 ? Number((ms / 1000).toPrecision(2)) : count(ms / 1000)} s`;
const gap = (cost, optimum) => `${Math.max(0, 100 * (cost / optimum - 1)).toFixed(2)}%`;

function timed(work) {
  const started = performance.now();
  return { ...work(), ms: performance.now() - started };
}

function printTable(caption, head, rows) {
  const line = (cells) => `| ${cells.join(" | ")} |`;
  console.log([caption, "", line(head), line(head.map(() => "---")), ...rows.map(line), ""].join("\n"));
}

/** Three clusters of uneven size, and some points far from them. */
function pointsWithStrays(n, strays) {
  const scattered = rowsOf(uniform({ n: strays, d: 2, seed: 1 })).map((row) => row.map((x) => 12 * (x - 5)));
  return [...rowsOf(gaussian({ n: n - strays, d: 2, clusters: 3 })), ...scattered];
}

function* subsets(n, size, from = 0) {
  if (size === 0) return yield [];
  for (let first = from; first <= n - size; first++) {
    for (const rest of subsets(n, size - 1, first + 1)) yield [first, ...rest];
  }
}

/** For each set of centers, a dynamic program over the sizes of the three clusters. It shares no code with `exact`. */
function optimumOf(points, { candidates, size, outliers }) {
  const side = size.max + 1;
  let best = Infinity;
  for (const chosen of subsets(candidates.length, 3)) {
    // By the sizes of the first two clusters and the outliers so far; the third size follows.
    let costs = new Float64Array(side * side * (outliers + 1)).fill(Infinity).fill(0, 0, 1);
    points.forEach(([x, y], placed) => {
      const [first, second, third] = chosen.map((f) => Math.hypot(x - candidates[f][0], y - candidates[f][1]));
      const before = costs;
      costs = before.map((_, cell) => {
        const [a, b, left] = [cell % side, Math.floor(cell / side) % side, Math.floor(cell / side / side)];
        if (placed + 1 - a - b - left > size.max) return Infinity;
        return Math.min(
          a > 0 ? before[cell - 1] + first : Infinity,
          b > 0 ? before[cell - side] + second : Infinity,
          left > 0 ? before[cell - side * side] : Infinity,
          before[cell] + third,
        );
      });
    });
    best = Math.min(best, ...costs);
  }
  return best;
}

function everySubset(points, { outliers, ...options }) {
  let total = 1;
  for (let i = 0; i < outliers; i++) total = (total * (points.length - i)) / (i + 1);
  const started = performance.now();
  let tried = 0;
  for (const left of subsets(points.length, outliers)) {
    exact.solve({ data: points.filter((_, i) => !left.includes(i)), options: { ...options, effort: "fast" } });
    if (++tried < total && performance.now() - started > CAP) break;
  }
  const ms = ((performance.now() - started) * total) / tried;
  return [count(total), seconds(ms) + (tried < total ? " (projected)" : "")];
}

function againstTheOptimum() {
  const rows = [1, 2, 3, 4, 5, 6].map((m) => {
    const points = pointsWithStrays(60, Math.ceil(m / 2));
    const options = { k: 3, objective: "median", candidates: points.slice(0, 10), size: { max: 22 }, outliers: m };
    const optimum = optimumOf(points, options);
    const proven = timed(() => reduce(points, { ...options, solver: exact, maxInstances: MOST_INSTANCES }));
    const direct = timed(() => cluster(points, options));
    const { instances, complete, factor } = proven.reduction;
    return [
      ...[m, count(instances) + (complete ? "" : " (stopped)"), factor ?? "none"],
      ...[proven, direct].flatMap(({ ms, cost }) => [seconds(ms), gap(cost, optimum)]),
      ...everySubset(points, options),
    ];
  });
  printTable(
    "k-median of 60 points on 10 candidates, k = 3, at most 22 per cluster, ε = 0.5. `reduce` and the run over all " +
      "subsets use the `exact` solver, which starts from the solution of `cluster`. Gaps are to the optimum.",
    ["m", "`reduce`: instances", "Factor", "Time", "Gap", "`cluster`: time", "Gap", "All subsets", "Time"],
    rows,
  );
}

function againstTheSize() {
  const instances = (n, m) => {
    const options = { k: 3, objective: "median", outliers: m, effort: "fast", maxInstances: MOST_INSTANCES };
    const { reduction } = reduce(pointsWithStrays(n, m), options);
    return count(reduction.instances) + (reduction.complete ? "" : " (stopped)");
  };
  printTable(
    "Instances for k-median with free centers, k = 3, ε = 0.5.",
    ["m", "n = 500", "n = 5,000"],
    [1, 2, 3].map((m) => [m, instances(500, m), instances(5000, m)]),
  );
}

function againstFreshStarts() {
  const afresh = { name: "cluster", solve: ({ data, options }) => cluster(data, options) };
  const rows = [
    ["free centers", 1000, {}],
    ["centers on points", 300, { candidates: "points" }],
  ].map(([name, n, extra]) => {
    const points = pointsWithStrays(n, 3);
    const options = { k: 5, outliers: 3, size: { max: n / 4 }, maxInstances: 15, ...extra };
    const warm = timed(() => reduce(points, options));
    const cold = timed(() => reduce(points, { ...options, solver: afresh }));
    const ratios = [`${(cold.ms / warm.ms).toFixed(1)}×`, (warm.cost / cold.cost).toFixed(4)];
    return [`${count(n)} points, ${name}`, warm.reduction.instances, seconds(warm.ms), seconds(cold.ms), ...ratios];
  });
  printTable(
    "The `search` solver beside calling `cluster` afresh for each instance: k-means, k = 5, m = 3, limits on size.",
    ["Problem", "Instances", "`search`", "Afresh", "Speed-up", "Cost ratio"],
    rows,
  );
}

export async function run() {
  againstTheOptimum();
  againstTheSize();
  againstFreshStarts();
}
