import { InputError } from "../../core/errors.js";
import { definedOnly, isRecord, type JsonObject } from "../../core/json.js";
import { rejectUnknownOptions } from "../../core/suggest.js";
import type { SandboxSpec } from "./sandbox.js";

export interface SpecParts {
  type: string;
  config?: string | JsonObject;
}

export function specParts(spec: SandboxSpec): SpecParts {
  const given: unknown = spec;
  if (isRecord(given)) rejectUnknownOptions("A sandbox", given, ["type", "config"]);
  const [type, config, ...rest]: unknown[] = isRecord(given) ? [given.type, given.config] : [given].flat();
  if (
    typeof type !== "string" ||
    rest.length > 0 ||
    !(config == null || typeof config === "string" || isRecord(config))
  ) {
    throw new InputError('A sandbox is a type, or a type and its config: "local", or ["docker", "compose.yaml"].');
  }
  return { type, ...definedOnly({ config: config as SpecParts["config"] }) };
}
