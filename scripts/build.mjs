// Installs and compiles, each only when its inputs changed. All output goes to stderr, so `--json` stays clean.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const at = (path) => join(root, path);

function run(command, args, shell = false) {
  const { status } = spawnSync(command, args, { cwd: root, stdio: ["ignore", 2, 2], shell });
  if (status !== 0) process.exit(status ?? 1);
}

const installed = at("node_modules/.package-lock.json");
if (
  !existsSync(at("node_modules/typescript")) ||
  !existsSync(installed) ||
  statSync(installed).mtimeMs + 5000 < statSync(at("package-lock.json")).mtimeMs
) {
  run("npm", ["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"], process.platform === "win32");
}

const sources = readdirSync(at("src"), { recursive: true })
  .filter((name) => /\.(ts|py)$/.test(name) && !name.endsWith(".test.ts"))
  .map((name) => join("src", name))
  .sort();
const hash = createHash("sha256");
for (const path of ["tsconfig.json", "package-lock.json", ...sources]) hash.update(path).update(readFileSync(at(path)));
const stamp = hash.digest("hex");
const stampFile = at("node_modules/.inquest-build");

if (!existsSync(at("dist/cli/main.js")) || !existsSync(stampFile) || readFileSync(stampFile, "utf8") !== stamp) {
  rmSync(at("dist"), { recursive: true, force: true });
  rmSync(stampFile, { force: true });
  run(process.execPath, [at("node_modules/typescript/bin/tsc")]);
  for (const path of sources.filter((name) => name.endsWith(".py"))) cpSync(at(path), at(path.replace("src", "dist")));
  chmodSync(at("dist/cli/main.js"), 0o755);
  writeFileSync(stampFile, stamp);
}
