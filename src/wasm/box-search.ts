import { largest, smallest } from "../common/arrays";
import { FREE_BOUND } from "../common/tuning";
import { weightsOf } from "../model/cost";
import type { Problem } from "../model/problem";
import { reachOf } from "../model/tolerance";
import { CenterRelaxation, type Model } from "./bounds";
import type { Block, Core } from "./core";

/** Points and fixed centers in up to three dimensions, where no distance to a center is longer than in the problem. */
export interface Embedding {
  /** Three for each point, of which those past `dimensions` are zero. */
  readonly coordinates: Float64Array;
  /** For each point, the most that errors in the coordinates add to its lengths. */
  readonly errors: Float64Array;
  readonly fixed: readonly Site[];
  readonly dimensions: number;
  readonly manhattan: boolean;
  /** Whether centers stand on the unit sphere. */
  readonly spherical: boolean;
  /** The radius of the globe if distances are arcs, or else 0. */
  readonly globe: number;
}

/** Three coordinates. */
export type Site = readonly number[];

/** The relaxation on some sites of an embedding, and the search for a better place than those. */
export class BoxSearch {
  readonly relaxation: CenterRelaxation;
  private readonly space: number;
  private readonly pointer: number;
  private readonly radius: number;
  private readonly sites: Block<Float64Array>;
  private readonly row: Block<Float64Array>;
  private readonly extent: Block<Float64Array>;
  private readonly best: Block<Float64Array>;

  constructor(
    private readonly core: Core,
    problem: Problem,
    model: Model,
    { coordinates, dimensions, manhattan, spherical, globe, errors }: Embedding,
    sites: readonly Site[],
  ) {
    const { n, z } = problem;
    // The radius binds only the nearest of a point's centers.
    const radius = problem.faultTolerance ? Infinity : reachOf(problem.maxRadius);
    this.radius = radius * FREE_BOUND.lenience;
    this.relaxation = new CenterRelaxation(core, problem, model);
    this.space = core.kernels.embeddingCreate(
      core.doubles(coordinates).pointer,
      dimensions,
      Number(manhattan),
      Number(spherical),
      globe,
      core.doubles(errors).pointer,
      z,
      globe ? 2 * globe * Math.sin(Math.min(Math.PI / 2, radius / (2 * globe))) : radius,
      this.radius,
    );
    this.sites = core.doubles(sites.flat());
    this.row = core.doubles(sites.length + 3);
    // Moving a center into the points' bounding box brings it nearer to all of them, but may take it off the sphere.
    const axes = [0, 1, 2].map((t) =>
      spherical && t < dimensions ? [-1, 1] : new Float64Array(n).map((_, i) => coordinates[3 * i + t]),
    );
    this.extent = core.doubles([...axes.map(smallest), ...axes.map(largest)]);
    this.best = core.doubles(new Float64Array(4 * n).fill(Infinity));
    const ownWeights = core.doubles(weightsOf(problem));
    this.pointer = core.kernels.boxSearchCreate(
      this.relaxation.pointer,
      this.space,
      ownWeights.pointer,
      this.best.pointer,
    );
  }

  /** Measures a point against the sites. Points come in order. */
  addRow(point: number): void {
    const count = this.sites.length / 3;
    this.core.kernels.embeddingMeasure(this.space, point, this.sites.pointer, count, this.row.pointer);
    this.relaxation.addRow(point, this.row.view.subarray(0, count), this.radius);
  }

  /** For the relaxation's current multipliers and limits. Only net costs below `known` are of interest. */
  start(known: number, tolerance: number): void {
    this.core.kernels.boxSearchStart(this.pointer, this.extent.pointer, known, tolerance);
  }

  /** A net cost that no cluster beats anywhere, or NaN if the search needs more work than this. */
  run(work: number): number {
    return this.core.kernels.boxSearchRun(this.pointer, work);
  }

  /** Sites with such a net cost: for each point, the best that serves it. */
  found(): Site[] {
    const { view } = this.best;
    const byNet = new Map<number, Site>();
    for (let at = 0; at < view.length; at += 4)
      if (view[at + 3] < Infinity) byNet.set(view[at + 3], [view[at], view[at + 1], view[at + 2]]);
    return [...byNet.values()];
  }
}
