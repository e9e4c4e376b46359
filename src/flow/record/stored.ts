import { keyOf } from "../../core/hash.js";
import { definedOnly } from "../../core/json.js";
import { keysOf, parseAssignment } from "../resolve/assignment.js";
import { isRemote, relativePath, withRelativePaths } from "../resolve/paths.js";
import type { ResolvedSpec } from "../resolve/resolved.js";
import { templateFiller, withTemplatesEscaped } from "../resolve/templates.js";
import { mapLeaves } from "../spec/live.js";
import { withoutSecrets } from "./secrets.js";
import { withoutCode, writtenSpec, yamlOf } from "./shown.js";
import { STAMP, type Stamp } from "./stamp.js";

const NOTES = {
  whole: "Run this file to repeat or resume the run. It has the values of any _flow files already.",
  original: "Code and secrets are left out, so running this file loads the original spec, as that is now.",
  gaps: "Code and secrets are left out. Fill them in to run this file.",
};

/** How to load the spec again, unless saying so would take a secret. */
function original({ source, log_dir }: ResolvedSpec, folder: string): Stamp["original"] {
  const { file, vars, set, time, spec } = source;
  if (!file || source.edited) return undefined;
  const asFields = set.map((written) => {
    const { name, value, text } = parseAssignment("--set", written);
    const typed = typeof value === "object" ? value : text;
    return keysOf(name).reduceRight<unknown>((inner, key) => ({ [key]: inner }), typed);
  });
  // The spec shows which values ended up as secrets, and variables are judged as those of the environment are.
  const given = { env: vars, asFields };
  if (withoutSecrets({ given, spec }).given !== given) return undefined;
  return {
    file: isRemote(folder) ? file : relativePath(folder, file),
    log_dir: templateFiller(spec, time)(spec.log_dir ?? log_dir),
    ...{ vars, set: [...set], time },
  };
}

/** The text of a file in `folder` that records a resolved spec and runs it again. It holds no secret. */
export function storedYaml(spec: ResolvedSpec, folder: string = spec.log_dir): string {
  const { fallback_model, log_dir_create_unique, ...rest } = spec;
  const needsFallback = fallback_model && spec.tasks.some((task) => !task.model);
  const env = needsFallback ? { ...spec.env, INSPECT_EVAL_MODEL: fallback_model } : spec.env;
  const written = withTemplatesEscaped(withRelativePaths(writtenSpec({ ...rest, env }), folder));
  const whole = mapLeaves(written, (leaf) => leaf);
  const stored = withoutSecrets(withoutCode(whole));
  const gaps = stored === whole ? {} : { digest: keyOf(stored), original: original(spec, folder) };
  const stamp = { version: 1, ...definedOnly(gaps) };
  const note = NOTES[stamp.original ? "original" : stamp.digest ? "gaps" : "whole"];
  const stamped = { ...stored, flow_metadata: { ...stored.flow_metadata, [STAMP]: stamp } };
  return `# A spec as Inquest resolved it.\n# ${note}\n${yamlOf(stamped)}`;
}
