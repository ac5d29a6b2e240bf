import { execFile } from "node:child_process";
import { readFileSync, truncateSync } from "node:fs";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { areBlocks } from "../../src/cli/blocks";
import { openNpy, readNpy } from "../../src/common/npy";
import { npy, npyOfRows } from "../support/npy";
import { file, kcorral, read, refusalOf, resultOf } from "./support";

describe("a .npy file", () => {
  const rows = [1, -2, 3, 0.5, 5, 6];
  const bigEndian = Buffer.from(Float64Array.from(rows).buffer).swap64();

  test.each([
    ["float32", npy(Float32Array.from(rows), [3, 2]), rows],
    ["big-endian float64, in version 2", npy(bigEndian, [3, 2], ">f8", { version: 2 }), rows],
    ["float16", npy(Uint16Array.of(0x3c00, 0xc000, 0x4200, 0x3800, 0x4500, 0x4600), [3, 2], "<f2"), rows],
    ["Fortran order", npy(Float32Array.of(1, 3, 5, -2, 0.5, 6), [3, 2], "<f4", { fortran: true }), rows],
    ["int64", npy(BigInt64Array.of(1n, -2n, 3n, 1n << 40n, 5n, 6n), [3, 2], "<i8"), [1, -2, 3, 2 ** 40, 5, 6]],
    ["uint8", npy(Uint8Array.of(1, 254, 3, 4, 5, 6), [3, 2], "|u1"), [1, 254, 3, 4, 5, 6]],
  ])("is read in %s: whole, in part, and at an odd address", (_, bytes, expected) => {
    const { count, dimensions, values } = readNpy(Buffer.concat([Buffer.of(0), bytes]).subarray(1), "a");
    expect([count, dimensions, [...values]]).toEqual([3, 2, expected]);
    const opened = openNpy((at, length) => bytes.subarray(at, at + length), bytes.length, "a");
    expect([...opened.read(1, 2)]).toEqual(expected.slice(2, 4));
  });

  const two = Float32Array.of(1, 2);
  test.each([
    [npy(two, [3]), "is cut short"],
    [npy(two, [1]), "has 4 bytes after its array"],
    [npy(two, [1, 1, 2]), "has the shape (1, 1, 2)"],
    [npy(two, [1], "|O"), 'holds values of the type "|O"'],
    [npy(two, [1], "[('x', '<f8')]"), "holds records"],
    [npy(two, [2]).subarray(0, 30), "is damaged"],
    [npy(Float32Array.of(1, NaN), [2]), "row 2"],
  ])("is refused where it cannot be points (%#)", async (bytes, message) => {
    expect(await refusalOf(bytes, "-k 1")).toContain(message);
  });

  test("is a table, whose labels can be written as .npy", async () => {
    const bytes = npy(Float64Array.of(0, 1, 10, 12), [4], "<f8");
    expect((await kcorral(bytes, "-k 2")).out).toBe("1,cluster\n0,0\n1,0\n10,1\n12,1\n");
    const output = file("labels.npy");
    expect((await resultOf(bytes, "-k 2 --outliers 1 -o", [output])).cost).toBe(0.5);
    expect([...readNpy(readFileSync(output), "labels").values].sort()).toEqual([-1, 0, 0, 1]);
  });

  test("is a block on the queue if it is too large to travel, or if only the workers have it", () => {
    const zeros = (count: number): string => {
      const header = npy(new Uint8Array(), [count, 64], "|u1");
      const path = file("zeros.npy", header);
      truncateSync(path, header.length + 64 * count);
      return path;
    };
    const paths = [zeros(1e6), zeros(2 ** 20), file("elsewhere.npy"), file("damaged.npy", "1")];
    expect(paths.map((path) => areBlocks([path], { redis: "redis://127.0.0.1" }))).toEqual([false, true, true, false]);
    expect(paths.filter((path) => areBlocks([path], {}))).toEqual([]);
  });
});

describe("several .npy files", () => {
  const paths = [[0, 1, 10], [11], [2, 12, 99]].map((xs) => file("points.npy", npyOfRows(xs.map((x) => [x, 1]))));
  // Only the build for Node reads blocks from files.
  const built = (...args: string[]) => promisify(execFile)("node", ["dist/cli.js", ...args, "--workers", "0"]);

  test("are blocks, whose labels run through them in order, and whose centers can be given again", async () => {
    const centers = file("centers.csv");
    const { stdout, stderr } = await built(
      ...paths,
      "-k",
      "2",
      "--outliers",
      "1",
      "--effort",
      "fast",
      "--centers",
      centers,
    );
    expect(stdout).toBe("cluster\n0\n0\n1\n1\n0\n1\n-1\n");
    expect(stderr).toContain("3 blocks: 7 rows of 2 columns");
    expect(read(centers)).toBe("cluster,1,2,size\n0,1,1,3\n1,11,1,3\n");
    const again = await built(...paths, "--assign", centers, "--max-size", "2,5", "--json");
    expect(JSON.parse(again.stdout)).toMatchObject({ labels: [0, 0, 1, 1, 1, 1, 1], outliers: [], sizes: [2, 5] });
  });

  test("refuse other files, other flags and being overwritten", async () => {
    expect(await refusalOf("", [paths[0], "b.csv"], "-k 2")).toContain("b.csv is not");
    expect(await refusalOf("", paths, "-k 2 --standardize")).toContain("--standardize does not combine");
    expect(await refusalOf("", paths, "-k 2 -o", [paths[2]])).toContain("would be overwritten");
    expect(await refusalOf("", paths, "-k 2 --redis redis://127.0.0.1 --workers 2")).toContain("--workers does not");
  });
});
