// The trigonometry that places on the Earth need, in degrees. Whole right angles are exact, which in radians they are
// not: so longitudes -180 and 180 are one place, and so is a pole at every longitude.

const RADIANS: f64 = Math.PI / 180;

export function sine(degrees: f64): f64 {
  const halfTurns = nearest(degrees / 180);
  const x = (degrees - 180 * halfTurns) * RADIANS;
  // Taylor's series, from the inside out. Up to a right angle, twelve terms reach double precision.
  let series: f64 = 1;
  for (let n: f64 = 24; n > 0; n -= 2) series = 1 - ((x * x) / (n * (n + 1))) * series;
  return halfTurns / 2 == floor(halfTurns / 2) ? x * series : -x * series;
}

export function cosine(degrees: f64): f64 {
  return sine(90 - abs(degrees - 360 * nearest(degrees / 360)));
}

/** The direction of a vector, from -180 to 180. */
export function bearing(x: f64, y: f64): f64 {
  const length = sqrt(x * x + y * y);
  if (length == 0) return 0;
  // The arc sine is precise only for the smaller part.
  const small = Math.asin(min(abs(x), abs(y)) / length) / RADIANS;
  const first = abs(y) <= abs(x) ? small : 90 - small;
  return copysign(x < 0 ? 180 - first : first, y);
}
