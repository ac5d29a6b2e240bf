import type { Pieces } from "../../io/write/blocks";

export const isNpyName = (path: string | undefined): boolean => /\.npy$/i.test(path ?? "");

const HEADER_BYTES = 128;

/** Labels as NumPy's int32. */
export function labelsAsNpy(labels: Int32Array): Pieces {
  const header = Buffer.alloc(HEADER_BYTES, " ");
  header.write("\x93NUMPY\x01\x00", "latin1");
  header.writeUInt16LE(HEADER_BYTES - 10, 8);
  header.write(`{'descr': '<i4', 'fortran_order': False, 'shape': (${labels.length},), }`, 10);
  header.write("\n", HEADER_BYTES - 1);
  // Node writes less than 2 GB at once.
  const step = 1 << 24;
  const bytes = (part: Int32Array): Uint8Array => new Uint8Array(part.buffer, part.byteOffset, part.byteLength);
  const count = Math.ceil(labels.length / step);
  return [header, ...Array.from({ length: count }, (_, at) => bytes(labels.subarray(at * step, (at + 1) * step)))];
}
