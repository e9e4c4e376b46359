import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { codeOf, InputError } from "../../core/errors.js";
import { shorten } from "../../core/text.js";
import { ProcessGroups } from "../../eval/sandboxes/process-groups.js";
import { withoutKeys } from "../python/driver.js";

const HOW_TO_GET: Record<string, string> = {
  uv: "Install uv (pip install uv), or use execution_type: inproc.",
  npm: "Install npm, which comes with Node.",
};

export interface ToolOptions {
  cwd: string;
  env?: Record<string, string>;
  signal?: AbortSignal;
}

/** Runs an installer, which does not outlive this process, and gives its output. */
export async function runTool(command: string, args: readonly string[], { cwd, env, signal }: ToolOptions) {
  signal?.throwIfAborted();
  const groups = new ProcessGroups();
  const child = spawn(command, args, {
    ...{ cwd, signal, detached: true },
    env: { ...process.env, NO_COLOR: "1", ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  if (child.pid) groups.add(child.pid);
  try {
    const [[code], output, said] = await Promise.all([once(child, "close"), text(child.stdout), text(child.stderr)]);
    if (code === 0) return output;
    const cause = shorten(
      withoutKeys(said, {})
        .replace(/\s*[×╰│├][─▶]*\s*/g, " ")
        .replace(/\s+/g, " ")
        .trim(),
      700,
    );
    throw new InputError(
      `${command} failed: ${cause}\nCheck the spec's dependencies and python_version, and the network.`,
    );
  } catch (error) {
    if (codeOf(error) !== "ENOENT") throw error;
    throw new InputError(`An isolated environment needs ${command}, and it is not on the PATH. ${HOW_TO_GET[command]}`);
  } finally {
    groups.killAll();
  }
}
