// A fork is a copy of an object for another thread. It shares the points, and has its own working memory.
import { copyOf, copyOfArray, scratch } from "../scratch";
import { LANES, Mirror } from "./mirror";
import { Panel } from "./panel";
import { Quantizer } from "./quantizer";
import { Space } from "./space";

export function forkSpace(space: Space): Space {
  const fork = copyOf(space);
  fork.work = 0;
  if (space.singles.exists) {
    fork.widened = scratch<f64>(2, space.dimensions);
    fork.widenedPoints = scratch<i32>(2).fill(-1, 2);
  }
  return fork;
}

export function forkMirror(mirror: Mirror, space: Space): Mirror {
  const fork = copyOf(mirror);
  fork.space = space;
  const quantizer = mirror.quantizer;
  if (quantizer) {
    const own = copyOf<Quantizer>(quantizer);
    own.space = space;
    own.lanes = scratch<f32>(LANES, own.words);
    if (space.singles.exists) own.rows = scratch<f32>(LANES, own.words);
    fork.quantizer = own;
  }
  return fork;
}

/** Unless it is `repacked`, it measures the centers that the panel has now. */
export function forkPanel(panel: Panel, space: Space, repacked: bool): Panel {
  const fork = copyOf(panel);
  fork.mirror = forkMirror(panel.mirror, space);
  fork.clusters = copyOfArray(panel.clusters, space.k + 1);
  fork.costs = scratch<f32>(space.k + 4, LANES);
  fork.errors = scratch<f32>(LANES);
  if (repacked) fork.packed = copyOfArray(panel.packed, (space.k + 4) * (panel.mirror.words + 2));
  return fork;
}
