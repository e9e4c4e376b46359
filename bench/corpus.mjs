import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, linkSync, mkdirSync, readFileSync, renameSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { cleanEnvironment, PYTHON } from "../test/support/python-env.mjs";

export const SAMPLES_PER_LOG = 200;
export const MOST_LOGS = 100;

const writer = fileURLToPath(new URL("write_logs.py", import.meta.url));
const version = createHash("sha256").update(readFileSync(writer)).digest("hex").slice(0, 8);
const kept = fileURLToPath(new URL(`../.cache/bench/${version}`, import.meta.url));

function allLogs(home) {
  const [folder, unfinished] = [join(kept, "all"), join(kept, "unfinished")];
  if (existsSync(folder)) return folder;
  console.error(`Writing ${MOST_LOGS} logs into ${folder}, once.`);
  rmSync(unfinished, { recursive: true, force: true });
  execFileSync(PYTHON, ["-B", writer, unfinished, String(MOST_LOGS), String(SAMPLES_PER_LOG)], {
    cwd: home,
    env: cleanEnvironment(home),
    stdio: ["ignore", 2, 2],
  });
  renameSync(unfinished, folder);
  return folder;
}

/** A folder of `.eval` logs that holds so many transcripts, and its size. */
export function corpus(transcripts, home) {
  const [all, path] = [allLogs(home), join(kept, String(transcripts))];
  const names = Array.from({ length: transcripts / SAMPLES_PER_LOG }, (_, number) => `${number}.eval`);
  mkdirSync(path, { recursive: true });
  for (const name of names) if (!existsSync(join(path, name))) linkSync(join(all, name), join(path, name));
  return { path, bytes: names.reduce((sum, name) => sum + statSync(join(path, name)).size, 0) };
}
