import { extname } from "node:path";
import { InputError, messageOf } from "../core/errors.js";
import { isRecord, type JsonObject } from "../core/json.js";
import { suggest } from "../core/suggest.js";
import { loadModule, MODULE_EXTENSIONS } from "../jobs/load-module.js";
import { localPath } from "../storage/files.js";
import type { Written } from "./run/keys.js";
import { bash } from "./sandboxes/bash.js";
import { isScorer, type Scorer } from "./scorer.js";
import { SCORER_NAMES, scorerNamed } from "./scorers/table.js";
import { isSolver, type Solver } from "./solver.js";
import { SOLVER_NAMES, solverNamed } from "./solvers/table.js";
import { splitReference } from "./task-source.js";

/** A solver or scorer by name: a built-in one, or `FILE@EXPORT`. An exported function is called with `args`. */
export type NamedPart = string | { name: string; args?: JsonObject };

interface Kind<T> {
  noun: string;
  names: readonly string[];
  builtIn(name: string, args: JsonObject): T | undefined;
  isMade(value: unknown): boolean;
}

/** Files name the bash tool as text. */
function withTools(args: JsonObject): JsonObject {
  if (args.tools === undefined) return args;
  const tools = [args.tools].flat().map((each) => {
    const { name, args: own } = isRecord(each) ? each : { name: each, args: undefined };
    if (typeof name !== "string") return each;
    if (name === "bash") return bash(own as object | undefined);
    throw new InputError(`Unknown tool "${name}". Only "bash" can be given by name.`);
  });
  return { ...args, tools: tools as never };
}

const SOLVERS: Kind<Solver> = {
  noun: "solver",
  names: SOLVER_NAMES,
  builtIn: (name, args) => solverNamed(name, withTools(args)),
  isMade: isSolver,
};
const SCORERS: Kind<Scorer> = { noun: "scorer", names: SCORER_NAMES, builtIn: scorerNamed, isMade: isScorer };

async function resolve<T>(kind: Kind<T>, part: T | NamedPart, load: typeof loadModule): Promise<Written<T>[]> {
  if (typeof part === "function") return [{ value: part }];
  const { name: reference, args = {} } =
    typeof part === "string" ? { name: part } : (part as Exclude<NamedPart, string>);
  const { path, name = "default" } = splitReference(String(reference));
  if (!MODULE_EXTENSIONS.includes(extname(path))) {
    const value = kind.builtIn(String(reference), args);
    if (value) return [{ value, args }];
    throw new InputError(
      `Unknown ${kind.noun} "${reference}". ${suggest(String(reference), kind.names)} Name your own as FILE@EXPORT.`,
    );
  }
  const file = localPath(path);
  const module = await load(file);
  const exported = module[name];
  if (exported === undefined)
    throw new InputError(`${file} does not export "${name}". ${suggest(name, Object.keys(module))}`);
  const isFactory = typeof exported === "function" && !kind.isMade(exported) && exported.length < 2;
  if (!isFactory && Object.keys(args).length > 0)
    throw new InputError(`${reference} takes no arguments. Export a function of them that returns a ${kind.noun}.`);
  const advice = `Export what ${kind.noun}() returns, or a function from arguments to that.`;
  const made = await Promise.resolve()
    .then(() => (isFactory ? exported(args) : exported))
    .catch((error: unknown) =>
      Promise.reject(new InputError(`${reference} failed: ${messageOf(error)}. ${advice}`, { cause: error })),
    );
  const values = [made].flat();
  if (!values.every((value) => typeof value === "function"))
    throw new InputError(`${reference} is not a ${kind.noun}. ${advice}`);
  return values.map((value) => ({ value, origin: { file, export: name }, args }));
}

async function resolveAll<T>(
  kind: Kind<T>,
  parts: readonly (T | NamedPart)[],
  load: typeof loadModule,
): Promise<Written<T>[]> {
  const resolved: Written<T>[] = [];
  for (const part of parts) resolved.push(...(await resolve(kind, part, load)));
  return resolved;
}

export const solversNamed = (parts: readonly (Solver | NamedPart)[], load = loadModule): Promise<Written<Solver>[]> =>
  resolveAll(SOLVERS, parts, load);
export const scorersNamed = (parts: readonly (Scorer | NamedPart)[], load = loadModule): Promise<Written<Scorer>[]> =>
  resolveAll(SCORERS, parts, load);
