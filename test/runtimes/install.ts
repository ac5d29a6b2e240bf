// Packs the library and installs the tarball in a copy of app/, as a user would.
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { install, root, run } from "./harness";

declare module "vitest" {
  interface ProvidedContext {
    tarball: string;
    app: string;
    /** What app/scenario.js returns on Node. */
    expected: unknown;
  }
}

export default async function ({ provide }: TestProject) {
  const folder = mkdtempSync(join(tmpdir(), "kcorral-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  const packed = await run("npm", ["pack", "--json", "--pack-destination", folder], root);
  const tarball = join(folder, JSON.parse(packed)[0].filename);
  const app = join(folder, "app");
  cpSync(join(import.meta.dirname, "app"), app, { recursive: true });
  await install(app, tarball);
  provide("tarball", tarball);
  provide("app", app);
  provide("expected", JSON.parse(await run("node", ["import.js"], app)));
}
