// Hides the `prepare` script while npm packs: node .tools/pack.mjs hide|restore
// A git install needs it to build. A tarball is built already, but npm would warn of the script at every install.
import { readFileSync, writeFileSync } from "node:fs";

const [shown, hidden] = ['"prepare":', '"prepare:git":'];
const [from, to] = process.argv[2] === "hide" ? [shown, hidden] : [hidden, shown];
writeFileSync("package.json", readFileSync("package.json", "utf8").replace(from, to));
