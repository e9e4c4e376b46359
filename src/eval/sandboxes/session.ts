import { InputError, messageOf } from "../../core/errors.js";
import type { SandboxEvent } from "../../core/event.js";
import { definedOnly } from "../../core/json.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import { shellWord, shorten } from "../../core/text.js";
import type { Finished } from "../../storage/process.js";
import { SandboxError } from "../call-tools.js";
import { record, sampleContext } from "../sample-context.js";
import { ToolError } from "../tool.js";
import type { Machine, RunOptions } from "./provider.js";
import type { ExecOptions, ExecResult, Sandbox } from "./sandbox.js";

const MAX_OUTPUT = 10 << 20;
const MAX_FILE = 100 << 20;
const LOGGED_CHARACTERS = 4000;
const FILE_SECONDS = 600;

// Faults come back as exit codes, since the wording of messages differs between systems.
const FILE_FAULTS: Record<number, [type: ToolError["type"], problem: string]> = {
  71: ["is_a_directory", "is a folder"],
  72: ["file_not_found", "does not exist"],
  73: ["permission", "is not open to this user"],
};
const READ = '[ -d "$1" ] && exit 71; [ -e "$1" ] || exit 72; [ -r "$1" ] || exit 73; exec cat < "$1"';
const WRITE = `[ -d "$1" ] && exit 71
near=$1; until [ -e "$near" ]; do near=$(dirname -- "$near") || exit; done; [ -w "$near" ] || exit 73
mkdir -p -- "$(dirname -- "$1")" && cat > "$1" && { [ -z "$2" ] || chmod -- "$2" "$1"; }`;

function logged(content: string | Uint8Array): string {
  if (typeof content === "string") return shorten(content, LOGGED_CHARACTERS);
  const start = Buffer.from(content.subarray(0, 4 * LOGGED_CHARACTERS)).toString();
  return start.includes("\0") ? `(${content.length} bytes)` : shorten(start, LOGGED_CHARACTERS);
}

const outputOf = ({ stdout, stderr }: Finished): string => [stderr, stdout].map(logged).filter(Boolean).join("\n");

export function checkTimeout(owner: string, timeout: unknown): void {
  if (timeout === undefined || (typeof timeout === "number" && timeout > 0 && Number.isFinite(timeout))) return;
  throw new InputError(`${owner}: "timeout" must be a number of seconds above 0.`);
}

async function recorded<T>(
  fields: Omit<SandboxEvent, "event" | "timestamp">,
  work: (event: SandboxEvent) => Promise<T>,
): Promise<T> {
  const event = record({ event: "sandbox", ...fields });
  try {
    return await work(event);
  } catch (error) {
    event.output = logged(messageOf(error));
    throw error;
  } finally {
    event.completed = new Date().toISOString();
  }
}

/** One sample's use of a machine. */
export class Session {
  readonly #running = new Map<AbortController, Promise<unknown>>();
  #closed = false;

  constructor(
    private readonly machine: Machine,
    private readonly signal: AbortSignal,
  ) {}

  readonly sandbox: Sandbox = {
    exec: (command, options) => this.#exec(command, options),
    readFile: (path) =>
      recorded({ action: "read_file", file: path }, async (event) => {
        const bytes = await this.#onFile(READ, [path], { maxBytes: MAX_FILE });
        event.output = logged(bytes);
        return bytes.toString();
      }),
    writeFile: (path, content) => this.write(path, content),
  };

  write(path: string, input: NonNullable<RunOptions["input"]>, executable = false): Promise<void> {
    const shown = typeof input === "function" ? {} : { input: logged(input) };
    return recorded({ action: "write_file", file: path, ...shown }, async () => {
      await this.#onFile(WRITE, [path, executable ? "+x" : ""], { input, maxBytes: MAX_OUTPUT });
    });
  }

  /** Kills the commands that are running, and allows no more. */
  async end(): Promise<void> {
    this.#closed = true;
    for (const command of this.#running.keys()) command.abort(new SandboxError("The sandbox has been closed."));
    await Promise.allSettled(this.#running.values());
  }

  async #exec(command: readonly string[], options: ExecOptions = {}): Promise<ExecResult> {
    if (!Array.isArray(command) || command.length === 0 || command.some((word) => typeof word !== "string")) {
      throw new InputError('exec() takes a list of words, such as ["bash", "-c", "ls | wc -l"].');
    }
    rejectUnknownOptions("exec()", options, ["input", "cwd", "env", "user", "timeout"]);
    checkTimeout("exec()", options.timeout);
    const shown = definedOnly({
      cmd: logged(command.map(shellWord).join(" ")),
      input: options.input && logged(options.input),
    });
    return recorded({ action: "exec", ...shown }, async (event) => {
      const finished = await this.#run(command, { ...options, maxBytes: MAX_OUTPUT });
      const { code, stdout, stderr } = finished;
      Object.assign(event, { result: code, output: outputOf(finished) });
      return { success: code === 0, returncode: code, stdout: stdout.toString(), stderr: stderr.toString() };
    });
  }

  async #onFile(script: string, args: [path: string, ...string[]], options: RunOptions): Promise<Buffer> {
    const command = ["/bin/sh", "-c", script, "sh", ...args];
    const { code, stdout, stderr } = await this.#run(command, { ...options, timeout: FILE_SECONDS });
    if (code === 0) return stdout;
    const [type, problem] = FILE_FAULTS[code] ?? ["unknown", `cannot be used: ${logged(stderr).trim()}`];
    throw new ToolError(`${args[0]} ${problem}.`, type);
  }

  async #run(command: readonly string[], options: RunOptions): Promise<Finished> {
    if (this.#closed) throw new SandboxError("The sandbox has been closed.");
    // A scorer has a signal of its own, and may look at the sandbox of a solver that ran out of time.
    const caller = sampleContext()?.signal ?? this.signal;
    caller.throwIfAborted();
    const own = new AbortController();
    const watched = [caller, this.signal].filter(({ aborted }) => !aborted);
    const abort = (): void => own.abort(watched.find(({ aborted }) => aborted)?.reason);
    for (const signal of watched) signal.addEventListener("abort", abort);
    const running = this.machine.run(command, { ...options, signal: own.signal });
    this.#running.set(own, running);
    const finished = await running.finally(() => {
      this.#running.delete(own);
      for (const signal of watched) signal.removeEventListener("abort", abort);
    });
    own.signal.throwIfAborted();
    if (finished.end === "exit") return finished;
    const output = outputOf(finished) && ` Its output began:\n${outputOf(finished)}`;
    if (finished.end === "overflow")
      throw new ToolError(`The output is over ${options.maxBytes >> 20} MB.${output}`, "limit");
    throw new ToolError(`The command was stopped after ${options.timeout} seconds.${output}`, "timeout");
  }
}
