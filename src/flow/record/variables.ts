import { InputError, REDACTED } from "../../core/errors.js";
import type { ResolvedModel } from "../resolve/resolved.js";
import { mapText, type Path } from "../spec/live.js";
import { VARIABLE } from "./secrets.js";

type Environment = Readonly<Record<string, string | undefined>>;

/** Fills in each `${VAR}` of a text. `field` names the text in errors. */
export function expandVariables(text: string, field: string, env: Environment = process.env): string {
  if (text.includes(REDACTED))
    throw new InputError(`${field} was hidden when the spec was printed. Write \${NAME} there.`);
  return text.replace(VARIABLE, (_, name: string) => {
    const value = Object.hasOwn(env, name) ? env[name] : undefined;
    if (!value)
      throw new InputError(`${field} needs the variable ${name}, which is not set. Export it, or put it in .env.`);
    return value;
  });
}

function isConnection([field, setting]: Path): boolean {
  return field === "config" ? setting === "extra_headers" : ["api_key", "base_url", "model_args"].includes(`${field}`);
}

/** A model with `${VAR}` filled in its key, URL, headers and arguments. The result is for calls, never for files. */
export function expandModel(model: ResolvedModel, env: Environment = process.env): ResolvedModel {
  return mapText(model, (text, path) =>
    isConnection(path) ? expandVariables(text, `The ${path.join(".")} of ${model.name ?? "a model"}`, env) : text,
  );
}

/** A spec's `env`, with `${VAR}` filled in. */
export function expandEnv(written: Readonly<Record<string, string>> = {}, env: Environment = process.env) {
  const entries = Object.entries(written).map(([name, text]) => [name, expandVariables(text, `env.${name}`, env)]);
  return Object.fromEntries(entries) as Record<string, string>;
}
