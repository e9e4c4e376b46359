import { spawn } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/**
 * Starts the built CLI in `cwd`, with a clean environment and a cache inside `cwd`. `done` resolves to
 * `{ code, signal, stdout, stderr, json }`, where `json` parses stdout. `launcher` is a command to start it through.
 */
export function start(cwd, args, env = {}, launcher = []) {
  const [program, ...words] = [...launcher, process.execPath, join(ROOT, "dist/cli/main.js"), ...args];
  const child = spawn(program, words, {
    cwd,
    env: {
      PATH: process.env.PATH,
      HOME: cwd,
      AWS_EC2_METADATA_DISABLED: "true",
      TMPDIR: process.env.INQUEST_TEST_TMP,
      INQUEST_CACHE_DIR: join(cwd, ".cache"),
      ...env,
    },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  const done = new Promise((resolve) =>
    child.on("close", (code, signal) =>
      resolve({
        code,
        signal,
        ...output,
        get json() {
          if (!output.stdout) throw new Error(`Nothing on stdout. On stderr: ${output.stderr}`);
          return JSON.parse(output.stdout);
        },
      }),
    ),
  );
  return { child, done };
}

export const inquest = (cwd, args, env = {}) => start(cwd, args, env).done;

/** The rows of `scan results`. */
export async function resultRows(cwd, location, ...flags) {
  const { stdout } = await inquest(cwd, ["scan", "results", location, "--format", "jsonl", ...flags]);
  return stdout.split("\n").flatMap((line) => (line ? JSON.parse(line) : []));
}
