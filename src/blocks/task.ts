// The work on one piece of a block. It can run anywhere, and its output depends on the part alone.
import { MAX_MAGNITUDE } from "../common/limits";
import { Random } from "../common/random";
import { invalid } from "../common/read";
import type { Steps } from "../common/steps";
import { SHORTEST } from "../metrics/cosine";
import { inPieces } from "../wasm/pieces";
import { Border, type Listed, type Strata, stratify } from "./border";
import { type BlockFile, useFile } from "./files";
import { doubles, draw, type Frame, ints, type Rows, rowsAt, type State, type Values } from "./rows";
import { scan } from "./scan";
import { Sums, type Totals } from "./sums";
import { FAR } from "./tuning";

export interface Shape {
  readonly count: number;
  readonly dimensions: number;
}

/** Rows `from` to `to` of a block. */
export interface Piece {
  /** As messages call the block. */
  readonly name: string;
  readonly source: BlockFile | Values;
  /** Of the block, as it was first seen. */
  readonly shape: Shape;
  readonly from: number;
  readonly to: number;
  /** The index of row `from` in the whole. */
  readonly first: number;
}

/** What a pass asks of every piece. */
export interface Plan extends State {
  readonly frame: Frame;
  readonly strata: Strata;
  /** The share of the points that may join the border, and what decides which. At 1, the labels come back too. */
  readonly rate: number;
  readonly salt: number;
  /** Points that cost more are far. In the `rare` clusters, what counts is their cost at the next best center. */
  readonly farCost: number;
  readonly rare: Uint8Array;
}

export type Labels = Uint8Array | Uint16Array | Uint32Array;

/** For labels from 0 to k. */
export const labelsFor = (k: number, count: number): Labels =>
  new (k < 1 << 8 ? Uint8Array : k < 1 << 16 ? Uint16Array : Uint32Array)(count);

export type BlockWork =
  | { readonly step: "measure"; readonly name: string; readonly file: BlockFile }
  | { readonly step: "sample"; readonly piece: Piece; readonly count: number; readonly seed: number; cosine: boolean }
  | { readonly step: "scan"; readonly piece: Piece; readonly checksum: number; readonly plan: Plan };

export interface BlockOutputs {
  measure: Shape;
  sample: { readonly rows: Rows; readonly checksum: number };
  scan: { readonly settled: Totals; readonly border: Listed; readonly far: Listed; readonly labels: Labels | null };
}

export type BlockOutput = BlockOutputs[BlockWork["step"]];

/** The costliest points are a border of one stratum, whose gaps are the negated costs. */
export const farPoints = ({ farCost, frame }: Plan): Border =>
  new Border({ quotas: Float64Array.of(FAR.points), cutoffs: Float64Array.of(-farCost) }, frame.dimensions);

const changed = (name: string, how: string): Error =>
  invalid(`${name} has changed during the run: ${how}. A block must give the same rows each time.`);

export function checkShape(name: string, before: Shape, now: Shape): void {
  if (now.count === before.count && now.dimensions === before.dimensions) return;
  const [was, is] = [before, now].map(({ count, dimensions }) => `${count} rows of length ${dimensions}`);
  throw changed(name, `it had ${was}, and now has ${is}`);
}

function readPiece({ name, source, shape, from, to, first }: Piece, folder: string | null | undefined): Rows {
  const values = ArrayBuffer.isView(source)
    ? source
    : useFile(source, name, folder, (npy) => {
        checkShape(name, shape, npy);
        return npy.read(from, to);
      });
  const indices = ints(to - from);
  for (let i = 0; i < indices.length; i++) indices[i] = first + i;
  return { values, indices };
}

/** Any change of one word changes it, and other changes do but for one in 2^32. */
function checksumOf(values: Values): number {
  const words = new Int32Array(values.buffer, values.byteOffset, values.byteLength / 4);
  let sum = 0;
  for (let at = 0; at < words.length; at++) {
    sum = Math.imul(sum ^ words[at], 0x9e3779b1);
    sum ^= sum >>> 15;
  }
  return sum;
}

function checkValues(values: Values, { name, shape: { dimensions }, from, to }: Piece, cosine: boolean): void {
  for (let row = from, at = 0; row < to; row++) {
    let directed = !cosine;
    for (let t = 0; t < dimensions; t++, at++) {
      const size = Math.abs(values[at]);
      directed ||= size >= SHORTEST;
      if (size <= MAX_MAGNITUDE) continue;
      const wanted = `a finite number of a magnitude up to ${MAX_MAGNITUDE}`;
      throw invalid(`${name} has ${values[at]} in row ${row}, column ${t}, which is not ${wanted}.`);
    }
    if (!directed) throw invalid(`${name} has a zero vector in row ${row}, which has no direction under "cosine".`);
  }
}

/** So many of the places below `total`, ascending, with each choice as likely as any other (Knuth's selection sampling). */
function chosen(count: number, total: number, random: Random): number[] {
  const places: number[] = [];
  for (let at = 0; places.length < count; at++) if (random.below(total - at) < count - places.length) places.push(at);
  return places;
}

function* scanPiece(rows: Rows, plan: Plan): Steps<BlockOutputs["scan"]> {
  const { frame, prices, rate, salt } = plan;
  const { k, dimensions } = frame;
  const count = rows.indices.length;
  const found = yield* scan(rows, plan, frame);
  const listed = { ...rows, ...stratify(found, plan.strata, prices) };
  const settled = new Sums(plan.centers, frame);
  const border = new Border(plan.strata, dimensions, settled);
  const eligible = rate < 1 ? (index: number) => draw(index, salt) < rate : undefined;
  yield* inPieces(count, 10 + 3 * dimensions, (from, to) => border.add(listed, from, to, eligible));

  const costs = doubles(count);
  for (let i = 0; i < count; i++) {
    const label = found.labels[i];
    costs[i] = plan.rare[label]
      ? prices[found.rivals[i]] - found.values[i] - found.gaps[i]
      : prices[label] - found.values[i];
  }
  const far = farPoints(plan);
  far.add({ ...listed, strata: ints(count), gaps: costs });
  const labels = rate < 1 ? null : labelsFor(k, count);
  labels?.set(found.labels);
  const near = border.close();
  const { counts, offsets, cost } = settled;
  return { settled: { counts, offsets, cost }, border: near, far: far.close(), labels };
}

/** `folder` confines the files that it reads, as for `useFile`. */
export function* workOnBlock(work: BlockWork, folder: string | null | undefined): Steps<BlockOutput> {
  if (work.step === "measure")
    return useFile(work.file, work.name, folder, ({ count, dimensions }) => ({ count, dimensions }));
  const { piece } = work;
  const rows = readPiece(piece, folder);
  const checksum = checksumOf(rows.values);
  yield;
  if (work.step === "sample") {
    checkValues(rows.values, piece, work.cosine);
    const places = chosen(work.count, piece.to - piece.from, new Random(work.seed, piece.first));
    return { rows: rowsAt(rows, places, piece.shape.dimensions), checksum };
  }
  if (checksum !== work.checksum) throw changed(piece.name, `rows ${piece.from} to ${piece.to - 1} have other values`);
  return yield* scanPiece(rows, work.plan);
}
