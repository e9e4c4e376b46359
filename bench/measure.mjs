import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { cleanEnvironment } from "../test/support/python-env.mjs";

export const INQUEST = [process.execPath, fileURLToPath(new URL("../dist/cli/main.js", import.meta.url))];

const PEAK_EVERY_MS = 20;
/** Summing a tree's pages holds up its processes, so it is done less often. */
const SUM_EVERY_MS = 500;
const TICKS_A_SECOND = 100;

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

/** The user and system time of every descendant that has been waited for. */
function childSeconds() {
  const [user, system] = procText("self/stat").split(") ")[1].split(" ").slice(13, 15);
  return (Number(user) + Number(system)) / TICKS_A_SECOND;
}

/** On a virtual machine, the time for which the host has held back cores that had work. */
const stolenSeconds = () => Number(procText("stat").split(/\s+/)[8]) / TICKS_A_SECOND;

/**
 * Runs a command in `home` with a clean environment. Its peak memory is the larger of the kernel's high-water mark for
 * the first process, which misses no short peak, and the tree's proportional set size, which counts shared pages once.
 */
export async function measure({ command: [program, ...args], env = {}, exitCodes = [0] }, home) {
  const [began, cpuBefore, stolenBefore] = [performance.now(), childSeconds(), stolenSeconds()];
  const child = spawn(program, args, {
    cwd: home,
    env: { ...cleanEnvironment(home), ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  let bytes = 0;
  const raise = (seen) => {
    bytes = Math.max(bytes, seen);
  };
  const shared = () => treeOf(child.pid).reduce((sum, pid) => sum + bytesIn(`${pid}/smaps_rollup`, "Pss"), 0);
  const timers = [
    setInterval(() => raise(bytesIn(`${child.pid}/status`, "VmHWM")), PEAK_EVERY_MS),
    setInterval(() => raise(shared()), SUM_EVERY_MS),
  ];
  const ended = Promise.all([once(child, "close"), text(child.stdout), text(child.stderr)]);
  const [[code, signal], stdout, stderr] = await ended.finally(() => timers.forEach(clearInterval));
  const seconds = (performance.now() - began) / 1000;
  if (!exitCodes.includes(code))
    throw new Error(`${program} ${args.join(" ")} ended with ${code ?? signal}:\n${stdout}${stderr}`);
  return { seconds, cpu: childSeconds() - cpuBefore, stolen: stolenSeconds() - stolenBefore, bytes, stdout };
}
