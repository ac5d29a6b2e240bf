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

/** Throws unless kcorral/io and kcorral/geo work. The name is in Windows-1252. */
export async function readFiles({ readTable }, { fromGeoJSON }) {
  const table = await readTable(Uint8Array.from("name,x\nK\xf6ln,2\n", (letter) => letter.charCodeAt(0)));
  const { neighbors } = fromGeoJSON({ type: "MultiPoint", coordinates: [[0, 0], [2, 0]] }); // prettier-ignore
  const read = `${table.cell(0, "name")} ${neighbors}`;
  if (read !== "K\xf6ln 0,1") throw new Error(`Misread: ${read}`);
}
