import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { type AddressInfo, createServer, type Server } from "node:net";
import { delimiter, join } from "node:path";
import { promisify, stripVTControlCharacters } from "node:util";
import { chromium } from "playwright-core";
import puppeteer from "puppeteer-core";

export const root = join(import.meta.dirname, "../..");
export const tool = (name: string) => join(import.meta.dirname, "node_modules/.bin", name);
/** A script in one of the tools' packages, for those whose command names clash. */
export const script = (path: string) => join(import.meta.dirname, "node_modules", path);

const env = {
  ...process.env,
  NODE_ENV: undefined,
  REDIS_URL: undefined,
  NO_COLOR: "1",
  DO_NOT_TRACK: "1",
  DENO_NO_UPDATE_CHECK: "1",
  NEXT_TELEMETRY_DISABLED: "1",
  NEXT_IGNORE_INCORRECT_LOCKFILE: "1",
  npm_config_update_notifier: "false",
};

/** The standard output of a command that must succeed. */
export async function run(command: string, args: string[], cwd: string): Promise<string> {
  try {
    return (await promisify(execFile)(command, args, { cwd, env, timeout: 590_000, maxBuffer: 1 << 26 })).stdout;
  } catch (error) {
    (error as Error).message += (error as { stdout: string }).stdout;
    throw error;
  }
}

export const install = (folder: string, ...packages: string[]) =>
  run("npm", ["install", "--no-audit", "--no-fund", "--prefer-offline", ...packages], folder);

export interface Service {
  child: ChildProcess;
  /** Both streams so far. */
  output: string;
  stop(): Promise<void>;
}

/** Starts a program, and waits until it prints that it is ready. */
export function start(command: string, args: string[], cwd: string, ready: RegExp): Promise<Service> {
  const child = spawn(command, args, { cwd, env, stdio: ["ignore", "pipe", "pipe"] });
  const exited = new Promise<void>((resolve) => child.on("exit", () => resolve()));
  const service = { child, output: "", stop: () => (child.kill("SIGKILL"), exited) };
  return new Promise((resolve, reject) => {
    const read = (chunk: Buffer) => {
      service.output += stripVTControlCharacters(String(chunk));
      if (ready.test(service.output)) resolve(service);
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    child.on("error", reject).on("close", () => reject(new Error(`${command} ended early:\n${service.output}`)));
  });
}

export async function listen(server: Server): Promise<number> {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return (server.address() as AddressInfo).port;
}

/** A loopback port that was just opened and closed. */
export async function freePort(): Promise<number> {
  const server = createServer();
  const port = await listen(server);
  await once(server.close(), "close");
  return port;
}

function browserPath(name: string, variable: string): string {
  const onPath = process.env.PATH?.split(delimiter).map((folder) => join(folder, name));
  const path = process.env[variable] ?? onPath?.find(existsSync);
  if (!path) throw new Error(`These tests need ${name} on the PATH, or its path in ${variable}.`);
  return path;
}

const CHROMIUM_FLAGS = [
  ...["--disable-gpu", "--disable-sync", "--disable-quic", "--no-first-run"],
  ...["--disable-background-networking", "--disable-component-update"],
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

/** No name resolves, as in Chromium. */
const FIREFOX_PREFERENCES = {
  "network.dns.disabled": true,
  "network.proxy.type": 0,
  "network.trr.mode": 5,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "app.normandy.enabled": false,
  "app.update.disabledForTesting": true,
  "datareporting.healthreport.uploadEnabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "toolkit.telemetry.enabled": false,
};

export const launchChromium = () =>
  chromium.launch({ executablePath: browserPath("chromium", "CHROMIUM"), args: CHROMIUM_FLAGS });

/** By Puppeteer, because Playwright drives only its own build of Firefox. */
export const BROWSERS = {
  Chromium: () =>
    puppeteer.launch({
      executablePath: browserPath("chromium", "CHROMIUM"),
      args: [...CHROMIUM_FLAGS, "--no-sandbox"],
    }),
  Firefox: () =>
    puppeteer.launch({
      browser: "firefox",
      executablePath: browserPath("firefox-esr", "FIREFOX"),
      extraPrefsFirefox: FIREFOX_PREFERENCES,
    }),
};
