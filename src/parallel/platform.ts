// Threads and the event loop on the web. The other builds have node/platform.ts or workerd.ts in place of this file.
import workerpool, { type Pool } from "workerpool";

/** How many threads can run at once; 0 where none can be started. */
export function cores(): number {
  return typeof Worker === "undefined" ? 0 : navigator.hardwareConcurrency || 2;
}

/** Lets the event loop turn. A timer would be slowed to once a second in a hidden tab. */
export function pause(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof MessageChannel === "undefined") return void setTimeout(resolve);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

let fromFile: string | undefined;
let fromText: string | undefined;

/**
 * The threads' script is a file beside this one, which a strict policy allows. Some bundlers leave that behind, but all
 * follow an import, so the `spare` is a module that holds its text.
 */
export async function openPool(maxWorkers: number, spare: boolean): Promise<Pool> {
  const script = spare
    ? (fromText ??= scriptOf((await import("./thread-text.js")).default))
    : (fromFile ??= sameOrigin(new URL("./kcorral-thread.js", import.meta.url)));
  return workerpool.pool(script, { maxWorkers, workerType: "web" });
}

const scriptOf = (text: string): string => URL.createObjectURL(new Blob([text], { type: "text/javascript" }));

/** A worker must start from the page's own origin, but may then load a script from a CDN. */
function sameOrigin(asset: URL): string {
  // Next.js hands over a mere path.
  const { origin, href } = new URL(asset.href, location.href);
  return origin === location.origin ? href : scriptOf(`importScripts(${JSON.stringify(href)})`);
}
