import { codeOf, messageOf } from "../../core/errors.js";
import { type Finished, type ProcessOptions, runInGroup } from "../../storage/process.js";
import { SandboxError } from "../call-tools.js";
import { ToolError } from "../tool.js";

/** Runs a program for a sandbox. If it cannot start, the error says whether the command or the sandbox is at fault. */
export function runProcess(file: string, args: readonly string[], options: ProcessOptions): Promise<Finished> {
  return runInGroup(file, args, options).catch((error: unknown) => {
    if (codeOf(error) === "E2BIG") throw new ToolError("The command is too long. Split it up.", "limit");
    if (codeOf(error) === "ERR_INVALID_ARG_VALUE") throw new ToolError("A command cannot hold a NUL.", "parsing");
    throw new SandboxError(`Cannot run ${file}: ${messageOf(error)}`, { cause: error });
  });
}
