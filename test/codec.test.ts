import { readFileSync } from "node:fs";
import { deflateRawSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compress, decompress } from "../.tools/codec.mjs";
import { kernelBytes } from "../src/wasm/bytes";

const codec = readFileSync("build/codec.wasm");
const kernels = readFileSync("build/kernels.wasm");

const survives = (bytes: Uint8Array) =>
  Buffer.from(bytes).equals(decompress(codec, compress(codec, bytes), bytes.length));

test("the web build's bytes are the kernels", () => {
  expect(kernels.equals(kernelBytes((bytes) => new WebAssembly.Module(bytes)))).toBe(true);
});

test("the kernels come out a third smaller than deflated", () => {
  expect(compress(codec, kernels).length).toBeLessThan((2 / 3) * deflateRawSync(kernels, { level: 9 }).length);
});

test("any bytes survive, also a surprise after a long run", () => {
  const part = fc.tuple(fc.uint8Array({ maxLength: 300, size: "max" }), fc.nat(255), fc.nat(3000));
  fc.assert(
    fc.property(fc.array(part, { maxLength: 4 }), (parts) =>
      survives(Buffer.concat(parts.flatMap(([noise, byte, run]) => [noise, Buffer.alloc(run, byte)]))),
    ),
    { seed: 1, numRuns: 60, examples: [[[]]] },
  );
});
