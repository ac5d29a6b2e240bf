// The selected row: its details, and the controls that pin it.
import type { Points } from "../data/points";
import { button, input, part, select } from "../common/dom";
import { indices } from "../common/lists";
import { watchSelection } from "../map/controls";
import type { MapView } from "../map/map";
import type { Pins } from "../rules/pins";
import { detailsOf } from "./details";
import type { Run } from "./run";

const root = part("#row");
const target = select("pin-to");

export class RowCard {
  private points: Points | null = null;
  private run: Run | null = null;

  constructor(
    private readonly map: MapView,
    private readonly pins: Pins,
    onPins: () => void,
  ) {
    map.canvas.parentElement?.after(root);
    watchSelection(map, (point, enter) => this.select(point, enter));
    const change = (edit: (point: number) => unknown) => (): void => {
      if (map.selected === null) return;
      edit(map.selected);
      map.canvas.focus({ preventScroll: true });
      this.select(map.selected);
      onPins();
    };
    button("pin").onclick = change((point) => pins.set(point, Number(target.value)));
    button("unpin").onclick = change((point) => pins.delete(point));
    button("close").onclick = () => this.close();
    part("#ruled").onkeydown = ({ key }) => void (key === "Escape" && this.close());
    part("#find-form").onsubmit = () => this.find(input("find").value.trim());
    input("find").oninput = () => input("find").setCustomValidity("");
  }

  begin(points: Points | null): void {
    this.points = points;
    this.run = null;
    input("find").value = "";
    this.select(null);
  }

  show(run: Run): void {
    this.run = run;
    this.fill();
  }

  private close(): void {
    this.select(null);
    this.map.canvas.focus({ preventScroll: true });
  }

  private select(point: number | null, enter = false): void {
    this.map.select(point);
    this.fill();
    if (point === null) return;
    // The card keeps to the side of the map where the row is not.
    root.classList.toggle("right", this.map.spotOf(point)[0] < this.map.view.width / 2);
    root.scrollIntoView({ block: "nearest" });
    if (enter) target.focus();
  }

  private fill(): void {
    const { points, run, pins } = this;
    const point = this.map.selected;
    root.hidden = point === null;
    if (point === null || !points) return;
    part(".details", root).replaceChildren(...detailsOf(points, point, run));
    part(".row", root).hidden = !run;
    button("unpin").hidden = !pins.has(point);
    const k = run?.slots.length ?? 0;
    if (target.length !== k) {
      target.length = 0;
      for (const cluster of indices(k)) target.add(new Option(`Cluster ${cluster}`, String(cluster)));
    }
    target.value = String(Math.max(0, pins.get(point) ?? run?.result.labels[point] ?? 0));
  }

  /** Selects the next row with a name or a code that is this text, or else that holds it. */
  private find(text: string): void {
    if (!this.points || !text) return;
    const { table, rows } = this.points;
    const columns = indices(table.names.length).filter((column) => table.kinds[column] !== "number");
    const wanted = text.normalize().toLowerCase();
    const first = (this.map.selected ?? -1) + 1;
    let found: number | null = null;
    for (let step = 0; step < rows.length; step++) {
      const point = (first + step) % rows.length;
      const cells = columns.map((column) => table.cell(rows[point], column).toLowerCase());
      if (cells.includes(wanted)) return this.select(point);
      if (found === null && cells.some((cell) => cell.includes(wanted))) found = point;
    }
    if (found !== null) return this.select(found);
    input("find").setCustomValidity("No row has this in a name or a code.");
    input("find").reportValidity();
  }
}
