import { Complaint } from "../common/complaint";
import { element, input, part } from "../common/dom";
import { quoted } from "../common/format";

/** A number that is typed, with a slider beside it. Any value may be typed; the slider covers the likely ones. */
export class Field {
  private readonly box: HTMLInputElement;
  private readonly slider: HTMLInputElement;
  private readonly label: string;

  /** `open` is the slider's end that stands for no limit. */
  constructor(
    id: string,
    private readonly kind: { whole?: boolean; least?: number; most?: number; open?: "min" | "max" } = {},
  ) {
    this.box = input(id);
    Object.assign(this.box, { inputMode: kind.whole ? "numeric" : "decimal", autocomplete: "off" });
    this.label = part(`[for=${id}]`).textContent;
    this.slider = element("input", { type: "range", id: `${id}-slider`, ariaLabel: `${this.label}, slider` });
    this.box.closest(".field")?.append(this.slider);
    this.slider.oninput = ({ target }) => {
      const { value } = target as HTMLInputElement;
      this.box.value = kind.open && value === this.slider[kind.open] ? "" : value;
    };
  }

  /** Lets the slider reach about this far, in round steps. */
  reach(far: number): void {
    const { whole, least = 0 } = this.kind;
    const step = Math.max(Number(`1e${Math.floor(Math.log10((far || 1) / 25))}`), whole ? 1 : 0);
    const max = Number((Math.ceil((far || 1) / step) * step).toPrecision(12));
    Object.assign(this.slider, { min: least, max, step });
  }

  /** The box's text, without spaces, and without the unit that stands beside it. */
  private typed(): string {
    const text = this.box.value.replace(/\s/g, "");
    const unit = this.box.closest(".field")?.querySelector(".unit")?.textContent.split(" ") ?? [];
    return unit.reduce((rest, sign) => rest.replace(new RegExp(`^${sign}(?=\\d)|(?<=\\d)${sign}$`, "i"), ""), text);
  }

  /** `undefined` if the box is empty. With `all`, it may also hold a percentage of that many. */
  read(all?: number): number | undefined {
    const { whole, least = 0, most = Infinity, open } = this.kind;
    const text = this.typed().replace(/^(\d+(?:[.,]\d+)?)%$/, (typed, share: string) =>
      all === undefined ? typed : String(Math.floor((all * Number(share.replace(",", "."))) / 100 + 1e-9)),
    );
    const grouped = /^[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*$/.test(text);
    const value = Number(grouped && whole ? text.replace(/[.,]/g, "") : text.replace(",", "."));
    // Half the world writes 2.500 for 2500, and few for 2.5.
    const doubtful = grouped && !whole && /,|0$/.test(text);
    const sound = value >= least && value < most && (!whole || Number.isInteger(value));
    this.box.ariaInvalid = String(text !== "" && (doubtful || !sound));
    if (text === "") return void (this.slider.value = this.slider[open ?? "min"]);
    if (doubtful) {
      const readings = [text.replace(/[.,]/g, ""), ...(Number.isNaN(value) ? [] : [value])];
      throw new Complaint(`In ${quoted(this.label)}, write ${readings.join(" or ")}, not ${text}.`);
    }
    if (!sound) {
      const range = `of at least ${least}${most < Infinity ? ` and below ${most}` : ""}`;
      throw new Complaint(
        `${quoted(this.label)} needs a ${whole ? "whole " : ""}number ${range}, not ${quoted(text)}.`,
      );
    }
    this.slider.value = String(value);
    return value;
  }

  need(): number {
    const value = this.read();
    if (value === undefined) throw new Complaint(`${quoted(this.label)} needs a number.`);
    return value;
  }
}
