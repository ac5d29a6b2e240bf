import type { Problem } from "../model/problem";
import type { AssignerKind } from "./assigner";
import { backups } from "./backups";
import { counts } from "./counts";
import { groups } from "./groups";
import { loads } from "./loads";

/** The first kind that handles a problem gets it. */
const KINDS: readonly AssignerKind[] = [loads, backups, groups, counts];

export const assignerKindOf = (problem: Problem): AssignerKind => KINDS.find((kind) => kind.handles(problem)) ?? counts;
