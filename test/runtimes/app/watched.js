import { scenario } from "./scenario.js";

/** Runs the scenario in a page or web worker. Gives its report or its error, and how many threads have answered. */
export async function watched(kcorral, solvers) {
  let threads = 0;
  globalThis.Worker = class extends Worker {
    constructor(...parameters) {
      super(...parameters);
      this.addEventListener("message", () => threads++, { once: true });
    }
  };
  const report = await scenario(kcorral, solvers).catch(({ code, message }) => ({ code, message }));
  return JSON.stringify({ report, threads });
}
