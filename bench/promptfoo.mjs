// promptfoo, installed at its newest version under .cache/bench with the newest Node, since it needs a newer one than ours.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { CACHE } from "./peers.mjs";

const folder = join(CACHE, "promptfoo");
const manifest = (name) => JSON.parse(readFileSync(join(folder, "node_modules", name, "package.json"), "utf8"));
const program = (name) => join(folder, "node_modules", name, manifest(name).bin[name]);
let isInstalled = false;

/** Nothing leaves the machine, and no reply comes from a cache. */
export const OFFLINE = {
  // With telemetry off, promptfoo still reports that it is off.
  NODE_OPTIONS: `--require ${JSON.stringify(fileURLToPath(new URL("no-names.cjs", import.meta.url)))}`,
  PROMPTFOO_DISABLE_TELEMETRY: "1",
  PROMPTFOO_DISABLE_UPDATE: "1",
  PROMPTFOO_DISABLE_SHARING: "1",
  PROMPTFOO_DISABLE_REMOTE_GENERATION: "1",
  PROMPTFOO_DISABLE_REDTEAM_REMOTE_GENERATION: "1",
  PROMPTFOO_CACHE_ENABLED: "false",
};

/** The words that start `promptfoo`. */
export function promptfooCommand() {
  if (!isInstalled) {
    const npm = (...args) =>
      execFileSync("npm", [...args, "--no-audit", "--no-fund", "--loglevel=error"], {
        cwd: folder,
        stdio: ["ignore", "ignore", 2],
      });
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "package.json"), "{}");
    npm("install", "--ignore-scripts", "promptfoo@latest", "node@latest");
    npm("rebuild", "node");
    console.log(`\npromptfoo ${manifest("promptfoo").version} on Node ${manifest("node").version}`);
    isInstalled = true;
  }
  return [program("node"), program("promptfoo")];
}
