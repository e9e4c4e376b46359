import { isRecord, type JsonObject } from "../../core/json.js";
import type { JsonFields } from "../../storage/json-fields.js";
import { attachmentResolver } from "./attachments.js";
import { type Fields, listAt, wrongShape } from "./shape.js";

export interface SampleKey {
  id: string;
  epoch: number;
}

/** What a log's index says of a sample, unchecked but for its key. */
export type Summary = SampleKey & Fields;

export function sampleKey(sample: JsonFields): SampleKey {
  const id = sample.get("id");
  const epoch = sample.get("epoch");
  if (typeof id !== "string" && typeof id !== "number") throw wrongShape("id", "text or a number", id);
  if (typeof epoch !== "number" || !Number.isInteger(epoch)) throw wrongShape("epoch", "a whole number", epoch);
  // Parsing rounds an id above 2^53.
  return { id: typeof id === "string" ? id : String(sample.bytes("id")), epoch };
}

export function sampleScores(sample: JsonFields, firstScorer = "score"): JsonObject | undefined {
  const scores = sample.get("scores");
  if (isRecord(scores)) return scores as JsonObject;
  const only = sample.get("score");
  return isRecord(only) ? { [firstScorer]: only as JsonObject } : undefined;
}

function innerText(value: unknown, name: string): unknown {
  return isRecord(value) ? value[name] : value;
}

/** The summary of a sample that is stored without one. */
export function summarise(sample: JsonFields, firstScorer: string | undefined): Summary {
  return {
    ...sampleKey(sample),
    uuid: sample.get("uuid"),
    input: attachmentResolver(sample)(sample.get("input")),
    target: sample.get("target"),
    metadata: sample.get("metadata"),
    scores: sampleScores(sample, firstScorer),
    model_usage: sample.get("model_usage"),
    total_time: sample.get("total_time"),
    working_time: sample.get("working_time"),
    error: innerText(sample.get("error"), "message"),
    limit: innerText(sample.get("limit"), "type"),
    message_count: listAt("messages", sample.get("messages")).length,
  };
}
