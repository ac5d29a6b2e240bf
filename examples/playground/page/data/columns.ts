// Shows which columns place the rows, and lets them be changed.
import type { Table } from "kcorral/io";
import { Complaint } from "../common/complaint";
import { element, input, offerColumns, part, select } from "../common/dom";
import { indices } from "../common/lists";
import type { Choice } from "./points";

const PLANE = [/^(x|easting)(\b|_)/i, /^(y|northing)(\b|_)/i];

const [kind, across, up] = ["kind", "across", "up"].map(select);
const others = part("#others");

/** The reader's choice. Where that is all numbers, degrees or x and y among them are a place. No columns, if it cannot choose. */
export function guessChoice(table: Table): Choice {
  try {
    const { columns, metric } = table.coordinates();
    if (metric === "haversine") return { columns, globe: true, scaled: false };
    const degrees = table.likelyDegrees(columns);
    if (degrees?.named) return { columns: degrees.columns, globe: true, scaled: false };
    const plane = PLANE.flatMap((name) => columns.find((column) => name.test(table.names[column])) ?? []);
    const flat = plane.length === 2 && !columns.some((column) => /^z$/i.test(table.names[column]));
    return { columns: flat ? plane : columns, globe: false, scaled: false, fallback: !flat };
  } catch {
    return { columns: [], globe: table.names.some((name) => /lat/i.test(name)), scaled: false };
  }
}

export function showChoice({ names, kinds }: Table, { columns, globe, scaled }: Choice): void {
  const numeric = indices(names.length).filter((column) => kinds[column] !== "text");
  kind.value = globe ? "globe" : "numbers";
  [across, up].forEach((list, axis) => {
    offerColumns(list, names, numeric, axis ? "none" : "choose…");
    list.value = String(columns[axis] ?? -1);
  });
  const further = new Set(columns.slice(2));
  const box = (column: number): HTMLElement =>
    element("input", { type: "checkbox", value: String(column), checked: further.has(column) });
  others.replaceChildren(...numeric.map((column) => element("label", {}, box(column), names[column])));
  input("scaled").checked = scaled;
}

export function readChoice(): Choice {
  const globe = kind.value === "globe";
  part("[for=across]").textContent = globe ? "Longitude" : "Across";
  part("[for=up]").textContent = globe ? "Latitude" : "Up";
  const drawn = [across.value, up.value];
  const boxes = [...others.querySelectorAll("input")];
  for (const box of boxes) (box.parentElement as HTMLElement).hidden = drawn.includes(box.value);
  const free = boxes.filter((box) => !drawn.includes(box.value));
  part("#of-numbers").hidden = globe;
  part("#of-numbers fieldset").hidden = free.length === 0;

  if (across.value === "-1" || (globe && up.value === "-1")) {
    throw new Complaint(`Choose the columns that ${globe ? "hold longitude and latitude" : "place the rows"}.`);
  }
  if (across.value === up.value) throw new Complaint("Choose two different columns.");
  const further = globe ? [] : free.filter((box) => box.checked).map((box) => box.value);
  const columns = [...drawn, ...further].map(Number).filter((column) => column >= 0);
  return { columns, globe, scaled: !globe && input("scaled").checked };
}
