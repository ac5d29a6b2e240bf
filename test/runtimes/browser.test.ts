import type { Page } from "puppeteer-core";
import { describe, expect, test } from "vitest";
import { BROWSER_NAMES, expectSameLabels, newPage, serve, visit } from "./pages";

const LIBRARY = "/node_modules/kcorral/dist/web/index.js";
const POLICY = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'";

const blank = (page: Page, origin: string) => page.goto(`${origin}/blank.html`);

test("a plain module script gives the same labels, under the documented policy and with no isolation", async () => {
  const origin = await serve({ "Content-Security-Policy": POLICY });
  await expectSameLabels(async (page) => {
    await page.goto(`${origin}/plain.html`);
    expect(await page.evaluate("crossOriginIsolated")).toBe(false);
  });
});

test("a web worker gives the same labels", async () => {
  const origin = await serve();
  await expectSameLabels(async (page) => {
    await blank(page, origin);
    await page.evaluate(`void ((globalThis.worker = new Worker("/plain.js", { type: "module" })).onmessage =
      ({ data }) => console.log(data))`);
  });
});

test("a script from another origin, as from a CDN, gives the same labels", async () => {
  const [origin, cdn] = [await serve(), await serve({ "Access-Control-Allow-Origin": "*" })];
  await expectSameLabels(async (page) => {
    await blank(page, origin);
    await page.evaluate(`void import("${cdn}/plain.js")`);
  });
});

describe.each(BROWSER_NAMES)("in %s", (browser) => {
  test("a policy that forbids WebAssembly gets an error that names the setting", async () => {
    const origin = await serve({ "Content-Security-Policy": "default-src 'self'" });
    const { report } = await visit(browser, (page) => page.goto(`${origin}/plain.html`));
    expect(report).toEqual({ code: "unavailable", message: expect.stringContaining("'wasm-unsafe-eval'") });
  });

  test("a policy that forbids workers leaves the calling thread with a warning, unless workers were asked for", async () => {
    const page = await newPage(browser);
    await blank(page, await serve({ "Content-Security-Policy": `${POLICY}; worker-src 'none'` }));
    const outcomes = await page.evaluate(`import("${LIBRARY}").then(async ({ clusterAsync }) => {
      const outcomes = [];
      console.warn = (text) => outcomes.push(text);
      outcomes.push((await clusterAsync([1, 2, 8, 9], { k: 2 })).cost);
      await clusterAsync([1, 2, 8, 9], { k: 2, workers: 1 }).catch(({ code, message }) => outcomes.push(code, message));
      return outcomes;
    })`);
    const advice = expect.stringMatching(/No worker thread could start(?!.*memory).*worker-src/);
    expect(outcomes).toEqual([advice, 1, "unavailable", advice]);
  });

  test.each([true, false])("a large search has a team of threads if the page is isolated: %s", async (isolated) => {
    const page = await newPage(browser);
    const headers = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
    await blank(page, await serve(isolated ? headers : {}));
    const [same, threads, cores] = await page.evaluate(`(async () => {
      let threads = 0;
      globalThis.Worker = new Proxy(Worker, { construct: (Real, parameters) => (threads++, new Real(...parameters)) });
      const [kcorral, { sameOnTeam }] = await Promise.all([import("${LIBRARY}"), import("/team.js")]);
      return [await sameOnTeam(kcorral), threads, navigator.hardwareConcurrency];
    })()`);
    expect([same, threads]).toEqual([true, isolated ? Math.min(2, cores) : 1]);
  });

  test.each([0, 2])("with %i workers the page keeps drawing, and a signal stops the call", async (workers) => {
    const page = await newPage(browser);
    await blank(page, await serve());
    // The call is aborted from its tenth frame, which a blocked page would not reach before the end.
    const outcome = await page.evaluate(`(async () => {
      const [{ clusterAsync }, { makePoints }] = await Promise.all([import("${LIBRARY}"), import("/scenario.js")]);
      const controller = new AbortController();
      const options = { k: 100, size: "equal", effort: "thorough", workers: ${workers}, signal: controller.signal };
      const call = clusterAsync(makePoints(50000, 8), options).catch((error) => error.name);
      for (let frame = 0; frame < 10; frame++) await new Promise(requestAnimationFrame);
      controller.abort();
      return [await call, (await clusterAsync([1, 2, 8, 9], { k: 2, workers: ${workers} })).cost];
    })()`);
    expect(outcome).toEqual(["AbortError", 1]);
  });
});
