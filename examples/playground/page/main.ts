// Joins the parts: data and rules go in, and each change is solved and shown.
import { clusterAsync, type Options } from "kcorral";
import type { Points } from "./data/points";
import { showNotes } from "./data/notes";
import { watchSource } from "./data/source";
import { button, input, part } from "./common/dom";
import { slotsFor } from "./map/colors";
import { sceneOf } from "./map/scene";
import { offerDownloads } from "./result/downloads";
import { Panel } from "./result/panel";
import { RowCard } from "./result/row-card";
import type { Run } from "./result/run";
import { form, presentRules, readRules, resetRules, uncover, type Rules } from "./rules/form";
import { pinOptions, showPins, type Pins } from "./rules/pins";
import { inPageTerms } from "./rules/wording";
import { Runner } from "./runner";

/** Long enough to type the next digit. */
const TYPING_MS = 450;
/** Long enough to draw a notice before the search for neighbors, which blocks the page. */
const NOTICE_MS = 50;

const main = part("main");
const pins: Pins = new Map();
const ruled = new Panel("ruled", pins);
const plain = new Panel("plain", new Map());
const card = new RowCard(ruled.map, pins, solve);

let points: Points | null = null;
let fileName = "";
/** The last results, with the rules and without. */
let last: Run | undefined;
let baseline: { key: string; run: Run } | undefined;
let typing = 0;
let running = false;

const runner = new Runner((busy) => {
  running = busy;
  showBusy();
  if (busy || typing) return;
  for (const panel of [ruled, plain]) panel.rest();
  if (!ruled.current) plain.fade();
});

function showBusy(): void {
  main.ariaBusy = String(running || typing > 0);
  button("stop").textContent = running ? "Stop" : "Solve again";
}

async function timed(of: Points, rules: Rules, panel: Panel, signal: AbortSignal): Promise<Run> {
  panel.work(0);
  const startedAt = performance.now();
  const onProgress: Options["onProgress"] = ({ fraction }) => signal.aborted || panel.work(fraction);
  const result = await clusterAsync(of.data, { ...rules.options, signal, onProgress });
  signal.throwIfAborted();
  const time = performance.now() - startedAt;
  const centers = result.centers as number[][];
  const earlier = last && { centers: last.result.centers as number[][], slots: last.slots };
  const held = rules.options.pinned && earlier?.slots.length === centers.length;
  return { points: of, rules, result, time, slots: held ? earlier.slots : slotsFor(centers, earlier) };
}

/** The same number of clusters without any rule. */
async function compare(run: Run, signal: AbortSignal): Promise<void> {
  const { metric, objective, effort, demands, weights, groups } = run.rules.options;
  const options = { k: run.result.sizes.length, metric, objective, effort, demands, weights, groups, distances: true };
  const key = JSON.stringify([options.k, objective, effort, !weights, run.rules.load, run.rules.groups?.shares]);
  if (baseline?.key !== key) baseline = { key, run: await timed(run.points, { ...run.rules, options }, plain, signal) };
  plain.show(baseline.run, run);
  ruled.show(run, baseline.run);
}

function refuse(error: unknown, of: Points): void {
  ruled.refuse(inPageTerms(error, of), (error as { code?: string }).code === "infeasible");
  plain.fade();
}

function solve(): void {
  clearTimeout(typing);
  typing = 0;
  showBusy();
  showPins(pins, points, solve);
  offerDownloads(null);
  const of = points;
  if (!of) return showNotes(null);
  let stated: Rules;
  try {
    stated = readRules(of);
  } catch (error) {
    runner.stop();
    return refuse(error, of);
  } finally {
    showNotes(of);
  }
  ruled.work(0);
  runner.request(async (signal) => {
    const rules = { ...stated, options: { ...stated.options, ...pinOptions(pins, last, stated) } };
    try {
      offerDownloads(null);
      const run = (last = await timed(of, rules, ruled, signal));
      ruled.show(run);
      card.show(run);
      offerDownloads({ run, name: fileName, picture: () => ruled.picture() });
      if (input("compare").checked && !runner.waiting) await compare(run, signal);
    } catch (error) {
      if (!signal.aborted) refuse(error, of);
    }
  });
}

form.oninput = ({ target }) => {
  uncover(ruled.map.canvas);
  const { type, id } = target as HTMLInputElement;
  if (type !== "text" && id !== "connected") return solve();
  clearTimeout(typing);
  typing = window.setTimeout(solve, type === "text" ? TYPING_MS : NOTICE_MS);
  // From the first key on, the result is no longer that of the settings.
  runner.stop();
  offerDownloads(null);
  ruled.work(0);
  showBusy();
};
for (const each of document.forms) each.addEventListener("submit", (event) => event.preventDefault());
button("stop").onclick = () => (running ? runner.stop() : solve());
input("compare").onchange = () => {
  part("#plain").hidden = !input("compare").checked;
  if (!input("compare").checked) return;
  const run = last;
  if (run && !running && ruled.current) runner.request((signal) => compare(run, signal));
};

// Starts a thread while the data loads, so that the first time shown does not include that.
clusterAsync([0, 1], { k: 1, effort: "fast" }).catch(() => {});
await watchSource({
  onTable(table, source, again) {
    fileName = source.name;
    resetRules(table, again ? presentRules() : source.rules);
  },
  onPoints(next) {
    runner.stop();
    points = next;
    last = baseline = undefined;
    pins.clear();
    form.inert = !next;
    const scene = next && sceneOf(next);
    for (const panel of [ruled, plain]) panel.begin(scene);
    card.begin(next);
    solve();
  },
});
