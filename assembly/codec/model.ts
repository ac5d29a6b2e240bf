// Predicts a nibble by online multinomial logistic regression. Each context hashes to a row of 16 scores, the softmax
// of the rows' sum and the hints is the prediction, and AdaGrad moves the rows. Contexts that collide share a row.
import { CONTEXTS, contexts, gatherHints, hash } from "./contexts";
import { correctHints, support } from "./hints";
import { zeros } from "./memory";

/** 2 MB of scores. Twice as many save 1% of the output, and take longer to fetch from memory. */
const ROW_BITS = 16;
/** A score is a base-2 logarithm with so many bits after the point. */
const SCORE_BITS = 10;
/** A row's step is `RATE / sqrt(1 + its squared errors) + LEAST_RATE`. Fitted to the kernels. */
const RATE: f32 = 1.0;
const LEAST_RATE: f32 = 0.05;
/** The frequencies add up to at most this. */
export const TOTAL = 1 << 15;
/** A probability of 1. It leaves room for rounding, and for the 1 that `frequency` adds. */
const CERTAIN = TOTAL - 17;
/** A nibble that was this likely teaches too little to be worth the time. */
const EXPECTED = CERTAIN - CERTAIN / 16;

const scores = zeros<i16>(16 << ROW_BITS);
const squaredErrors = zeros<f32>(1 << ROW_BITS);
const rows = zeros<i32>(CONTEXTS);
const probabilities = zeros<i16>(16);

/** 2^score within 6%, by writing the score into the exponent of a float (Schraudolph). */
function exp2(scores: v128): v128 {
  return i32x4.add(i32x4.shl(scores, 23 - SCORE_BITS), f32x4.splat(1));
}

function sumOfLanes(x: v128): f32 {
  return f32x4.extract_lane(x, 0) + f32x4.extract_lane(x, 1) + (f32x4.extract_lane(x, 2) + f32x4.extract_lane(x, 3));
}

function narrow(low: v128, high: v128): v128 {
  return i16x8.narrow_i32x4_s(i32x4.trunc_sat_f32x4_s(low), i32x4.trunc_sat_f32x4_s(high));
}

/** `prefix` is 1 for a byte's high nibble, and 16 plus that nibble for its low one. */
export function predict(prefix: i32): void {
  gatherHints(prefix);
  let low = support.quad(0);
  let high = support.quad(1);
  for (let i = 0; i < CONTEXTS; i++) {
    const index = hash(contexts[i], prefix) >> (32 - ROW_BITS);
    const row = scores.from(16 * index);
    rows[i] = index;
    low = i16x8.add_sat_s(low, row.quad(0));
    high = i16x8.add_sat_s(high, row.quad(1));
  }
  const a = exp2(i32x4.extend_low_i16x8_s(low));
  const b = exp2(i32x4.extend_high_i16x8_s(low));
  const c = exp2(i32x4.extend_low_i16x8_s(high));
  const d = exp2(i32x4.extend_high_i16x8_s(high));
  const scale = f32x4.splat(<f32>CERTAIN / sumOfLanes(f32x4.add(f32x4.add(a, b), f32x4.add(c, d))));
  probabilities.setQuad(0, narrow(f32x4.mul(a, scale), f32x4.mul(b, scale)));
  probabilities.setQuad(1, narrow(f32x4.mul(c, scale), f32x4.mul(d, scale)));
}

/** A nibble's share of `TOTAL` in the last prediction; never 0. */
export function frequency(nibble: i32): u32 {
  return <u32>probabilities[nibble] + 1;
}

/** Corrects the rows of the last prediction by the nibble that came. */
export function learn(nibble: i32): void {
  const probability = <i32>probabilities[nibble];
  if (probability >= EXPECTED) return;
  const error = <f32>(CERTAIN - probability) / <f32>CERTAIN;
  probabilities[nibble] = <i16>(probability - CERTAIN);
  correctHints(probabilities);
  const low = probabilities.quad(0);
  const high = probabilities.quad(1);
  for (let i = 0; i < CONTEXTS; i++) {
    const index = rows[i];
    const sum = squaredErrors[index] + error * error;
    squaredErrors[index] = sum;
    const step = i16x8.splat(<i16>((RATE / sqrt<f32>(sum + 1) + LEAST_RATE) * <f32>(1 << SCORE_BITS)));
    const row = scores.from(16 * index);
    row.setQuad(0, i16x8.sub_sat_s(row.quad(0), i16x8.q15mulr_sat_s(low, step)));
    row.setQuad(1, i16x8.sub_sat_s(row.quad(1), i16x8.q15mulr_sat_s(high, step)));
  }
}
