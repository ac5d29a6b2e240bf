// Local optima against every single swap, tried from its definition, where the scales of the costs are wildly mixed.
import { describe, expect, it } from "vitest";
import { cluster, type Options, reduce } from "../src";
import { Random } from "../src/common/random";
import { localSearch } from "../src/solvers";
import { total, upTo } from "./support/definitions";

interface Case {
  readonly data: number[][];
  readonly options: Options & { k: number };
  /** By point and candidate, with weights and raised to z. */
  readonly costs: number[][];
}

/** The share of the cost that the best single swap gains. It only ever adds costs, so nothing cancels. */
function bestGain(costs: number[][], centers: ArrayLike<number> | null | undefined): number {
  const open = Array.from(centers ?? []);
  const cost = total(costs.map((row) => Math.min(...open.map((site) => row[site]))));
  let least = cost;
  for (const leaving of open) {
    const others = costs.map((row) => Math.min(...open.map((site) => (site === leaving ? Infinity : row[site]))));
    for (let site = 0; site < costs[0].length; site++) {
      let swapped = 0;
      for (let i = 0; i < costs.length; i++) swapped += Math.min(others[i], costs[i][site]);
      least = Math.min(least, swapped);
    }
  }
  return least < cost ? 1 - least / cost : 0;
}

const magnitude = (random: Random, from: number, to: number): number => 10 ** (from + (to - from) * random.fraction());

/** Groups of unit height, each at a distance of its own from the last. */
function farGroups(groups: number, random: Random): (at: number) => number[] {
  let x = 0;
  const places = upTo(groups).map(() => (x += magnitude(random, 4, 14)));
  return (at) => [places[at % groups], random.fraction()];
}

const KINDS = {
  "groups far apart"(n, sites, k, random) {
    const draw = farGroups(Math.max(1, k - random.below(2)), random);
    return measured(upTo(n).map(draw), upTo(sites).map(draw), k, null, random);
  },
  "weights of any size"(n, sites, k, random) {
    const draw = farGroups(k, random);
    const weights = upTo(n).map(() => (random.below(8) === 0 ? 0 : magnitude(random, -9, 9)));
    return measured(upTo(n).map(draw), upTo(sites).map(draw), k, weights, random);
  },
  "a matrix with wild entries": (n, sites, k, random) => blocks(n, sites, k, () => magnitude(random, 8, 60), random),
  "a matrix with forbidden pairs"(n, sites, k, random) {
    // The one long entry makes the penalty for the others huge.
    return blocks(n, sites, k, (i) => (i === 0 ? 1e13 : Infinity), random);
  },
} satisfies Record<string, (n: number, sites: number, k: number, random: Random) => Case>;

function measured(data: number[][], candidates: number[][], k: number, weights: number[] | null, random: Random): Case {
  const z = 1 + random.below(2);
  const costs = data.map(([x, y], i) =>
    candidates.map(([a, b]) => (weights?.[i] ?? 1) * Math.hypot(x - a, y - b) ** z),
  );
  return {
    data,
    costs,
    options: { k, candidates, objective: z === 2 ? "means" : "median", ...(weights && { weights }) },
  };
}

/** Each point is near the candidates of its own block only. */
function blocks(n: number, sites: number, k: number, across: (i: number) => number, random: Random): Case {
  const data = upTo(n).map((i) => upTo(sites).map((site) => (i % k === site % k ? random.fraction() : across(i))));
  return { data, costs: data, options: { k, metric: "precomputed", objective: "median" } };
}

describe.each(Object.entries(KINDS))("with %s, no swap improves", (_, make) => {
  const cases = (runs: number, n: number, sites: number, mostClusters: number): Case[] =>
    upTo(runs).map((seed) => {
      const random = new Random(seed, n);
      return make(n + random.below(n), sites + random.below(sites), 1 + random.below(mostClusters), random);
    });

  it("the centers of localSearch", () => {
    for (const { data, options, costs } of cases(40, 30, 20, 8)) {
      const result = reduce(data, { ...options, effort: "fast", solver: localSearch });
      expect(bestGain(costs, result.centerIndices)).toBeLessThan(1e-12);
    }
  });

  it("the centers of a descent", () => {
    for (const { data, options, costs } of cases(40, 60, 40, 8)) {
      expect(bestGain(costs, cluster(data, { ...options, effort: "fast" }).centerIndices)).toBeLessThan(1e-12);
    }
  });

  it("the centers of a descent under a limit that does not bind", () => {
    for (const { data, options, costs } of cases(40, 60, 40, 8).filter(({ options }) => options.k > 1)) {
      const result = cluster(data, { ...options, size: { max: data.length - 1 }, effort: "fast" });
      expect(bestGain(costs, result.centerIndices)).toBeLessThan(1e-9);
    }
  });

  it("the centers of annealing", () => {
    for (const { data, options, costs } of cases(6, 600, 350, 12)) {
      expect(bestGain(costs, cluster(data, { ...options, effort: "fast" }).centerIndices)).toBeLessThan(1e-8);
    }
  });
});

it("clusters groups as well far apart as near, among too many pairs to keep", () => {
  const random = new Random(1);
  const offsets = upTo(12_000).map(() => [random.fraction(), random.fraction()]);
  const [near, far] = [10, 1e9].map((gap) => {
    const data = offsets.map(([x, y], i) => [x + gap * (i % 5), y]);
    const options = { k: 40, candidates: "points", effort: "fast" } as const;
    return total(upTo(3).map((seed) => cluster(data, { ...options, seed }).cost));
  });
  expect(far).toBeLessThan(1.015 * near);
});
