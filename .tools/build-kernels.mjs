// Compiles assembly/ and writes build/kernels.wasm, the same bytes as modules (plain and compressed), and the types of its exports.
import asc from "assemblyscript/asc";
import { readFileSync, writeFileSync } from "node:fs";
import { compress, decompress } from "./codec.mjs";

const signatures = new Map();

/** Everything that crosses the boundary is a number; only the names and the count of the parameters differ. */
class ListExports {
  afterCompile() {
    const entry = this.program.filesByName.get("assembly/index");
    const collect = (file) => {
      for (const [name, { declaration }] of file.exports ?? []) {
        if (!declaration?.signature) continue;
        // `export *` would silently keep the first of two.
        if (signatures.has(name)) throw new Error(`Two kernels are named ${name}.`);
        const { parameters, returnType } = declaration.signature;
        const list = parameters.map((parameter) => `${parameter.name.text}: number`).join(", ");
        signatures.set(name, `  ${name}(${list}): ${returnType.name.identifier.text === "void" ? "void" : "number"};`);
      }
      file.exportsStar?.forEach(collect);
    };
    collect(entry);
  }
}

/** Has the standard library compute `exp`, `log` and `pow` without its 6 kB of tables. The optimizer still goes for speed. */
class OmitTables {
  afterParse() {
    this.program.options.shrinkLevelHint = 1;
  }
}

async function compile(entry, outFile, flags = [], transforms = []) {
  const { error } = await asc.main([entry, "--target", "release", "--outFile", outFile, ...flags], {
    stdout: process.stderr,
    stderr: process.stderr,
    transforms,
  });
  if (!error) return readFileSync(outFile);
  console.error(error.message);
  process.exit(1);
}

// KCORRAL_NAMES=1 keeps the function names, for a profiler.
const flags = process.env.KCORRAL_NAMES ? ["--debug"] : [];
flags.push("--importMemory", "--zeroFilledMemory", "--maximumMemory", "65536");
const kernels = await compile("assembly/index.ts", "build/kernels.wasm", flags, [ListExports, OmitTables]);

// The limits of the imported memory. A shared one needs a maximum, which on a phone can keep any memory from being
// reserved. So the kernels ask for none, in as many bytes as it takes to ask for a shared one in their place.
const LIMITS = { compiled: [1, 1, 0x80, 0x80, 4], plain: [0, 0x81, 0x80, 0x80, 0], shared: [3, 1, 0x80, 0x80, 4] };
const anchor = Buffer.from("\x03env\x06memory\x02");
const found = kernels.indexOf(Buffer.from([...anchor, ...LIMITS.compiled]));
if (found < 0) throw new Error("The kernels do not import a memory of 1 to 65,536 pages.");
const sharing = { at: found + anchor.length, bytes: LIMITS.shared };
kernels.set(LIMITS.plain, sharing.at);
writeFileSync("build/kernels.wasm", kernels);
writeFileSync("build/sharing.ts", `export const sharing = ${JSON.stringify(sharing)};\n`);

const codec = await compile("assembly/codec/index.ts", "build/codec.wasm");
const packed = compress(codec, kernels);
if (!kernels.equals(decompress(codec, packed, kernels.length))) throw new Error("The codec garbles the kernels.");

const text = (name, bytes) => `export const ${name}: string = "${Buffer.from(bytes).toString("base64")}";\n`;
writeFileSync("build/base64.ts", text("base64", kernels));
writeFileSync(
  "build/compressed.ts",
  `${text("codec", codec)}${text("compressed", packed)}export const length = ${kernels.length};\n`,
);
writeFileSync("build/exports.ts", `export interface Exports {\n${[...signatures.values()].join("\n")}\n}\n`);
