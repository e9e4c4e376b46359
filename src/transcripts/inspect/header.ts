import { withoutCredentials } from "../../core/credentials.js";
import { isRecord, type JsonObject } from "../../core/json.js";
import { blake2s } from "./blake2s.js";
import { type Fields, listAt, objectOrEmpty, optionalText, recordAt, textAt, wrongShape } from "./shape.js";

/** Inspect writes version 2. For a while it marked `.eval` logs with a message pool as 3, and it still reads those. */
const NEWEST_VERSION = { ".eval": 3, ".json": 2 };
type LogFormat = keyof typeof NEWEST_VERSION;

/** What the transcripts of one log have in common. */
export interface LogHeader {
  evalId: string;
  status: string;
  /** In UTC, as `2025-01-02T03:04:05+00:00`. */
  created: string;
  task: string;
  taskArgs: JsonObject;
  tags: string[];
  metadata: JsonObject;
  agent?: string;
  agentArgs: JsonObject;
  model: string;
  generateConfig: JsonObject;
  modelRoles: JsonObject;
  /** False when the task asks viewers to show its model's output as plain text. */
  trustContent?: boolean;
  /** The name for a sample's score in logs from before a sample could have several. */
  firstScorer?: string;
}

export function checkVersion(version: unknown, format: LogFormat): void {
  if (version === undefined) return;
  if (typeof version !== "number") throw wrongShape("version", "a number", version);
  const newest = NEWEST_VERSION[format];
  if (version > newest) {
    throw new Error(`it is a version ${version} Inspect log, and Inquest reads ${format} logs up to version ${newest}`);
  }
}

/** Inspect takes a time with no zone to be UTC, where JavaScript would take it to be local. */
export function withZone(time: string): string {
  return /:\d\d(\.\d+)?$/.test(time) && !/[+-]\d\d:\d\d$/.test(time) ? `${time}+00:00` : time;
}

/** Python's spelling of the time in UTC, from which Inspect derives ids. */
function inUtc(created: string): string {
  const time = new Date(withZone(created));
  if (Number.isNaN(time.getTime())) throw wrongShape("eval.created", "a date", created);
  const micros = (/\.(\d+)/.exec(created)?.[1] ?? "").padEnd(6, "0").slice(0, 6);
  return `${time.toISOString().slice(0, 19)}${Number(micros) > 0 ? `.${micros}` : ""}+00:00`;
}

const ID_DIGITS = "23456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";

/** The id that Inspect gives to a log from before logs had one. */
function legacyEvalId(spec: Fields, created: string): string {
  const digest = BigInt(`0x${blake2s(`${spec.run_id ?? ""}${spec.task_id ?? ""}${created}`, 16)}`);
  return Array.from({ length: 22 }, (_, place) => ID_DIGITS[Number((digest / 57n ** BigInt(21 - place)) % 57n)]).join(
    "",
  );
}

function firstScorer(results: unknown): string | undefined {
  if (!isRecord(results)) return undefined;
  return optionalText(objectOrEmpty(Array.isArray(results.scores) ? results.scores[0] : results.scorer).name);
}

export function parseHeader(document: unknown, format: LogFormat): LogHeader {
  const log = recordAt("the log's header", document);
  checkVersion(log.version, format);
  const spec = recordAt("eval", log.eval);
  const created = inUtc(textAt("eval", spec, "created"));
  const lastStep = objectOrEmpty(listAt("plan.steps", objectOrEmpty(log.plan).steps).at(-1));
  const solver = optionalText(spec.solver);
  const { trust_content } = objectOrEmpty(spec.viewer);
  const settings = (value: unknown) => withoutCredentials(objectOrEmpty(value));
  return {
    evalId: optionalText(spec.eval_id) || legacyEvalId(spec, created),
    status: optionalText(log.status) ?? "started",
    created,
    task: textAt("eval", spec, "task"),
    taskArgs: settings(spec.task_args),
    tags: listAt("eval.tags", spec.tags).map(String),
    metadata: settings(spec.metadata),
    agent: solver ?? optionalText(lastStep.solver),
    agentArgs: settings(solver === undefined ? lastStep.params : spec.solver_args),
    model: textAt("eval", spec, "model"),
    generateConfig: Object.fromEntries(
      Object.entries(settings(spec.model_generate_config)).filter(([, value]) => value !== null),
    ),
    modelRoles: settings(spec.model_roles),
    trustContent: typeof trust_content === "boolean" ? trust_content : undefined,
    firstScorer: firstScorer(log.results),
  };
}
