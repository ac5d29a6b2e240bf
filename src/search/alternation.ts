import type { Clock } from "../common/clock";
import type { Steps } from "../common/steps";
import type { Centers } from "../wasm/centers";
import type { Descent } from "./mover";
import type { Workspace } from "../assign/workspace";

/** The most momentum. A center gains it step by step, for as long as it keeps its direction. */
const MOMENTUM = 0.88;
const MOST_ROUNDS = 200;
const STEPS_PER_BAND = 25;
/** A band's width, in margins: between these, and wide enough for about so many steps like the last. */
const WIDEST = 0.4;
const NARROWEST = 0.03;
const STEPS_OF_ROOM = 25;
/** A band is spent when its steps gain this share of its first. */
const SPENT = 0.05;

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
  tolerance = Math.max(tolerance, assigner.noise ?? 0);
  let width = settled ? 0.1 : WIDEST;
  let momentum = MOMENTUM;
  let before = Infinity;
  // The assignment that follows takes about as long as two first steps.
  let reserve = 0;
  const isOver = (): boolean => space.work > stop || clock.lacks(reserve);
  for (let round = 0; round < MOST_ROUNDS && !isOver(); round++) {
    const started = performance.now();
    const balanced = yield* assigner.relax(width);
    const cost = (yield* centers.gather()) ?? space.cost(band.labels);
    // Penalties say nothing about how much the centers have left to gain.
    const scale = space.withoutPenalty(cost);
    if (balanced && cost - 3 * Math.abs(before - cost) > cutoff) return false;
    if (cost > before * (1 + 10 * tolerance)) momentum /= 2;
    before = balanced ? cost : Infinity;
    const first = yield* centers.move(round > 0 ? momentum : 0);
    reserve = 3 * (performance.now() - started);
    if (round < 3 && refill()) continue;
    let ended = cost === 0 || (balanced && first <= tolerance * scale);

    const spent = Math.max(SPENT * first, tolerance * scale);
    for (let step = 0, gain = first; step < STEPS_PER_BAND && gain > spent && !ended && !isOver(); step++) {
      if (!(yield* assigner.follow())) break;
      centers.follow();
      gain = yield* centers.move(momentum);
    }
    ended ||= isOver();
    // Nothing will check the last step, so its momentum is taken back.
    if (ended) yield* centers.move(0);
    if (ended) break;
    width = Math.min(WIDEST, Math.max(NARROWEST, STEPS_OF_ROOM * Math.sqrt(first / scale) || 0));
    yield;
  }
  return true;
}
