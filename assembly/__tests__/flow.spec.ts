import { createBand, Band } from "../flow/band";
import { createLocales } from "../flow/locales";
import { beginScan, scanPoints } from "../flow/scan";
import { createPricing } from "../flow/pricing";
import { beginTransport, createTransport, runTransport } from "../flow/transport";
import { selectRank } from "../select";
import { createSpace, loadPoints, shuffle } from "../space/load";
import { createMirror, LANES, reflect } from "../space/mirror";
import { Norm } from "../space/norm";
import { measureTile } from "../space/panel";
import { Space, totalCost } from "../space/space";
import { Doubles, Ints, Vec } from "../vec";

/** Values from `offset` to `offset + 50` that depend on the seed alone. */
function scattered(count: i32, seed: i32, offset: f64): Doubles {
  const values = Vec.create<f64>(count);
  for (let at = 0; at < count; at++) values[at] = offset + 50 * abs((1000 * Math.sin(<f64>(at * at + 977 * seed))) % 1);
  return values;
}

/** A band whose reach is unlimited, with all prices 0. */
function bandOf(norm: Norm, z: i32, n: i32, dimensions: i32, k: i32, seed: i32, offset: f64): Band {
  const centers = scattered(k * dimensions, -seed - 1, offset);
  return bandOn(norm, z, scattered(n * dimensions, seed, offset), n, centers, k, dimensions, seed, false);
}

function bandOn(
  norm: Norm,
  z: i32,
  points: Doubles,
  n: i32,
  centers: Doubles,
  k: i32,
  dimensions: i32,
  seed: i32,
  single: bool,
): Band {
  const space = createSpace(
    norm,
    z,
    n,
    dimensions,
    k,
    Vec.create<i32>(n),
    Vec.create<i32>(n),
    centers,
    f64.MAX_VALUE,
    Infinity,
    single,
  );
  shuffle(space, seed, Vec.none<i32>(), 0);
  loadPoints(space, points, 0, n);
  const mirror = createMirror(space);
  reflect(mirror, 0, n);
  const pricing = createPricing(
    mirror,
    1,
    Vec.none<i32>(),
    Vec.create<f64>(k + 2),
    0,
    Vec.none<f64>(),
    Vec.none<f64>(),
  );
  return createBand(
    createLocales(pricing, false),
    Vec.create<i32>(n + LANES),
    Vec.create<i32>(k + 1),
    Vec.create<f64>(k + 1).fill(Infinity, k + 1),
  );
}

/** Returns the cost. */
function transport(band: Band, lows: Ints, highs: Ints, trustRadius: f64): f64 {
  const space = band.space;
  const solver = createTransport(band, lows, highs, Vec.create<i32>(space.k + 1));
  beginScan(band, space.k + 1, null, false);
  scanPoints(band, 0, space.count);
  if (beginTransport(solver, trustRadius)) while (runTransport(solver, 500) == 0);
  return totalCost(space, band.labels);
}

function bruteForce(space: Space, lows: Ints, highs: Ints, sizes: Ints, point: i32): f64 {
  let least = Infinity;
  for (let j = 0; j <= space.k; j++) {
    if (point == space.count && sizes[j] < lows[j]) return Infinity;
    if (point == space.count || sizes[j] == highs[j]) continue;
    sizes[j] += 1;
    least = min(least, space.cost(point, j) + bruteForce(space, lows, highs, sizes, point + 1));
    sizes[j] -= 1;
  }
  return point == space.count ? 0 : least;
}

function limits(k: i32, each: i32, outliers: i32): Ints {
  const values = Vec.create<i32>(k + 1).fill(each, k);
  values[k] = outliers;
  return values;
}

describe("selection", () => {
  it("puts the element of each rank in place, with its tag", () => {
    for (let rank = 0; rank < 30; rank++) {
      const values = Vec.create<f64>(30);
      const tags = Vec.create<i32>(30);
      for (let at = 0; at < 30; at++) {
        tags[at] = (at * 7) % 30;
        values[at] = <f64>(tags[at] / 3);
      }
      expect(selectRank(values, tags, 30, rank)).toBe(<f64>(rank / 3));
      expect(tags[rank] / 3).toBe(rank / 3);
    }
  });
});

/** The largest error in a tile, as a share of the stated one. */
function worstError(band: Band, tile: i32): f64 {
  const panel = band.pricing.panel;
  let worst: f64 = 0;
  panel.packAll();
  measureTile(panel, tile);
  for (let at = 0; at < band.space.k * LANES; at++) {
    const cost = band.space.cost(tile * LANES + (at % LANES), at / LANES) * panel.mirror.costScale;
    worst = max(worst, abs(<f64>panel.costs[at] - cost) / (panel.relativeError * cost + panel.errors[at % LANES]));
  }
  return worst;
}

describe("the estimates", () => {
  it("of 16 bits come near their stated error where all coordinates round one way, and never pass it", () => {
    let worst: f64 = 0;
    for (let trial = 64; trial < 300; trial++) {
      // Most points are at the origin. One is on the diagonal, and so are the centers, up to 7 times as far out.
      const dimensions = trial / 2;
      const points = Vec.create<f64>(8, dimensions).fill(3, dimensions);
      const centers = Vec.create<f64>(7, dimensions);
      for (let j = 0; j < 7; j++) centers.from(j * dimensions).fill(3 * (j + 1), dimensions);
      worst = max(
        worst,
        worstError(bandOn(Norm.Euclidean, 2, points, 8, centers, 7, dimensions, 0, trial % 2 == 1), 0),
      );
    }
    expect(worst).toBeLessThanOrEqual(1);
    expect(worst).toBeGreaterThan(0.7);
  });

  it("are within their stated error of the true costs", () => {
    for (let trial = 0; trial < 70; trial++) {
      const norm = trial & 1 ? Norm.Manhattan : Norm.Euclidean;
      const band = bandOf(norm, 1 + ((trial >> 1) & 1), 16, 1 + trial, 7, trial, trial % 3 ? 0 : 1e9);
      expect(worstError(band, 1)).toBeLessThanOrEqual(1);
    }
  });
});

describe("the transportation solver", () => {
  it("matches brute force, by single paths and by waves", () => {
    for (let seed = 0; seed < 40; seed++) {
      const band = bandOf(Norm.Euclidean, 2, 8, 2, 3, seed, 0);
      const lows = limits(3, seed % 3, 0);
      const highs = limits(3, 3, seed % 4);
      const cost = transport(band, lows, highs, seed & 4 ? Infinity : 1);
      expect(cost).toBeCloseTo(bruteForce(band.space, lows, highs, Vec.create<i32>(4), 0), 8);
    }
  });

  it("leaves prices that prove its labels optimal", () => {
    for (let seed = 0; seed < 6; seed++) {
      const band = bandOf(Norm.Euclidean, 1, 300, 3, 12, seed, 0);
      const lows = limits(12, 22, 0);
      const highs = limits(12, 26, 9);
      const prices = band.pricing.prices;
      transport(band, lows, highs, seed & 1 ? Infinity : 1);
      for (let j = 0; j <= 12; j++) {
        expect(band.counts[j]).toBeGreaterThanOrEqual(prices[j] > 1e-9 ? highs[j] : lows[j]);
        expect(band.counts[j]).toBeLessThanOrEqual(prices[j] < -1e-9 ? lows[j] : highs[j]);
        for (let i = 0; i < 300; i++) {
          const own = band.space.cost(i, band.labels[i]) + prices[band.labels[i]];
          expect(own).toBeLessThanOrEqual(band.space.cost(i, j) + prices[j] + 1e-9);
        }
      }
    }
  });
});
