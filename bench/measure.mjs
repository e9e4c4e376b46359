import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { cleanEnvironment } from "../test/support/python-env.mjs";

export const INQUEST = [process.execPath, fileURLToPath(new URL("../dist/cli/main.js", import.meta.url))];

const SAMPLE_EVERY_MS = 50;
/** Summing a tree's pages holds up its processes, so it is done only at every so many samples. */
const SUM_EVERY = 10;

/** Nothing, for a process that has ended. */
function orEmpty(read) {
  try {
    return read();
  } catch {
    return [];
  }
}

const procText = (path) => String(orEmpty(() => readFileSync(`/proc/${path}`, "utf8")));
const bytesIn = (path, field) => 1024 * Number(procText(path).match(`\n${field}:\\s+(\\d+)`)?.[1] ?? 0);

function treeOf(pid) {
  const threads = orEmpty(() => readdirSync(`/proc/${pid}/task`));
  const children = threads.flatMap((thread) => procText(`${pid}/task/${thread}/children`).match(/\d+/g) ?? []);
  return [pid, ...children.flatMap(treeOf)];
}

/**
 * Runs a command in `home` with a clean environment. Its peak memory is the larger of the kernel's high-water mark for
 * the first process, which misses no short peak, and the tree's proportional set size, which counts shared pages once.
 */
export async function measure([program, ...args], home) {
  const began = performance.now();
  const child = spawn(program, args, { cwd: home, env: cleanEnvironment(home), stdio: ["ignore", "pipe", "pipe"] });
  let [bytes, samples] = [0, 0];
  const timer = setInterval(() => {
    const tree = ++samples % SUM_EVERY === 0 ? treeOf(child.pid) : [];
    const shared = tree.reduce((sum, pid) => sum + bytesIn(`${pid}/smaps_rollup`, "Pss"), 0);
    bytes = Math.max(bytes, shared, bytesIn(`${child.pid}/status`, "VmHWM"));
  }, SAMPLE_EVERY_MS);
  const ended = Promise.all([once(child, "close"), text(child.stdout), text(child.stderr)]);
  const [[code, signal], stdout, stderr] = await ended.finally(() => clearInterval(timer));
  if (code !== 0) throw new Error(`${program} ${args.join(" ")} ended with ${code ?? signal}:\n${stdout}${stderr}`);
  return { seconds: (performance.now() - began) / 1000, bytes };
}
