import type { Budget } from "../reduction/budget";

const MOST_STEPS = 400;
const PATIENCE = 8;
const MOMENTUM = 0.7;
const PRECISION = 1e-5;

/** An assignment under linear limits. Tables by point have k columns, and so have tables by limit. */
export interface Packing {
  readonly n: number;
  readonly k: number;
  readonly costs: Float64Array;
  readonly amounts: readonly Float64Array[];
  readonly most: Float64Array;
}

/** Any assignment that keeps the limits costs at least `bound` plus the regrets of its pairs. */
export interface Priced {
  readonly bound: number;
  readonly regrets: Float64Array;
}

/** Puts a price on each limit of each cluster, by subgradient ascent. `null` if the bound reaches `upper`. */
export function priceLimits(packing: Packing, upper: number, budget: Budget): Priced | null {
  const { k, amounts, most, costs } = packing;
  const scales = amounts.map((row) => 1 / (row.reduce((sum, amount) => sum + amount * amount, 0) || 1));
  const prices = new Float64Array(most.length);
  const excess = new Float64Array(most.length);
  const direction = new Float64Array(most.length);
  const regrets = new Float64Array(costs.length);
  const best = { bound: -Infinity, prices: prices.slice() };
  // Each step aims this far above the best bound. Aiming past `upper` lets the bound get there in finitely many.
  let aim = Infinity;
  for (let step = 0, stalls = 0; step < MOST_STEPS && aim > PRECISION * best.bound; step++) {
    const bound = relax(packing, prices, regrets, excess);
    budget.spent += 2 * costs.length * (amounts.length + 2);
    if (bound >= upper) return null;
    if (bound > best.bound) {
      aim = Math.min(bound > best.bound + aim / 2 ? 2 * aim : aim, 1.01 * upper - bound, bound > 0 ? bound : Infinity);
      best.bound = bound;
      best.prices.set(prices);
      stalls = 0;
    } else if (++stalls === PATIENCE) {
      aim /= 2;
      stalls = 0;
    }
    let [steepness, norm] = [0, 0];
    for (let cell = 0; cell < prices.length; cell++) {
      const slope = prices[cell] === 0 ? Math.max(0, excess[cell]) : excess[cell];
      direction[cell] = slope + MOMENTUM * direction[cell];
      steepness += slope * slope * scales[Math.floor(cell / k)];
      norm += direction[cell] * direction[cell] * scales[Math.floor(cell / k)];
    }
    const length = (best.bound + aim - bound) / Math.max(steepness, norm);
    if (!(steepness > 1e-16 && length < Infinity)) break;
    for (let cell = 0; cell < prices.length; cell++) {
      prices[cell] = Math.max(0, prices[cell] + length * direction[cell] * scales[Math.floor(cell / k)]);
    }
  }
  return { bound: relax(packing, best.prices, regrets, excess), regrets };
}

/** Sends each point to its least cost plus prices. Returns the bound that this proves, less what rounding may add. */
function relax(packing: Packing, prices: Float64Array, regrets: Float64Array, excess: Float64Array): number {
  const { n, k, costs, amounts, most } = packing;
  let bound = 0;
  let magnitude = 0;
  for (let cell = 0; cell < most.length; cell++) {
    excess[cell] = -most[cell];
    if (prices[cell] > 0) bound -= prices[cell] * most[cell];
  }
  for (let point = 0; point < n; point++) {
    let least = Infinity;
    let cluster = 0;
    for (let j = 0; j < k; j++) {
      let cost = costs[point * k + j];
      for (let limit = 0; limit < amounts.length; limit++) cost += prices[limit * k + j] * amounts[limit][point];
      regrets[point * k + j] = cost;
      if (cost < least) {
        least = cost;
        cluster = j;
      }
    }
    bound += least;
    magnitude += Math.abs(least);
    for (let j = 0; j < k; j++) regrets[point * k + j] -= least;
    for (let limit = 0; limit < amounts.length; limit++) excess[limit * k + cluster] += amounts[limit][point];
  }
  return magnitude < Infinity ? bound - 1e-14 * magnitude : Infinity;
}
