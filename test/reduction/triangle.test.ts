import { describe, expect, it } from "vitest";
import { Clock } from "../../src/common/clock";
import { Random } from "../../src/common/random";
import { runSteps } from "../../src/common/steps";
import { extendsToMetric } from "../../src/wasm/triangle";
import { upTo } from "../support/definitions";

const passes = (table: number[][], clock = Clock.start()): boolean =>
  runSteps(extendsToMetric(table.length, table[0].length, (row, column) => table[row][column], clock));

/** No entry is longer than a way from its row to its column over three others. */
const hasNoShortcut = (table: number[][]): boolean =>
  table.every((a) => table.every((b) => a.every((direct, f) => a.every((first, g) => direct <= first + b[g] + b[f]))));

describe("the test of the triangle inequality", () => {
  it("agrees with trying every detour, on tables of any shape with one entry changed", () => {
    const random = new Random(1);
    let refused = 0;
    for (let trial = 0; trial < 1000; trial++) {
      const [rows, columns] = [0, 1].map(() => upTo(1 + random.below(6)).map(() => random.below(20)));
      const table = rows.map((a) => columns.map((b) => Math.abs(a - b)));
      table[random.below(rows.length)][random.below(columns.length)] = random.below(30);
      expect(passes(table), JSON.stringify(table)).toBe(hasNoShortcut(table));
      refused += Number(!hasNoShortcut(table));
    }
    expect(refused).toBeGreaterThan(200);
    expect(refused).toBeLessThan(800);
  });

  it.each([1e-30, 1, 1e30])("forgives rounding and no more, at scale %d", (scale) => {
    const stretched = (by: number): number[][] =>
      [
        [3 * by, 1],
        [1, 1],
      ].map((row) => row.map((entry) => entry * scale));
    expect([passes(stretched(1 + 1e-12)), passes(stretched(1 + 1e-7))]).toEqual([true, false]);
  });

  it("refuses a forbidden pair, and a table that it had no time for", () => {
    const clock = Clock.start();
    clock.end();
    expect(passes([[1, Infinity]])).toBe(false);
    expect(
      passes(
        [
          [0, 1],
          [1, 0],
        ],
        clock,
      ),
    ).toBe(false);
  });
});
