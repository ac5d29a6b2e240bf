// Labels rows under given centers and prices, and finds how near each is to a border.
import { Workspace } from "../assign/workspace";
import { Random } from "../common/random";
import type { Steps } from "../common/steps";
import { parseProblem } from "../input";
import { Core } from "../wasm/core";
import { inPieces } from "../wasm/pieces";
import { doubles, type Frame, ints, lifted, liftedCenter, type Rows, rowsBetween, type State } from "./rows";
import { PIECES } from "./tuning";

/** For each row. Cluster k holds the outliers. */
export interface Scan {
  readonly labels: Int32Array;
  /** Cost plus price. */
  readonly values: Float64Array;
  /** The next best cluster, and how much more the row would pay there. */
  readonly rivals: Int32Array;
  readonly gaps: Float64Array;
}

export function* scan(rows: Rows, state: State, frame: Frame): Steps<Scan> {
  const count = rows.indices.length;
  const { rows: most, coordinates, perCluster } = PIECES.chunk;
  const step = Math.max(Math.min(most, Math.ceil(coordinates / frame.dimensions)), perCluster * frame.k);
  const all = { labels: ints(count), values: doubles(count), rivals: ints(count), gaps: doubles(count) };
  for (let from = 0; from < count; from += step) {
    const chunk = rowsBetween(rows, from, from + step, frame.dimensions);
    yield* Core.use((core) => scanChunk(core, chunk, state, frame, all, from));
  }
  return all;
}

function* scanChunk(core: Core, rows: Rows, state: State, frame: Frame, all: Scan, first: number): Steps<void> {
  const { k } = frame;
  const { space, band } = yield* Workspace.open(core, parseProblem(lifted(rows, frame), { k }), new Random(0));
  for (let j = 0; j < k; j++) space.place(j, liftedCenter(state.centers, j, frame));
  band.prices.view.set(state.prices);
  const { count } = space;
  if (band.arranged) {
    yield* band.scan(2);
    yield* band.rank();
  } else {
    yield* inPieces(count, 30 + k * space.pairWork, (from, to) =>
      core.kernels.scanAndRank(band.pointer, band.ranks, from, to),
    );
  }
  const [rivals, values, gaps] = [core.ints(count), core.doubles(count), core.doubles(count)];
  yield* inPieces(count, 30 * space.pairWork, (from, to) =>
    core.kernels.measureGaps(
      band.ranks,
      band.labels.pointer,
      rivals.pointer,
      values.pointer,
      gaps.pointer,
      frame.tieBreak ** 2,
      from,
      to,
    ),
  );
  all.rivals.set(rivals.view, first);
  all.values.set(values.view, first);
  all.gaps.set(gaps.view, first);
  const [order, labels] = [space.order.view, band.labels.view];
  for (let i = 0; i < count; i++) all.labels[first + order[i]] = labels[i];
}
