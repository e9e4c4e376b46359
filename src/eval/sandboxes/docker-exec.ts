import { SandboxError } from "../call-tools.js";
import { dockerCli } from "./docker-cli.js";
import { runProcess } from "./process.js";
import type { Machine } from "./provider.js";

// The first line proves that the command began, which docker's exit code cannot, and says which group to kill.
const ANNOUNCE = 'echo "inquest-pid $$" >&2; cd -- "$1" && shift && exec "$@"';
const ANNOUNCED = /^inquest-pid (\d+)\n/m;
const KILL = 'kill -s KILL -- "-$1" || kill -s KILL "$1" || true';
/** How much longer than a command's time-out the docker CLI is given. */
const GRACE_SECONDS = 10;
const KILLED = 137;

async function checkRunning(container: string): Promise<void> {
  const running = await dockerCli(["inspect", "--format", "{{.State.Running}}", container], { timeout: 60 });
  if (running !== "true") throw new SandboxError(`The container ${container} has stopped.`);
}

/** Checks that a container can run commands, and gives the function that does. */
export async function commandsIn(container: string, signal: AbortSignal): Promise<Machine["run"]> {
  const timer = await dockerCli(["exec", container, "/bin/sh", "-c", "command -v timeout || true"], { signal });
  if (!timer) throw new SandboxError('The image has no "timeout" program. Install coreutils or BusyBox in it.');

  return async (command, { cwd = ".", env = {}, user, timeout, ...options }) => {
    const asUser = user === undefined ? [] : [`--user=${user}`];
    const flags = ["--interactive", ...asUser, ...Object.entries(env).map(([key, value]) => `--env=${key}=${value}`)];
    // BusyBox takes whole seconds only.
    const seconds = timeout && Math.ceil(timeout);
    const timed = seconds ? [timer, "-s", "KILL", String(seconds), ...command] : command;
    const began = performance.now();
    const finished = await runProcess(
      "docker",
      ["exec", ...flags, container, "/bin/sh", "-c", ANNOUNCE, "sh", cwd, ...timed],
      {
        ...options,
        timeout: seconds && seconds + GRACE_SECONDS,
      },
    );
    const late = seconds && finished.code === KILLED && performance.now() - began >= seconds * 1000;
    const end = finished.end === "exit" && late ? "timeout" : finished.end;
    const errors = finished.stderr.toString();
    const pid = ANNOUNCED.exec(errors)?.[1];
    if (!pid && end !== "abort" && end !== "overflow") {
      const said = `${errors}${finished.stdout.subarray(0, 2000)}`.trim();
      throw new SandboxError(`Docker could not run a command in ${container}. ${said}`.trim());
    }
    // Killing the CLI leaves the command running inside.
    if (pid && end !== "exit")
      await dockerCli(["exec", ...asUser, container, "/bin/sh", "-c", KILL, "sh", pid], { timeout: 60 });
    // A container that dies under a command looks like the command's own failure.
    else if (end === "exit" && finished.code !== 0) await checkRunning(container);
    return { ...finished, end, stderr: Buffer.from(errors.replace(ANNOUNCED, "")) };
  };
}
