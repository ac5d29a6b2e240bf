// Where there are no files. The build for Node has node/files.ts in place of this file.
import { ClusterError } from "../common/errors";
import type { NpyFile } from "../common/npy";

export interface BlockFile {
  readonly path: string;
  /** The path as seen from the caller's working directory. */
  readonly absolute: string;
}

/**
 * Opens a block for the length of `use`. With a `folder`, it has to be inside that; `null` allows no file at all, and
 * `undefined` any.
 */
export type UseFile = <T>(
  file: BlockFile,
  name: string,
  folder: string | null | undefined,
  use: (npy: NpyFile) => T,
) => T;

function refuse(name: string): never {
  throw new ClusterError("unsupported", `${name} is a path, which only Node can read. Give a function for its rows.`);
}

export const locate = (_path: string, name: string): BlockFile => refuse(name);
export const useFile: UseFile = (_file, name) => refuse(name);
