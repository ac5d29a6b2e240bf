import { ClusterError } from "../common/errors";
import { lacksMemory } from "../common/memory";
import { compile } from "./compile";

/** The kernels compiled for a memory that threads share, and such a memory. */
export interface Sharing {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
}

let compiled: WebAssembly.Module | undefined;

export const openSharing = (): Sharing => ({
  module: compile(true),
  memory: new WebAssembly.Memory({ initial: 1, maximum: 65536, shared: true }),
});

/** A new instance of the kernels, compiled on first use. */
export function instantiate(sharing: Sharing | undefined, host: WebAssembly.ModuleImports): WebAssembly.Exports {
  try {
    const module = sharing?.module ?? (compiled ??= compile());
    const memory = sharing?.memory ?? new WebAssembly.Memory({ initial: 1 });
    return new WebAssembly.Instance(module, { host, env: { memory } }).exports;
  } catch (cause) {
    if (!lacksMemory(cause)) throw cause;
    throw new ClusterError(
      "unavailable",
      "WebAssembly cannot get memory here. It reserves up to 10 GB of address space at a time, however small the " +
        "problem. Raise the limit (ulimit -v), use fewer workers, or start Node with --disable-wasm-trap-handler.",
      { cause },
    );
  }
}
