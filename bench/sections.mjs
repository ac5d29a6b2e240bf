// What is measured. A section yields comparisons, `{ label, against, ours, peer }` with a job per seed on each
// side, and figures, `{ label, unit, take() }`. `size` scales a count of points; `full` asks for the long grid.
// A comparison with `sameLabels` fails unless all of its jobs give the same labels.
import { kmeans } from "ml-kmeans";
import { csvFigures } from "./csv.mjs";
import { cities, countOf, depots, gaussian, groupsOf, integers, KINDS, matrixOf } from "./data.mjs";
import { areas, linksOf, nearlyEven, repeated, rowsOf, topics } from "./data.mjs";
import { kernelFigures } from "./kernel.mjs";
import { local } from "./install.mjs";
import { NODE, runProcess } from "./process.mjs";
import { sentences } from "./sentences.mjs";

const ALL = Object.keys(KINDS);
const FIVE_SEEDS = [0, 1, 2, 3, 4];
/** Seconds after which one of our own runs is ended. */
const OUR_CAP = 120;
/** The same for either side with many clusters. bkmeans has no answer to show if it is stopped. */
const MANY_CAP = 900;

const count = (value) => value.toLocaleString("en-US");
const shape = (kind, data, k) => `${kind}, n = ${count(countOf(data))}, d = ${data.dimensions}, k = ${count(k)}`;
const ourJob = (data, options, centers) => ({ tool: "kcorral", data, options, centers, cap: OUR_CAP });

/** Both sides get the same job, unless the peer has `peerOptions`. */
function versus(tool, { label, data, options, peerOptions = options, centers, seeds = [0], cap }) {
  return {
    label: seeds.length > 1 ? `${label}, mean of ${seeds.length} seeds` : label,
    against: tool,
    sameProblem: options.size === peerOptions.size,
    ours: seeds.map((seed) => ourJob(data, { ...options, seed }, centers)),
    peer: seeds.map((seed) => ({ tool, data, options: { ...peerOptions, seed }, centers, cap })),
  };
}

function versusOurselves(label, ours, against, base) {
  return { label, against, ours: [ours], peer: [base] };
}

/** Two cores of a shared machine vary more than one does, so each side is always run three times. */
function onTwoWorkers(label, job) {
  const alone = { ...job, repeated: true };
  const comparison = versusOurselves(label, { ...alone, workers: 2 }, "the calling thread", alone);
  return { ...comparison, sameProblem: true, sameLabels: true };
}

/** Plausible centers that no constraint has shaped. */
function centersFor(data, k) {
  return kmeans(rowsOf(data, Math.min(countOf(data), 20 * k)), k, { seed: 1 }).centroids;
}

function bounded(data, k, effort) {
  return ourJob(data, { k, size: nearlyEven(countOf(data), k), outliers: { fraction: 0.01 }, effort });
}

function* sizes({ size, full }) {
  const grid = full
    ? ALL.flatMap((kind) => [20_000, 100_000].flatMap((n) => [10, 50, 100].map((k) => [kind, n, k, 90])))
    : [
        ...ALL.map((kind) => [kind, 20_000, 10, kind === "uniform" ? 60 : 30]),
        ["gaussian", 20_000, 50, 60],
        ["uniform", 20_000, 50, 30],
        ["cities", 20_000, 50, 30],
        ["gaussian", 20_000, 100, 40],
        ["gaussian", 100_000, 10, 40],
        ["gaussian", 100_000, 100, 75],
      ];
  for (const [kind, n, k, cap] of grid) {
    const data = KINDS[kind]({ n: size(n), d: 10, clusters: k });
    yield versus("k-means-constrained", {
      label: shape(kind, data, k),
      data,
      options: { k, size: nearlyEven(size(n), k), effort: "fast" },
      seeds: n === 20_000 && k === 50 && (full || kind === "gaussian") ? FIVE_SEEDS : [0],
      cap,
    });
  }
}

function* defaults({ size, full }) {
  for (const kind of full ? ALL : ["gaussian", "cities"]) {
    for (const k of full ? [10, 50] : [10]) {
      const data = KINDS[kind]({ n: size(10_000), d: 10, clusters: k });
      const options = { k, size: nearlyEven(size(10_000), k) };
      yield versus("k-means-constrained", { label: shape(kind, data, k), data, options, cap: 45 });
    }
  }
}

function* assign({ size }) {
  for (const kind of ALL) {
    for (const k of [10, 100]) {
      const data = KINDS[kind]({ n: size(100_000), d: 10, clusters: k });
      const first = versus("OR-Tools", {
        label: shape(kind, data, k),
        data,
        options: { k, size: nearlyEven(size(100_000), k) },
        centers: centersFor(data, k),
        cap: 30,
      });
      yield first;
      if (k === 10) yield { ...first, label: `${first.label}, third call`, ours: [{ ...first.ours[0], calls: 3 }] };
    }
  }
}

function* plain({ size, full }) {
  const k = 20;
  const options = { k, effort: "fast" };
  const grid = [
    ...ALL.map((kind) => [kind, 2]),
    ["gaussian", 10],
    ["uniform", 10],
    ["gaussian", 128],
    ["gaussian", 768],
  ];
  for (const [kind, d] of full ? [...grid, ["uniform", 128], ["uniform", 768]] : grid) {
    // Embeddings come in single precision, where scikit-learn is at its fastest.
    const data = KINDS[kind]({ n: size(100_000), d, clusters: k, type: d > 10 ? Float32Array : Float64Array });
    const job = { label: shape(kind, data, k), data, options, seeds: full ? FIVE_SEEDS : [0], cap: 60 };
    yield versus("scikit-learn", job);
    if (d !== 10) continue;
    yield versus("scikit-learn", {
      ...job,
      label: `${job.label}; only we keep size bounds and 1% outliers`,
      options: bounded(data, k, "fast").options,
      peerOptions: options,
    });
  }
}

function* embeddings({ size, full }) {
  const n = size(50_000);
  const sets = [
    ["sentences", () => sentences(n), [256, 1024]],
    ["topics", () => topics({ n, d: 768 }), [256, 1024]],
    ["topics", () => topics({ n: 4 * n, d: 384 }), [256]],
  ];
  for (const [kind, make, counts] of sets) {
    const data = make();
    for (const clusters of counts) {
      const k = Math.max(2, Math.round((clusters * n) / 50_000));
      const row = (tool, effort, size) => {
        const label = `${shape(kind, data, k)}, ${size ? "only we keep equal sizes, " : ""}${effort}`;
        const comparison = versus(tool, {
          label,
          data,
          options: { k, effort, size },
          peerOptions: { k },
          cap: MANY_CAP,
        });
        return { ...comparison, ours: comparison.ours.map((job) => ({ ...job, cap: MANY_CAP })) };
      };
      yield row("faiss", "fast");
      yield row("SuperKMeans", "fast");
      yield row("faiss", "fast", "equal");
      if (full || kind === "sentences") yield row("faiss", "standard");
      if (full || (kind === "sentences" && clusters === 256)) yield row("faiss", "thorough");
    }
  }
}

function* teams({ size }) {
  const n = size(50_000);
  const million = () => gaussian({ n: size(1_000_000), d: 10, clusters: 50 });
  for (const [kind, make, counts] of [
    ["sentences", () => sentences(n), [256, 1024]],
    ["gaussian", million, [50, 500]],
  ]) {
    const data = make();
    for (const k of counts.map((clusters) => Math.max(2, Math.round((clusters * n) / 50_000)))) {
      yield onTwoWorkers(shape(kind, data, k), ourJob(data, { k, effort: "fast" }));
      yield onTwoWorkers(`${shape(kind, data, k)}, equal sizes`, ourJob(data, { k, size: "equal", effort: "fast" }));
    }
  }
}

function* javascript({ size, full }) {
  const k = 20;
  for (const kind of full ? ALL : ["gaussian"]) {
    const data = KINDS[kind]({ n: size(100_000), d: 10, clusters: k });
    for (const effort of ["fast", "standard"]) {
      const job = { label: `${shape(kind, data, k)}, ${effort}`, data, options: { k, effort }, peerOptions: { k } };
      yield versus("ml-kmeans", { ...job, cap: 30 });
      yield versus("skmeans", { ...job, cap: 30 });
    }
  }
}

function* medoids({ size }) {
  for (const kind of ALL) {
    const data = matrixOf(KINDS[kind]({ n: size(5000), d: 10, clusters: 30 }));
    for (const k of [10, 100]) {
      const label = `${kind}, ${count(data.dimensions)} × ${count(data.dimensions)}, k = ${k}`;
      const options = { k, metric: "precomputed", effort: "fast" };
      yield versus("FasterPAM", { label, data, options, cap: 30 });
    }
  }
}

function* places({ size, efforts }) {
  const k = 50;
  const data = cities({ n: size(100_000) });
  const { max } = nearlyEven(countOf(data), k);
  const varied = integers(countOf(data), Math.ceil(0.9 * max), Math.ceil(1.1 * max));
  for (const effort of efforts) {
    const common = { k, outliers: { fraction: 0.01 }, effort };
    for (const [name, capacity] of Object.entries({ "one capacity": max, "a capacity per place": varied })) {
      yield versusOurselves(
        `${shape("cities", data, k)}, ${name}, ${effort}`,
        ourJob(data, { ...common, metric: "haversine", candidates: "points", capacity }),
        "Euclidean, free centers",
        ourJob(data, { ...common, capacity: max }),
      );
    }
  }
}

function* fairness({ size, full, efforts }) {
  const k = 10;
  const fair = (data) => ({ k, groups: groupsOf(data, 5), fairness: { tolerance: 0.1 } });
  for (const kind of full ? ALL : ["gaussian"]) {
    const data = KINDS[kind]({ n: size(8000), d: 10, clusters: k });
    yield versus("HiGHS", {
      label: `assign: ${shape(kind, data, k)}`,
      data,
      options: fair(data),
      centers: centersFor(data, k),
      cap: 40,
    });
  }
  const job = (data, effort) => ourJob(data, { ...fair(data), outliers: { fraction: 0.01 }, effort });
  const [data, large] = [100_000, 1_000_000].map((n) => gaussian({ n: size(n), d: 10, clusters: k }));
  for (const effort of efforts) {
    const label = (data) => `cluster: ${shape("gaussian", data, k)}, ${effort}`;
    yield versusOurselves(label(data), job(data, effort), "size bounds", bounded(data, k, effort));
    yield versusOurselves(label(large), job(large, effort), "a tenth of the points", job(data, effort));
  }
}

function* demands({ size, full, efforts }) {
  for (const seed of full ? FIVE_SEEDS : [0, 1]) {
    const label = `100 points, k = 10, capacity 120, instance ${seed + 1}`;
    yield versus("HiGHS", { label, ...depots(seed), cap: 30 });
  }
  for (const [n, k] of [
    [size(3000), Math.round(size(3000) / 5)],
    [size(100_000), 100],
  ]) {
    const data = cities({ n });
    for (const effort of efforts) {
      const job = (demands) => {
        const total = demands.reduce((sum, demand) => sum + demand);
        return ourJob(data, { k, demands, capacity: nearlyEven(total, k).max, effort });
      };
      const label = `${shape("cities", data, k)}, demands 1 to 20, ${effort}`;
      yield versusOurselves(label, job(integers(n, 1, 20)), "unit demands", job(Array(n).fill(1)));
    }
  }
}

function* scaling({ size, efforts }) {
  const points = (n, d) => gaussian({ n: size(n), d, clusters: 50 });
  for (const effort of efforts) {
    const equal = (data, k) => ourJob(data, { k, size: "equal", effort });
    const large = points(1_000_000, 10);
    yield versusOurselves(
      `${shape("gaussian", large, 50)}, size bounds, 1% outliers, ${effort}`,
      bounded(large, 50, effort),
      "a tenth of the points",
      bounded(points(100_000, 10), 50, effort),
    );
    const flat = points(50_000, 2);
    const k = Math.round(countOf(flat) / 10);
    yield versusOurselves(
      `${shape("gaussian", flat, k)}, equal sizes, ${effort}`,
      equal(flat, k),
      "k = 50",
      equal(flat, 50),
    );
    const copies = repeated(gaussian({ n: 100, d: 2, clusters: 50 }), size(1_000_000));
    yield versusOurselves(
      `${shape("100 distinct places", copies, 50)}, equal sizes, ${effort}`,
      equal(copies, 50),
      "distinct points",
      equal(points(1_000_000, 2), 50),
    );
  }
}

/** A trial shrinks k along with n, so that the clusters keep their size. */
function manyPlaces(size, n, k, country) {
  return { data: cities({ n: size(n), country }), k: Math.max(2, Math.round((k * size(n)) / n)) };
}

function* manyAgainstPeers({ size }) {
  for (const [name, country] of [["US places", "US"], ["the world's places"]]) {
    const n = countOf(cities({ country }));
    for (const clusters of [300, 1000]) {
      const { data, k } = manyPlaces(size, n, clusters, country);
      const row = (tool, effort) =>
        versus(tool, {
          label: `${shape(name, data, k)}, plain, ${effort}`,
          data,
          options: { k, effort },
          peerOptions: { k },
          cap: MANY_CAP,
        });
      yield row("bkmeans", "standard");
      yield row("scikit-learn", "standard");
      yield row("scikit-learn", "fast");
    }
  }
}

function* manyAgainstOurselves({ size, efforts }) {
  const name = ({ data, k }) => shape("cities", data, k);
  const job = ({ data, k }, options) => ({ ...ourJob(data, { k, ...options }), cap: MANY_CAP });
  const sized = (problem, options) => job(problem, { size: nearlyEven(countOf(problem.data), problem.k), ...options });

  const spread = manyPlaces(size, 10_000, 900);
  const [label, alone] = [`${name(spread)}, size bounds, 2 workers, standard`, sized(spread, { effort: "standard" })];
  yield onTwoWorkers(label, alone);
  yield onTwoWorkers(`${label}, third call`, { ...alone, calls: 3 });

  const [small, large] = [1, 10].map((times) => manyPlaces(size, 13_000 * times, 1000 * times));
  const ruled = manyPlaces(size, 20_000, 1000);
  const demands = integers(countOf(ruled.data), 1, 20);
  const load = nearlyEven(
    demands.reduce((sum, demand) => sum + demand),
    ruled.k,
  );
  const shares = { groups: groupsOf(ruled.data, 2), fairness: { tolerance: 0.2 } };
  for (const effort of efforts) {
    yield versusOurselves(
      `${name(large)}, size bounds, tenfold, ${effort}`,
      sized(large, { effort }),
      "a tenth of n and k",
      sized(small, { effort }),
    );
    const besideSizes = (rule, ours) =>
      versusOurselves(`${name(ruled)}, ${rule}, ${effort}`, ours, "size bounds alone", sized(ruled, { effort }));
    yield besideSizes("size bounds and shares", sized(ruled, { ...shares, effort }));
    yield besideSizes("demands 1 to 20", job(ruled, { demands, load, effort }));
  }
}

function* many(settings) {
  yield* manyAgainstPeers(settings);
  yield* manyAgainstOurselves(settings);
}

function* links({ size }) {
  const n = size(100_000);
  for (const [d, k] of [
    [2, 10],
    [10, 50],
  ]) {
    const data = gaussian({ n, d, clusters: k });
    for (const [name, mustShare, rules] of [
      ["a tenth must-links", 0.1, {}],
      ["half must-links", 0.5, {}],
      ["a tenth must-links, size bounds", 0.1, { size: nearlyEven(n, k) }],
    ]) {
      const linked = ourJob(data, { k, ...rules, ...linksOf(data, k, n, mustShare) });
      const label = `${shape("gaussian", data, k)}, ${count(n)} links, ${name}`;
      yield versusOurselves(label, linked, "no links", ourJob(data, { k, ...rules }));
    }
  }
  const side = Math.ceil(Math.sqrt(n));
  for (const [name, gap] of [
    ["areas", Infinity],
    ["areas with rivers", 40],
  ]) {
    const { data, contiguous, demands } = areas(side, gap);
    const options = { k: 50, demands, weights: demands, load: { tolerance: 0.01 } };
    const label = `${shape(name, data, 50)}, connected, loads within 1%`;
    yield {
      ...versusOurselves(label, ourJob(data, { ...options, contiguous }), "in pieces", ourJob(data, options)),
      sameProblem: true,
    };
  }
}

function* promises({ size }) {
  const probe = (label, unit, ...parameters) => ({
    label,
    unit,
    async take() {
      const { line } = await runProcess([...NODE, "--expose-gc", local("runners/probes.mjs"), ...parameters], OUR_CAP);
      return Number(line);
    },
  });
  const [small, calls, medium, large] = [1000, 10_000, 100_000, 1_000_000].map(size);
  yield probe(`Mean of six problems of ${count(small)} points, standard`, "s", "small", small, "standard");
  yield probe("The same, thorough", "s", "small", small, "thorough");
  yield probe("Lower bound on a 900 × 900 matrix, k = 10: the time it adds", "s", "bound");
  yield probe(`Shortest paths between all of ${count(calls)} road junctions`, "s", "paths", calls);
  yield probe(`Past a time limit of 500 ms, n = ${count(medium)}, thorough`, "ms", "lateness", medium, 500);
  yield probe("Refusing 10 million points in 5 million clusters", "s", "refusal");
  yield probe(`Memory gained over ${count(calls)} small calls`, "MB", "growth", calls);
  yield probe(`Memory still held after a call on ${count(large)} points`, "MB", "held", large);
}

export const SECTIONS = {
  sizes: { title: 'Sizes within 10% of even: effort "fast" against n_init = 1', rows: sizes },
  defaults: { title: "Sizes within 10% of even: both at their defaults", rows: defaults },
  assign: { title: "Assignment to given centers, sizes within 10% of even", rows: assign },
  plain: { title: 'Plain k-means: effort "fast" against n_init = 1', rows: plain },
  embeddings: { title: "Embeddings", rows: embeddings },
  teams: { title: 'One run at effort "fast" on 2 workers', rows: teams },
  javascript: { title: "Plain k-means in JavaScript", rows: javascript },
  medoids: { title: 'k-medoids on a matrix, effort "fast"', rows: medoids },
  places: { title: "Haversine, centers among the points, capacities and 1% outliers", rows: places },
  fairness: { title: "Five groups at tolerance 0.1", rows: fairness },
  demands: { title: "Unsplittable demands", rows: demands },
  scaling: { title: "Many points, many clusters, many ties", rows: scaling },
  many: { title: "Many clusters", rows: many },
  links: { title: "Links and territories", rows: links },
  promises: { title: "Small problems, time limits and memory", rows: promises },
  csv: { title: "The command line on a large file", rows: csvFigures },
  kernel: { title: "The distance kernel", rows: kernelFigures },
};
