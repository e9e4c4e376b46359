import type { JsonObject } from "../../core/json.js";
import { asObject, asObjects, asText } from "../loose-fields.js";

/** The lines that can come before a session's first message, each with a field that no other format pairs with it. */
const BOOKKEEPING = new Map<unknown, string>([
  ["summary", "leafUuid"],
  ["file-history-snapshot", "messageId"],
  ["queue-operation", "operation"],
  ["permission-mode", "sessionId"],
  ["custom-title", "sessionId"],
  ["ai-title", "sessionId"],
  ["agent-name", "sessionId"],
  ["last-prompt", "sessionId"],
  ["mode", "sessionId"],
]);

export function isMessageRecord(record: JsonObject): boolean {
  return (record.type === "user" || record.type === "assistant") && "message" in record;
}

export function isSessionRecord(value: unknown): boolean {
  const record = asObject(value);
  if ("parentUuid" in record && "isSidechain" in record) return true;
  if (isMessageRecord(record)) return "sessionId" in record || "uuid" in record;
  const companion = BOOKKEEPING.get(record.type);
  return companion !== undefined && companion in record;
}

function textOf(record: JsonObject): string {
  const content = record.subtype === "local_command" ? record.content : asObject(record.message).content;
  if (typeof content === "string") return content;
  const blocks = asObjects(content);
  return (blocks.length === 1 && asText(blocks[0]?.text)) || "";
}

/** A message that merely quotes the tags is not a command. */
function commandOf(record: JsonObject): string | undefined {
  if (record.type === "assistant") return undefined;
  return /^\s*(?:<command-message>[^<]*<\/command-message>\s*)?<command-name>\/?([^<]+)</.exec(textOf(record))?.[1];
}

export function isClear(record: JsonObject): boolean {
  return record.isSidechain !== true && commandOf(record) === "clear";
}

const NOISE = /^(<local-command-caveat>|Caveat: The messages below were|<local-command-stdout>\s*<\/)/;

/** User lines that the program writes about itself. */
export function isHousekeeping(record: JsonObject): boolean {
  return ["clear", "exit"].includes(commandOf(record) ?? "") || NOISE.test(textOf(record));
}
