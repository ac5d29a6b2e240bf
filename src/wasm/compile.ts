import { sharing } from "../../build/sharing";
import { ClusterError } from "../common/errors";
import { lacksMemory } from "../common/memory";
import { kernelBytes } from "./bytes";

/** The kernels, from the bytes inlined in the bundle. The workerd build has precompiled.ts in place of this file. */
export function compile(shared = false): WebAssembly.Module {
  if (typeof WebAssembly === "undefined") {
    throw new ClusterError(
      "unavailable",
      "kcorral needs WebAssembly, which is switched off here. Lockdown modes and Node's --jitless flag do that.",
    );
  }
  const bytes = kernelBytes(moduleOf);
  if (shared) bytes.set(sharing.bytes, sharing.at);
  return moduleOf(bytes);
}

function moduleOf(bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module {
  try {
    return new WebAssembly.Module(bytes);
  } catch (cause) {
    if (lacksMemory(cause)) throw cause;
    // Validating is allowed under every policy, and SIMD is the newest feature that the kernels and their codec use.
    const message = WebAssembly.validate(bytes)
      ? "This page or runtime forbids compiling WebAssembly. In a Content-Security-Policy, add 'wasm-unsafe-eval' to " +
        'script-src. For Cloudflare Workers, bundle with the "workerd" export condition.'
      : "kcorral needs WebAssembly SIMD, which this engine or processor lacks. Use Node 20, Chrome 115, Firefox 115, " +
        "Safari 16.4 or later, on a processor with SSE4.1 or NEON.";
    throw new ClusterError("unavailable", message, { cause });
  }
}
