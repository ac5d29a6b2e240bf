/**
 * - `invalid`: bad data or a bad option.
 * - `infeasible`: proven to have no solution.
 * - `not-found`: no solution found, none ruled out.
 * - `unsupported`: options that do not combine.
 * - `too-large`: past a documented limit.
 * - `unavailable`: WebAssembly, a worker or the queue could not do the work; the input may be fine.
 */
export type ErrorCode = "invalid" | "infeasible" | "not-found" | "unsupported" | "too-large" | "unavailable";

const BRAND = Symbol.for("kcorral.ClusterError");

/** Every refusal. The message gives the numbers and the way out. */
export class ClusterError extends Error {
  override readonly name = "ClusterError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** One program may load both the ES module and the CommonJS build, and each has a copy of this class. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return Object.hasOwn(this, Symbol.hasInstance) ? BRAND in Object(value) : super[Symbol.hasInstance](value);
  }
}
