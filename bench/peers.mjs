// The programs that Inquest is measured beside, installed at their newest versions under .cache/bench.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const CACHE = fileURLToPath(new URL("../.cache/bench", import.meta.url));

const PACKAGES = ["inspect-ai", "inspect-scout", "inspect-flow"];
const venv = join(CACHE, "venv");
const uv = (...args) => execFileSync("uv", args, { stdio: ["ignore", "pipe", "pipe"], encoding: "utf8" });
let isInstalled = false;

/** The path of `python`, `scout`, `inspect` or `flow`. */
export function pythonProgram(name) {
  if (!isInstalled) {
    const where = ["--quiet", "--python", join(venv, "bin/python")];
    uv("venv", "--quiet", "--allow-existing", venv);
    uv("pip", "install", ...where, "--upgrade", "--compile-bytecode", ...PACKAGES, "openai");
    const installed = JSON.parse(uv("pip", "list", ...where.slice(1), "--format", "json"));
    const versions = installed
      .filter(({ name }) => PACKAGES.includes(name))
      .map(({ name, version }) => `${name} ${version}`);
    console.log(`\n${versions.join(", ")}`);
    isInstalled = true;
  }
  return join(venv, "bin", name);
}
