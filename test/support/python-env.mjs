// The Python originals, installed once into .venv with uv. Used by the integration tests and the benchmark.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));
const venv = join(root, ".venv");
const requirements = join(root, "test/integration/requirements.txt");

export const PYTHON = join(venv, "bin/python");

export function installPython() {
  const stamp = join(venv, "requirements.txt");
  const wanted = readFileSync(requirements, "utf8");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) return;
  const uv = (...args) => execFileSync("uv", args, { stdio: ["ignore", 2, 2] });
  try {
    uv("venv", "--quiet", "--allow-existing", venv);
  } catch (error) {
    throw error.code === "ENOENT" ? new Error("This needs uv on the PATH: pip install uv") : error;
  }
  uv("pip", "install", "--quiet", "--compile-bytecode", "--python", PYTHON, "--requirements", requirements);
  writeFileSync(stamp, wanted);
}

/** An environment with no keys, no telemetry and no cloud look-ups, whose files all go under `home`. */
export function cleanEnvironment(home) {
  return {
    PATH: process.env.PATH,
    HOME: home,
    LANG: "C.UTF-8",
    NO_COLOR: "1",
    DO_NOT_TRACK: "1",
    AWS_EC2_METADATA_DISABLED: "true",
    HF_HUB_OFFLINE: "1",
  };
}
