// The controls of the rules, as the library's options.
import type { Options } from "kcorral";
import type { Table } from "kcorral/io";
import { Complaint } from "../common/complaint";
import type { Points } from "../data/points";
import { input, offerColumns, part, select } from "../common/dom";
import { amount, listed, percent, quoted, whole } from "../common/format";
import { indices, sum } from "../common/lists";
import { Field } from "./field";
import { demandsIn, groupsIn, neighborsOf, spanOf, type Groups } from "./inputs";

export interface Rules {
  options: Options;
  /** The name of the column of loads. */
  load?: string;
  groups?: Groups;
}

export const form = part<HTMLFormElement>("#rules");

const fields = {
  k: new Field("k", { whole: true, least: 1 }),
  sizeSpread: new Field("size-spread", { most: 100 }),
  sizeMin: new Field("size-min", { whole: true, open: "min" }),
  sizeMax: new Field("size-max", { whole: true, open: "max" }),
  loadSpread: new Field("load-spread", { most: 100 }),
  loadMin: new Field("load-min", { open: "min" }),
  loadMax: new Field("load-max", { open: "max" }),
  radius: new Field("radius", { open: "max" }),
  outliers: new Field("outliers", { whole: true }),
  outlierDistance: new Field("outlier-distance", { open: "max" }),
  shareSpread: new Field("share-spread", { most: 100 }),
};
for (const field of [fields.sizeSpread, fields.loadSpread, fields.shareSpread]) field.reach(50);

const COLUMN_LISTS = ["load", "groups"];

const chosen = (id: string): string => select(id).value;

/** Starts afresh for a table. `preset` has values by the ids of controls, and columns by name. */
export function resetRules({ names, kinds, count, centroids }: Table, preset: Record<string, string> = {}): void {
  const own = indices(names.length).filter((column) => !centroids?.includes(column));
  const amounts = own.filter((column) => kinds[column] !== "text");
  offerColumns(select("load"), names, amounts, "no column");
  offerColumns(select("groups"), names, own, "no column");
  form.reset();
  input("k").value = String(Math.min(8, Math.ceil(Math.sqrt(count / 2))));
  for (const [id, value] of Object.entries(preset)) {
    if (input(id).type === "checkbox") input(id).checked = true;
    else if (!COLUMN_LISTS.includes(id)) input(id).value = value;
    else
      select(id).selectedIndex = Math.max(
        0,
        [...select(id).options].findIndex(({ label }) => label === value),
      );
  }
}

/** The controls as they stand, as a preset. */
export function presentRules(): Record<string, string> {
  const controls = [...form.querySelectorAll<HTMLInputElement>("select, [type=text], [type=checkbox]:checked")];
  return Object.fromEntries(
    controls.map(({ id, value }) => [id, COLUMN_LISTS.includes(id) ? select(id).selectedOptions[0].label : value]),
  );
}

/** On a phone the rules lie over the page, and would hide the map that they change, or their refusal. */
export function uncover(map: HTMLElement): void {
  const covered = map.getBoundingClientRect().bottom - form.getBoundingClientRect().top;
  if (getComputedStyle(form).position === "sticky" && covered > 0) scrollBy(0, covered + 8);
}

/** Shows the controls that apply: `data-when="sizes=equal load!=-1"` needs both to hold. */
function reveal({ unit, globe, data }: Points): void {
  for (const control of form.querySelectorAll<HTMLElement>("[data-when]")) {
    control.hidden = !control.dataset.when?.split(" ").every((condition) => {
      const [id, not, value] = condition.split(/(!?)=/);
      return (chosen(id) === value) !== Boolean(not);
    });
  }
  for (const label of form.querySelectorAll(".distance")) label.textContent = unit;
  part("#of-connected").hidden = data.dimensions > 2;
  select("objective").options[0].text = globe ? "total distance" : "squared distances";
  select("objective").options[1].text = globe ? "squared distances" : "total distance";
}

function limitsOf(mode: string, spread: Field, least: Field, most: Field): Options["size"] & Options["load"] {
  if (mode === "equal") return { tolerance: spread.need() / 100 };
  const [min, max] = mode === "between" ? [least.read(), most.read()] : [];
  return min || max !== undefined ? { min, max } : undefined;
}

function readOutliers(n: number): Options {
  const mode = chosen("leave");
  if (mode === "distance") return { outlierDistance: fields.outlierDistance.read() };
  return { outliers: mode === "fewest" ? mode : (mode === "count" && fields.outliers.read(n)) || undefined };
}

function readLoad(points: Points, k: number | undefined): Rules {
  const column = Number(chosen("load"));
  if (column < 0) return { options: {} };
  const demands = demandsIn(points, column);
  const total = sum(demands);
  for (const field of [fields.loadMin, fields.loadMax]) field.reach(k ? (2 * total) / k : total / 2);
  part("#load-hint").textContent = `${amount(total)} in all${k ? `; an even split is ${amount(total / k)}` : ""}.`;
  const load = limitsOf(chosen("loads"), fields.loadSpread, fields.loadMin, fields.loadMax);
  const weights = input("weighted").checked ? demands : undefined;
  return { options: { demands, load, weights }, load: points.table.names[column] };
}

function readFairness(points: Points): Rules {
  const column = Number(chosen("groups"));
  if (column < 0) return { options: {} };
  const groups = groupsIn(points, column);
  const [[label, share]] = groups.shares;
  const labels = groups.shares.map(([one]) => one);
  const twins = labels.filter((one) =>
    labels.some((other) => other !== one && other.toLowerCase() === one.toLowerCase()),
  );
  part("#fair-hint").textContent =
    `Each cluster mirrors the whole, where ${percent(share)} are ${quoted(label)}.` +
    (twins.length ? ` ${listed(twins.map(quoted))} count as different.` : "");
  return { options: { groups: groups.labels, fairness: { tolerance: fields.shareSpread.need() / 100 } }, groups };
}

/** Choices that have no meaning together, which the library would refuse in its own terms. */
function checkTogether({ k, size, load, maxRadius, outliers, outlierDistance }: Options): void {
  const isLimit = (range: unknown): boolean => range !== undefined && !("tolerance" in Object(range));
  if (size && !isLimit(size) && (outliers === "fewest" || outlierDistance !== undefined)) {
    throw new Complaint(
      "Sizes can be about equal only if the number of rows is known. Set “Leave out” to “a number of rows”, " +
        "or “Sizes” to “between limits”.",
    );
  }
  if (k !== undefined) return;
  if (outliers === "fewest" || outlierDistance !== undefined)
    throw new Complaint("This choice of “Leave out” needs a number in “Clusters”.");
  if (!isLimit(size) && !isLimit(load) && maxRadius === undefined) {
    throw new Complaint("Type a number in “Clusters”, or set a limit on size, load or distance that settles it.");
  }
}

export function readRules(points: Points): Rules {
  const n = points.rows.length;
  reveal(points);
  for (const hint of form.querySelectorAll("[id$=-hint]")) hint.textContent = "";
  fields.k.reach(Math.min(n, 50));
  const k = fields.k.read();
  if (k !== undefined && k > n) throw new Complaint(`“Clusters” can be at most the number of rows, ${whole(n)}.`);
  for (const field of [fields.sizeMin, fields.sizeMax]) field.reach(k ? (2 * n) / k : n / 2);
  for (const field of [fields.radius, fields.outlierDistance]) field.reach(spanOf(points) / 2);
  fields.outliers.reach(n / 10);
  if (k) part("#size-hint").textContent = `An even split is ${amount(n / k)} rows.`;

  const [load, fairness] = [readLoad(points, k), readFairness(points)];
  const options: Options = {
    k,
    metric: points.globe ? "haversine" : undefined,
    objective: chosen("objective") === "usual" ? undefined : points.globe ? "means" : "median",
    size: limitsOf(chosen("sizes"), fields.sizeSpread, fields.sizeMin, fields.sizeMax),
    ...load.options,
    maxRadius: fields.radius.read(),
    ...readOutliers(n),
    ...fairness.options,
    contiguous: input("connected").checked && points.data.dimensions <= 2 ? neighborsOf(points) : undefined,
    effort: chosen("effort") as Options["effort"],
    distances: true,
  };
  if (options.maxRadius === 0) throw new Complaint("“Longest distance” needs a number above 0, or none.");
  if (Number(options.outliers) > n - (k ?? 1)) {
    throw new Complaint(`“Rows to leave out” can be at most ${whole(n - (k ?? 1))}, so that each cluster has a row.`);
  }
  checkTogether(options);
  return { ...load, ...fairness, options };
}
