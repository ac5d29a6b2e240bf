import { element, part } from "../common/dom";
import { amount, change, counted, whole } from "../common/format";
import { extent, sum } from "../common/lists";
import { watchHover, watchZoomKeys, ZOOM_STEP } from "../map/controls";
import { MapView } from "../map/map";
import type { Scene } from "../map/scene";
import { barChart } from "./bars";
import { clusterTable } from "./cluster-table";
import { detailsOf } from "./details";
import { farthestIn, measuresOf } from "./measures";
import type { Run } from "./run";
import { verdictOn } from "./verdict";

type State = "empty" | "working" | "shown" | "refused" | "stopped";

/** One clustering: its map, its figures, and its clusters against the limits. */
export class Panel {
  readonly map: MapView;
  private readonly root: HTMLElement;
  private run: Run | null = null;

  constructor(
    private readonly id: "ruled" | "plain",
    pins: ReadonlyMap<number, number>,
  ) {
    this.root = part(`#${id}`);
    this.root.append(part<HTMLTemplateElement>("#panel").content.cloneNode(true));
    const map = (this.map = new MapView(this.part("canvas"), pins));
    this.part(".zoom-in").onclick = () => map.zoomBy(ZOOM_STEP);
    this.part(".zoom-out").onclick = () => map.zoomBy(1 / ZOOM_STEP);
    this.part(".zoom-all").onclick = () => map.showAll();
    watchZoomKeys(map);
    watchHover(map, (point) => this.showTip(point));
  }

  /** Whether the result on show is that of the present settings. */
  get current(): boolean {
    return this.root.dataset.state === "shown";
  }

  begin(scene: Scene | null): void {
    this.run = null;
    void this.map.begin(scene);
    for (const selector of [".charts", ".each div"]) this.part(selector).replaceChildren();
    for (const figure of this.root.querySelectorAll(".figures dd")) figure.textContent = "–";
    this.showTip(null);
    this.conclude("empty", "");
  }

  work(fraction: number): void {
    if (this.root.dataset.state !== "working") this.conclude("working", "Working…");
    this.part<HTMLProgressElement>("progress").value = fraction;
  }

  /** Work that is still going on has been stopped. */
  rest(): void {
    if (this.root.dataset.state !== "working") return;
    this.conclude("stopped", this.run ? "Stopped. This is the earlier result." : "Stopped");
  }

  refuse(message: string, proven: boolean): void {
    this.conclude("refused", proven ? "These rules cannot be met" : "No result", message);
  }

  fade(): void {
    this.conclude("refused", "");
  }

  /** `other` is the other panel's run. Both are measured against the visitor's rules. */
  show(run: Run, other?: Run): void {
    const { result, slots } = run;
    const { rules } = this.id === "plain" && other ? other : run;
    if (run !== this.run) this.map.color({ labels: result.labels, centers: result.centers as number[][], slots });
    this.run = run;
    this.showFigures(run, this.id === "ruled" ? other : undefined);

    const measures = measuresOf(run, rules);
    const rivals = other && measuresOf(other, rules);
    const charts = measures.flatMap((measure, at) => (measure.charted ? barChart(measure, slots, rivals?.[at]) : []));
    this.part(".charts").replaceChildren(...charts);
    const each = this.part<HTMLDetailsElement>(".each");
    const list = (): void => this.part(".each div").replaceChildren(each.open ? clusterTable(run, measures) : "");
    each.ontoggle = () => this.run === run && list();
    list();

    const { text, bad } = verdictOn(run, measures);
    this.conclude("shown", text);
    this.part(".verdict").classList.toggle("broken", bad);
  }

  /** The map, with a line below it that says what it shows. */
  picture(): HTMLCanvasElement {
    const map = this.map.snapshot();
    const canvas = element("canvas", { width: map.width, height: map.height + 64 });
    const context = canvas.getContext("2d") as CanvasRenderingContext2D;
    const { color } = this.map.view;
    context.fillStyle = color("card");
    context.fillRect(0, 0, canvas.width, canvas.height);
    context.drawImage(map, 0, 0);
    Object.assign(context, { fillStyle: color("ink"), font: "26px system-ui, sans-serif" });
    const { sizes = [], outliers = [] } = this.run?.result ?? {};
    const rows = `${counted(sum(sizes), "row")} in ${counted(sizes.length, "cluster")}`;
    const left = outliers.length ? `, ${whole(outliers.length)} left out (×)` : "";
    const caption = `${rows}${left}. Average distance to the center: ${this.part(".average").textContent}.`;
    context.fillText(caption, 24, map.height + 41, map.width - 48);
    return canvas;
  }

  private showFigures(run: Run, baseline?: Run): void {
    const { result, points, rules, time } = run;
    const { unit, globe } = points;
    const kept = result.distances?.filter((_, point) => result.labels[point] >= 0) ?? [];
    const squared = (rules.options.objective ?? (globe ? "median" : "means")) === "means";
    const versus = baseline?.result.cost ? ` ${change(result.cost / baseline.result.cost - 1)}` : "";
    this.part(".average").textContent = `${amount(sum(kept) / kept.length || 0)} ${unit}`;
    this.part(".farthest").textContent = `${amount(extent(farthestIn(run))[1])} ${unit}`;
    this.part(".cost").replaceChildren(
      `${amount(result.cost)} ${unit}${squared ? "²" : ""}${rules.options.weights ? " × load" : ""}`,
      element("small", { title: "Against the clusters without rules" }, versus),
    );
    this.part(".left").textContent = whole(result.outliers.length);
    this.part(".time").textContent = time < 1000 ? `${whole(time)} ms` : `${amount(time / 1000)} s`;
  }

  private showTip(point: number | null): void {
    const tip = this.part(".tip");
    const { scene, view } = this.map;
    tip.hidden = point === null;
    if (point === null || !scene) return;
    tip.replaceChildren(...detailsOf(scene.points, point, this.run));
    const [x, y] = this.map.spotOf(point);
    const beside = (at: number, size: number, room: number): string =>
      `${Math.max(0, Math.min(room - size, at + size + 14 > room ? at - size - 14 : at + 14))}px`;
    tip.style.left = beside(x, tip.offsetWidth, view.width);
    tip.style.top = beside(y, tip.offsetHeight, view.height);
  }

  private conclude(state: State, verdict: string, refusal = ""): void {
    this.root.dataset.state = state;
    this.part(".verdict").textContent = verdict;
    this.part(".verdict").classList.toggle("broken", state === "refused");
    this.part(".refusal").textContent = refusal;
  }

  private part<T extends Element = HTMLElement>(selector: string): T {
    return part<T>(selector, this.root);
  }
}
