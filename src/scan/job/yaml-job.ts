import { dirname } from "node:path";
import { z } from "zod";
import { InputError, messageOf } from "../../core/errors.js";
import { camelKeys, isRecord } from "../../core/json.js";
import { checkConfig } from "../../models/config-check.js";
import { checkDocument, checkValue, type Document, readDocument } from "../../storage/document.js";
import { asMeant, refuseBareNo } from "../../storage/document-spellings.js";
import { localPath } from "../../storage/files.js";
import { builtIn } from "./built-in.js";
import { anchored } from "./layers.js";
import { isSpec } from "./named-scanners.js";
import { checkSettings, type ScanSettings } from "./settings.js";

const map = z.record(z.string(), z.unknown());
const texts = z.union([z.string(), z.array(z.string())]);
const count = z.int().min(1);
const scanner = z.strictObject({
  name: z.string(),
  file: z.string().nullish(),
  params: map.optional(),
  version: z.int().optional(),
  package_version: z.string().nullish(),
});
const model = z.strictObject({
  model: z.string(),
  config: map.optional(),
  base_url: z.string().optional(),
  args: map.optional(),
});

const WORKLIST = z.array(z.strictObject({ scanner: z.string(), transcripts: z.array(z.string()) }));

/** Settings of Scout's that have nothing to act on here. */
const WITHOUT_EFFECT = ["log_level", "results_buffer", "trust_content"];

const FIELDS = {
  name: z.string(),
  scanners: z.union([z.array(scanner), z.record(z.string(), scanner)]),
  transcripts: texts,
  filter: texts,
  worklist: z.union([z.string(), WORKLIST]),
  validation: z.union([z.string(), map]),
  scans: z.string(),
  results: z.string(),
  model: z.string(),
  model_base_url: z.string(),
  model_args: z.union([z.string(), map]),
  generate_config: map,
  model_roles: z.record(z.string(), z.union([z.string(), model])),
  prices: z.record(z.string(), z.strictObject({ input: z.number().min(0), output: z.number().min(0) })),
  cache: z.boolean(),
  max_transcripts: count,
  max_processes: count,
  limit: count,
  shuffle: z.union([z.boolean(), z.int()]),
  tags: z.array(z.string()),
  metadata: map,
  fail_on_error: z.boolean(),
  max_cost: z.number().min(0),
  max_calls: z.int().min(0),
  ...Object.fromEntries(WITHOUT_EFFECT.map((name) => [name, z.unknown()])),
};

const JOB = z.strictObject(Object.fromEntries(Object.entries(FIELDS).map(([name, field]) => [name, field.nullish()])));

/** Where a name or an id belongs, as keys joined by dots. */
const NAMES = /^(name|tags\.\d+|(worklist\.)?\d+\.(scanner|transcripts\.\d+))$/;

/** Whether a value goes to a model, or to a scanner of the user's own, as it is. */
function isArgument({ spelling }: Document, [field, scanner = "", part]: readonly PropertyKey[]): boolean {
  return field === "model_args" || (field === "scanners" && part === "params" && !!spelling([field, scanner, "file"]));
}

/** The document's value, with a name such as 007 or 1.10 as it was typed, not as the number that YAML takes it for. */
function withNamesAsTyped(document: Document, value = document.value, keys: PropertyKey[] = []): unknown {
  const inner = (item: unknown, key: PropertyKey): unknown => withNamesAsTyped(document, item, [...keys, key]);
  if (Array.isArray(value)) return value.map(inner);
  if (isRecord(value)) return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inner(item, key)]));
  if (isArgument(document, keys)) refuseBareNo(document, value, keys);
  const isMistaken = (typeof value === "number" || typeof value === "boolean") && NAMES.test(keys.join("."));
  return isMistaken ? (document.spelling(keys) ?? String(value)) : value;
}

/** Builds the scanners that need no file, while their places are still known. */
async function checkBuiltIns(document: Document, { scanners = [] }: ScanSettings): Promise<void> {
  for (const [key, spec] of Object.entries(scanners)) {
    if (!isSpec(spec) || spec.file) continue;
    await builtIn(spec).catch((error: unknown) => {
      const place = document.place(["scanners", Array.isArray(scanners) ? Number(key) : key]);
      throw new InputError(`${place}  ${messageOf(error)}`, { cause: error });
    });
  }
}

/** A job or project file in Scout's spelling. Its paths are relative to the file. */
export async function readYamlJob(path: string, warn: (message: string) => void): Promise<ScanSettings> {
  const document = await readDocument(path);
  const value = asMeant(withNamesAsTyped(document) ?? {}, JOB);
  const written: Record<string, unknown> = checkDocument({ ...document, value }, JOB);
  for (const name of WITHOUT_EFFECT) {
    if (written[name] != null) warn(`${document.place([name])}  "${name}" has no effect in Inquest.`);
    delete written[name];
  }
  const { results, generateConfig, ...settings } = camelKeys(written);
  if (results && settings.scans)
    throw new InputError(`${document.place(["results"])}  Keep "scans", and remove "results".`);
  if (typeof settings.modelArgs === "string") {
    settings.modelArgs = (await readDocument(localPath(settings.modelArgs, dirname(path)))).value;
  }
  const modelConfig = isRecord(generateConfig)
    ? checkConfig(document.place(["generate_config"]), generateConfig)
    : undefined;
  const checked = checkSettings(path, { scans: results, ...settings, modelConfig });
  await checkBuiltIns(document, checked);
  return anchored(checked, dirname(path));
}

export async function readWorklist(source: string | readonly unknown[]): Promise<z.infer<typeof WORKLIST>> {
  if (typeof source !== "string") return checkValue("worklist", source, WORKLIST);
  const document = await readDocument(source);
  return checkDocument({ ...document, value: withNamesAsTyped(document) }, WORKLIST);
}
