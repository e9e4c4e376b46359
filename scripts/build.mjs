// Installs and compiles, each only when its inputs changed. All output goes to stderr, so `--json` stays clean.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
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
  // As `prepare`, this inherits the flags of the user's command, such as `npm install -g` or `npm pack --dry-run`.
  const here = ["--global=false", "--location=project", "--dry-run=false"];
  const flags = ["--include=dev", "--ignore-scripts", "--no-audit", "--no-fund", ...here];
  run("npm", ["ci", ...flags], process.platform === "win32");
}

const filesIn = (folder) =>
  readdirSync(at(folder), { recursive: true })
    .filter((name) => /\.(tsx?|py|css|html|svg|json)$/.test(name) && !name.endsWith(".test.ts"))
    .map((name) => join(folder, name))
    .sort();

/** `inputs` is asked again after `build`, which may be what finds them out. */
async function whenChanged(name, output, inputs, build) {
  const stampFile = at(`node_modules/.inquest-${name}`);
  const stamp = () => {
    const hash = createHash("sha256");
    for (const path of ["package-lock.json", ...inputs()])
      hash.update(path).update(existsSync(at(path)) ? readFileSync(at(path)) : "");
    return hash.digest("hex");
  };
  if (existsSync(at(output)) && existsSync(stampFile) && readFileSync(stampFile, "utf8") === stamp()) return;
  rmSync(stampFile, { force: true });
  await build();
  writeFileSync(stampFile, stamp());
}

const sources = filesIn("src");
await whenChanged(
  "build",
  "dist/cli/main.js",
  () => ["tsconfig.json", "package.json", "scripts/bundle.mjs", "scripts/bundle-plugin.mjs", ...sources],
  async () => {
    for (const name of existsSync(at("dist")) ? readdirSync(at("dist")) : [])
      if (name !== "web") rmSync(at(join("dist", name)), { recursive: true });
    run(process.execPath, [at("node_modules/typescript/bin/tsc")]);
    for (const path of sources.filter((name) => name.endsWith(".py")))
      cpSync(at(path), at(path.replace("src", "dist")));
    const { bundle } = await import("./bundle.mjs");
    await bundle(root);
    chmodSync(at("dist/cli/main.js"), 0o755);
  },
);

// The files of src/ that the browser runs too, as the last build found them.
const sharedList = at("node_modules/.inquest-web-shared");
const shared = () => (existsSync(sharedList) ? JSON.parse(readFileSync(sharedList, "utf8")) : []);
await whenChanged(
  "web",
  "dist/web/index.html",
  () => ["scripts/build.mjs", ...filesIn("web"), ...shared()],
  async () => {
    // Any other value, such as a test runner's, would bundle the development build of React.
    process.env.NODE_ENV = "production";
    const { build } = await import("vite");
    const { output } = await build({
      configFile: false,
      root: at("web"),
      base: "./",
      logLevel: "error",
      build: {
        outDir: at("dist/web"),
        emptyOutDir: true,
        reportCompressedSize: false,
        license: { fileName: "licenses.md" },
      },
    });
    const modules = output.flatMap(({ moduleIds = [] }) => moduleIds).map((id) => relative(root, id));
    rmSync(sharedList, { force: true });
    writeFileSync(sharedList, JSON.stringify(sources.filter((path) => modules.includes(path))));
  },
);
