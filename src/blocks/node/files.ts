// Stands in for ../files.ts on Node, Deno and Bun.
import { closeSync, constants, fstatSync, openSync, readSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { openNpy } from "../../common/npy";
import { invalid } from "../../common/read";
import type { BlockFile, UseFile } from "../files";

export const locate = (path: string): BlockFile => ({ path, absolute: resolve(path) });

function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

function realPathOf(path: string): string | null {
  try {
    return realpathSync.native(path);
  } catch {
    return null;
  }
}

/**
 * Follows every link. The answer is the same whether a file outside the folder exists or not. Where the caller's own path
 * leads into the folder, another file that the relative path names from the folder's top must not stand in for it.
 */
function confined({ path, absolute }: BlockFile, name: string, folder: string | null): string {
  if (folder === null) throw invalid(`${name} is a file, and a worker reads none unless it has --data FOLDER.`);
  const root = realpathSync.native(folder);
  const home = realPathOf(dirname(absolute)) ?? absolute;
  const shared = isInside(root, home) || isInside(folder, absolute);
  const places = shared ? [absolute] : [absolute, resolve(root, path)];
  const found = places.map(realPathOf).find((real) => real !== null && isInside(root, real));
  if (!found) throw invalid(`${name} is missing, or is outside the --data folder of a worker.`);
  return found;
}

export const useFile: UseFile = (file, name, folder, use) => {
  let descriptor: number | undefined;
  try {
    // Opening a pipe would wait for a writer. A real path ends in no link, unless one has been put there since.
    const flags = constants.O_RDONLY | constants.O_NONBLOCK | (folder ? constants.O_NOFOLLOW : 0);
    const opened = (descriptor = openSync(folder === undefined ? file.absolute : confined(file, name, folder), flags));
    const stats = fstatSync(opened);
    if (!stats.isFile()) throw invalid(`${name} is not a file.`);
    const read = (offset: number, length: number): Uint8Array => {
      const bytes = new Uint8Array(length);
      let filled = 0;
      for (let got = 1; got > 0 && filled < length; filled += got)
        got = readSync(opened, bytes, filled, Math.min(length - filled, 2 ** 30), offset + filled);
      return bytes.subarray(0, filled);
    };
    return use(openNpy(read, stats.size, name));
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (!syscall) throw error;
    throw invalid(code === "ENOENT" ? `${name} is missing.` : `${name} cannot be read (${code}).`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
};
