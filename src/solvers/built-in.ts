import { ClusterError } from "../common/errors";
import { memoryRefusal } from "../common/memory";
import { invalid } from "../common/read";
import { runReduction } from "../reduction";
import { readSettings } from "../reduction/settings";
import type { Instance, ReduceResult } from "../reduction/types";
import { runSteps } from "../common/steps";
import { BUILT_IN } from "../reduction/method";
import { type MethodName, METHODS } from "./methods";

/** Fits any kind of data. Called directly, it says what it earned in `reduction.factor`. */
export interface BuiltInSolver {
  readonly name: string;
  readonly factor?: number;
  solve<Item = number[]>(instance: Instance<Item>): ReduceResult<Item> | null;
}

export function builtInSolver(name: MethodName, factor?: number): BuiltInSolver {
  function solve<Item>({ data, options }: Instance<Item>): ReduceResult<Item> | null {
    if (options?.outliers) throw invalid(`The ${name} solver takes no outliers. Pass it to reduce as the solver.`);
    try {
      const startedAt = performance.now();
      const settings = { ...readSettings(data, { ...options, solver }), alone: true };
      return runSteps(runReduction(settings, startedAt)) as ReduceResult<Item>;
    } catch (error) {
      if (error instanceof ClusterError && error.code === "infeasible") return null;
      throw memoryRefusal(error);
    }
  }
  const solver = Object.freeze({
    name,
    ...(factor && { factor }),
    solve: Object.assign(solve, { [BUILT_IN]: METHODS[name] }),
  });
  return solver;
}
