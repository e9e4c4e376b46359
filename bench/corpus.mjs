import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, linkSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { cleanEnvironment } from "../test/support/python-env.mjs";
import { CACHE, pythonProgram } from "./peers.mjs";

const SAMPLES_PER_LOG = 200;
/** By the most turns that the agent takes: transcripts of about 100 KB, and of about 6 KB. */
const KINDS = { usual: { turns: 19, logs: 100 }, small: { turns: 0, logs: 1000 } };

const writer = fileURLToPath(new URL("write_logs.py", import.meta.url));
const version = createHash("sha256").update(readFileSync(writer)).digest("hex").slice(0, 8);

/** The folder that `write(unfinished)` fills, made once and kept. */
async function kept(name, write) {
  const [folder, unfinished] = [join(CACHE, name), join(CACHE, `${name}.unfinished`)];
  if (existsSync(folder)) return folder;
  console.error(`Writing ${folder}, once.`);
  rmSync(unfinished, { recursive: true, force: true });
  mkdirSync(unfinished, { recursive: true });
  await write(unfinished);
  renameSync(unfinished, folder);
  return folder;
}

/** A folder in `parent` of `.eval` logs that holds about so many transcripts, and exactly how many. */
export async function corpus(transcripts, parent, kind = "usual") {
  const { turns, logs } = KINDS[kind];
  const all = await kept(`${kind}-${version}`, (folder) => {
    const args = ["-B", writer, folder, logs, SAMPLES_PER_LOG, turns].map(String);
    execFileSync(pythonProgram("python"), args, {
      cwd: parent,
      env: cleanEnvironment(parent),
      stdio: ["ignore", 2, 2],
    });
  });
  const count = Math.ceil(transcripts / SAMPLES_PER_LOG);
  const path = await kept(`${kind}-${version}-${count}`, (folder) => {
    for (let number = 0; number < count; number++)
      linkSync(join(all, `${number}.eval`), join(folder, `${number}.eval`));
  });
  return { path, size: count * SAMPLES_PER_LOG };
}
