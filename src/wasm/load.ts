import { ClusterError } from "../common/errors";
import { lacksMemory } from "../common/memory";
import { compile } from "./compile";

let compiled: WebAssembly.Module | undefined;

/** A new instance of the kernels, compiled on first use. */
export function instantiate(imports: WebAssembly.ModuleImports): WebAssembly.Exports {
  try {
    compiled ??= compile();
    return new WebAssembly.Instance(compiled, { host: imports }).exports;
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
