import { base64 } from "../../build/base64";

/** Stands in for bytes.ts in the Node build, where `Buffer` saves a first call about 3 ms over `atob` and a loop. */
export const kernelBytes = (): Uint8Array<ArrayBuffer> => Buffer.from(base64, "base64");
