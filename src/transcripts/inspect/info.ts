import { derivedId } from "../../core/hash.js";
import { definedOnly, isRecord, type JsonObject, type JsonValue } from "../../core/json.js";
import type { ChatMessage, Content } from "../../core/message.js";
import { numericValue } from "../../core/score.js";
import type { TranscriptInfo } from "../../core/transcript.js";
import type { LogHeader } from "./header.js";
import { checkedMessages } from "./messages.js";
import { objectOrEmpty, optionalNumber, optionalText } from "./shape.js";
import { shortened, shortenedMetadata, truncated } from "./shorten.js";
import type { Summary } from "./summary.js";

function partLabel(part: Content): string {
  return part.type === "text" ? truncated(part.text) : `(${part.type.charAt(0).toUpperCase()}${part.type.slice(1)})`;
}

function inputMessageText(message: ChatMessage): string {
  const { role, content } = message;
  const text = typeof content === "string" ? truncated(content) : content.map(partLabel).join("\n");
  const opening = `${role}:\n${text.trim()}\n`;
  if (role === "tool" && message.error) {
    return `${opening}\nError in tool call '${message.function ?? "unknown"}':\n${message.error.message}\n`;
  }
  const calls = (role === "assistant" && message.tool_calls) || [];
  return calls.reduce((written, call) => {
    const lines = Object.entries(call.arguments).map(
      ([name, value]) => `${name}: ${typeof value === "string" ? value : JSON.stringify(value)}`,
    );
    return `${written}\nTool Call: ${call.function}\nArguments:\n${lines.join("\n")}`;
  }, opening);
}

function inputText(input: unknown): string {
  if (typeof input === "string") return inputMessageText({ role: "user", content: input });
  return checkedMessages("input", input).map(inputMessageText).join("\n\n");
}

/** Inspect writes NaN for a sample that could not be scored. */
function scored(value: JsonValue | undefined): JsonValue | undefined {
  return value === null || Number.isNaN(value) ? undefined : value;
}

function succeeded({ value, metadata }: JsonObject): boolean | undefined {
  const { success } = objectOrEmpty(metadata);
  if (typeof success === "boolean" || success === null) return success ?? undefined;
  if (scored(value) === undefined || typeof value === "object") return undefined;
  return (numericValue(value) ?? 0) > 0;
}

function totalTokens(usage: unknown): number {
  return Object.values(objectOrEmpty(usage)).reduce<number>(
    (total, used) => total + (optionalNumber(objectOrEmpty(used).total_tokens) ?? 0),
    0,
  );
}

function transcriptId(header: LogHeader, { id, epoch, uuid }: Summary): string {
  return optionalText(uuid) || derivedId(header.evalId, `${id}_${epoch}`);
}

/** A sample's fields as Scout names and fills them. */
export function transcriptInfo(path: string, header: LogHeader, summary: Summary): TranscriptInfo {
  const id = transcriptId(header, summary);
  const scores = Object.entries(objectOrEmpty(summary.scores));
  const first = objectOrEmpty(scores[0]?.[1]);
  const explanation = optionalText(first.explanation);
  const metadata = definedOnly({
    sample_id: id,
    eval_id: header.evalId,
    log: path,
    eval_status: header.status,
    eval_tags: header.tags.join(","),
    eval_metadata: header.metadata,
    task_args: header.taskArgs,
    generate_config: header.generateConfig,
    model_roles: header.modelRoles,
    trust_content: header.trustContent,
    id: summary.id,
    epoch: summary.epoch,
    input: inputText(summary.input),
    target: [summary.target ?? ""]
      .flat()
      .map((target) => truncated(typeof target === "object" ? JSON.stringify(target) : String(target)))
      .join(","),
    sample_metadata: shortenedMetadata(objectOrEmpty(summary.metadata)),
    ...Object.fromEntries(scores.map(([name, score]) => [`score_${name}`, scored(objectOrEmpty(score).value)])),
    working_time: optionalNumber(summary.working_time),
  });
  const fields = definedOnly({
    source_type: "eval_log",
    source_id: header.evalId,
    source_uri: path,
    date: header.created.replace("T", " "),
    task_set: header.task.slice(header.task.indexOf("/") + 1),
    task_id: summary.id,
    task_repeat: summary.epoch,
    agent: header.agent,
    agent_args: header.agentArgs,
    model: header.model,
    model_options: header.generateConfig,
    score: scored(isRecord(first.value) && "value" in first.value ? first.value.value : first.value),
    score_explanation: explanation && shortened(explanation),
    success: succeeded(first),
    message_count: optionalNumber(summary.message_count),
    total_time: optionalNumber(summary.total_time),
    total_tokens: totalTokens(summary.model_usage),
    error: optionalText(summary.error) ?? "",
    limit: optionalText(summary.limit) ?? "",
  });
  return { transcript_id: id, ...fields, metadata };
}
