import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { InputError, messageOf } from "../../core/errors.js";
import { signalGroup } from "../../storage/process.js";
import { withoutSecrets } from "../record/secrets.js";
import type { Interpreter } from "./interpreter.js";

const SCRIPT = fileURLToPath(new URL("driver.py", import.meta.url));
const MESSAGE = '{"inquest": ';
/** What Inspect prints on account of the driver's hook. */
const BANNER = /^(inspect_ai v\S+|- hooks enabled: 1| +inquest: .*)\s*$/;
/** For Inspect to save its log and clear its sandboxes. */
const STOP_PATIENCE_MS = 60_000;
const QUIET = { PYTHONUNBUFFERED: "1", PYTHONUTF8: "1", TQDM_DISABLE: "1", HF_HUB_DISABLE_PROGRESS_BARS: "1" };

export interface Watchers {
  signal?: AbortSignal;
  /** Told what is being installed, and what Python prints. */
  onNotice?: (message: string) => void;
}

/** By kind of message. What one returns is the answer, if the driver asked. */
export type Handlers = Record<string, (data: never) => unknown>;

interface Problem {
  message: string;
  /** The module that could not be imported. */
  missing: string | null;
  traceback: string;
}

/** Providers quote keys in their errors, and tasks may print them. */
export const withoutKeys = (text: string, request: object): string =>
  withoutSecrets({ env: { ...process.env }, request, text }).text;

function errorOf({ message, missing, traceback }: Problem, python: Interpreter, request: object): InputError {
  const advice = missing ? `. ${python.advice(missing.split(".")[0] ?? missing)}` : "";
  return new InputError(withoutKeys(message, request) + advice, { cause: withoutKeys(traceback, request) });
}

/** Runs one operation of the Python driver. It gives undefined if it was stopped before it had a result. */
export async function drive<T>(
  python: Interpreter,
  request: { operation: string; [field: string]: unknown },
  handlers: Handlers,
  { signal, onNotice }: Watchers,
): Promise<T | undefined> {
  if (signal?.aborted) return undefined;
  // In its own group, the child gets no Ctrl-C but the one that is passed on.
  const child = spawn(python.command, [SCRIPT], { env: { ...process.env, ...python.env, ...QUIET }, detached: true });
  const send = (message: object): boolean => child.stdin.write(`${JSON.stringify(message)}\n`);
  const kill = (): unknown => child.pid && (signalGroup(child.pid, "SIGKILL") || child.kill("SIGKILL"));
  let ending: { result: T } | { error: unknown } | undefined;
  let [lastLine, isStopping] = ["", false];
  let deadline: NodeJS.Timeout | undefined;
  const stop = (): void => {
    isStopping = true;
    send({ stop: true });
    deadline ??= setTimeout(kill, STOP_PATIENCE_MS);
  };
  const all: Handlers = {
    ...handlers,
    result: (result: T) => (ending ??= { result }),
    problem: (problem: Problem) => (ending ??= { error: errorOf(problem, python, request) }),
  };
  const receive = async (line: string): Promise<void> => {
    const { inquest: kind, data, id } = JSON.parse(line);
    const answer = await all[kind]?.(data as never);
    if (id !== null) send({ id, answer });
  };
  const print = (line: string): void => {
    if (!line.trim() || BANNER.test(line)) return;
    lastLine = withoutKeys(line, request);
    onNotice?.(lastLine);
  };
  child.stdin.on("error", () => {});
  createInterface(child.stderr).on("line", print);
  createInterface(child.stdout).on("line", (line) => {
    if (!line.startsWith(MESSAGE)) return print(line);
    receive(line).catch((error: unknown) => {
      ending ??= { error };
      stop();
    });
  });
  // Whatever a task started ends with it, and lets go of the pipes.
  child.once("exit", () => {
    kill();
    setTimeout(() => child.stderr.destroy(), 1000).unref();
  });
  signal?.addEventListener("abort", stop);
  send(request);
  try {
    const [code, killedBy] = await once(child, "close").catch((error: unknown) => {
      throw new InputError(`${python.command} did not start (${messageOf(error)}). Install Python, or pass --venv.`);
    });
    if (ending && "error" in ending) throw ending.error;
    if (ending || isStopping || code === 0) return ending?.result;
    throw new Error(`Python ended with ${killedBy ?? `exit code ${code}`}. ${lastLine}`.trim());
  } finally {
    clearTimeout(deadline);
    signal?.removeEventListener("abort", stop);
  }
}
