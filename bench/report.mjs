// Writes the stored results as Markdown tables and a chart: node bench/report.mjs [FOLDER]
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadResults, resultFile } from "./results.mjs";
import { sectionText } from "./tables.mjs";

/** A bar from "as fast" for each comparison with another tool. */
function chartOf(sections) {
  const bars = sections.flatMap(([section, { rows = [], scale, reused }]) =>
    rows
      .filter(({ external, error, ours }) => external && !error && !ours.stopped)
      .map(({ label, against, ours, peer }) => ({
        name: `${scale !== 1 || reused ? "TRIAL " : ""}${against}${section === "defaults" ? ", defaults" : ""}: ${label}`,
        speedup: peer.seconds / ours.seconds,
        stopped: peer.stopped,
      })),
  );
  const ends = [1, ...bars.map(({ speedup }) => speedup)];
  const text = ({ speedup, stopped }) => `${stopped ? "≥ " : ""}${Number(speedup.toPrecision(speedup < 100 ? 2 : 3))}×`;
  const chart = Plot.plot({
    document: parseHTML("<!doctype html><html></html>").document,
    width: 1060,
    height: 70 + 18 * bars.length,
    marginLeft: 560,
    marginRight: 70,
    marginTop: 45,
    x: {
      type: "log",
      domain: [Math.min(...ends) / 1.5, Math.max(...ends) * 1.2],
      axis: "top",
      ticks: [0.1, 1, 10, 100, 1000, 10_000],
      tickFormat: (value) => `${value}×`,
      grid: true,
      label: "The peer's time over ours (≥: the peer was stopped)",
      labelArrow: false,
    },
    y: { domain: bars.map(({ name }) => name), label: null, tickSize: 0 },
    marks: [
      Plot.barX(bars, {
        y: "name",
        x1: 1,
        x2: "speedup",
        fill: ({ speedup }) => (speedup < 1 ? "#e08a3c" : "#5b9bd5"),
      }),
      Plot.ruleX([1]),
      Plot.text(bars, { y: "name", text, frameAnchor: "right", textAnchor: "start", dx: 8 }),
    ],
  });
  chart.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  chart.setAttribute("style", "background: white; color: #222; font-size: 11px");
  return chart.outerHTML;
}

const folder = process.argv[2] ?? resultFile("");
const sections = Object.entries(loadResults().sections);
const machines = new Set(sections.map(([, { machine }]) => `Measured on ${machine}.\n`));
const parts = [...machines, ...sections.map(([, section]) => sectionText(section))];
writeFileSync(join(folder, "tables.md"), parts.join("\n"));
writeFileSync(join(folder, "speedups.svg"), chartOf(sections));
console.error(`Wrote tables.md and speedups.svg in ${folder}`);
