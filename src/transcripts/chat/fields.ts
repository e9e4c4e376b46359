import { isRecord, type JsonObject, type JsonValue } from "../../core/json.js";
import { INFO_FIELDS, type TranscriptInfo } from "../../core/transcript.js";

const TYPES = new Map<string, string>(Object.entries(INFO_FIELDS));
const ID_FIELDS = ["transcript_id", "id", "conversation_id", "session_id"];
/** Content, or fields that say where the transcript was found. */
const NOT_INFO = ["messages", "system", "transcript_id"];

function fits(name: string, value: JsonValue): boolean {
  switch (name === "source_uri" ? undefined : TYPES.get(name)) {
    case "text":
      return typeof value === "string" || typeof value === "number";
    case "integer":
      return Number.isSafeInteger(value);
    case "number":
      return typeof value === "number";
    case "boolean":
      return typeof value === "boolean";
    case "json":
      return name === "score" || isRecord(value);
    default:
      return false;
  }
}

/** A conversation's other keys: each is the field of that name if it has the right type, and otherwise metadata. */
export function fieldsOf(holder: JsonObject): Partial<TranscriptInfo> & { metadata: JsonObject } {
  const fields: [string, JsonValue][] = [];
  let metadata: [string, JsonValue][] = [];
  for (const [name, value] of Object.entries(holder)) {
    if (value === null || NOT_INFO.includes(name)) continue;
    if (name === "metadata" && isRecord(value)) metadata = [...Object.entries(value as JsonObject), ...metadata];
    else if (fits(name, value)) fields.push([name, TYPES.get(name) === "text" ? String(value) : value]);
    else metadata.push([name, value]);
  }
  return { ...Object.fromEntries(fields), metadata: Object.fromEntries(metadata) };
}

/** The id that a conversation gives itself. A bare number is taken for a row number, which other files use too. */
export function givenId(holder: JsonObject): { id?: string; row?: string } {
  const name = ID_FIELDS.find(
    (field) => typeof holder[field] === "number" || (holder[field] && typeof holder[field] === "string"),
  );
  if (!name) return {};
  const id = String(holder[name]);
  return name !== "transcript_id" && typeof holder[name] === "number" && /^\d{1,9}$/.test(id) ? { row: id } : { id };
}
