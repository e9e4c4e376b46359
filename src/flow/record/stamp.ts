import { dirname, resolve } from "node:path";
import { z } from "zod";
import { InputError, REDACTED } from "../../core/errors.js";
import { keyOf } from "../../core/hash.js";
import { isRecord, type JsonObject } from "../../core/json.js";
import { checkDocument, type Placed } from "../../storage/document-check.js";
import type { Source } from "../load/source.js";
import { isRemote } from "../resolve/paths.js";
import { mapText, type Path } from "../spec/live.js";

/** The key of `flow_metadata` that marks a spec as a run's record. There, Inspect Flow reads past it. */
export const STAMP = "inquest_resolved";

const stampSchema = z.strictObject({
  version: z.literal(1, "A newer Inquest wrote this file. Upgrade"),
  /** Of the rest of the file. It is set when code or a secret was left out. */
  digest: z.string().optional(),
  original: z
    .strictObject({
      file: z.string(),
      log_dir: z.string(),
      vars: z.record(z.string(), z.json()),
      set: z.array(z.string()),
      time: z.string(),
    })
    .optional(),
});
export type Stamp = z.infer<typeof stampSchema>;

export function splitStamp(written: Placed): { document: Placed; stamp?: Stamp } {
  const { value, place } = written;
  if (!isRecord(value) || !isRecord(value.flow_metadata) || !(STAMP in value.flow_metadata))
    return { document: written };
  const { flow_metadata, ...spec } = value;
  const { [STAMP]: mark, ...others } = value.flow_metadata;
  return {
    document: { value: Object.keys(others).length > 0 ? { ...spec, flow_metadata: others } : spec, place },
    stamp: checkDocument({ value: mark, place: (keys) => place(["flow_metadata", STAMP, ...keys]) }, stampSchema),
  };
}

/** Where code or a secret was first left out. */
function firstGap({ value }: Placed, stamp?: Stamp): Path | undefined {
  let gap: Path | undefined;
  if (!stamp?.digest) return undefined;
  mapText(value, (text, path) => {
    if (text.includes(REDACTED) || text.startsWith("<code: ")) gap ??= path;
    return text;
  });
  return gap;
}

export function requireComplete(document: Placed, stamp?: Stamp): void {
  const gap = firstGap(document, stamp);
  if (!gap) return;
  throw new InputError(
    `${document.place(gap)}  This value was code or a secret, and was not stored. Fill it in (a key as \${NAME}), or run the original spec.`,
  );
}

/** The spec to load in place of a record that has gaps. An edited record has none, or the edit would be lost. */
export function originalOf(file: string, document: Placed, stamp?: Stamp): (Source & { file: string }) | undefined {
  if (!stamp?.original || stamp.digest !== keyOf(document.value)) return undefined;
  const { vars, set, time, log_dir: spelt } = stamp.original;
  const original = resolve(dirname(file), stamp.original.file);
  const baseDir = dirname(original);
  const { log_dir: stored } = document.value as { log_dir: string };
  const folder = isRemote(stored) ? stored : resolve(dirname(file), stored);
  // Templates copy the spelling, so it is kept unless the folder has moved.
  const logDir = resolve(baseDir, spelt) === folder ? spelt : folder;
  const inPlace = [`log_dir=${JSON.stringify(logDir)}`, "log_dir_create_unique=false"];
  return { file: original, baseDir, vars: vars as JsonObject, set: [...set, ...inPlace], time };
}
