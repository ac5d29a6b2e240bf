import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { reasonOf } from "../read/open";
import { refuse } from "../../io/text";
import { blocks, type Pieces } from "../../io/write/blocks";

const statOf = (path: string): fs.Stats | undefined => fs.statSync(path, { throwIfNoEntry: false });

/** Through links, so that a link is written through and not replaced. */
const realPath = (path: string): string =>
  statOf(path) ? fs.realpathSync(path) : join(fs.realpathSync(dirname(resolve(path))), basename(path));

/** Devices and pipes such as /dev/null cannot be replaced, and hold nothing to lose. */
const isStream = (path: string, stats?: fs.Stats): boolean =>
  /^\/dev\/(stdout|stderr|fd\/)/.test(path) || (stats !== undefined && !stats.isFile() && !stats.isDirectory());

function attempt<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).syscall) throw error;
    return refuse(`Cannot write ${path}: ${reasonOf(error)}.`);
  }
}

/** Refuses, before any work is done, a target that cannot be written or that is an input under any name. */
export function checkTargets(targets: readonly string[], inputs: readonly string[]): void {
  const sources = inputs.flatMap((path) => {
    try {
      return path === "-" ? fs.fstatSync(0) : fs.statSync(path);
    } catch {
      return [];
    }
  });
  const seen = new Set<string>();
  for (const path of targets) {
    attempt(path, () => {
      const stats = statOf(path);
      if (isStream(path, stats)) return;
      if (stats?.isDirectory() || /[\\/]$/.test(path)) refuse(`Cannot write ${path}: it is a folder.`);
      if (sources.some((source) => source.dev === stats?.dev && source.ino === stats.ino)) {
        refuse(`${path} is an input, and would be overwritten. Choose another name for the output.`);
      }
      const real = realPath(path);
      if (seen.has(real)) refuse(`${path} is named for two outputs. Give each its own file.`);
      seen.add(real);
      for (const needed of stats ? [real, dirname(real)] : [dirname(real)]) fs.accessSync(needed, fs.constants.W_OK);
    });
  }
}

/** Each file is written beside its target, and none is moved into place until all are whole. */
export function writeFiles(files: readonly [path: string, pieces: Pieces][]): void {
  const staged: [draft: string, target: string][] = [];
  try {
    for (const [path, pieces] of files) {
      attempt(path, () => {
        const stats = statOf(path);
        const target = isStream(path, stats) ? path : realPath(path);
        const draft = isStream(path, stats) ? path : join(dirname(target), `.kcorral-${randomUUID()}`);
        const handle = fs.openSync(draft, draft === path ? "a" : "wx", stats?.mode);
        if (draft !== path) staged.push([draft, target]);
        try {
          for (const block of blocks(pieces)) fs.writeFileSync(handle, block);
        } finally {
          fs.closeSync(handle);
        }
      });
    }
    for (const [draft, target] of staged) attempt(target, () => fs.renameSync(draft, target));
  } finally {
    for (const [draft] of staged) fs.rmSync(draft, { force: true });
  }
}
