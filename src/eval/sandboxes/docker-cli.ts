import type { ProcessOptions } from "../../storage/process.js";
import { SandboxError } from "../call-tools.js";
import { runProcess } from "./process.js";

export type DockerOptions = Pick<ProcessOptions, "input" | "signal" | "timeout" | "env">;

export const BUILD_SECONDS = 3600;

/** The output of a docker command that has to succeed. */
export async function dockerCli(args: readonly string[], options: DockerOptions = {}): Promise<string> {
  const { timeout = 300, signal } = options;
  signal?.throwIfAborted();
  const env = { ...process.env, ...options.env };
  const { end, code, stdout, stderr } = await runProcess("docker", args, {
    ...options,
    env,
    timeout,
    maxBytes: 64 << 20,
  });
  signal?.throwIfAborted();
  if (end === "exit" && code === 0) return stdout.toString().trim();
  const outcome = end === "timeout" ? `took over ${timeout} seconds` : "failed";
  const output = (stderr.length > 0 ? stderr : stdout).subarray(-2000).toString().trim();
  throw new SandboxError(`\`docker ${args.join(" ")}\` ${outcome}.\n${output}`.trim());
}
