// Ties between points, and between a point and a cluster: `mustLink`, `cannotLink` and `pinned`.
import { addTo, largest, pick } from "../common/arrays";
import { DisjointSets } from "../common/disjoint-sets";
import { enforceLimit, MAX_CLUSTERS, MAX_ROWS } from "../common/limits";
import { type Fields, invalid, readIndex, readList } from "../common/read";
import { namePoints } from "../common/words";
import { joinedBundles } from "../model/links";
import { listAt, listCount, type Lists, listsOf, transposed } from "../model/lists";
import type { Rule } from "../model/rule";
import type { Traits } from "../model/traits";
import type { Family } from "./family";
import { linkProofs } from "./link-proofs";

/** More broken links than this are only counted. */
const MOST_NAMED = 10;

/** Of a rule that ties single points to each other. */
export const TIED: Traits = {
  pointsInterchangeable: false,
  centersInterchangeable: true,
  clustersInterchangeable: true,
  nearestIsBest: false,
  anyCenters: true,
  pointsCanLeave: false,
  rowsSuffice: false,
  samplesRepresent: true,
  separable: true,
  local: true,
};

function* firstOf<Fault>(faults: readonly Fault[], name: string, say: (fault: Fault) => string): Iterable<string> {
  yield* faults.slice(0, MOST_NAMED).map(say);
  if (faults.length > MOST_NAMED) yield `${name} is broken ${faults.length - MOST_NAMED} more times.`;
}

const placeOf = (label: number): string => (label < 0 ? "left out" : `in cluster ${label}`);

const mustLinkRule = (firsts: Int32Array): Rule => ({
  name: "mustLink",
  rows: [],
  terms: { mustLink: firsts },
  traits: TIED,
  restrict({ points }) {
    if (!points) return mustLinkRule(firsts);
    const seen = new Map<number, number>();
    const own = points.map((point, at) => seen.get(firsts[point]) ?? (seen.set(firsts[point], at), at));
    return seen.size < points.length ? mustLinkRule(own) : null;
  },
  violations(_, { labels }) {
    const apart: number[] = [];
    for (let i = 0; i < labels.length; i++) if (labels[i] !== labels[firsts[i]]) apart.push(i);
    return firstOf(apart, "mustLink", (i) => {
      const first = firsts[i];
      return `Point ${first} is ${placeOf(labels[first])} and point ${i} is ${placeOf(labels[i])}, but mustLink joins them.`;
    });
  },
});

/** What is left of some lists among some points, where that is more than one. `listsOfPoint` is their transpose. */
function among(listsOfPoint: Lists, points: Int32Array): number[][] {
  const lists = new Map<number, number[]>();
  for (const [at, point] of points.entries()) {
    for (const list of listAt(listsOfPoint, point)) addTo(lists, list, at);
  }
  return [...lists.values()].filter(({ length }) => length > 1);
}

function cannotLinkRule(lists: Lists, n: number): Rule {
  let listsOfPoint: Lists | undefined;
  return {
    name: "cannotLink",
    rows: [],
    terms: { cannotLink: lists },
    traits: TIED,
    restrict({ points }) {
      if (!points) return cannotLinkRule(lists, n);
      const own = among((listsOfPoint ??= transposed(lists, n)), points);
      return own.length > 0 ? cannotLinkRule(listsOf(own), points.length) : null;
    },
    violations({ k }, { labels }) {
      const { starts, items } = lists;
      const together: number[][] = [];
      /** For each cluster, the last entry whose point is in it. */
      const last = new Int32Array(k).fill(-1);
      for (let list = 0; list < listCount(lists); list++) {
        for (let at = starts[list]; at < starts[list + 1]; at++) {
          const j = labels[items[at]];
          if (j >= 0 && last[j] >= starts[list]) together.push([items[last[j]], items[at]]);
          if (j >= 0) last[j] = at;
        }
      }
      const say = (pair: number[]): string =>
        `${namePoints(pair)} are both in cluster ${labels[pair[0]]}, but cannotLink parts them.`;
      return firstOf(together, "cannotLink", say);
    },
  };
}

/** A point that is pinned twice has only its last cluster in `clusters`. A proof refuses that before any search. */
function pinnedRule(points: Int32Array, clusters: Int32Array, n: number): Rule {
  const pinned = new Int32Array(n).fill(-1);
  for (const [at, point] of points.entries()) pinned[point] = clusters[at];
  return {
    name: "pinned",
    rows: [],
    terms: { pinned },
    traits: TIED,
    restrict(part) {
      const own = pick(pinned, part.points).map((j) => (j < 0 ? j : (part.clusters?.indexOf(j) ?? j)));
      const kept = own.map((_, at) => at).filter((at) => own[at] >= 0);
      return kept.length > 0 ? pinnedRule(kept, pick(own, kept), own.length) : null;
    },
    violations(_, { labels }) {
      const strays = [...points.keys()].filter((at) => labels[points[at]] !== clusters[at]);
      const say = (at: number): string =>
        `Point ${points[at]} is ${placeOf(labels[points[at]])}, but it is pinned to cluster ${clusters[at]}.`;
      return firstOf(strays, "pinned", say);
    },
  };
}

/** The lists of two points or more, each point once. */
function readLists(options: Fields, name: string, n: number): Lists {
  const given = readList(options[name] ?? [], name);
  const [starts, items] = [[0], [] as number[]];
  const lastList = new Int32Array(given.length > 0 ? n : 0).fill(-1);
  for (let list = 0; list < given.length; list++) {
    const points = readList(given[list], `${name}[${list}]`);
    enforceLimit(items.length + points.length, MAX_ROWS, `The number of entries in ${name}`, "Use fewer links.");
    for (let at = 0; at < points.length; at++) {
      const point = readIndex(points[at], n, () => `${name}[${list}][${at}]`);
      if (lastList[point] !== list) items.push(point);
      else if (name === "cannotLink") throw invalid(`cannotLink[${list}] holds point ${point} twice.`);
      lastList[point] = list;
    }
    const start = starts[starts.length - 1];
    if (items.length - start > 1) starts.push(items.length);
    else items.length = start;
  }
  return { starts: Int32Array.from(starts), items: Int32Array.from(items) };
}

function readPins(options: Fields, n: number, k: number | null): [points: Int32Array, clusters: Int32Array] {
  const given = readList(options.pinned ?? [], "pinned");
  const [points, clusters] = [new Int32Array(given.length), new Int32Array(given.length)];
  for (let at = 0; at < given.length; at++) {
    const pair = readList(given[at], `pinned[${at}]`);
    if (pair.length !== 2)
      throw invalid(`pinned[${at}] must be a pair [point, cluster], not a list of ${pair.length}.`);
    points[at] = readIndex(pair[0], n, () => `The point in pinned[${at}]`);
    clusters[at] = readIndex(pair[1], MAX_CLUSTERS, () => `The cluster in pinned[${at}]`);
    if (k !== null && clusters[at] >= k) {
      throw invalid(
        `Point ${points[at]} is pinned to cluster ${clusters[at]}, but k is ${k}, so the last is ${k - 1}.`,
      );
    }
  }
  return [points, clusters];
}

/** For each point, the lowest that a chain of lists joins it to. */
function firstsOf({ starts, items }: Lists, n: number): Int32Array {
  const sets = new DisjointSets(n);
  for (let list = 0; list + 1 < starts.length; list++) {
    for (let at = starts[list] + 1; at < starts[list + 1]; at++) sets.join(items[at - 1], items[at]);
  }
  return new Int32Array(n).map((_, i) => sets.root(i));
}

export const links: Family = {
  options: ["mustLink", "cannotLink", "pinned"],
  read(options, { n, k }) {
    const [together, apart] = [readLists(options, "mustLink", n), readLists(options, "cannotLink", n)];
    const [points, clusters] = readPins(options, n, k);
    const rules = [
      ...(together.items.length > 0 ? [mustLinkRule(firstsOf(together, n))] : []),
      ...(apart.items.length > 0 ? [cannotLinkRule(apart, n)] : []),
      ...(points.length > 0 ? [pinnedRule(points, clusters, n)] : []),
    ];
    if (rules.length === 0) return null;
    rules[0] = { ...rules[0], ...linkProofs(together, points, clusters) };
    const needs = points.length > 0 ? { clusters: largest(clusters) + 1, option: "pinned" } : undefined;
    return { needs, rules: () => rules };
  },
  instanceOptions(options, kept, problem) {
    const { n, cannotLink, pinned } = problem;
    const cut = (name: string, lists: Lists): Fields =>
      name in options ? { [name]: among(transposed(lists, n), kept) } : {};
    const pins = pinned && Array.from(kept, (point, at) => [at, pinned[point]]).filter(([, j]) => j >= 0);
    return {
      ...cut("mustLink", listsOf(joinedBundles(problem))),
      ...cut("cannotLink", cannotLink ?? listsOf([])),
      ...(pins && { pinned: pins }),
    };
  },
};
