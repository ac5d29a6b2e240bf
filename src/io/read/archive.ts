// A ZIP archive (PKWARE's APPNOTE), read through its central directory.
import { Inflate } from "fflate";
import { refuse } from "../text";
import { MOST_UNPACKED_BYTES, tooLargeUnpacked } from "./limits";

interface Entry {
  flags: number;
  method: number;
  checksum: number;
  size: number;
  packedSize: number;
  offset: number;
}

const [END, END_64, CENTRAL, LOCAL] = [0x06054b50, 0x06064b50, 0x02014b50, 0x04034b50];
const IN_ZIP_64 = 0xffffffff;
/** Deflate makes at most about a thousand bytes of one, so a step cannot go far past a size that is false. */
const STEP = 1 << 14;

const CRC = Int32Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
  return byte;
});

function checksumOf(bytes: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = CRC[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

export class Archive {
  readonly paths: string[] = [];
  /** By their paths in lower case. */
  private readonly entries = new Map<string, Entry>();
  private readonly view: DataView;
  private unpacked = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private readonly name: string,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.guarded(() => this.readDirectory());
  }

  has(path: string): boolean {
    return this.entries.has(path.toLowerCase());
  }

  /** Only what is read counts towards the limit, and it counts before it is unpacked. */
  read(path: string): Uint8Array {
    const entry = this.entries.get(path.toLowerCase()) ?? refuse(`${this.name} is damaged: it lacks ${path}.`);
    if (entry.flags & 1) refuse(`${this.name} is protected by a password. Save it without one.`);
    if (entry.method !== 0 && entry.method !== 8)
      refuse(`${this.name} is packed by a rare method. Zip it with Deflate.`);
    if ((this.unpacked += entry.size) > MOST_UNPACKED_BYTES) tooLargeUnpacked(this.name);
    return this.guarded(() => this.unpack(entry));
  }

  private guarded<T>(action: () => T): T {
    try {
      return action();
    } catch {
      return refuse(`${this.name} is a workbook or an archive that is damaged or cut short. Save it again.`);
    }
  }

  private readDirectory(): void {
    const { view } = this;
    const short = (at: number): number => view.getUint16(at, true);
    const word = (at: number): number => view.getUint32(at, true);
    const long = (at: number): number => Number(view.getBigUint64(at, true));
    let end = view.byteLength - 22;
    while (word(end) !== END) end--;
    const end64 = word(end + 16) === IN_ZIP_64 ? long(end - 12) : -1;
    for (let at = end64 >= 0 && word(end64) === END_64 ? long(end64 + 48) : word(end + 16); word(at) === CENTRAL;) {
      const extras = at + 46 + short(at + 28);
      const comment = extras + short(at + 30);
      let extra = extras;
      while (extra < comment && short(extra) !== 1) extra += 4 + short(extra + 2);
      // The numbers that do not fit follow each other in the ZIP64 field.
      let next = extra - 4;
      const [size, packedSize, offset] = [24, 20, 42].map((field) =>
        word(at + field) === IN_ZIP_64 && extra < comment ? long((next += 8)) : word(at + field),
      );
      const path = new TextDecoder().decode(this.bytes.subarray(at + 46, extras)).replaceAll("\\", "/");
      const entry = { flags: short(at + 8), method: short(at + 10), checksum: word(at + 16), size, packedSize, offset };
      this.paths.push(path);
      this.entries.set(path.toLowerCase(), entry);
      at = comment + short(at + 32);
    }
  }

  private unpack({ method, checksum, size, packedSize, offset }: Entry): Uint8Array {
    const { view } = this;
    if (view.getUint32(offset, true) !== LOCAL) throw new RangeError("No entry starts here.");
    const start = offset + 30 + view.getUint16(offset + 26, true) + view.getUint16(offset + 28, true);
    const packed = this.bytes.subarray(start, start + packedSize);
    const content = method === 0 ? packed : new Uint8Array(size);
    let filled = method === 0 ? packed.length : 0;
    // `set` throws as soon as there is more than the directory says.
    const inflater = new Inflate((chunk) => {
      content.set(chunk, filled);
      filled += chunk.length;
    });
    for (let at = 0; method !== 0 && at < packed.length; at += STEP) {
      inflater.push(packed.subarray(at, at + STEP), at + STEP >= packed.length);
    }
    if (filled !== size || checksumOf(content) !== checksum) throw new RangeError("The content has changed.");
    return content;
  }
}
