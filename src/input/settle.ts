// Runs the counting proofs, and finds the range of k where it is left out.
import { limitsReach, refute } from "../rules";
import { ClusterError } from "../common/errors";
import type { Draft } from "./draft";
import type { Problem } from "../model/problem";
import { Refusal } from "../common/refusal";
import { invalid } from "../common/read";
import { largest } from "../common/arrays";
import { OPEN_K } from "../common/tuning";

const disproof = (problem: Problem): ClusterError | null => refute("tooMany", problem) ?? refute("tooFew", problem);

function proven(problem: Problem): Problem {
  const proof = disproof(problem);
  if (proof) throw proof;
  return problem;
}

/** Under sizes alone, whatever the counting proofs let through has a solution. */
export const countingDecides = (problem: Problem): boolean =>
  problem.rows.length === 0 && problem.traits.rowsSuffice && !limitsReach(problem);

/** The first number in a range that passes a test which, once passed, stays so; `to + 1` if none does. */
function firstPassing(from: number, to: number, passes: (k: number) => boolean): number {
  while (from <= to) {
    // Small values are the likely and the cheap ones.
    const middle = Math.min(2 * from, (from + to) >> 1);
    if (passes(middle)) to = middle - 1;
    else from = middle + 1;
  }
  return from;
}

/**
 * The most clusters worth a search. An empty cluster does nothing for the rows, so they need at most a center for every
 * point. Other rules may want more, and a search that fails below that proves nothing.
 */
function mostUseful({ n, fixed, geometry, faultTolerance, traits }: Problem): number {
  // Where pairs are forbidden, a point may share none of the centers that it pays for.
  const each = faultTolerance && geometry.mayForbid ? largest(faultTolerance) : 1;
  return Math.min(
    fixed.length + n * each + (traits.rowsSuffice ? 0 : OPEN_K.spare),
    geometry.candidateCount || Infinity,
  );
}

export function settle(draft: Draft): Problem {
  if (draft.k !== null) return proven(draft.at(draft.k));
  if (draft.unlimited && (draft.limited || draft.at(draft.fewest).fewestOutliers)) {
    throw invalid(`k is missing. With ${draft.unlimited} any number of clusters fits: give k, or a count of outliers.`);
  }
  if (!draft.limited && !draft.floored) {
    throw invalid(
      "k is missing. Give k, or a limit from which it follows: size.max, load.max, capacity or maxRadius " +
        "for the fewest clusters, or size.min or load.min for the most.",
    );
  }
  const useful = Math.max(draft.fewest, mostUseful(draft.at(draft.fewest)));
  const ceiling = Math.min(useful, draft.ceiling);
  const tooMany = (k: number): ClusterError | null => refute("tooMany", draft.at(k, true));
  const tooFew = (k: number): ClusterError | null => refute("tooFew", draft.at(k, true));

  const most =
    tooMany(ceiling) === null ? ceiling : firstPassing(draft.fewest, ceiling, (k) => tooMany(k) !== null) - 1;
  if (most < draft.fewest) throw tooMany(draft.fewest) as ClusterError;
  const fewest = firstPassing(draft.fewest, most, (k) => tooFew(k) === null);
  const limited = most === ceiling && ceiling < useful;
  if (fewest > most) {
    const proof = tooFew(most) as ClusterError;
    if (limited) throw new ClusterError("too-large", `${proof.message} The limit on k here is ${ceiling}.`);
    if (most === ceiling) throw proof;
    throw new ClusterError("infeasible", `${proof.message} More clusters fail too. ${tooMany(most + 1)?.message}`);
  }

  const sought = draft.limited ? "fewest" : "most";
  // Limits that are worked out from k rule out single values, and a tolerance on loads all large ones.
  const last = Math.min(most, fewest + OPEN_K.counted);
  const ks = Array.from({ length: last - fewest + 1 }, (_, step) => (draft.limited ? fewest + step : most - step));
  for (let k = most - ks.length; !draft.limited && k >= fewest; k = Math.floor(k / OPEN_K.growth)) ks.push(k);
  for (const k of ks) {
    const problem = draft.at(k);
    if (disproof(problem) !== null) continue;
    const extreme = draft.limited || most - k <= OPEN_K.counted;
    if (!draft.limited && extreme && countingDecides(problem)) return problem;
    return { ...problem, openK: { fewest, most, sought, extreme, withK: (other) => proven(draft.at(other)) } };
  }
  const { reason, ways } = disproof(draft.at(ks[0])) as Refusal;
  const range = `No k from ${fewest} to ${draft.limited ? last : most} ${draft.limited || last === most ? "fits" : "was found to fit"}.`;
  throw new Refusal(`${range} For ${ks[0]}: ${reason}`, ways, last === most && !limited ? "infeasible" : "not-found");
}
