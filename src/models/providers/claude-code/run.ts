import { codeOf, messageOf } from "../../../core/errors.js";
import { runInGroup, signalGroup } from "../../../storage/process.js";
import { ModelError } from "../../backend.js";

export interface Exit {
  /** The exit code. For a program that a signal ended, it is the one that a shell gives. */
  status: number;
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

/** The programs in flight. One listener serves them all. */
const running = new Set<number>();

function killAll(): void {
  for (const pid of running) signalGroup(pid, "SIGKILL");
}

function startFailure(file: string, error: unknown): ModelError {
  const code = codeOf(error) ?? messageOf(error);
  if (code === "E2BIG") return new ModelError("request", "The schema is too long for Claude Code's command line.");
  const kind = /^(EAGAIN|EMFILE|ENFILE|ENOMEM|ETXTBSY)$/.test(code) ? "transient" : "permanent";
  return new ModelError(kind, `Cannot run ${file} (${code}).`);
}

/** Runs a program in a process group of its own, which is killed when the signal fires or this process exits. */
export async function run(file: string, args: readonly string[], options: RunOptions): Promise<Exit> {
  options.signal.throwIfAborted();
  let group: number | undefined;
  const onSpawn = (pid: number): void => {
    if (running.size === 0) process.on("exit", killAll);
    running.add(pid);
    group = pid;
  };
  const { code, stdout, stderr } = await runInGroup(file, args, { ...options, maxBytes: MAX_OUTPUT, onSpawn })
    .catch((error: unknown) => Promise.reject(startFailure(file, error)))
    .finally(() => {
      if (group === undefined) return;
      // Whatever it left in the background goes too.
      signalGroup(group, "SIGKILL");
      running.delete(group);
      if (running.size === 0) process.off("exit", killAll);
    });
  options.signal.throwIfAborted();
  return { status: code, stdout: stdout.toString(), stderr: stderr.toString() };
}
