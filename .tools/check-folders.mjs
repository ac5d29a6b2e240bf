// Fails if folders import each other, directly or on a longer ring: node .tools/check-folders.mjs [FOLDER]
// dependency-cruiser's own rule for folders counts a nested folder as part of its parent, and so misses a ring between
// the two. Here a folder is only the files directly in it.
import { cruise } from "dependency-cruiser";
import { posix } from "node:path";

const root = process.argv[2] ?? "src";
const { output } = await cruise([root], { includeOnly: `^${root}/`, tsPreCompilationDeps: true });

/** For each folder, the folders that it imports, each with one such import. */
const imports = new Map(output.modules.map(({ source }) => [posix.dirname(source), new Map()]));
for (const { source, dependencies } of output.modules) {
  for (const { resolved } of dependencies) {
    const [from, to] = [posix.dirname(source), posix.dirname(resolved)];
    if (from !== to) imports.get(from).set(to, `${source} imports ${resolved}`);
  }
}

/** The imports on a shortest way from a folder back to itself, if there is one. */
function ringThrough(start) {
  const ways = new Map([[start, []]]);
  for (const [folder, way] of ways) {
    for (const [next, step] of imports.get(folder)) {
      if (next === start) return [...way, step];
      if (!ways.has(next)) ways.set(next, [...way, step]);
    }
  }
}

for (const folder of imports.keys()) {
  const ring = ringThrough(folder);
  if (!ring) continue;
  console.error(`${folder} lies on a ring of folders:\n  ${ring.join("\n  ")}`);
  process.exitCode = 1;
}
