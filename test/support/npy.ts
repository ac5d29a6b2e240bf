/** A .npy file of these bytes, as NumPy's documentation of the format describes it. */
export function npy(data: ArrayBufferView, shape: number[], descr = "<f4", { fortran = false, version = 1 } = {}) {
  const tuple = `(${shape.join(", ")}${shape.length === 1 ? "," : ""})`;
  const type = descr.startsWith("[") ? descr : `'${descr}'`;
  const dict = `{'descr': ${type}, 'fortran_order': ${fortran ? "True" : "False"}, 'shape': ${tuple}, }`;
  const start = Buffer.alloc(version === 1 ? 10 : 12);
  start.write("\x93NUMPY", "latin1");
  start[6] = version;
  start.writeUInt16LE(128 - start.length, 8);
  const header = Buffer.from(`${dict.padEnd(127 - start.length)}\n`);
  return Buffer.concat([start, header, new Uint8Array(data.buffer, data.byteOffset, data.byteLength)]);
}

export const npyOfRows = (rows: readonly number[][], dimensions = rows[0].length) =>
  npy(Float32Array.from(rows.flat()), [rows.length, dimensions]);
