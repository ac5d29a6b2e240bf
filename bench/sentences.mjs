import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { local, PYTHON } from "./install.mjs";

/** Embeddings of n definitions from WordNet (Princeton University). The first call computes them, in a few minutes. */
export function sentences(n) {
  const file = local(`cache/wordnet-${n}.f32`);
  if (!existsSync(file))
    execFileSync(PYTHON, [local("runners/embed.py"), String(n), file], { stdio: ["ignore", 2, 2] });
  return { values: new Float32Array(Uint8Array.from(readFileSync(file)).buffer), dimensions: 384 };
}
