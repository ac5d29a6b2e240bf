// The caller's view of the blocks: their shapes, and passes over their pieces.
import { checkCoordinateCount, readRows } from "../common/coordinates";
import { enforceLimit, MAX_ROWS } from "../common/limits";
import { invalid, isList, readFields, show } from "../common/read";
import type { Steps } from "../common/steps";
import { type BlockFile, locate } from "./files";
import { joinedRows, type Rows, type Values } from "./rows";
import { type BlockOutputs, type BlockWork, checkShape, type Piece, type Plan, type Shape } from "./task";
import { PIECES } from "./tuning";

/** Where a run does its work. */
export interface Host {
  /** The most tasks in flight. */
  readonly lanes: number;
  task<Work extends BlockWork>(work: Work): Promise<BlockOutputs[Work["step"]]>;
  /** On the calling thread, in slices. */
  run<T>(steps: Steps<T>): Promise<T>;
  /** Lets the event loop turn, and rejects if the call has ended. */
  pause(): Promise<void>;
}

interface Block {
  readonly name: string;
  readonly source: BlockFile | (() => unknown);
}

/** Labels are numbered by 32-bit integers. */
const MAX_POINTS = 2 ** 31 - 1;

export function readBlocks(data: unknown): Block[] {
  const { blocks } = readFields(data, "data", ["blocks"]);
  if (!isList(blocks)) throw invalid(`blocks must be an array of functions or paths, not ${show(blocks)}.`);
  return Array.from(blocks, (block, at) => {
    if (typeof block === "function") return { name: `Block ${at}`, source: block as () => unknown };
    if (typeof block !== "string" || block.includes("\0")) {
      throw invalid(`Block ${at} must be a function that returns rows, or a path to a .npy file, not ${show(block)}.`);
    }
    const name = `Block ${at} (${JSON.stringify(block)})`;
    return { name, source: locate(block, name) };
  });
}

async function load(name: string, source: () => unknown): Promise<Shape & { values: Values }> {
  let data: unknown;
  try {
    data = await source();
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : show(cause);
    throw Object.assign(invalid(`${name} could not be read: ${reason}`), { cause });
  }
  const list = isList(data) ? data : (data as { values?: unknown } | null)?.values;
  const empty = isList(list) && list.length === 0;
  return empty ? { count: 0, dimensions: 0, values: new Float32Array() } : readRows(data, name.toLowerCase());
}

/** Keeps `lanes` of the jobs in flight, and takes their outputs in order, so that sums round the same everywhere. */
async function inOrder<T>(
  jobs: AsyncIterable<() => Promise<T>> | Iterable<() => Promise<T>>,
  lanes: number,
  take: (output: T) => void,
): Promise<void> {
  const pending: Promise<T>[] = [];
  for await (const job of jobs) {
    const done = pending.length < lanes ? [] : [await (pending.shift() as Promise<T>)];
    pending.push(job());
    // It is awaited later, or never if an earlier one fails.
    pending[pending.length - 1].catch(() => {});
    done.forEach(take);
  }
  while (pending.length > 0) take(await (pending.shift() as Promise<T>));
}

export class Reader {
  readonly n: number;
  readonly dimensions: number;
  /** Of each piece, by its first index. */
  private readonly checksums = new Map<number, number>();

  private constructor(
    private readonly blocks: readonly Block[],
    private readonly shapes: readonly Shape[],
    private readonly host: Host,
  ) {
    const first = shapes.findIndex(({ count }) => count > 0);
    if (first < 0) throw invalid("The blocks are empty. Give at least one row.");
    this.dimensions = shapes[first].dimensions;
    this.n = shapes.reduce((total, { count }) => total + count, 0);
    enforceLimit(this.n, MAX_POINTS, "The number of rows in all blocks", "Split the data into parts first.");
    for (const [at, { count, dimensions }] of shapes.entries()) {
      const { name } = blocks[at];
      if (count > 0 && dimensions !== this.dimensions) {
        const other = blocks[first].name.replace("B", "b");
        throw invalid(`${name} has rows of length ${dimensions}, but those of ${other} have ${this.dimensions}.`);
      }
      enforceLimit(count, MAX_ROWS, `${name}, in rows`, "Split it into smaller blocks.");
      checkCoordinateCount(count, dimensions, name.replace("B", "b"));
    }
  }

  /** Counts the rows: from its header for a file, and by a call for a function. */
  static async open(blocks: readonly Block[], host: Host): Promise<Reader> {
    async function* jobs(): AsyncIterable<() => Promise<Shape>> {
      for (const { name, source } of blocks) {
        await host.pause();
        if (typeof source !== "function") {
          yield () => host.task({ step: "measure", name, file: source });
          continue;
        }
        const { count, dimensions } = await load(name, source);
        yield async () => ({ count, dimensions });
      }
    }
    const shapes: Shape[] = [];
    await inOrder(jobs(), host.lanes, (shape) => shapes.push(shape));
    return new Reader(blocks, shapes, host);
  }

  /** `size` rows in their order, from each piece in proportion. This pass also checks the values. */
  async sample(size: number, k: number, seed: number, cosine: boolean, report: (share: number) => void): Promise<Rows> {
    const before = (index: number): number => Math.round(index * (size / this.n));
    const lists: Rows[] = [];
    await this.each(
      k,
      (piece) => {
        const count = before(piece.first + piece.to - piece.from) - before(piece.first);
        return { step: "sample", piece, count, seed, cosine } as const;
      },
      ({ rows, checksum }, first, share) => {
        this.checksums.set(first, checksum);
        lists.push(rows);
        report(share);
      },
    );
    return joinedRows(lists);
  }

  /** Returns false if `abandon` ended the pass early. */
  scan(
    plan: Plan,
    take: (output: BlockOutputs["scan"], first: number, share: number) => void,
    abandon: () => boolean,
  ): Promise<boolean> {
    const work = (piece: Piece) =>
      ({ step: "scan", piece, checksum: this.checksums.get(piece.first) as number, plan }) as const;
    return this.each(plan.frame.k, work, take, abandon);
  }

  private async each<Work extends BlockWork>(
    k: number,
    workOn: (piece: Piece) => Work,
    take: (output: BlockOutputs[Work["step"]], first: number, share: number) => void,
    abandon = (): boolean => false,
  ): Promise<boolean> {
    const { blocks, shapes, host, dimensions, n } = this;
    const most = Math.max(Math.ceil(PIECES.coordinates / dimensions), PIECES.perCluster * k);
    let next = 0;
    async function* jobs(): AsyncIterable<() => Promise<() => void>> {
      for (const [at, { name, source }] of blocks.entries()) {
        const shape = shapes[at];
        await host.pause();
        const loaded = typeof source === "function" ? await load(name, source) : null;
        if (loaded) checkShape(name, shape, loaded);
        const step = Math.ceil(shape.count / Math.ceil(shape.count / most));
        for (let from = 0; from < shape.count; from += step) {
          if (abandon()) return;
          const [first, to] = [next, Math.min(shape.count, from + step)];
          const share = (next += to - from) / n;
          // A copy, as a view would take the whole block along, and the next block may reuse its memory.
          const own = loaded?.values.slice(from * dimensions, to * dimensions) ?? (source as BlockFile);
          const work = workOn({ name, source: own, shape, from, to, first });
          yield () => host.task(work).then((output) => () => take(output, first, share));
        }
      }
    }
    await inOrder(jobs(), host.lanes, (merge) => merge());
    return next === n;
  }
}
