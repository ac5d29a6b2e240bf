// Makes docs/playground.png. It needs a build, chromium on the PATH, and `npm ci --prefix test/runtimes`.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import sirv from "sirv";
import UPNG from "upng-js";
import { assemble } from "./site.mjs";

const [WIDTH, HEIGHT, COLORS] = [1240, 800, 200];

const { chromium } = createRequire(new URL("../../test/runtimes/", import.meta.url))("playwright-core");
const server = createServer(sirv(await assemble())).listen(0, "127.0.0.1");
await once(server, "listening");
const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({
  executablePath,
  args: ["--disable-lcd-text", "--disable-background-networking"],
});
try {
  const page = await browser.newPage({ viewport: { width: WIDTH, height: HEIGHT } });
  await page.goto(`http://127.0.0.1:${server.address().port}/`, { waitUntil: "networkidle" });
  await page.locator('#ruled[data-state="shown"]').waitFor();
  // The coasts are drawn when they are ready, which the page does not announce.
  await page.waitForTimeout(2000);
  const pixels = UPNG.toRGBA8(UPNG.decode(await page.screenshot()));
  writeFileSync(
    new URL("../../docs/playground.png", import.meta.url),
    Buffer.from(UPNG.encode(pixels, WIDTH, HEIGHT, COLORS)),
  );
} finally {
  await browser.close();
  server.close();
}
