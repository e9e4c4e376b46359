import { accessSync, constants, statSync } from "node:fs";
import { delimiter, isAbsolute, join, resolve } from "node:path";
import { InputError } from "../../../core/errors.js";
import type { JsonObject } from "../../../core/json.js";
import { rejectUnknownOptions } from "../../../core/suggest.js";

export interface Program {
  executable: string;
  /** Claude Code's built-in tools, each with an optional rule, as in `WebFetch(domain:example.org)`. */
  tools: readonly string[];
}

const TOOL = /^[A-Z]\w*(\([^,]+\))?$/;

/** Otherwise `@path` in a fetched page would put that file in the prompt, with no tool involved. */
export const ENVIRONMENT = { CLAUDE_CODE_DISABLE_ATTACHMENTS: "1" };

export function programOf(name: string, args: JsonObject): Program {
  rejectUnknownOptions(name, args, ["executable", "tools"]);
  const { executable = "claude", tools = ["WebSearch"] } = args;
  if (typeof executable !== "string" || !executable) {
    throw new InputError(`The model argument "executable" of ${name} must be the name or path of a program.`);
  }
  if (!Array.isArray(tools) || !tools.every((tool) => typeof tool === "string" && TOOL.test(tool))) {
    throw new InputError(`The model argument "tools" of ${name} must be a list such as [WebSearch, WebFetch].`);
  }
  return { executable, tools: tools.map(String) };
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The absolute path of a program. Relative entries of PATH are passed over, since they name whatever folder we are in. */
export function findExecutable(executable: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
  const paths = /[/\\]/.test(executable) ? [resolve(executable)] : folders.map((folder) => join(folder, executable));
  return paths.flatMap((path) => (process.platform === "win32" ? [`${path}.exe`, path] : [path])).find(isProgram);
}

interface Call {
  model: string;
  tools: readonly string[];
  systemFile: string;
  schema?: JsonObject;
  effort?: string;
}

/** Each value follows an `=`, since a flag that takes a list would swallow the next argument. */
export function flagsFor({ model, tools, systemFile, schema, effort }: Call): string[] {
  return [
    "--print",
    "--output-format=json",
    // Unlike --bare, this keeps a subscription's log-in.
    "--safe-mode",
    "--setting-sources=",
    "--strict-mcp-config",
    "--no-session-persistence",
    "--permission-mode=dontAsk",
    `--system-prompt-file=${systemFile}`,
    // --allowedTools alone only approves tools, and takes none away.
    `--tools=${[...new Set(tools.map((tool) => tool.replace(/\(.*/, "")))]}`,
    ...(tools.length > 0 ? [`--allowedTools=${tools}`] : []),
    ...(model === "default" ? [] : [`--model=${model}`]),
    ...(effort ? [`--effort=${effort}`] : []),
    ...(schema ? [`--json-schema=${JSON.stringify(schema)}`] : []),
  ];
}
