import { describe, expect, it } from "vitest";
import { cellsOf, summarize } from "../bench/compare.mjs";

const side = (run: object): object => summarize([{ seconds: 1, megabytes: 100, cost: 10, ...run }]);
const compared = (ours: object, peer: object): string[] =>
  cellsOf({ label: "work", against: "peer", sameProblem: true, ours: side(ours), peer: side(peer) });

describe("a row of the benchmark", () => {
  it("gives both times, their ratio, the cost and the memory", () => {
    const cells = compared({ seconds: 0.5 }, { seconds: 10, cost: 12.5, megabytes: 250 });
    expect(cells).toEqual(["work", "peer", "500 ms", "10 s", "20× faster", "10 (−20.000%)", "100 (250)"]);
  });

  it.each([
    ["shows a loss in time", { seconds: 2 }, {}, "2× the time"],
    ["shows a loss in cost", { cost: 10.1 }, {}, "10.1 (+1.000%)"],
    ["gives no credit for a broken limit", { cost: 9, feasible: false }, {}, "9 (we broke a limit)"],
    ["claims only a least ratio to a stopped peer", {}, { seconds: 19, stopped: true }, "at least 19× faster"],
    ["shows a stopped peer's bound", {}, { stopped: true, cost: undefined, bound: 8 }, "10 (+25.000% on its bound)"],
  ])("%s", (_, ours, peer, cell) => {
    expect(compared(ours, peer)).toContain(cell);
  });

  it("says why it failed, in one cell", () => {
    const row = { label: "work", against: "peer", error: "out of\n| memory" };
    expect(cellsOf(row)).toEqual(["work", "peer", "failed: out of memory", "–", "–", "–", "–"]);
    expect(cellsOf({ ...row, unit: "s" })).toEqual(["work", "failed: out of memory"]);
  });
});
