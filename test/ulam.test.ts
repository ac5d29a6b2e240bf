import fc from "fast-check";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { reconstruct } from "../src/metrics/ulam-center";
import { parseProblem } from "../src/input";
import { Random } from "../src/common/random";
import { runSteps } from "../src/common/steps";
import { MovingCenter } from "../src/wasm/ulam";
import { total, ulamDistance, upTo } from "./support/definitions";

const RUNS = { seed: 1, numRuns: 150 };

const orderings = (minCount: number, maxCount: number, maxItems: number): fc.Arbitrary<number[][]> =>
  fc
    .integer({ min: 1, max: maxItems })
    .chain((d) =>
      fc.array(fc.shuffledSubarray(upTo(d), { minLength: d }), { minLength: minCount, maxLength: maxCount }),
    );

function moved(ordering: number[], from: number, to: number): number[] {
  const result = [...ordering];
  result.splice(to, 0, ...result.splice(from, 1));
  return result;
}

const noisy = (ordering: number[], moves: number, random: Random): number[] =>
  upTo(moves).reduce((row) => moved(row, random.below(row.length), random.below(row.length)), ordering);

/** The center of all rows, starting from the first. */
function centerOf(rows: number[][], z: 1 | 2 = 1, weights: number[] | null = null, maxRadius = Infinity): number[] {
  const { geometry } = parseProblem(rows, { k: 1, metric: "ulam" });
  const members = {
    points: Int32Array.from(rows.keys()),
    weights: weights && Float64Array.from(weights),
    z,
    maxRadius,
  };
  const start = Float64Array.from(rows[0].keys());
  return geometry.present(runSteps(geometry.bestCenter!(members, start, new Random(0)))) as number[];
}

it("the Ulam distance is the length minus the longest common subsequence", () => {
  const property = fc.property(orderings(3, 3, 40), (rows) => {
    const { geometry } = parseProblem(rows, { k: 1, metric: "ulam", candidates: "points" });
    expect(geometry.distance(1, 2)).toBe(ulamDistance(rows[1], rows[2]));
  });
  fc.assert(property, RUNS);
});

describe("the reconstruction from five orderings", () => {
  it("is an ordering, whatever cycles the majorities form", () => {
    const property = fc.property(orderings(5, 5, 30), (five) => {
      expect([...reconstruct(five).sort()]).toEqual(upTo(five[0].length));
    });
    fc.assert(property, RUNS);
  });

  it("undoes moves of different items", () => {
    const random = new Random(3);
    const planted = random.shuffle(upTo(40));
    const five = upTo(5).map((voter) =>
      upTo(8).reduce((row, i) => moved(row, row.indexOf(8 * voter + i), random.below(40)), planted),
    );
    expect([...reconstruct(five)]).toEqual(planted);
  });
});

describe("a free Ulam center", () => {
  it("is no worse than its start, and no single move improves it", () => {
    const settings = fc.tuple(fc.constantFrom<1 | 2>(1, 2), fc.constantFrom(Infinity, 1, 2.5, 4), fc.nat());
    const property = fc.property(orderings(1, 7, 8), settings, (rows, [z, radius, seed]) => {
      const random = new Random(seed);
      const weights = rows.map(() => random.below(4));
      const score = (center: number[]): number =>
        total(
          rows.map((row, i) => {
            const distance = ulamDistance(row, center);
            return 1e6 * Math.max(0, distance - Math.floor(radius)) + weights[i] * distance ** z;
          }),
        );
      const center = centerOf(rows, z, weights, radius);
      const places = upTo(center.length);
      const others = [rows[0], ...places.flatMap((from) => places.map((to) => moved(center, from, to)))];
      expect(score(center)).toBe(Math.min(...others.map(score)));
    });
    fc.assert(property, RUNS);
  });

  it.each([
    { items: 20, rows: 15, moves: 5 },
    { items: 100, rows: 25, moves: 40 },
    { items: 200, rows: 1500, moves: 30 },
  ])("recovers a planted ordering from %j", ({ items, rows, moves }) => {
    const random = new Random(items);
    const planted = random.shuffle(upTo(items));
    const data = upTo(rows).map(() => noisy(planted, moves, random));
    expect(centerOf(data)).toEqual(planted);
  });

  it("recovers a planted ordering by reconstruction alone, where no item may move", () => {
    const spy = vi.spyOn(MovingCenter.prototype, "move").mockReturnValue(false);
    onTestFinished(() => spy.mockRestore());
    const random = new Random(4);
    const planted = random.shuffle(upTo(60));
    const data = upTo(20).map(() => noisy(planted, 4, random));
    expect(data).not.toContainEqual(planted);
    expect(centerOf(data)).toEqual(planted);
  });

  it("follows one heavy member of a cluster that is sampled", () => {
    const random = new Random(5);
    const rows = upTo(400).map(() => noisy(upTo(300), 10, random));
    expect(
      centerOf(
        rows,
        1,
        rows.map((_, i) => (i === 77 ? 1000 : 1)),
      ),
    ).toEqual(rows[77]);
  });

  it("keeps one far member of a sampled cluster within the radius", () => {
    const random = new Random(6);
    const rows = upTo(400).map((i) => noisy(upTo(300), i === 77 ? 30 : 3, random));
    const center = centerOf(rows, 1, null, 20);
    expect(ulamDistance(rows[77], center)).toBe(20);
  });
});
