// Where k was left out, the fewest clusters may be a very tight fit. A quick search with a few more shows that.
import { Clock } from "../../common/clock";
import { ClusterError } from "../../common/errors";
import type { Steps } from "../../common/steps";
import { parseProblem } from "../../input";
import { withK } from "../../search/fewest";
import { solve } from "../../stages";
import type { Job } from "../job";
import { inTurns, type Outcome } from "../job/solve";
import { figure } from "../../io/text";

/** "A few more" is a tenth more, or two. */
const MORE = { share: 0.1, least: 2 };
/** "Far less" is this many times less than the cost over k that more clusters give anyway. */
const FAR_LESS = 2;
/** The searches may take this share of the time that the result took, or else this many milliseconds. */
const TIME = { share: 1 / 3, least: 750 };

interface Roomier {
  k: number;
  cost: number;
}

function* searchRoomier(job: Job, result: Outcome, clock: Clock): Steps<Roomier | null> {
  const k = result.sizes.length;
  const problem = parseProblem(job.space.data, { ...job.options, effort: "fast", bound: false, distances: false });
  if (problem.openK?.sought !== "fewest") return null;
  function* farCheaper(more: number): Steps<Roomier | null> {
    try {
      const roomier = more > 0 && !clock.expired ? withK(problem, k + more) : null;
      // The search aims to end early, so that it has a result before it is dropped.
      const solved = roomier && (yield* clock.within(solve(roomier, clock.part(0, 1, 0.6))));
      const cost = solved?.solution.cost ?? Infinity;
      return FAR_LESS * cost * (k + more) < result.cost * k ? { k: k + more, cost } : null;
    } catch (error) {
      if (error instanceof ClusterError) return null;
      throw error;
    }
  }
  // Lower limits make the most clusters as tight a fit as the fewest.
  const room = Math.ceil((problem.openK.most - k) / 2);
  const more = Math.min(room, Math.max(MORE.least, Math.round(MORE.share * k)));
  const found = yield* farCheaper(more);
  const nearer = found && (yield* farCheaper(more >> 1));
  return nearer && nearer.cost < FAR_LESS * found.cost ? nearer : found;
}

/** A line for the summary, or `null`. `spent` is the milliseconds that the result took. */
export async function moreClustersHint(
  job: Job,
  result: Outcome,
  spent: number,
  stop: AbortSignal,
): Promise<string | null> {
  const { k, timeLimit } = job.options;
  const time = Math.min((timeLimit ?? Infinity) - spent, Math.max(TIME.least, TIME.share * spent));
  if (k !== undefined || job.range || job.given || result.stopped === "timeLimit" || time <= 0) return null;
  const clock = Clock.start(time);
  const found = await inTurns(searchRoomier(job, result, clock), clock, stop);
  if (!found) return null;
  const fewest = result.sizes.length;
  const ratio = found.cost > 0 ? `, ${Number((result.cost / found.cost).toPrecision(2))} times less` : "";
  return (
    `More clusters would cost far less: ${fewest} is the fewest found to fit, but a quick search with -k ${found.k} ` +
    `costs ${figure(found.cost)}${ratio}. Compare them with -k ${fewest}-${found.k}.`
  );
}
