// Keeps a free center within the radius of its cluster's points.
import { distance, isSpherical, Norm, normalize } from "../space/norm";
import { Space } from "../space/space";
import { Doubles } from "../vec";
import { Members } from "./members";

const EXACT_PROJECTIONS = 12;
const PROJECTIONS = 60;
const BISECTIONS = 12;

/** Moves `target`, the best center of cluster j without a radius, to a place that holds the cluster if it finds one. */
export function confine(members: Members, j: i32, target: Doubles, trial: Doubles): void {
  const space = members.space;
  const dimensions = space.dimensions;
  const current = space.center(j);
  if (holds(members, j, target)) return;
  const held = holds(members, j, current);
  trial.copy(target, dimensions);
  const found = project(members, j, trial);
  if (held) {
    slide(members, j, current, target);
    if (!found || costAt(members, j, target) <= costAt(members, j, trial)) return;
  } else if (!found) {
    enclose(members, j, trial);
  }
  target.copy(trial, dimensions);
}

function farthest(members: Members, j: i32, row: Doubles): Doubles {
  const space = members.space;
  let far = row;
  let longest: f64 = 0;
  for (let at = 0; at < members.count(j); at++) {
    const i = members.of(j)[at];
    const cost = members.served[i * members.depth] == j ? space.between(space.point(i), row) : 0;
    if (cost <= longest) continue;
    longest = cost;
    far = space.otherPoint(i);
  }
  space.work += <f64>members.count(j) * space.pairWork;
  return far;
}

function holds(members: Members, j: i32, row: Doubles): bool {
  return members.space.between(farthest(members, j, row), row) <= members.space.limit;
}

function costAt(members: Members, j: i32, row: Doubles): f64 {
  const space = members.space;
  let sum: f64 = 0;
  for (let at = 0; at < members.count(j); at++) {
    const i = members.of(j)[at];
    sum += space.weight(i) * space.between(space.point(i), row);
  }
  return sum;
}

function approach(space: Space, row: Doubles, goal: Doubles, share: f64): void {
  for (let t = 0; t < space.dimensions; t++) row[t] += share * (goal[t] - row[t]);
  if (isSpherical(space.norm) && !normalize(row, space.dimensions)) row.copy(goal, space.dimensions);
}

/** Steps into the ball of the farthest point, again and again; later steps go deeper, so that they come to an end. */
function project(members: Members, j: i32, row: Doubles): bool {
  const space = members.space;
  const radius = (space.squared ? sqrt(space.limit) : space.limit) * (1 - 1e-11);
  let depth: f64 = 0;
  for (let round = 0; round < PROJECTIONS; round++) {
    const far = farthest(members, j, row);
    if (space.between(far, row) <= space.limit) return true;
    if (round >= EXACT_PROJECTIONS) depth = max(1e-6, 1.25 * depth);
    const share = 1 - (radius * (1 - depth)) / distance(space.norm, far, row, space.dimensions);
    // Under this norm, a straight line to the point also moves the coordinates that do not need it.
    approach(space, row, far, space.norm == Norm.Manhattan && round >= EXACT_PROJECTIONS ? min(1, 1.5 * share) : share);
  }
  return false;
}

/** Pulls `target` back along the line from `start`, which holds the cluster, until it holds it too. */
function slide(members: Members, j: i32, start: Doubles, target: Doubles): void {
  for (let round = 0; round < BISECTIONS; round++) {
    approach(members.space, target, start, 0.5);
    if (holds(members, j, target)) return;
  }
  target.copy(start, members.space.dimensions);
}

/** Heads for the center of the smallest enclosing ball, by ever shorter steps towards the farthest point. */
function enclose(members: Members, j: i32, row: Doubles): void {
  for (let round = 2; round < PROJECTIONS; round++)
    approach(members.space, row, farthest(members, j, row), 1 / <f64>round);
}
