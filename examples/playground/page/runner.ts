type Task = (signal: AbortSignal) => Promise<void>;

/** A run for older settings is dropped once it is this old and the sliders rest. Until then it finishes and is drawn. */
const PATIENCE_MS = 700;
const REST_MS = 250;

/** Runs one task at a time, and of those that wait only the latest. */
export class Runner {
  private wanted: Task | null = null;
  private running: { controller: AbortController; startedAt: number; timer?: number } | null = null;

  constructor(private readonly onBusy: (busy: boolean) => void) {}

  get waiting(): boolean {
    return this.wanted !== null;
  }

  request(task: Task): void {
    this.wanted = task;
    if (!this.running) return void this.work();
    const { controller, startedAt, timer } = this.running;
    clearTimeout(timer);
    const wait = Math.max(startedAt + PATIENCE_MS - performance.now(), REST_MS);
    this.running.timer = window.setTimeout(() => controller.abort(), wait);
  }

  stop(): void {
    this.wanted = null;
    this.running?.controller.abort();
  }

  private async work(): Promise<void> {
    this.onBusy(true);
    for (let task; (task = this.wanted);) {
      this.wanted = null;
      const controller = new AbortController();
      this.running = { controller, startedAt: performance.now() };
      await task(controller.signal).catch((error) => controller.signal.aborted || reportError(error));
    }
    this.running = null;
    this.onBusy(false);
  }
}
