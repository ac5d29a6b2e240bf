// A user's solver, behind the interface of the built-in ones. Nothing that it returns is trusted.
import { costOf } from "../model/cost";
import { violations } from "../rules";
import { ClusterError } from "../common/errors";
import { readSpace } from "../metrics";
import type { MetricSpace } from "../metrics/metric";
import type { Center, Problem, Solution } from "../model/problem";
import { type Fields, invalid, readListOf, readNumbers, show } from "../common/read";
import { type Attempt, keptPoints, type Method, spreadLabels } from "./method";
import { indicesOf } from "../api/verify";
import { instancesOf } from "./instance";
import type { Answer, Instance, Solver } from "./types";

export function pluginMethod(
  solver: Solver<unknown>,
  data: unknown,
  options: Fields,
  ownOptions: readonly string[],
): Method {
  let instanceOf: ((kept: Int32Array) => Instance<unknown>) | undefined;
  const space = readSpace(data, options.metric ?? undefined);

  function attempt(problem: Problem, removed: Int32Array, timeLimit: number): Omit<Attempt, "work"> {
    const kept = keptPoints(problem.n, removed);
    const instance = (instanceOf ??= instancesOf(problem, data, options, ownOptions))(kept);
    if (timeLimit < Infinity) instance.options.timeLimit = Math.max(1, timeLimit);
    let answer: Answer<unknown> | null;
    try {
      answer = solver.solve(instance);
    } catch (error) {
      // By name, because the solver may use another copy of this library.
      const code = (error as Error | null)?.name === "ClusterError" ? (error as ClusterError).code : null;
      if (code !== "infeasible" && code !== "not-found") throw error;
      return { solution: null, proven: code === "infeasible" };
    }
    if (answer === null) return { solution: null, proven: true };
    try {
      const solution = readAnswer(problem, space, kept, answer);
      return { solution, proven: (answer as { stopped?: unknown }).stopped !== "timeLimit" };
    } catch (error) {
      if (!(error instanceof ClusterError)) throw error;
      const fault = `Solver ${show(solver.name)} gave a bad answer for ${kept.length} points: ${error.message}`;
      throw new ClusterError("invalid", fault, { cause: error });
    }
  }

  return {
    name: solver.name,

    *prepare(_, warm) {
      yield;
      return { warm, factor: solver.factor ?? null, failureProbability: 0 };
    },

    *open(problem, _, __, clock) {
      yield;
      return function* (removed) {
        yield;
        const { solution, proven } = attempt(problem, removed, clock.remaining);
        // A solver that used up the time it was given may have stopped short without saying so.
        return { solution, proven: proven && !clock.expired, work: assumedWork(problem) };
      };
    },
  };
}

/** Roughly that of `cluster`, for the default limit on instances. */
function assumedWork({ n, k, geometry, effort }: Problem): number {
  const exploring = Math.min(2e8, (effort === "fast" ? 5e3 : 2e4) * n * k);
  return 4e5 + exploring + 100 * n * (k + (geometry.points?.dimensions ?? 0));
}

function readAnswer(problem: Problem, space: MetricSpace, kept: Int32Array, answer: Answer<unknown>): Solution {
  if (typeof answer !== "object" || "then" in answer) {
    const given = typeof answer === "object" ? "a promise" : show(answer);
    throw invalid(`solve must return { labels, centers }, { labels, centerIndices } or null, not ${given}.`);
  }
  const given = readListOf(answer.labels, "labels", kept.length, "point");
  const labels = spreadLabels(problem.n, kept, readNumbers(given, "labels", { whole: true, max: problem.k - 1 }));
  const centers = centersOf(problem, space, answer);
  const [broken] = violations(problem, centers, labels);
  if (broken) throw invalid(broken);
  return { centers, labels, cost: costOf(problem, centers, labels) };
}

function centersOf({ geometry }: Problem, space: MetricSpace, answer: Answer<unknown>): readonly Center[] {
  if (geometry.candidateCount === 0 && space.readCenters) return space.readCenters(answer.centers, "centers");
  const indices = indicesOf(answer, space, geometry);
  if (indices.includes(-1)) throw invalid(`Center ${indices.indexOf(-1)} does not stand on a candidate of its own.`);
  return indices;
}
