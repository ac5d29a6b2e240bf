import type { Clock } from "../common/clock";
import type { Steps } from "../common/steps";
import { LLOYD, ROUGH } from "../common/tuning";
import type { Centers } from "../wasm/centers";
import type { Descent } from "./mover";
import { regroup } from "./regrouping";
import type { Workspace } from "../assign/workspace";

/**
 * Lloyd's alternation, with momentum. Only a round's first step meets all points and all centers; the next ones stay
 * within the band. `refill` may move the centers of empty clusters, and says if it did. Returns false if it gave up.
 */
export function* alternate(
  workspace: Workspace,
  centers: Centers,
  { tolerance, cutoff, stop, settled }: Descent,
  clock: Clock,
  refill: () => boolean,
): Steps<boolean> {
  const { assigner, space, band } = workspace;
  const { effort } = workspace.problem;
  tolerance = Math.max(tolerance, assigner.noise ?? 0);
  let momentum = LLOYD.momentum;
  let before = Infinity;
  let jumped = true;
  // The assignment that follows takes about as long as two first steps.
  let reserve = 0;
  const isOver = (): boolean => space.work > stop || clock.lacks(reserve);
  for (let round = 0; round < LLOYD.mostRounds && !isOver(); round++) {
    const started = performance.now();
    const balanced = yield* assigner.relax(round === 0 && !settled ? LLOYD.firstWidth : LLOYD.width);
    const cost = (yield* centers.gather()) ?? space.cost(band.labels);
    // Penalties say nothing about how much the centers have left to gain.
    const scale = space.withoutPenalty(cost);
    if (balanced && cost - LLOYD.roundsToCutoff * Math.abs(before - cost) > cutoff) return false;
    if (cost > before * (1 + LLOYD.overshoot * tolerance)) momentum /= 2;
    const fall = before - cost;
    before = balanced ? cost : Infinity;
    const first = yield* centers.move(jumped ? 0 : momentum);
    jumped = false;
    reserve = 3 * (performance.now() - started);
    if (round < LLOYD.refillingRounds && refill()) continue;
    let ended = cost === 0 || (balanced && first <= tolerance * scale);

    const { spentBelow, stepsPerBand } = band.rough ? ROUGH : LLOYD;
    const spent = Math.max(spentBelow * first, tolerance * scale);
    for (let step = 0, gain = first; step < stepsPerBand && gain > spent && !ended && !isOver(); step++) {
      if (!(yield* assigner.follow())) break;
      centers.follow();
      gain = yield* centers.move(momentum);
    }
    if (band.rough && !isOver() && cost > 0) {
      const least = ROUGH.leastGain[effort === "fast" && space.work < ROUGH.littleWork ? "standard" : effort] * scale;
      const last = ended || fall <= least;
      const saved = yield* regroup(workspace);
      ended = last && saved <= ROUGH.regroupingShare * least;
      jumped = saved > 0;
    }
    ended ||= isOver();
    // Nothing will check the last step, so its momentum is taken back, and so is any regrouping.
    if (ended) yield* centers.move(0);
    if (ended) break;
    yield;
  }
  return true;
}
