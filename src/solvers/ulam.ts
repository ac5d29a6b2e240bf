// Chakraborty, Das and Krauthgamer, "Clustering Permutations: New Techniques with Streaming Applications" (ITCS 2023):
// a good center is one of the inputs, or can be reconstructed from five of them.
import { upTo } from "../common/arrays";
import { ClusterError } from "../common/errors";
import { reconstruct } from "../metrics/ulam-center";
import { Random } from "../common/random";
import { INSTANCE_WORK } from "./work";
import { admitList, afterFixed, listRoom, openList, prepareList } from "./list";
import type { Method } from "../reduction/method";
import { lossAtPoints, siteAt } from "../model/sites";
import { leaveSites } from "../search/host-centers";
import { hasSubstitutes } from "./substitutes";

const STREAM = 0x71a;
const RECONSTRUCTIONS_PER_CLUSTER = 16;

export const ulam: Method = {
  name: "ulam",

  admit(problem) {
    const { metric, candidateCount } = problem.geometry;
    if (metric === "ulam" && candidateCount === 0) return admitList(problem, "ulam");
    throw new ClusterError(
      "unsupported",
      'The ulam solver builds orderings of its own. It needs metric: "ulam", and does not combine with candidates.',
    );
  },

  *prepare(problem, warm, _, clock) {
    const { n, k, fixed, seed } = problem;
    const random = new Random(seed, STREAM);
    const room = listRoom(problem);
    const sites = warm?.centers.slice(fixed.length) ?? [];
    const everyone = random.shuffle(upTo(n));
    const rounds = Math.max(1, Math.min(RECONSTRUCTIONS_PER_CLUSTER, Math.floor(room / k)));
    for (let cluster = 0; cluster < k; cluster++) {
      const members = everyone.filter((point) => !warm || warm.labels[point] === cluster);
      const draw = (): Float64Array => siteAt(problem, members[random.below(members.length)]) as Float64Array;
      for (let round = 0; round < rounds && members.length > 0; round++) {
        sites.push(reconstruct(Array.from({ length: 5 }, draw)));
        yield;
      }
    }
    for (const point of everyone.subarray(0, room)) sites.push(siteAt(problem, point));
    // The paper's 1.999 needs every five of a large sample. The best of the inputs alone earns 2 for the median.
    const factor = n <= room && hasSubstitutes(problem) ? lossAtPoints(problem) : null;
    return { ...(yield* prepareList(problem, afterFixed(problem, sites), warm, clock)), factor, failureProbability: 0 };
  },

  *open(problem, preparation, _, clock) {
    const session = yield* openList(problem, preparation, INSTANCE_WORK[problem.effort] / 10, clock);
    return function* (removed, cutoff) {
      const attempt = yield* session(removed, cutoff);
      return { ...attempt, solution: attempt.solution && (yield* leaveSites(problem, attempt.solution, clock)) };
    };
  },
};
