// The bound for free centers in an embedding, by column generation (du Merle, Hansen, Jaumard and Mladenović, 2000).
// Each round climbs on a list of sites, proves what its multipliers are worth anywhere, and lists the places that it missed.
import { Random } from "../common/random";
import type { Steps } from "../common/steps";
import { FREE_BOUND, FREE_BOUND_EFFORTS } from "../common/tuning";
import type { Problem } from "../model/problem";
import type { Embedding, Site } from "../wasm/box-search";
import { Core } from "../wasm/core";
import type { Budget } from "./budget";
import { modelOf, MOST_PAIRS } from "./model";
import { hasFurtherRows } from "./priced-rows";
import { Round } from "./round";

export interface FreeBound {
  readonly bound: number;
  /** Those that prove it, and the net cost of the best cluster under them. */
  readonly multipliers: Float64Array;
  readonly least: number;
}

/** `upper` is above 0 and finite. It gives up where it seems unable to beat `rival`, a bound that is known. */
export function* freeBound(
  problem: Problem,
  embedding: Embedding,
  upper: number,
  rival: number,
  budget: Budget,
): Steps<FreeBound> {
  const { n, k } = problem;
  const { coordinates, fixed } = embedding;
  const { precision } = FREE_BOUND_EFFORTS[problem.effort];
  const drawn = new Random(0).shuffle([...Array(n).keys()]).slice(0, FREE_BOUND.sitesPerCluster * k);
  /** Besides the fixed centers, each with the last round that had a use for it. */
  let listed = drawn.map((i): [Site, number] => [[...coordinates.subarray(3 * i, 3 * i + 3)], 0]);
  let multipliers: Float64Array | undefined;
  let best: FreeBound = { bound: 0, multipliers: new Float64Array(n), least: 0 };
  // How much is thought to be left to gain. It scales the steps, the smoothing and the slack of the proof.
  let gap = FREE_BOUND.firstGap * upper;
  let allRows = false;
  let previous = -Infinity;

  for (let count = 1; !budget.exhausted; count++) {
    listed = listed.slice(-Math.max(1, Math.floor(MOST_PAIRS / n) - fixed.length));
    const sites = [...fixed, ...listed.map(([site]) => site)];
    const model = modelOf(problem, { sites: sites.length, allRows });
    if (!model) break;
    const core = Core.open();
    const round = new Round(core, problem, model, embedding, sites, budget);
    if (!(yield* round.measure(multipliers ?? upper))) break;
    const top = Math.min(upper, yield* round.climb(upper, gap, allRows ? FREE_BOUND.stepsOnAllRows : FREE_BOUND.steps));
    const bound = yield* round.prove(FREE_BOUND.slack * gap);
    multipliers = round.multipliers;
    listed = listed
      .map(([site, last], at): [Site, number] => [site, round.used[fixed.length + at] ? count : last])
      .filter(([, last]) => last > count - FREE_BOUND.idleRounds)
      .concat(round.found().map((site) => [site, count]));
    core.close();

    const rise = bound - previous;
    previous = bound;
    if (bound > best.bound) best = { bound, multipliers, least: round.least };
    const left = upper - best.bound;
    const { least, most } = FREE_BOUND.fall;
    const fallen = Math.min(least * gap, Math.max(most * gap, top - best.bound));
    // While the bound still rises fast, there is more to gain than the sites show.
    gap = Math.min(left, gap, Math.max(fallen, FREE_BOUND.roundsAhead * rise));
    const hopeless = Math.max(top, best.bound) + gap < rival;
    if (gap > Math.max(precision * upper, FREE_BOUND.tailingOff * left) && !hopeless) continue;
    if (allRows || !hasFurtherRows(problem) || left <= precision * upper) break;
    // Rounds that price every row are slow, so they start from where the others end.
    [allRows, gap] = [true, left];
  }
  return best;
}
