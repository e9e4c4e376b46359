import { existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { InputError } from "../../core/errors.js";

export interface Interpreter {
  command: string;
  env?: Record<string, string>;
  /** What to do about a module that it lacks. */
  advice(module: string): string;
  /** The exact versions that it has, when Inquest built it. */
  frozen?: string;
}

const IS_WINDOWS = process.platform === "win32";

export const pythonIn = (venv: string): string => join(venv, IS_WINDOWS ? "Scripts/python.exe" : "bin/python");

/** As if the environment had been activated, so that a task's own commands come from it too. */
export function activated(venv: string): Record<string, string> {
  return { VIRTUAL_ENV: venv, PATH: [dirname(pythonIn(venv)), process.env.PATH].join(delimiter) };
}

/** That of VIRTUAL_ENV, else the first on the PATH. */
export function findPython(): Interpreter | undefined {
  const { VIRTUAL_ENV, PATH = "" } = process.env;
  const names = IS_WINDOWS ? ["python.exe"] : ["python3", "python"];
  const onPath = PATH.split(delimiter).flatMap((folder) => (folder ? names.map((name) => join(folder, name)) : []));
  const command = [...(VIRTUAL_ENV ? [pythonIn(VIRTUAL_ENV)] : []), ...onPath].find(existsSync);
  if (!command) return undefined;
  const advice = (module: string): string =>
    `Install its package for ${command} (such as: pip install ${module.replaceAll("_", "-")}), or pass --venv.`;
  return { command, advice };
}

export function activePython(): Interpreter {
  const found = findPython();
  if (found) return found;
  throw new InputError("It needs Python, and there is none on the PATH. Install Python 3.11 or later, or pass --venv.");
}
