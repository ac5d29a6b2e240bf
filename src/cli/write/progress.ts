import type { Progress } from "../../common/types";
import { figure } from "../../io/text";

const WIDTH = 24;
const CLEAR = "\r\x1b[K";

/** One line on a terminal, redrawn ten times a second at most. */
export class ProgressBar {
  private drawnAt = -Infinity;

  constructor(
    private readonly terminal: { write(text: string): unknown; columns?: number },
    private readonly keepsBest: boolean,
  ) {}

  draw({ fraction, cost }: Progress): void {
    if (performance.now() - this.drawnAt < 100) return;
    this.drawnAt = performance.now();
    const bar = "#".repeat(Math.round(fraction * WIDTH)).padEnd(WIDTH, "-");
    const best = cost < Infinity ? `  cost ${figure(cost)}` : "";
    const line = `[${bar}] ${Math.floor(100 * fraction)}%${best}${this.keepsBest ? "  Ctrl-C keeps the best" : ""}`;
    this.terminal.write(CLEAR + line.slice(0, (this.terminal.columns || 80) - 1));
  }

  clear(): void {
    this.terminal.write(CLEAR);
  }
}
