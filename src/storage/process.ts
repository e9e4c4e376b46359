import { spawn } from "node:child_process";
import type { Socket } from "node:net";
import { constants } from "node:os";
import type { Readable } from "node:stream";

export interface ProcessOptions {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  input?: string | Uint8Array | (() => Readable);
  /** Seconds. */
  timeout?: number;
  signal?: AbortSignal;
  /** Of each of its two outputs. */
  maxBytes: number;
  /** Told the id of the process, which is also that of its group. */
  onSpawn?(pid: number): void;
}

export interface Finished {
  /** Anything but "exit" means that it was killed, with its whole group. */
  end: "exit" | "timeout" | "overflow" | "abort";
  code: number;
  stdout: Buffer;
  stderr: Buffer;
}

/** How long output is awaited after a process ends, when one that it left in the background holds the pipes open. */
const LINGER_MS = 1000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const HAS_GROUPS = process.platform !== "win32";

/** Returns whether the group exists. */
export function signalGroup(pid: number, signal: "SIGKILL" | 0): boolean {
  try {
    return process.kill(HAS_GROUPS ? -pid : pid, signal);
  } catch {
    return false;
  }
}

/** Runs a program in a process group of its own. It rejects with the system's error if the program cannot start. */
export function runInGroup(file: string, args: readonly string[], options: ProcessOptions): Promise<Finished> {
  const { cwd, env, input, timeout, signal, maxBytes } = options;
  return new Promise<Finished>((resolve, reject) => {
    const child = spawn(file, args, { cwd, env, detached: HAS_GROUPS, windowsHide: true }).on("error", reject);
    const { pid } = child;
    if (pid === undefined) return;
    options.onSpawn?.(pid);
    let end: Finished["end"] = "exit";
    let finished = false;
    const stop = (reason: Finished["end"]): void => {
      if (end === "exit") end = reason;
      signalGroup(pid, "SIGKILL");
    };
    const collect = (stream: Readable): Buffer[] => {
      const chunks: Buffer[] = [];
      let size = 0;
      // What a background process writes later is still read, or it would block on a full pipe.
      stream.on("data", (chunk: Buffer) => {
        if (finished) return;
        size += chunk.length;
        if (size > maxBytes) stop("overflow");
        else chunks.push(chunk);
      });
      (stream as Socket).unref();
      return chunks;
    };
    const [stdout, stderr] = [collect(child.stdout), collect(child.stderr)];
    const abort = (): void => stop("abort");
    signal?.addEventListener("abort", abort);
    if (signal?.aborted) abort();
    let timer = timeout ? setTimeout(stop, Math.min(timeout * 1000, LONGEST_TIMER_MS), "timeout") : undefined;

    // A command need not read its input.
    child.stdin.on("error", () => {});
    const source = typeof input === "function" ? input() : undefined;
    if (source) source.on("error", reject).on("error", abort).pipe(child.stdin);
    else child.stdin.end(input);

    const finish = (): void => {
      if (finished) return;
      finished = true;
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
      source?.destroy();
      const code = child.exitCode ?? 128 + constants.signals[child.signalCode ?? "SIGKILL"];
      resolve({ end, code, stdout: Buffer.concat(stdout.splice(0)), stderr: Buffer.concat(stderr.splice(0)) });
    };
    child.on("close", finish).on("exit", () => {
      clearTimeout(timer);
      // The extra turn lets pending output be read, even when the timer fired late on a busy machine.
      timer = setTimeout(() => setImmediate(finish), LINGER_MS);
    });
  });
}
