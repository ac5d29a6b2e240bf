export { allocate, release, resetArena } from "./arena";
export { releaseScratch } from "./scratch";
export * from "./space";
export * from "./flow";
export * from "./search";

export * from "./ulam";

export * from "./paths";

export * from "./matching";

export * from "./bounds";

export * from "./rows";

export * from "./triangle";

export * from "./exhaustive";

export * from "./cover";

export * from "./regions";

export * from "./links";

export * from "./territories";

export * from "./blocks";
