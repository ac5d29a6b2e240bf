import type { Steps } from "../common/steps";
import { BRIDGES, FLOW, LOOSE_ROUNDS } from "../common/tuning";
import type { Band } from "../wasm/band";
import { Bridges } from "../wasm/bridges";
import { type Balance, Transport } from "../wasm/transport";
import { Reach } from "./reach";

/** From this strict round on, prices may move without limit, so that the rounds end. */
const LAST_WIDENING = 22;
/** Prices this many times the cost have lost the precision that the costs need. */
const OVERPRICED = 1e4;

/** "idle" means that there was nothing to do, which proves the labels of a fresh band optimal. */
type Round = Balance | "idle";

/**
 * Drives the transportation solver in rounds of one scan and one balancing. A strict round is sure to make progress.
 * A loose round lets prices travel, and is usually much faster. A bridged round crosses gaps in the data, keeps the
 * labels feasible and does not limit the prices at all.
 */
export class Flow {
  /** Write the limits to its `lows` and `highs`. */
  readonly transport: Transport;
  /** The band's width in `solve`: how far prices are expected to be off, in margins. */
  width: number = FLOW.width.initial;
  /** Whether no limit can bind, so that the prices stay 0. */
  unpriced = false;
  /** Bridges only pay where the limits stay the same from one solve to the next. */
  bridging = true;
  private readonly reach: Reach;
  private trustRadius: number = LOOSE_ROUNDS.trustRadius;
  /** How the last loose round began. */
  private readonly last: { excess: number; value: number; readonly prices: Float64Array };
  private bridges: Bridges | null = null;
  /** Whether the band was last built on the bridges, so that its labels are all but feasible. */
  private bridged = false;
  /** The prices of the last `reset`, until the next `relax` or `solve`. */
  private firstPrices: Float64Array | null = null;

  constructor(private readonly band: Band) {
    this.transport = new Transport(band);
    this.reach = new Reach(band);
    this.last = { excess: 0, value: NaN, prices: new Float64Array(band.prices.length) };
  }

  /** Starts from prices of 0, but for the outliers. */
  *reset(): Steps<void> {
    this.band.prices.view.fill(0);
    this.band.loadPrices.view.fill(0);
    yield* this.adopt();
    this.firstPrices = this.band.prices.view.slice();
  }

  /** Call when the points or the outliers' limits have changed. */
  *adopt(): Steps<void> {
    const { band, transport } = this;
    const { k } = band.space;
    const cells = [k * band.classes, (k + 1) * band.classes];
    const highs = transport.highs.view.slice(cells[0], cells[1]);
    const total = transport.highs.view.at(-1) as number;
    const separately = highs.reduce((sum, most) => sum + most, 0);
    band.prices.view.fill(Infinity, cells[0], cells[1]);
    let price = 0;
    if (total > 0 && separately > 0) {
      price = Math.max(0, yield* band.valueExceededBy(Math.min(total, separately)));
      for (const [c, most] of highs.entries()) if (most > 0) band.prices.view[cells[0] + c] = price;
    }
    if (band.classes > 1) band.prices.view[band.prices.length - 2] = total < separately ? price : 0;
    this.reach.reset();
    this.bridged = false;
    yield* band.measureMargins();
  }

  /** Builds new bands until one nearly balances. Returns whether one did. */
  *relax(width: number): Steps<boolean> {
    const { crowded, firstPrices } = this;
    this.firstPrices = null;
    this.reach.scale(() => LOOSE_ROUNDS.narrowing);
    for (let round = 0; round < this.looseRounds; round++) {
      if (!this.isNear(yield* this.looseRound(width, round))) continue;
      if (!crowded) return true;
      break;
    }
    for (let round = 0; round < BRIDGES.rounds && this.band.space.k >= BRIDGES.from; round++) {
      const excess = yield* this.beginBridged(width, round > 0 || !this.bridged);
      if (!this.isNear(yield* this.balance(excess, 1))) continue;
      // These prices have pushed whole rows of clusters off their seeds. The centers will follow, and the same prices
      // would then push as far again.
      if (crowded && firstPrices) this.band.prices.view.set(firstPrices);
      return true;
    }
    return yield* this.settleStrictly();
  }

  /** Balances the last band again, after the centers have moved. Returns whether it nearly could. */
  *follow(): Steps<boolean> {
    yield* this.band.reprice(true);
    return this.isNear(yield* this.balance(this.transport.begin(this.bridged ? Infinity : this.trustRadius), 1));
  }

  /** The cost of the optimal labels within the limits, or `Infinity` if it is proven that there are none. */
  *solve(): Steps<number> {
    const { band } = this;
    this.firstPrices = null;
    for (let cold = false; ; cold = true) {
      const cost = (yield* this.settle()) ? band.space.cost(band.labels) : Infinity;
      // Limits that are tight leave the level of the prices free, so it can stay where wild points once pushed it.
      const sound = cost === 0 || (cost < Infinity && !this.overpriced(cost));
      if (cold || sound) return cost;
      yield* this.reset();
      if (cost === Infinity) return cost;
    }
  }

  private *settle(): Steps<boolean> {
    const quickly = !this.small && !this.unpriced && ((yield* this.settleLoosely()) || (yield* this.settleByBridges()));
    const settled = quickly || (yield* this.settleStrictly());
    this.reach.reset();
    return settled;
  }

  private *settleLoosely(): Steps<boolean> {
    const { band, width, last } = this;
    const { k } = band.space;
    for (let round = 0, rounds = this.looseRounds; round < rounds; round++) {
      const before = last.excess;
      if (this.isProof(yield* this.looseRound(width, round))) return true;
      const stalled = round >= BRIDGES.stalled.round && last.excess > BRIDGES.stalled.share * before;
      if (stalled && k >= BRIDGES.from && last.excess < Infinity) break;
    }
    return false;
  }

  /** Points without bridges can make these rounds overshoot ever more. Then it goes back to the best prices, and gives up. */
  private *settleByBridges(): Steps<boolean> {
    const { prices, space } = this.band;
    const rounds = space.k >= BRIDGES.from ? BRIDGES.rounds : 0;
    let best = { excess: Infinity, prices: this.last.prices };
    for (let round = 0, anew = !this.bridged; round < rounds; round++) {
      const before = prices.view.slice();
      const excess = yield* this.beginBridged(this.width, anew);
      if (excess < best.excess) best = { excess, prices: before };
      if (space.count > BRIDGES.crossers && excess > BRIDGES.diverged * best.excess + space.k) {
        prices.view.set(best.prices);
        break;
      }
      const outcome = yield* this.balance(excess, 1);
      if (outcome === "idle") return true;
      anew = outcome === "unbalanced" || (round + 1) % BRIDGES.rebuildEvery === 0;
    }
    return false;
  }

  /** Returns false if the limits cannot be met. */
  private *settleStrictly(): Steps<boolean> {
    for (let round = 0, optionLimit = this.optionLimit; ; round++) {
      const unlimited = round >= LAST_WIDENING || this.small;
      yield* this.scan(this.unpriced ? 0 : unlimited ? Infinity : this.width, optionLimit);
      const outcome = yield* this.balance(this.transport.begin(), 2 ** Math.max(2, round));
      // A round that has moved prices very far may have rounded badly, so another has to confirm it.
      if (outcome === "idle" || (this.isProof(outcome) && (round < 2 || round > LAST_WIDENING))) return true;
      if (this.band.truncated) optionLimit *= 2;
      else if (outcome === "unbalanced" && unlimited) return false;
    }
  }

  /**
   * Takes the last round back, and shrinks the trust region, if that turns out to have made matters worse. The dual value
   * tells for sure, but costs a pass, so after a first round, which mostly ends well, the excess has to do.
   */
  private *looseRound(width: number, round: number): Steps<Round> {
    const { band, transport, last } = this;
    yield* this.scan(width, this.optionLimit);
    if (round === 0) this.trustRadius = Math.min(LOOSE_ROUNDS.trustRadius, LOOSE_ROUNDS.regrowth * this.trustRadius);
    // Nothing would check the last round.
    const excess = transport.begin(round < LOOSE_ROUNDS.most - 1 ? this.trustRadius : 1);
    const value = round > 0 && excess > FLOW.nearly * band.space.count ? transport.dualValue() : NaN;
    const { factor, points } = LOOSE_ROUNDS.worse;
    const worse = value < last.value || (Number.isNaN(last.value) && excess > factor * last.excess + points);
    if (round > 0 && this.trustRadius > 1 && worse) {
      this.trustRadius = Math.max(1, this.trustRadius / LOOSE_ROUNDS.shrinking);
      band.prices.view.set(last.prices);
      transport.shortfalls.view[0] = excess + band.space.count;
      [last.excess, last.value] = [Infinity, NaN];
      return "unbalanced";
    }
    [last.excess, last.value] = [excess, value];
    last.prices.set(band.prices.view);
    return yield* this.balance(excess, LOOSE_ROUNDS.widening);
  }

  /** Returns the excess, for `balance`. */
  private *beginBridged(width: number, anew: boolean): Steps<number> {
    this.bridges ??= new Bridges(this.band);
    yield* this.bridges.update(anew);
    this.reach.reset();
    yield* this.scan(width, BRIDGES.nearOptions, this.bridges);
    return this.transport.begin(Infinity);
  }

  private *scan(width: number, optionLimit: number, bridges: Bridges | null = null): Steps<void> {
    this.bridged = bridges !== null;
    yield* this.reach.scan(this.small && !this.unpriced ? Infinity : width, optionLimit, { bridges });
  }

  private *balance(excess: number, widening: number): Steps<Round> {
    const { transport } = this;
    if (excess === 0) return "idle";
    const balance = yield* transport.balance();
    const shortfalls = transport.shortfalls.view;
    this.reach.scale((j) => (shortfalls[j] > 0 ? widening : 1));
    return balance;
  }

  private isProof(round: Round): boolean {
    return round === "idle" || (round === "proven" && !this.band.truncated);
  }

  private get looseRounds(): number {
    return !this.crowded ? LOOSE_ROUNDS.most : this.bridged ? 0 : BRIDGES.looseRoundsBefore;
  }

  private isNear(round: Round): boolean {
    if (round !== "unbalanced") return true;
    return (
      this.transport.shortfalls.view.reduce((sum, points) => sum + points, 0) <= FLOW.nearly * this.band.space.count
    );
  }

  private overpriced(cost: number): boolean {
    const prices = this.band.prices.view;
    const cells = this.band.space.k * this.band.classes;
    for (let cell = 0; cell < cells; cell++) if (Math.abs(prices[cell]) > OVERPRICED * cost) return true;
    return false;
  }

  private get small(): boolean {
    return this.band.space.count * this.band.reach.length <= FLOW.smallPairs;
  }

  private get crowded(): boolean {
    return this.bridging && !this.unpriced && this.band.space.k >= BRIDGES.first;
  }

  private get optionLimit(): number {
    return Math.max(FLOW.leastOptions, Math.floor(FLOW.entries / this.band.space.count));
  }
}
