// Serves the app, and opens its pages in each browser.
import { createServer } from "node:http";
import type { Browser, Page } from "puppeteer-core";
import sirv from "sirv";
import { afterAll, beforeAll, expect, inject, onTestFinished } from "vitest";
import { BROWSERS, listen } from "./harness";

export type BrowserName = keyof typeof BROWSERS;
export const BROWSER_NAMES = Object.keys(BROWSERS) as BrowserName[];
type Action = (page: Page) => Promise<unknown>;

const browsers = new Map<BrowserName, Browser>();
beforeAll(async () => {
  for (const name of BROWSER_NAMES) browsers.set(name, await BROWSERS[name]());
});
afterAll(async () => {
  for (const browser of browsers.values()) await browser.close();
});

export async function serve(headers: Record<string, string> = {}): Promise<string> {
  const setHeaders = (response: { setHeaders(headers: Headers): unknown }) => response.setHeaders(new Headers(headers));
  const server = createServer(sirv(inject("app"), { dev: true, setHeaders }));
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${await listen(server)}`;
}

export async function newPage(browser: BrowserName): Promise<Page> {
  const page = await browsers.get(browser)!.newPage();
  onTestFinished(() => page.close());
  return page;
}

/** What a page prints by app/watched.js. */
export async function visit(browser: BrowserName, action: Action): Promise<{ report: unknown; threads: number }> {
  const page = await newPage(browser);
  const printed = new Promise<string>((resolve, reject) => {
    page.on("console", (message) => void (message.text().startsWith("{") && resolve(message.text())));
    // Firefox also reports each load that it refuses, such as an icon's or a missing script's.
    page.on("pageerror", (error) => void (/blocked/.test(String(error)) || reject(error)));
  });
  const [text] = await Promise.all([printed, action(page)]);
  return JSON.parse(text);
}

/** In every browser, and on threads. */
export async function expectSameLabels(action: Action): Promise<void> {
  for (const browser of BROWSER_NAMES) {
    const { report, threads } = await visit(browser, action);
    expect(report, browser).toEqual(inject("expected"));
    expect(threads, browser).toBeGreaterThanOrEqual(2);
  }
}
