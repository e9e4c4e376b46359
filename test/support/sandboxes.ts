import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { expect, onTestFinished, vi } from "vitest";
import { openSandbox } from "../../src/eval/sandboxes/open.js";
import { folder } from "./folders.js";

export const sandboxName = () => randomBytes(16).toString("hex");

/** Opens a sandbox that is closed when the test ends. `sh` runs a script in it. */
export async function opened(spec, { sample, ...options } = {}) {
  const defaults = { base: folder(), name: sandboxName(), signal: new AbortController().signal };
  const open = await openSandbox(spec, { ...defaults, ...options, sample: { id: 1, input: "x", ...sample } });
  onTestFinished(() => open.close().catch(() => {}));
  return { ...open, sh: (script, more) => open.sandbox.exec(["bash", "-c", script], more) };
}

export const isRunning = (pid) => /^\s*[^Z\s]/.test(spawnSync("ps", ["-o", "stat=", "-p", `${Number(pid)}`]).stdout);

export function ended(pid) {
  expect(Number(pid)).toBeGreaterThan(1);
  return vi.waitFor(() => expect(isRunning(pid)).toBe(false), { timeout: 10_000 });
}
