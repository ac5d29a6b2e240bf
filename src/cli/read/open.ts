import { createReadStream, readFileSync, statSync } from "node:fs";
import { refuse } from "../../io/text";
import { decode } from "../../io/read/decode";
import { JSON_NAME, readFormat } from "../../io/read/formats";
import type { Shape } from "../../io/read/layout";
import { MOST_BYTES, MOST_JSON_BYTES, tooLarge } from "../../io/read/limits";
import type { Dialect, Source, Table } from "../../io/read/table";

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  ENOSPC: "the disk is full",
};

export const reasonOf = (error: unknown): string =>
  REASONS[(error as NodeJS.ErrnoException).code ?? ""] ?? (error as Error).message;

const nameOf = (path: string): string => (path === "-" ? "standard input" : path);

const decoderFor: Dialect["decoderFor"] = async (encoding) => {
  const { default: iconv } = await import("iconv-lite");
  return iconv.encodingExists(encoding) ? (bytes) => iconv.decode(bytes, encoding) : undefined;
};

/** Opens the files of one run. The path "-" is standard input. */
export class Reader {
  private tookStdin = false;

  constructor(
    private readonly stdin: () => AsyncIterable<Buffer>,
    readonly note: Source["note"],
  ) {}

  async source(path: string, encoding?: string): Promise<Source> {
    return decode(await this.bytes(path), nameOf(path), this.note, { encoding, decoderFor });
  }

  async table(path: string, dialect: Dialect, shape: Shape = "points"): Promise<Table> {
    return readFormat(await this.bytes(path), nameOf(path), this.note, { ...dialect, decoderFor }, shape);
  }

  private async bytes(path: string): Promise<Buffer> {
    if (path === "-" && this.tookStdin) refuse("Only one file can come from standard input.");
    this.tookStdin ||= path === "-";
    const name = nameOf(path);
    const limit = JSON_NAME.test(path) ? MOST_JSON_BYTES : MOST_BYTES;
    const chunks: Buffer[] = [];
    let size = 0;
    try {
      const stats = path === "-" ? null : statSync(path);
      size = stats?.size ?? 0;
      if (stats?.isFile() && size <= limit) return readFileSync(path);
      if (size <= limit) {
        for await (const chunk of stats ? createReadStream(path) : this.stdin()) {
          chunks.push(chunk);
          if ((size += chunk.length) > limit) break;
        }
      }
    } catch (error) {
      refuse(`Cannot read ${name}: ${reasonOf(error)}.`);
    }
    return size > limit ? tooLarge(name, limit, "bytes") : Buffer.concat(chunks);
  }
}
