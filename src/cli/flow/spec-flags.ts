import { type Command, Option } from "commander";
import { InputError } from "../../core/errors.js";
import { definedOnly, type JsonObject } from "../../core/json.js";
import type { LoadOptions } from "../../flow/load/load-spec.js";
import { parseAssignment, splitAssignments } from "../../flow/resolve/assignment.js";
import { refuseFlags, repeated, wholeNumber } from "../flags.js";
import { notice } from "../output.js";

export interface SpecFlags {
  set?: string[];
  var?: string[];
  arg?: string[];
  limit?: number;
  logDir?: string;
  logDirCreateUnique?: boolean;
  logDirAllowDirty?: boolean;
  venv?: boolean;
  ignoreFlowPy?: boolean;
}

type Environment = NodeJS.ProcessEnv;

const NO_STORE = "Results are reused from the log folder alone.";
const REFUSED = {
  "--store": NO_STORE,
  "--store-filter": NO_STORE,
  "--store-read": NO_STORE,
  "--store-write": NO_STORE,
  "--no-store-read": NO_STORE,
  "--no-store-write": NO_STORE,
  "--resume": "Run the spec again with the same log folder, or run the flow.yaml in that folder.",
  "--handle-file": "Use --json, which gives the log folder.",
};

/** The file and the flags that `flow config`, `run` and `check` share. */
export function withSpecFlags(command: Command): Command {
  command
    .argument("<file>", "a spec: .ts, .js, .yaml, .json or .py")
    .optionsGroup("Spec (each flag is also a variable, such as INSPECT_FLOW_LOG_DIR):")
    .option("-s, --set <field=value>", "override a field, such as options.limit=10", repeated)
    .option("--var <name=value>", "a value for defineFlow(({ vars }) => ...)", repeated)
    .option("-A, --arg <name=value>", "the same as --var", repeated)
    .option("--limit <n>", "at most this many samples of each task", wholeNumber(1))
    .option("--log-dir <dir>", "the log folder")
    .option("--log-dir-create-unique", "add a numeric suffix if the log folder exists")
    .addOption(new Option("--no-log-dir-create-unique").hideHelp())
    .option("--log-dir-allow-dirty", "allow logs of other tasks in the log folder")
    .option("--venv", "run in an isolated environment, built from the spec's dependencies")
    .option("--ignore-flow-py", "go on without the _flow.py files above the spec");
  return refuseFlags(command, REFUSED);
}

/** A switch such as INSPECT_FLOW_DRY_RUN. Undefined when it is unset or empty. */
export function switchVariable(name: string, env: Environment = process.env): boolean | undefined {
  const text = env[name]?.trim();
  if (!text) return undefined;
  if (/^(1|true|t|yes|y|on)$/i.test(text)) return true;
  if (/^(0|false|f|no|n|off)$/i.test(text)) return false;
  throw new InputError(`${name} must be true or false, not "${text}".`);
}

function limitVariable({ INSPECT_FLOW_LIMIT: text }: Environment): number | undefined {
  if (!text?.trim()) return undefined;
  if (/^\s*0*[1-9]\d*\s*$/.test(text)) return Number(text);
  throw new InputError(`INSPECT_FLOW_LIMIT must be a whole number, 1 or more, not "${text}".`);
}

/** The assignments in a variable, then in those that add a suffix to its name. */
function assignmentsIn(variable: string, env: Environment): string[] {
  const names = Object.keys(env).filter((name) => name === variable || name.startsWith(`${variable}_`));
  return names
    .sort((a, b) => a.localeCompare(b, "en", { numeric: true }))
    .flatMap((name) => splitAssignments(env[name] ?? "").filter((written) => parseAssignment(name, written)));
}

function varsOf(assignments: readonly string[]): JsonObject {
  const parsed = assignments.map((written) => parseAssignment("--var", written));
  return Object.fromEntries(parsed.map(({ name, value }) => [name, value]));
}

/** From low to high: INSPECT_FLOW_SET, `--set`, a setting's own variable, and its own flag. */
export function specOptions(flags: SpecFlags, env: Environment = process.env): LoadOptions {
  for (const [flag, instead] of Object.entries(REFUSED)) {
    const name = `INSPECT_FLOW_${flag.slice(2).replaceAll("-", "_").toUpperCase()}`;
    if (env[name]) throw new InputError(`Inquest does not support ${name}. Unset it. ${instead}`);
  }
  return definedOnly({
    set: [...assignmentsIn("INSPECT_FLOW_SET", env), ...(flags.set ?? [])],
    vars: varsOf([...(flags.arg ?? []), ...(flags.var ?? [])]),
    ambientVars: varsOf([...assignmentsIn("INSPECT_FLOW_ARG", env), ...assignmentsIn("INSPECT_FLOW_VAR", env)]),
    limit: flags.limit ?? limitVariable(env),
    logDir: flags.logDir ?? (env.INSPECT_FLOW_LOG_DIR || undefined),
    logDirCreateUnique: flags.logDirCreateUnique ?? switchVariable("INSPECT_FLOW_LOG_DIR_CREATE_UNIQUE", env),
    logDirAllowDirty: flags.logDirAllowDirty ?? switchVariable("INSPECT_FLOW_LOG_DIR_ALLOW_DIRTY", env),
    venv: flags.venv ?? switchVariable("INSPECT_FLOW_VENV", env),
    ignoreFlowPy: flags.ignoreFlowPy ?? switchVariable("INSPECT_FLOW_IGNORE_FLOW_PY", env),
    onNotice: notice,
  });
}
