// With k left out: the fewest clusters for which the search finds a solution.
import type { Clock } from "../common/clock";
import { limitsReach, unreachable } from "../rules";
import { ClusterError } from "../common/errors";
import type { Problem, Solution } from "../model/problem";
import type { Steps } from "../common/steps";
import type { Effort } from "../common/types";
import { COVER, OPEN_K } from "../common/tuning";
import { sum } from "../common/arrays";
import { type Cover, findCovers } from "./cover";
import { fillsOf, solutionFrom } from "./from-cover";
import { cheaper, isFew, type Search, searchFrom } from "./within-reach";

/** The problem for another k, or `null` if counting rules it out. */
export function withK(problem: Problem, k: number): Problem | null {
  try {
    return problem.openK?.withK(k) ?? problem;
  } catch (error) {
    if (error instanceof ClusterError && error.code === "infeasible") return null;
    throw error;
  }
}

/** The smallest of some covers that keeps every rule as it is. */
function* feasibleCover(problem: Problem, most: number, covers: readonly Cover[]): Steps<Solution | null> {
  for (const cover of [...covers].reverse()) {
    const k = Math.max(problem.k, cover.centers.length);
    const fixedK = k <= most ? withK(problem, k) : null;
    const solution = fixedK && (yield* solutionFrom(fixedK, cover));
    if (solution) return solution;
  }
  return null;
}

/** The searches for one k after another, and the best that they have found: the fewest clusters, then the least cost. */
class Probes {
  constructor(
    private readonly problem: Problem,
    private readonly search: Search,
    private readonly cover: Cover | undefined,
    public best: Solution | null,
  ) {}

  get k(): number {
    return this.best?.centers.length ?? Infinity;
  }

  /** Returns whether the search found a solution. k must not be above the best so far. */
  *at(k: number, effort: Effort, clock: Clock): Steps<boolean> {
    const { cover, search } = this;
    const fixedK = withK(this.problem, k);
    if (!fixedK) return false;
    const problem = { ...fixedK, effort };
    let found = cover ? yield* searchFrom(cover, problem, clock, search) : null;
    // The cover knows nothing of the other rules, and may be a worse start than the search's own.
    if (!cover || (isFew(k) && (!found || problem.initial.length > 0) && !clock.expired)) {
      found = cheaper(found, yield* search(problem, clock));
    }
    if (found) this.best = k < this.k ? found : cheaper(this.best, found);
    return found !== null;
  }
}

/** A cover says where to begin. Quick searches close in on k, and full ones settle it. */
export function* withFewestClusters(
  problem: Problem,
  most: number,
  clock: Clock,
  search: Search,
): Steps<Solution | null> {
  const { effort, maxRadius } = problem;
  const quiet = (): Clock => clock.part(0, 0, 0.5);
  if (maxRadius === Infinity) {
    const found = yield* search(problem, clock.part(0, 0.5, 0.7));
    if (found) return found;
  }
  const covers = limitsReach(problem) ? yield* findCovers(problem, problem.k, clock.part(0, 0.5, COVER.timeShare)) : [];
  const cover = covers.at(-1);
  const largest = cover ? null : withK(problem, most);
  if (largest && unreachable(largest)) return null;

  const probes = new Probes(problem, search, cover, yield* feasibleCover(problem, most, covers));
  const first = Math.max(problem.k, cover?.centers.length ?? 0);
  const least = cover?.settled ? first : problem.k;
  const many = cover !== undefined && !isFew(first);
  if (first > most && (many || least > most)) return null;
  const stride = many ? Math.ceil(OPEN_K.resolution * first) : 1;

  // Upwards, until some k works.
  let failed = cover || maxRadius < Infinity ? Math.min(first, most) - 1 : first;
  const split = cover ? sum(fillsOf(problem, cover).map((fill) => Math.max(1, Math.ceil(fill)))) : 0;
  while (!probes.best && failed < most) {
    const inTurn = failed < first || (!many && failed < first + OPEN_K.inTurn && !clock.expired);
    const k = Math.min(most, inTurn ? failed + 1 : split > failed ? split : Math.ceil(OPEN_K.growth * failed));
    if (!(yield* probes.at(k, "fast", quiet()))) failed = k;
  }

  // Downwards, where free centers may do with far fewer than a cover on its sites.
  if (probes.k === failed + 1 && failed < first && cover && !cover.everySite) {
    while (probes.k > least && !clock.expired) {
      const k = Math.max(least, Math.floor(probes.k / OPEN_K.growth));
      if (yield* probes.at(k, "fast", quiet())) failed = k - 1;
      else {
        if (!many || probes.k < first) failed = k;
        break;
      }
    }
  }
  while (probes.best && probes.k - failed > stride && !clock.expired) {
    const middle = (failed + probes.k) >> 1;
    if (!(yield* probes.at(middle, "fast", quiet()))) failed = middle;
  }

  if (many ? probes.k <= first || effort === "fast" : effort === "fast" && !cover) return probes.best;
  const full = (k: number): Steps<boolean> => probes.at(k, effort, clock.part(0.5, 0.9, 0.5));
  if (probes.best && !many && !clock.expired) yield* full(probes.k);
  let k = probes.best ? probes.k - stride : Math.min(most, first + OPEN_K.inTurn);
  for (; k >= (many ? first : least) && !clock.expired; k -= stride) {
    if (!(yield* full(k)) && probes.best) break;
  }
  return probes.best;
}
