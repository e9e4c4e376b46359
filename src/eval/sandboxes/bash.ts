import { z } from "zod";
import { InputError } from "../../core/errors.js";
import { definedOnly } from "../../core/json.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import { SandboxError } from "../call-tools.js";
import { sandbox } from "../sample-context.js";
import { builtInTool, type Tool } from "../tool.js";
import { checkTimeout } from "./session.js";

/** A tool that runs a command in the sample's sandbox. `timeout` is in seconds, and 180 by default. */
export function bash(options: { timeout?: number; user?: string } = {}): Tool {
  rejectUnknownOptions("bash()", options, ["timeout", "user"]);
  const { timeout = 180, user } = options;
  checkTimeout("bash()", timeout);
  if (user !== undefined && typeof user !== "string")
    throw new InputError('bash(): "user" must be text, such as "root".');
  const params = definedOnly({ timeout, user });
  return builtInTool(params, {
    name: "bash",
    description: `Runs a command in a new bash shell, and returns what it prints. It is stopped after ${timeout} seconds.`,
    parameters: z.object({ command: z.string().describe("The command line or script to run.") }),
    async execute({ command }) {
      const run = (script: string) => sandbox().exec(["bash", "-c", script], params);
      const { returncode, stdout, stderr } = await run(command);
      // Without bash every command fails, and the model is not to blame.
      if (returncode === 127 && !/^bash: /m.test(stderr) && !(await run(":")).success) {
        throw new SandboxError("The sandbox has no bash, which the bash tool needs. Install it in the image.");
      }
      return stderr ? `${stderr}\n${stdout}` : stdout;
    },
  });
}
