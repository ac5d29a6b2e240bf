// A search that is large enough for a team of threads, in any runtime.
import { makePoints } from "./scenario.js";

export async function sameOnTeam({ cluster, clusterAsync }) {
  const [points, options] = [makePoints(12_000, 128), { k: 100, size: "equal", effort: "fast" }];
  const expected = cluster(points, options).labels.join();
  const results = [];
  // In the second call, the helper is there from the start.
  for (let call = 0; call < 2; call++) results.push(await clusterAsync(points, { ...options, workers: 2 }));
  return results.every(({ labels }) => labels.join() === expected);
}
