import type { Hash } from "node:crypto";
import type { JsonObject, JsonValue } from "../../core/json.js";
import { withUtf8 } from "../../storage/utf8-view.js";
import { parseRecord, recordStream } from "../json-lines.js";
import { asObject, asObjects, asText } from "../loose-fields.js";

/** The version is optional, so a file without one is known by its steps. */
export function isTrajectory(value: unknown): boolean {
  const { schema_version, agent, steps } = asObject(value);
  if (schema_version !== undefined) return asText(schema_version)?.startsWith("ATIF-") ?? false;
  const [step = {}] = asObjects(steps);
  return "name" in asObject(agent) && "step_id" in step && "source" in step;
}

const SOURCES: unknown[] = ["system", "user", "agent"];

/** Hands over the steps one at a time, and returns the other top-level fields. */
export function readTrajectory(path: string, onStep: (step: JsonObject) => void, hash?: Hash): Promise<JsonObject> {
  const parse = (bytes: Buffer, name: string): JsonValue => {
    hash?.update(bytes);
    const parsed = parseRecord(bytes, path);
    if (!parsed.ok) throw new Error(`${name} ${parsed.problem}`);
    return parsed.value ?? null;
  };
  return withUtf8(path, async (file) => {
    const stream = recordStream(file);
    const fields = new Map<string, JsonValue>();
    let steps = 0;
    for await (const name of stream.names()) {
      if (name !== "steps") {
        fields.set(name, parse(await stream.value(), `The field "${name}"`));
        const version = fields.get("schema_version") ?? "ATIF-v1";
        if (/^ATIF-v1\b/.test(String(version))) continue;
        throw new Error(`The trajectory is ${version}, and this version of Inquest reads ATIF-v1.`);
      }
      for await (const { bytes } of stream.items()) {
        const step = asObject(parse(bytes, `Step ${++steps}`));
        if (!SOURCES.includes(step.source)) throw new Error(`Step ${steps} needs a "source" of system, user or agent.`);
        onStep(step);
      }
    }
    await stream.finish();
    if (steps === 0) throw new Error('The trajectory has no "steps".');
    return Object.fromEntries(fields);
  });
}
