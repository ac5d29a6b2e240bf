import { ClusterError } from "./errors";

/** Whether the engine could not get memory. No class tells: these are the words of V8, SpiderMonkey and JavaScriptCore. */
export const lacksMemory = (error: unknown): boolean =>
  (typeof error === "string" || (error instanceof Error && /^(Range|Internal)Error$/.test(error.name))) &&
  /allocation failed|not allocate|out of memory/i.test(String(error));

/** A failure to allocate as a refusal, and any other error as it is. */
export function memoryRefusal(cause: unknown): unknown {
  if (!lacksMemory(cause)) return cause;
  return new ClusterError(
    "too-large",
    "This problem needs more memory than this process or page can get. Use fewer points, dimensions, clusters or workers.",
    { cause },
  );
}

export function withinMemory<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw memoryRefusal(error);
  }
}
