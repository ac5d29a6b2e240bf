import type { Result } from "kcorral";
import type { Points } from "../data/points";
import type { Rules } from "../rules/form";

/** A result, and what it is a result of. */
export interface Run {
  points: Points;
  rules: Rules;
  result: Result;
  /** In milliseconds. */
  time: number;
  /** Each cluster's place in the palette. */
  slots: number[];
}
