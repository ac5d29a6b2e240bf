// NumPy's .npy format: a magic string, a version, the length of a header, the header as a Python dict, and the values.
import type { Coordinates } from "./coordinates";
import { invalid, show } from "./read";

/** Gives so many bytes of a file from an offset, or fewer at its end. */
export type ReadBytes = (offset: number, length: number) => Uint8Array;

export interface NpyFile {
  readonly count: number;
  readonly dimensions: number;
  /** Rows `from` to `to`, unchecked: they may hold NaN. Single precision where that loses nothing. */
  read(from: number, to: number): Coordinates["values"];
}

const MAGIC = [0x93, 0x4e, 0x55, 0x4d, 0x50, 0x59];
/** NumPy itself refuses headers of over 10,000 bytes. */
const LONGEST_HEADER = 1 << 16;

type Getter = (view: DataView, at: number, little: boolean) => number;

function half(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const finite = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
  return (bits >> 15 ? -1 : 1) * (exponent < 31 ? finite : fraction ? NaN : Infinity);
}

const GETTERS: Record<string, Getter | undefined> = {
  f2: (view, at, little) => half(view.getUint16(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
  b1: (view, at) => view.getUint8(at),
  u1: (view, at) => view.getUint8(at),
  u2: (view, at, little) => view.getUint16(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  i1: (view, at) => view.getInt8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
};

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export const isNpy = (bytes: Uint8Array): boolean => MAGIC.every((byte, at) => bytes[at] === byte);

function readHeader(read: ReadBytes, name: string): { text: string; end: number } {
  const first = read(0, 12);
  if (first.length < 12 || !isNpy(first)) throw invalid(`${name} is not a .npy file. Write it with numpy.save.`);
  const [start, length] =
    first[6] === 1 ? [10, viewOf(first).getUint16(8, true)] : [12, viewOf(first).getUint32(8, true)];
  return { text: new TextDecoder().decode(read(start, Math.min(length, LONGEST_HEADER))), end: start + length };
}

/** Checks the header of a file of `size` bytes. A list of numbers is read as rows of one. */
export function openNpy(read: ReadBytes, size: number, name: string): NpyFile {
  const { text, end } = readHeader(read, name);
  const descr = /['"]descr['"]\s*:\s*(?:['"]([^'"]*)|\[)/.exec(text);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text);
  const axes = /['"]shape['"]\s*:\s*\(([\dL,\s]*)\)/.exec(text);
  if (!descr || !order || !axes) throw invalid(`The header of ${name} is damaged. Write it again with numpy.save.`);

  const type = /^[<>|=]?([a-z]\d)$/.exec(descr[1] ?? "")?.[1] ?? "";
  const get = GETTERS[type];
  if (!get) {
    const held = descr[1] === undefined ? "records" : `values of the type ${show(descr[1])}`;
    throw invalid(`${name} holds ${held}, not plain numbers. Save an array of floats or integers.`);
  }
  const shape = axes[1].match(/\d+/g)?.map(Number) ?? [];
  const [count, dimensions = 1] = shape;
  if (shape.length < 1 || shape.length > 2 || (count > 0 && dimensions === 0)) {
    throw invalid(`${name} has the shape (${shape.join(", ")}). Save an array with one row for each point.`);
  }
  const width = Number(type[1]);
  const expected = end + count * dimensions * width;
  const cutShort = (): Error => invalid(`${name} is cut short: its header promises ${expected} bytes.`);
  if (size < expected) throw cutShort();
  if (size > expected) {
    throw invalid(`${name} has ${size - expected} bytes after its array. Save one array to a file, with numpy.save.`);
  }

  const little = descr[1][0] !== ">";
  const byColumns = order[1] === "True" && dimensions > 1;
  const Values = width < 4 || type === "f4" ? Float32Array : Float64Array;
  const run = (first: number, length: number): Uint8Array => {
    const bytes = read(end + first * width, length * width);
    if (bytes.length < length * width) throw cutShort();
    return bytes;
  };
  return {
    count,
    dimensions,
    read(from, to) {
      const length = (to - from) * dimensions;
      const whole = byColumns ? null : run(from * dimensions, length);
      if (whole && little && type[0] === "f" && width > 2 && whole.byteOffset % width === 0)
        return new Values(whole.buffer as ArrayBuffer, whole.byteOffset, length);
      const values = new Values(length);
      const stride = whole ? 1 : dimensions;
      for (let t = 0; t < stride; t++) {
        const view = viewOf(whole ?? run(t * count + from, to - from));
        for (let at = t, offset = 0; at < length; at += stride, offset += width) values[at] = get(view, offset, little);
      }
      return values;
    },
  };
}

/** All rows of a .npy file, unchecked. They may share the memory of `bytes`. */
export function readNpy(bytes: Uint8Array, name: string): Coordinates {
  const { count, dimensions, read } = openNpy((at, length) => bytes.subarray(at, at + length), bytes.length, name);
  return { count, dimensions, values: read(0, count) };
}
