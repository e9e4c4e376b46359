import { spawn } from "node:child_process";
import { codeOf, messageOf } from "../../../core/errors.js";
import { ModelError } from "../../backend.js";

export interface Exit {
  /** The exit code, or the signal that ended the program. */
  status: number | string;
  stdout: string;
  stderr: string;
}

interface RunOptions {
  cwd: string;
  env: NodeJS.ProcessEnv;
  input: string;
  signal: AbortSignal;
}

const MAX_OUTPUT = 32 * 2 ** 20;
/** How long output is awaited after the program ends, when something that it started holds the pipes open. */
const LINGER_MS = 2000;

/** What stops each program in flight. One listener serves them all. */
const running = new Set<() => void>();

function killAll(): void {
  for (const kill of running) kill();
}

function startFailure(file: string, error: unknown): ModelError {
  const code = codeOf(error) ?? messageOf(error);
  if (code === "E2BIG") return new ModelError("request", "The schema is too long for Claude Code's command line.");
  const kind = /^(EAGAIN|EMFILE|ENFILE|ENOMEM|ETXTBSY)$/.test(code) ? "transient" : "permanent";
  return new ModelError(kind, `Cannot run ${file} (${code}).`);
}

/** Runs a program in a process group of its own, which is killed when the signal fires or this process exits. */
export function run(file: string, args: readonly string[], { cwd, env, input, signal }: RunOptions): Promise<Exit> {
  signal.throwIfAborted();
  return new Promise<Exit>((resolve, reject) => {
    const grouped = process.platform !== "win32";
    const child = spawn(file, args, { cwd, env, detached: grouped, windowsHide: true }).on("error", reject);
    const { pid } = child;
    if (pid === undefined) return;
    const kill = (): void => {
      try {
        process.kill(grouped ? -pid : pid, "SIGKILL");
      } catch {
        // It has ended already.
      }
    };
    if (running.size === 0) process.on("exit", killAll);
    running.add(kill);
    signal.addEventListener("abort", kill);

    const output = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"] as const) {
      child[name].setEncoding("utf8").on("data", (text: string) => {
        if (output[name].length > MAX_OUTPUT) kill();
        else output[name] += text;
      });
    }
    // A program that rejects its flags exits without reading.
    child.stdin.on("error", () => {}).end(input);

    let linger: NodeJS.Timeout | undefined;
    child.on("exit", () => {
      linger = setTimeout(() => {
        kill();
        setImmediate(() => [child.stdout.destroy(), child.stderr.destroy()]);
      }, LINGER_MS);
    });
    child.on("close", (code, signalName) => {
      clearTimeout(linger);
      signal.removeEventListener("abort", kill);
      running.delete(kill);
      if (running.size === 0) process.off("exit", killAll);
      resolve({ status: code ?? String(signalName), ...output });
    });
  }).then(
    (exit) => (signal.aborted ? Promise.reject(signal.reason) : exit),
    (error: unknown) => Promise.reject(startFailure(file, error)),
  );
}
